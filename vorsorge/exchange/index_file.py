"""The history of the index and the bond yield from which FRP 4 takes its limits."""

from datetime import date
from pathlib import Path
from typing import Any, Final

from vorsorge.actuarial.frp4 import FIXING_MONTH, IndexHistory
from vorsorge.exchange.figure_cells import FIGURE, PERCENTAGE, refuse_problems
from vorsorge.exchange.tables import DATE, INTEGER, Column, Problem, Row, Table
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

_COLUMNS: Final = [
    Column("date", DATE, ("Datum", "data")),
    Column("year", INTEGER, ("Jahr", "année", "anno")),
    Column("index", FIGURE, ("index level", "Indexstand", "indice")),
    Column("performance_pct", PERCENTAGE, ("performance", "index performance")),
    Column("bond_yield_pct", PERCENTAGE, ("bond yield", "spot rate", "Kassazins")),
]
_RANGES: Final = {"performance_pct": 0.6, "bond_yield_pct": 0.2}
_LEAP: Final = phrase(
    "{change:+.0%} in a year is not plausible; write levels without a thousands separator"
)
_FIRST_DAY_OF_A_MONTH_END: Final = 24  # the last trading day can be a week early


def read_index_history(path: Path) -> IndexHistory:
    """A row is a month-end (`date`), or the 30 September of a `year`."""
    table, problems = Table(path, _COLUMNS), []
    months: dict[tuple[int, int], Row] = {}
    for row in table:
        try:
            if row.complete and (first := months.setdefault(_month(row.values), row)) is not row:
                raise Refusal(say("the month is given twice: see row {row}", row=first.number))
        except Refusal as refusal:
            problems.append(Problem(row.number, refusal.field, str(refusal)))
    refuse_problems([(path, problem) for problem in (*table.problems, *problems)])

    def column(name: str) -> dict[tuple[int, int], float]:
        return {month: row.values[name] for month, row in months.items() if name in row.values}

    def septembers(name: str) -> dict[int, float]:
        return {year: each for (year, month), each in column(name).items() if month == FIXING_MONTH}

    levels, stated = septembers("index"), septembers("performance_pct")
    if len(stated) < len(column("performance_pct")):
        raise Refusal(
            say(
                "{path}: performance_pct is for the year to September, on its row only",
                path=path.name,
            )
        )
    derived = {year: levels[year] / levels[year - 1] - 1 for year in levels if year - 1 in levels}
    # A level of 1,100 reads as 1.1, and only the leap that follows gives it away.
    refuse_problems(
        [
            (path, Problem(months[year, FIXING_MONTH].number, "index", say(_LEAP, change=each)))
            for year, each in derived.items()
            if abs(each) >= _RANGES["performance_pct"]
        ]
    )
    history = IndexHistory(stated | derived, column("bond_yield_pct"), tuple(table.notes))
    if not (history.performances or history.bond_yields):
        raise Refusal(
            say("{path} has no yields, and no index or performance for a September", path=path.name)
        )
    return history


def _month(values: dict[str, Any]) -> tuple[int, int]:
    for name, limit in _RANGES.items():
        if not -limit < values.get(name, 0) < limit:
            raise Refusal(
                say("{rate:.1%} is not between ±{limit:.0%}", rate=values[name], limit=limit),
                field=name,
            )
    if values.get("index", 1) <= 0:
        raise Refusal(say("an index level is above zero"), field="index")
    if "date" in values:
        day: date = values["date"]
        if day.day < _FIRST_DAY_OF_A_MONTH_END:
            raise Refusal(say("{day} is not the end of a month", day=day), field="date")
        return day.year, day.month
    if not 1900 <= values.get("year", 0) <= 2200:
        raise Refusal(say("the row needs a date, or a year such as 2010"))
    return values["year"], FIXING_MONTH
