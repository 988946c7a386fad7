"""The XML of a worksheet as rows of cells."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from vorsorge.exchange.tables import archive, limits
from vorsorge.exchange.tables.cells import Cell, Format, Number, Record, Unreadable, quoted
from vorsorge.rules.language import phrase, say

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNCALCULATED = phrase(
    "the formula has no stored result; open the file in a spreadsheet program and save it again"
)


@dataclass(frozen=True)
class Lookups:
    """What the workbook says about the cells of all its sheets."""

    texts: list[str]
    formats: list[Format]
    from_1904: bool
    uncalculated: bool
    """Written by a program that cannot calculate, and may store 0 for the result of a formula."""


class _RichText(archive.Handler):
    """Collects text that comes in differently styled runs, without its phonetic guide."""

    def __init__(self) -> None:
        super().__init__()
        self._runs = ""
        self._last_run = ""

    def end(self, tag: str) -> None:
        if tag == "t":
            self._last_run = self.text
            self._runs = archive.joined(self._runs, self.text)
        elif tag == "rPh":
            self._runs = self._runs.removesuffix(self._last_run)

    def take_text(self) -> str:
        text, self._runs = self._runs, ""
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


class SharedTexts(_RichText):
    """The texts that cells refer to by position."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []

    def end(self, tag: str) -> None:
        if tag == "si":
            self.texts.append(self.take_text())
        else:
            super().end(tag)


class Rows(_RichText):
    """The rows that hold something. A sheet's declared dimension plays no part."""

    def __init__(self, lookups: Lookups) -> None:
        super().__init__()
        self._lookups = lookups
        self._finished: list[Record] = []
        self._row = Record(0, [])
        self._column = -1
        self._attributes: dict[str, str] = {}
        self._stored: str | None = None
        self._is_formula = False

    def drain(self) -> list[Record]:
        """The rows finished since the last call."""
        finished, self._finished = self._finished, []
        return finished

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_index(letters) if letters else self._column + 1
            self._attributes, self._stored, self._is_formula = attributes, None, False
        elif tag == "row":
            number = int(attributes.get("r", self._row.number + 1))
            if number <= self._row.number:
                raise ValueError("rows out of order")
            if number > limits.ROWS:
                raise limits.exceeded(limits.ROWS, "rows")
            self._row, self._column = Record(number, []), -1

    def end(self, tag: str) -> None:
        if tag == "v":
            self._stored = self.text
        elif tag == "c":
            if cell := self._cell():
                self._place(cell)
        elif tag == "f":
            self._is_formula = True
        elif tag == "row":
            if self._row.cells:
                self._finished.append(self._row)
        else:
            super().end(tag)

    def _place(self, cell: Cell) -> None:
        cells = self._row.cells
        if gap := self._column - len(cells):
            if gap < 0:
                raise ValueError("cells out of order")
            cells += [""] * min(gap, limits.COLUMNS)
        if self._column >= limits.COLUMNS:
            fix = say("clear the cell far to the right in row {row}", row=self._row.number)
            raise limits.exceeded(limits.COLUMNS, "columns", fix)
        cells.append(cell)

    def _cell(self) -> Cell:
        kind, stored = self._attributes.get("t", "n"), self._stored
        if kind == "inlineStr":
            return self.take_text()
        if self._is_formula and self._lacks_result(kind):
            return Unreadable(say(_UNCALCULATED))
        if not stored:
            return ""
        if kind == "n":
            return self._number(float(stored))
        if kind == "s":
            return self._lookups.texts[_position(stored)]
        if kind == "e":
            return Unreadable(
                say("{cell} is a spreadsheet error; enter the value", cell=quoted(stored))
            )
        if kind == "b":
            return "FALSE" if stored in ("0", "false") else "TRUE"
        return stored  # the text result of a formula, or an ISO date

    def _lacks_result(self, kind: str) -> bool:
        if self._stored == "":
            return kind != "str"
        return self._stored is None or (self._stored == "0" and self._lookups.uncalculated)

    def _number(self, value: float) -> Cell:
        if not math.isfinite(value):
            return Unreadable(say("{value} is not a number; enter the value", value=value))
        style = _position(self._attributes.get("s", "0"))
        return Number(value, self._lookups.formats[style], self._lookups.from_1904)


def _position(text: str) -> int:
    position = int(text)
    if position < 0:
        raise ValueError("a position counts from the start")
    return position


@lru_cache(maxsize=limits.COLUMNS)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
