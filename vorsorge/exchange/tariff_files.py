"""The tables of average-contribution funds and points plans, and the members to apply them to."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Final

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.points import Bases, Tariff
from vorsorge.actuarial.points_card import History
from vorsorge.actuarial.steiner import Factors
from vorsorge.actuarial.steiner_balance import Members
from vorsorge.exchange.figure_cells import figure, refuse_problems
from vorsorge.exchange.tables import AMOUNT, INTEGER, CellParser, Column, Problem, Row, Table
from vorsorge.exchange.tables.cells import Context, Value, quoted
from vorsorge.rules.ages import OLDEST_AGE
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import FRANC


def _number(most: float, *, zero: bool = False) -> CellParser:
    """All of these are below a thousand, so a point or a comma is always the decimal mark."""

    def read(cell: Value, context: Context) -> float:
        value = figure(cell)
        if not 0 <= value <= most or not (value or zero):
            bounds = {"cell": quoted(cell), "most": most}
            raise Refusal(
                say("{cell} must be from 0 up to {most:g}", **bounds)
                if zero
                else say("{cell} must be above 0 up to {most:g}", **bounds)
            )
        return value

    return CellParser(read)


def _whole_age(cell: Value, context: Context) -> int:
    age: int = INTEGER.read(cell, context)
    if not 0 <= age <= OLDEST_AGE:
        raise Refusal(say("{cell} is not an age", cell=quoted(cell)))
    return age


def _francs(cell: Value, context: Context) -> float:
    centimes: int = AMOUNT.read(cell, context)
    if centimes < 0:
        raise Refusal(say("{cell} is negative", cell=quoted(cell)))
    return centimes / FRANC


def _needed(name: str, parser: CellParser, *aliases: str) -> Column:
    return Column(name, parser, aliases, required=True)


_WHOLE_AGE, _FRANCS = CellParser(_whole_age), CellParser(_francs, AMOUNT.units)
_FACTOR, _FACTOR_OR_ZERO = _number(100), _number(100, zero=True)
_AGE: Final = _needed("age", _WHOLE_AGE, "Alter", "âge", "età")


def average_factors(path: Path) -> Factors:
    """The last row is the retirement age, and needs no contribution annuity."""
    annuity = Column("contribution_annuity", _FACTOR_OR_ZERO)
    rows = _by_age(path, [annuity, _needed("benefit_present_value", _FACTOR)], gaps=True)
    *paying, last = rows
    problems = [
        Problem(row.number, annuity.name, say("it must be above 0 before the retirement age"))
        for row in paying
        if not row.values.get(annuity.name)
    ]
    if last.values.get(annuity.name) or not paying:
        cause = say("the table must run from an entry age to the retirement age, where this is 0")
        problems.append(Problem(last.number, annuity.name, cause))
    _refuse(path, problems)
    return Factors(
        *(_column(rows, name) for name in ("age", annuity.name, "benefit_present_value"))
    )


def points_bases(path: Path) -> Bases:
    columns = [
        _needed("pension_present_value", _FACTOR),
        _needed("survivors_present_value", _FACTOR_OR_ZERO),
        _needed("premium_annuity", _FACTOR_OR_ZERO),
    ]
    rows = _by_age(path, columns)
    cause = say("it must be above 0 before the retirement age")
    early = (row for row in rows[:-1] if not row.values["premium_annuity"])
    _refuse(path, [Problem(row.number, "premium_annuity", cause) for row in early])
    return Bases.completed(rows[0].values["age"], *(_column(rows, each.name) for each in columns))


def points_tariff(path: Path, bases: Bases) -> Tariff:
    """A column of pensions is not needed, but checks the credits, whose sums they are."""
    names = "credit_per_1000", "survivors_premium_per_1000"
    columns = [_needed(name, _number(999, zero=True)) for name in names]
    rows = _by_age(path, [*columns, Column("pension_per_1000", _FRANCS)])
    tariff = Tariff(rows[0].values["age"], *(_column(rows, name) / 1000 for name in names))
    if tariff.ages[0] < bases.first_age or tariff.ages.stop != bases.retirement_age:
        raise Refusal(
            say(
                "{path} runs from age {first} to {last}, but the bases have contributions from "
                "{youngest} to {oldest}",
                path=path.name,
                first=tariff.ages[0],
                last=tariff.ages[-1],
                youngest=bases.first_age,
                oldest=bases.retirement_age - 1,
            )
        )
    problems = [
        Problem(
            row.number,
            "pension_per_1000",
            say("the credits from this age on give {total:g}", total=total),
        )
        for row, total in zip(rows, (1000 * tariff.pension).round(2), strict=True)
        if abs(row.values.get("pension_per_1000", total) - total) > 1
    ]
    _refuse(path, problems[-1:])  # one wrong credit spoils the sums of all younger ages
    return tariff


def two_entry_tariff(path: Path, tariff: Tariff) -> Floats:
    """Linear between the entry ages that are printed, and NaN for those before the first."""
    ages = [_needed(name, _WHOLE_AGE) for name in ("entry_age", "attained_age")]
    cells: dict[tuple[int, int], float] = {}
    problems = []
    for row in _rows(path, [*ages, _needed("age_factor", _number(1))]):
        entry, age = row.values["entry_age"], row.values["attained_age"]
        if not tariff.ages[0] <= entry <= age <= tariff.ages[-1] or (entry, age) in cells:
            cause = say("each pair of ages stands once, within the tariff, the entry age first")
            problems.append(Problem(row.number, "attained_age", cause))
        cells[entry, age] = row.values["age_factor"]
    entries = sorted({entry for entry, _ in cells})
    problems += [
        Problem(
            None, None, say("age {age} is missing for the entry age {entry}", age=age, entry=entry)
        )
        for entry in entries
        for age in range(entry, tariff.ages.stop)
        if (entry, age) not in cells
    ]
    _refuse(path, problems)

    table = np.full((len(tariff.ages),) * 2, np.nan)
    for column, age in enumerate(tariff.ages):
        if known := [entry for entry in entries if entry <= age]:
            factors = [cells[entry, age] for entry in known]
            table[:, column] = np.interp(tariff.ages, known, factors, left=np.nan)
    return floats(np.triu(table))


def points_history(path: Path) -> History:
    value = CellParser(_number(999).read, AMOUNT.units)
    columns = [
        _needed("point_value_chf", value, "point_value", "Punktwert"),
        _needed("contribution_chf", _FRANCS, "contribution", "Beitrag"),
    ]
    rows = _by_age(path, columns)
    return History(rows[0].values["age"], *(_column(rows, each.name) for each in columns))


def average_members(path: Path) -> Members:
    ages = [_needed(name, _number(OLDEST_AGE)) for name in ("entry_age", "age")]
    rows = _rows(path, [*ages, _needed("salary", _FRANCS, "Lohn", "salaire")])
    early = (row for row in rows if row.values["age"] < row.values["entry_age"])
    _refuse(path, [Problem(row.number, "age", say("it is below the entry age")) for row in early])
    return Members(*(_column(rows, name) for name in ("entry_age", "age", "salary")))


def _rows(path: Path, columns: Sequence[Column]) -> list[Row]:
    try:
        table = Table(path, columns)
        rows = list(table)
    except Refusal as refusal:
        raise Refusal(say("{path} is refused", path=path.name) + f"\n{refusal}") from None
    _refuse(path, table.problems or [Problem(None, None, say("it has no rows"))] * (not rows))
    return rows


def _by_age(path: Path, columns: Sequence[Column], *, gaps: bool = False) -> list[Row]:
    rows = sorted(_rows(path, [_AGE, *columns]), key=lambda row: row.values["age"])

    def problems() -> Iterator[Problem]:
        for before, row in pairwise(rows):
            last, age = before.values["age"], row.values["age"]
            if age == last:
                yield Problem(
                    row.number, "age", say("{age} is also in row {row}", age=age, row=before.number)
                )
            elif age > last + 1 and not gaps:
                yield Problem(
                    row.number,
                    "age",
                    say("there is a gap between {last} and {age}", last=last, age=age),
                )

    _refuse(path, list(problems()))
    return rows


def _column(rows: Sequence[Row], name: str) -> Floats:
    return floats([row.values.get(name, 0) for row in rows])


def _refuse(path: Path, problems: Sequence[Problem]) -> None:
    refuse_problems([(path, each) for each in problems])
