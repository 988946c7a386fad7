"""Writes xlsx workbooks row by row. Text is always text, and never a formula or a link."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any, Final, TypeAlias

import xlsxwriter

from vorsorge.exchange.saving import saving
from vorsorge.rules.money import FRANC
from vorsorge.valuation.sections import Cell, Column, Section

Value: TypeAlias = Cell | date

_LAST_ROW: Final = 1_048_575
_FIRST_DAY: Final = date(1900, 3, 1)  # spreadsheet programs disagree on earlier ones
_FORMATS: Final = {
    "text": "@",
    "money": "#,##0.00",
    "percent": "0.00%",
    "count": "#,##0",
    "number": "0.00##",
    "date": "dd.mm.yyyy",
}
_DIVISORS: Final = {"money": FRANC, "percent": 100}


class Workbook:
    def __init__(self, book: Any, mark: str) -> None:
        self._book, self._mark = book, mark
        self._formats = {
            (unit, bold): book.add_format({"num_format": form, "bold": bold})
            for unit, form in _FORMATS.items()
            for bold in (False, True)
        }
        header = {"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#eff3f7"}
        self._headers = book.add_format(header), book.add_format(header | {"align": "right"})
        self._title = book.add_format({"bold": True, "font_size": 13, "font_color": "#1f4e79"})
        self._warning = book.add_format({"bold": True, "font_color": "#b3401e"})

    def sections(self, name: str, parts: Iterable[Section]) -> None:
        """A sheet with one below the other."""
        sheet, row = self._sheet(name), 1
        sheet.set_column(0, 0, 46)
        sheet.set_column(1, 12, 19)
        for part in parts:
            sheet.write_string(row := row + 1, 0, part.title, self._title)
            if part.rows:
                self._header(sheet, row := row + 1, part.columns)
            for index, cells in enumerate(part.rows):
                self._row(sheet, row := row + 1, part.columns, cells, index in part.totals)
            for text in part.text:
                sheet.write_string(row := row + 1, 0, text)
            row += 1

    def table(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Value]]) -> None:
        """A sheet of any length, with a filter. What it cannot hold goes on in another."""
        rest, sheets = iter(rows), 0
        cells = next(rest, None)
        while cells is not None or not sheets:
            sheets += 1
            sheet, row = self._sheet(name if sheets == 1 else f"{name} {sheets}"), 1
            sheet.set_column(0, len(columns) - 1, 17)
            sheet.freeze_panes(2, 1)
            self._header(sheet, row, columns)
            while cells is not None and row < _LAST_ROW:
                self._row(sheet, row := row + 1, columns, cells)
                cells = next(rest, None)
            sheet.autofilter(1, 0, row, len(columns) - 1)

    def _sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.write_string(0, 0, self._mark, self._warning)
        return sheet

    def _header(self, sheet: Any, row: int, columns: Sequence[Column]) -> None:
        for index, column in enumerate(columns):
            sheet.write_string(row, index, column.name, self._headers[column.unit != "text"])

    def _row(
        self,
        sheet: Any,
        row: int,
        columns: Sequence[Column],
        cells: Sequence[Value],
        bold: bool = False,
    ) -> None:
        for index, (column, cell) in enumerate(zip(columns, cells, strict=True)):
            if isinstance(cell, str):
                # xlsxwriter would take "<r>...</r>" for the XML of formatted text.
                text = f"{cell} " if cell.startswith("<r>") else cell
                sheet.write_string(row, index, text, self._formats["text", bold])
            elif isinstance(cell, date):
                if cell < _FIRST_DAY:
                    sheet.write_string(row, index, f"{cell:%d.%m.%Y}", self._formats["text", bold])
                else:
                    sheet.write_datetime(row, index, cell, self._formats["date", bold])
            elif cell is not None:
                number = cell / _DIVISORS.get(column.unit, 1)
                sheet.write_number(row, index, number, self._formats[column.unit, bold])


@contextmanager
def workbook(path: Path, mark: str = "", created: datetime | None = None) -> Iterator[Workbook]:
    """`mark` stands in the first cell of every sheet. Memory does not grow with the rows.

    With `created`, the same content gives the same bytes.
    """
    with saving(path) as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        book.set_properties({"created": created} if created else {})
        yield Workbook(book, mark)
