"""A file read row by row into values, with every problem collected on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from vorsorge.exchange.tables import files, furniture, limits, shape
from vorsorge.exchange.tables.cells import Cell, Context, Record, Unreadable, quoted, tidy
from vorsorge.exchange.tables.header import Column, Header, locate
from vorsorge.exchange.tables.identifiers import mentions_ahv_number
from vorsorge.exchange.tables.numbers import AMOUNT
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

_REMEMBERED_CELLS = 50_000  # a column; more than there are birthdays in a fund
_ROWS_IN_A_NOTE = 10


@dataclass(frozen=True)
class Problem:
    """Something that the user has to correct. Rows are numbered as in a spreadsheet program."""

    row: int | None
    column: str | None
    cause: str

    def __str__(self) -> str:
        row, name, cause = self.row, self.column, self.cause
        if row is None:
            return cause if name is None else say("column {name}: {cause}", name=name, cause=cause)
        if name is None:
            return say("row {row}: {cause}", row=row, cause=cause)
        return say("row {row}, column {name}: {cause}", row=row, name=name, cause=cause)


@dataclass(frozen=True, slots=True)
class Row:
    """The values of a row by column name, without the cells that are empty or have a problem."""

    number: int
    values: dict[str, Any]
    complete: bool


class _Meanings(dict[Cell, Any]):
    """What the cells of one column mean: a value, None if empty, or `Unreadable`.

    Most columns repeat a few values, so each is parsed only once.
    """

    def __init__(self, column: Column, context: Context) -> None:
        self.column = column
        self.context = context

    def __missing__(self, cell: Cell) -> Any:
        meaning = self._parse(tidy(cell) if isinstance(cell, str) else cell)
        if len(self) < _REMEMBERED_CELLS and len(str(cell)) <= limits.TEXT_CHARACTERS:
            self[cell] = meaning
        return meaning

    def _parse(self, cell: Cell) -> Any:
        if not cell:
            return (
                Unreadable(say("the cell is empty; fill it in")) if self.column.required else None
            )
        if isinstance(cell, Unreadable):
            return cell
        try:
            return self.column.parse.read(cell, self.context)
        except Refusal as refusal:
            return Unreadable(str(refusal))


class Table:
    """The rows of a CSV or xlsx file.

    A file that cannot be read at all raises a `Refusal`, here or while iterating. Otherwise
    `problems` and `notes` are complete once the iteration ends, and each iteration starts afresh.
    """

    def __init__(self, path: Path, columns: Sequence[Column]) -> None:
        self._path = path
        self._columns = columns
        with files.reading(path):
            sheets = files.sheets(path)
            self._sheet, self._header = locate(sheets, columns)
        self._layout_notes = [
            *(
                say("ignored the sheet {sheet}", sheet=quoted(s.name))
                for s in sheets
                if s.name and s != self._sheet
            ),
            *(
                say("ignored the unknown column {title}", title=quoted(title))
                for title in self._header.unknown
            ),
        ]
        self._fields = [
            (index, column.name, _Meanings(column, Context(partial(self._cells_under, index))))
            for index, column in self._header.columns.items()
        ]
        self.problems: list[Problem] = []
        self.notes: list[str] = list(self._layout_notes)
        self._noted_rows: dict[tuple[str, int | None], list[int]] = {}
        self._sums: dict[str, int] = {}

    def __iter__(self) -> Iterator[Row]:
        header = self._header
        self.problems.clear()
        self._noted_rows = {}
        self._sums = {c.name: 0 for c in header.columns.values() if c.parse is AMOUNT}
        with files.reading(self._path):
            for record in self._sheet.records():
                if record.number < header.number:
                    self._pass_over_title(record)
                elif record.number > header.number and (row := self._row(record)):
                    yield row
                if len(self.problems) >= limits.PROBLEMS:
                    cause = say("reading stops here, with too many problems; correct these first")
                    self.problems.append(Problem(record.number, None, cause))
                    break
        self.notes[:] = self._all_notes()

    def _pass_over_title(self, record: Record) -> None:
        if any(map(mentions_ahv_number, record.cells)):
            cause = say(
                "the row has an AHV number but is above the header (row {row}); move it below",
                row=self._header.number,
            )
            self.problems.append(Problem(record.number, None, cause))
        elif furniture.filled_cells(record):
            self._note(phrase("skipped titles above the header: {rows}"), record)

    def _row(self, record: Record) -> Row | None:
        if not any(record.cells) and not record.flaw:
            return None
        flaw = shape.flaw(record, self._header, self._sheet)
        values, problems = self._parse(record)
        if (flaw or problems or not values) and not record.flaw and self._skips(record, values):
            return None
        if flaw:
            self.problems.append(Problem(record.number, None, flaw))
            return Row(record.number, {}, complete=False)
        self.problems += problems
        self._note_loose_cells(record)
        for name in self._sums:
            self._sums[name] += values.get(name, 0)
        return Row(record.number, values, not problems)

    def _parse(self, record: Record) -> tuple[dict[str, Any], list[Problem]]:
        cells = record.cells
        if len(cells) < self._header.end:
            cells = cells + [""] * (self._header.end - len(cells))
        values, problems = {}, []
        for index, name, meanings in self._fields:
            meaning = meanings[cells[index]]
            if type(meaning) is Unreadable:
                problems.append(Problem(record.number, name, meaning.cause))
            elif meaning is not None:
                values[name] = meaning
        return values, problems

    def _skips(self, record: Record, values: dict[str, Any]) -> bool:
        """Passes over a row that does not read as data, if it clearly is not meant to."""
        header = self._header
        filled = furniture.filled_cells(record)
        if not filled:
            return True
        if furniture.is_about_a_person(filled, header):
            return False
        if furniture.is_labelled_total(filled, header) or (
            furniture.has_only_figures(filled, header) and self._adds_up(values)
        ):
            self._note(phrase("skipped totals: {rows}"), record)
        elif Header.of(record, self._columns).columns == header.columns:
            self._note(phrase("skipped repeats of the header: {rows}"), record)
        elif furniture.is_remark(filled, header) or furniture.has_only_units(filled, header):
            self._note(phrase("skipped remarks: {rows}"), record)
        else:
            return False
        return True

    def _adds_up(self, values: dict[str, Any]) -> bool:
        amounts = self._sums.keys() & values.keys()
        return bool(amounts) and all(values[name] == self._sums[name] for name in amounts)

    def _note_loose_cells(self, record: Record) -> None:
        cells = record.cells
        if len(cells) < self._header.end and self._sheet.delimiter:
            self._note(phrase("took the missing last cells of short rows as empty: {rows}"), record)
        for index in self._header.untitled:
            if index < len(cells) and tidy(str(cells[index])):
                note = phrase("ignored column number {column}, which has no header: {rows}")
                self._note(note, record, index + 1)

    def _note(self, note: str, record: Record, column: int | None = None) -> None:
        rows = self._noted_rows.setdefault((note, column), [])
        if len(rows) <= _ROWS_IN_A_NOTE:
            rows.append(record.number)

    def _all_notes(self) -> Iterator[str]:
        yield from self._layout_notes
        for (note, column), rows in self._noted_rows.items():
            yield say(note, column=column, rows=_listed(rows))
        for _, name, meanings in self._fields:
            for note in sorted(meanings.context.notes):
                yield say("column {name}: {cause}", name=name, cause=say(note))

    def _cells_under(self, index: int) -> Iterator[Cell]:
        """A column's cells. A footer's date must not settle the order of the members' dates."""
        for record in self._sheet.records():
            cells = record.cells
            is_data = record.number > self._header.number and index < len(cells)
            if is_data and sum(map(bool, cells)) >= min(3, len(self._fields)):
                yield cells[index]


def _listed(rows: list[int]) -> str:
    if len(rows) == 1:
        return say("row {row}", row=rows[0])
    first = ", ".join(map(str, rows[:_ROWS_IN_A_NOTE]))
    if len(rows) > _ROWS_IN_A_NOTE:
        return say("rows {rows} and more", rows=first)
    return say("rows {rows}", rows=first)
