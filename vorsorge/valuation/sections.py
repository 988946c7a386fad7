"""A part of a report, in a form that the terminal, the PDF and the workbook can all show."""

from typing import Literal, TypeAlias

from msgspec import Struct

Unit: TypeAlias = Literal["text", "money", "percent", "count", "number"]
"""Money is in centimes, and a percentage in percent."""

Cell: TypeAlias = str | int | float | None


class Column(Struct, frozen=True, array_like=True):
    name: str
    unit: Unit = "text"


class Section(Struct):
    title: str
    columns: list[Column] = []
    rows: list[list[Cell]] = []
    totals: list[int] = []
    """The positions of the rows that are sums."""
    text: list[str] = []
