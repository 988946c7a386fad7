"""A part of a report, in a form that the terminal, the PDF and the workbook can all show."""

from typing import Literal, TypeAlias

from msgspec import Struct

from vorsorge.rules.language import retell
from vorsorge.rules.money import FRANC, divide, swiss

Unit: TypeAlias = Literal["text", "money", "percent", "count", "number"]
"""Money is in centimes, and a percentage in percent."""

Cell: TypeAlias = str | int | float | None


class Column(Struct, frozen=True, array_like=True):
    name: str
    unit: Unit = "text"


def money_columns(*names: str) -> list[Column]:
    return [Column(name, "money") for name in names]


class Section(Struct):
    title: str
    columns: list[Column] = []
    rows: list[list[Cell]] = []
    totals: list[int] = []
    """The positions of the rows that are sums."""
    text: list[str] = []

    def retold(self) -> "Section":
        """A section that was stored in English, in the reader's language."""
        return Section(
            retell(self.title),
            [Column(retell(column.name), column.unit) for column in self.columns],
            [
                [retell(cell) if isinstance(cell, str) else cell for cell in row]
                for row in self.rows
            ],
            self.totals,
            [retell(text) for text in self.text],
        )


def shown(cell: Cell, unit: Unit, *, whole_francs: bool = False) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if unit == "money":
        amount = round(cell)
        return swiss(divide(amount, 1, FRANC))[:-3] if whole_francs else swiss(amount)
    forms = {"percent": f"{cell:.2f}%", "count": f"{cell:,.0f}", "number": f"{cell:,.4f}"}
    return forms.get(unit, str(cell)).replace(",", "'")
