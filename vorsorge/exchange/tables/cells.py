"""What a file holds before it has a meaning, and what it takes to give it one."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

T = TypeVar("T")

Format: TypeAlias = Literal["plain", "percent", "date"]


class Number(NamedTuple):
    """A numeric cell of a workbook. Only its format tells 80% from 0.8, or a day from a count."""

    value: float
    format: Format = "plain"
    from_1904: bool = False

    def __str__(self) -> str:
        return f"{self.value:.15g}"  # the digits that a spreadsheet keeps


class Unreadable(NamedTuple):
    """A cell without a usable value."""

    cause: str

    def __str__(self) -> str:
        return "#?"


Value: TypeAlias = str | Number
Cell: TypeAlias = Value | Unreadable


@dataclass(slots=True)
class Record:
    """A row of a sheet, under the number that a spreadsheet program gives it."""

    number: int
    cells: list[Cell]
    flaw: str | None = None
    ends_abruptly: bool = False


@dataclass(frozen=True)
class Sheet:
    """Rows that can be read any number of times: a worksheet, or text split at a delimiter."""

    records: Callable[[], Iterator[Record]]
    name: str | None = None
    hidden: bool = False
    delimiter: str | None = None


@dataclass
class Context:
    """The column around a cell, for values that cannot be understood alone."""

    cells: Callable[[], Iterator[Cell]]
    notes: set[str] = field(default_factory=set)
    _findings: dict[object, Any] = field(default_factory=dict)

    def survey(self, examine: Callable[[Iterator[Cell]], T]) -> T:
        """What `examine` finds in the whole column. It costs one more pass over the file, once."""
        if examine not in self._findings:
            self._findings[examine] = examine(self.cells())
        finding: T = self._findings[examine]
        return finding


@dataclass(frozen=True)
class CellParser:
    """Turns a tidy, non-empty cell into a value, or raises a `Refusal`.

    `units` may stand before or after a header without changing what it means. They belong to the
    parser so that "Salary (CHF)" is the salary while "Salary (%)" and "Salary (EUR)" are not.
    """

    read: Callable[[Value, Context], Any]
    units: tuple[str, ...] = ()


_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_WORD = re.compile(r"[^\W_]+|[%€$£]")
_SPELT_UMLAUT = re.compile("(?<=[aou])e")


def tidy(text: str) -> str:
    """The text without stray spaces or the tricks that stop a spreadsheet from converting it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = " ".join(text.split())
    if not text or text[0] not in "='":
        return text
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    if text.startswith("'") and not text[1:2].isalpha():  # 't Hart keeps his apostrophe
        return text[1:].strip()
    return text


def words(text: str) -> list[str]:
    """The words of a label, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(bare)


def key(text: str) -> str:
    """A label without case, accents, spaces and punctuation: alike for Größe and GROESSE."""
    return without_spelt_umlauts("".join(words(text)))


def without_spelt_umlauts(letters: str) -> str:
    return _SPELT_UMLAUT.sub("", letters)


def quoted(cell: Cell) -> str:
    """A cell as a message shows it: short, and safe to print."""
    text = str(cell)
    short = text if len(text) <= 60 else text[:57] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in short) + '"'
