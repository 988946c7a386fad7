"""Cells that hold words: free text, and choices from a list."""

import re
from collections.abc import Mapping, Sequence
from typing import Final, TypeVar

from vorsorge.exchange.tables import limits
from vorsorge.exchange.tables.cells import CellParser, Context, Number, Value, key, quoted
from vorsorge.exchange.tables.encoding import is_garbled
from vorsorge.exchange.tables.numbers import SCIENTIFIC
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

T = TypeVar("T")

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|NV|[A-Z/0]+[!?]|#{2,})")
_WRONG_FORMAT = {
    "date": phrase("the cell is formatted as a date; format it as text and retype it"),
    "percent": phrase("the cell is formatted as a percent; format it as text and retype it"),
}


def _text(cell: Value, context: Context) -> str:
    text = str(cell)
    if isinstance(cell, Number) and cell.format != "plain":
        raise Refusal(say(_WRONG_FORMAT[cell.format]))
    if len(text) > limits.TEXT_CHARACTERS:
        raise Refusal(
            say(
                "{cell} is longer than {limit} characters",
                cell=quoted(text),
                limit=limits.TEXT_CHARACTERS,
            )
        )
    if is_garbled(text):
        raise Refusal(
            say(
                "{cell} has letters garbled by a wrong encoding; correct them and save the file "
                "as CSV UTF-8 or xlsx",
                cell=quoted(text),
            )
        )
    if _CONTROL.search(text):
        raise Refusal(say("{cell} holds a control character; retype it", cell=quoted(text)))
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise Refusal(say("{cell} is a spreadsheet error; enter the value", cell=quoted(text)))
    if SCIENTIFIC.fullmatch(text):
        raise Refusal(
            say(
                "{cell} has lost digits; format the column as text and retype it", cell=quoted(text)
            )
        )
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
            raise Refusal(
                say(
                    "{cell} is not known here; write one of: {expected}",
                    cell=quoted(cell),
                    expected=expected,
                )
            )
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
