"""Cells that hold words: free text, and choices from a list."""

import re
from collections.abc import Mapping, Sequence
from typing import Final, TypeVar

from vorsorge.exchange.tables import limits
from vorsorge.exchange.tables.cells import CellParser, Context, Number, Value, key, quoted
from vorsorge.exchange.tables.encoding import is_garbled
from vorsorge.exchange.tables.numbers import SCIENTIFIC
from vorsorge.rules.errors import Refusal

T = TypeVar("T")

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|NV|[A-Z/0]+[!?]|#{2,})")


def _text(cell: Value, context: Context) -> str:
    text = str(cell)
    if isinstance(cell, Number) and cell.format != "plain":
        raise Refusal(f"the cell is formatted as a {cell.format}; format it as text and retype it")
    if len(text) > limits.TEXT_CHARACTERS:
        raise Refusal(f"{quoted(text)} is longer than {limits.TEXT_CHARACTERS} characters")
    if is_garbled(text):
        raise Refusal(
            f"{quoted(text)} has letters garbled by a wrong encoding; "
            "correct them and save the file as CSV UTF-8 or xlsx"
        )
    if _CONTROL.search(text):
        raise Refusal(f"{quoted(text)} holds a control character; retype it")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise Refusal(f"{quoted(text)} is a spreadsheet error; enter the value")
    if SCIENTIFIC.fullmatch(text):
        raise Refusal(f"{quoted(text)} has lost digits; format the column as text and retype it")
    return text


def choice(options: Mapping[T, Sequence[str]]) -> CellParser:
    """A parser that gives the key of `options` which a cell names, or whose alias it names."""
    meanings: dict[str, T] = {}
    for option, aliases in options.items():
        for label in (str(option), *aliases):
            if meanings.setdefault(key(label), option) != option:
                raise ValueError(f"{label!r} stands for two options")
    expected = ", ".join(map(str, options))

    def read(cell: Value, context: Context) -> T:
        label = key(str(cell))
        if label not in meanings:
            raise Refusal(f"{quoted(cell)} is not known here; write one of: {expected}")
        return meanings[label]

    return CellParser(read)


_ANSWER = choice(
    {
        "yes": ("y", "ja", "j", "oui", "sì", "x", "1", "true", "wahr", "vrai", "vero"),
        "no": ("n", "nein", "non", "0", "false", "falsch", "faux", "falso"),
    }
)

TEXT: Final = CellParser(_text)
YES_NO: Final = CellParser(lambda cell, context: _ANSWER.read(cell, context) == "yes")
