"""A basis from a fund's own tables, in CSV, xlsx and XTbML files. See docs/bases.md."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Final, NamedTuple

import numpy as np

from vorsorge.actuarial.basis import SEXES, Basis, Quantity, table_of
from vorsorge.actuarial.curves import LAST_AGE, Curve
from vorsorge.exchange.basis_cells import IMPROVEMENT, MORTALITY, YEARS, Series, Sheaf
from vorsorge.exchange.figure_cells import refuse_problems
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, phrase, say, speaking

_WORKING_LIFE_ENDS: Final = 60
_LIFE_TABLE_ENDS: Final = 99
_FASTEST_IMPROVEMENT: Final = 0.1
# Up to 60, real rates stay far below these, while per-mille figures of the young stay below 1.
_PLAUSIBLE: Final[dict[str, float]] = {
    **dict.fromkeys((MORTALITY, *(each for each in Quantity if each.is_mortality)), 0.1),
    Quantity.DISABLED_MORTALITY: 0.25,
    Quantity.DISABILITY: 0.1,
}


class _Note(NamedTuple):
    """An assumption, which is said once for all the tables that it concerns."""

    sentence: str
    age: int | None = None


def read_basis(paths: Sequence[Path], name: str, base_year: int | None = None) -> Basis:
    """Refuses with every problem by file and row.

    Show the basis's `notes`: they say what it lacks and what was assumed. `base_year` is the year
    that the tables describe, unless the files state it; improvement rates need it.
    """
    with suppress(Refusal), speaking(ENGLISH):  # the notes are stored with the basis
        basis = _read(paths, name, base_year, Quantity)
        lacking = (
            [say("lacks {tables}", tables="; ".join(missing))] if (missing := basis.lacks()) else []
        )
        return replace(basis, notes=(*basis.notes, *lacking))
    return _read(paths, name, base_year, Quantity)  # refuses again, in the reader's language


def read_life_table(path: Path, base_year: int | None = None) -> Basis:
    """Only the mortality of pensioners, for which a plain `age,qx` stands without remark."""
    basis = _read([path], path.name, base_year, [Quantity.PENSIONER_MORTALITY], remarks=False)
    if not basis.curves:
        raise Refusal(say("{path} has neither a column qx nor pensioner_mortality", path=path.name))
    return basis


def _read(
    paths: Sequence[Path],
    name: str,
    base_year: int | None,
    quantities: Iterable[Quantity],
    *,
    remarks: bool = True,
) -> Basis:
    if not paths:
        raise Refusal(say("a basis needs at least one file"))
    sheaf = Sheaf()
    for path in paths:
        sheaf.read(Path(path))
    readable = not sheaf.problems  # or else each unreadable row would count as a gap too
    for (title, _), series in sheaf.series.items():
        _check_values(sheaf, title, series)
        if readable:
            _check_gaps(sheaf, series)
    refuse_problems(sheaf.problems)

    base_year = _base_year(sheaf, base_year)
    notes: dict[_Note, dict[Quantity, list[Sex]]] = {}
    curves: dict[tuple[Quantity, Sex], Curve] = {}
    for quantity in quantities:
        for sex in SEXES:
            if (source := _source(sheaf, quantity, sex)) is None:
                continue
            series, assumed = _continued(sheaf, quantity, sex, sheaf.series[source])
            curve = _curve(sheaf, quantity, sex, series, base_year)
            curves[quantity, sex], ending = _ended(quantity, curve)
            borrowed = _borrowed(source, quantity) if remarks else ()
            for note in filter(None, (*borrowed, assumed, ending)):
                notes.setdefault(note, {}).setdefault(quantity, []).append(sex)
    listed = [say(note.sentence, age=note.age, tables=_listed(of)) for note, of in notes.items()]
    return Basis(name, curves, base_year=base_year, notes=(*sheaf.notes, *listed))


def _check_values(sheaf: Sheaf, title: str, series: Series) -> None:
    last = max(series, key=lambda position: position[0])
    is_model = series[last].value == 1 and last[0] < 90  # a textbook's table of a few ages
    maximum = 1 if title in (MORTALITY, IMPROVEMENT) else Quantity(title).maximum
    for (age, _), cell in series.items():
        if title == IMPROVEMENT:
            if abs(cell.value) > _FASTEST_IMPROVEMENT:
                cause = say(
                    "{value:g} at age {age} is no yearly improvement rate",
                    value=cell.value,
                    age=age,
                )
                sheaf.object_to(cell, _per_mille(cause))
        elif not 0 <= cell.value <= maximum:
            cause = say(
                "{value:g} at age {age} is outside 0..{most}",
                value=cell.value,
                age=age,
                most=maximum,
            )
            sheaf.object_to(cell, _per_mille(cause) if cell.value > maximum == 1 else cause)
        elif (
            age <= _WORKING_LIFE_ENDS
            and cell.value > _PLAUSIBLE.get(title, maximum)
            and not is_model
        ):
            cause = say(
                "{value:g} at age {age} is too high for a probability", value=cell.value, age=age
            )
            sheaf.object_to(cell, _per_mille(cause))


def _per_mille(cause: str) -> str:
    return say(
        "{cause}; if it is per mille or percent, divide it or add its sign, ‰ or %", cause=cause
    )


def _check_gaps(sheaf: Sheaf, series: Series) -> None:
    by_age: dict[int, dict[int | None, None]] = {}
    for age, year in series:
        by_age.setdefault(age, {})[year] = None
    first = {age: series[age, next(iter(years))] for age, years in by_age.items()}
    for before, age in pairwise(sorted(by_age)):
        if age - before == 2:
            sheaf.object_to(
                first[age], say("a gap before this row: no figure for age {age}", age=age - 1)
            )
        elif age - before > 2:
            gap = say(
                "a gap before this row: no figure for ages {first} to {last}",
                first=before + 1,
                last=age - 1,
            )
            sheaf.object_to(first[age], gap)
    if years := _years(series):
        for age, given in by_age.items():
            if None in given:
                sheaf.object_to(series[age, None], say("the row has no year, though others have"))
            elif missing := [year for year in years if year not in given]:
                sheaf.object_to(
                    first[age],
                    say("a gap: no figure for age {age} in {year}", age=age, year=missing[0]),
                )


def _years(series: Series) -> range:
    years = [year for _, year in series if year is not None]
    return range(min(years), max(years) + 1) if years else range(0)


def _base_year(sheaf: Sheaf, given: int | None) -> int | None:
    stated = sheaf.base_years | ({given} if given is not None else set())
    if not stated:
        single = {years[0] for each in sheaf.series.values() if len(years := _years(each)) == 1}
        stated = single if len(single) == 1 else stated
    if len(stated) > 1 or not all(year in YEARS for year in stated):
        found = ", ".join(map(str, sorted(stated)[:5]))
        raise Refusal(say("the base year must be one calendar year, not {found}", found=found))
    return next(iter(stated), None)


def _source(sheaf: Sheaf, title: str, sex: Sex) -> tuple[str, Sex | None] | None:
    """The most specific series that there is."""
    titles = [title, MORTALITY] if title.endswith("_mortality") else [title]
    candidates = ((each, whose) for each in titles for whose in (sex, None))
    return next((source for source in candidates if source in sheaf.series), None)


def _borrowed(source: tuple[str, Sex | None], quantity: Quantity) -> Iterator[_Note]:
    if source[0] != quantity:
        yield _Note(phrase("the general mortality qx stands in: {tables}"))
    if source[1] is None:
        yield _Note(phrase("a table that names no sex stands in: {tables}"))


def _continued(
    sheaf: Sheaf, quantity: Quantity, sex: Sex, series: Series
) -> tuple[Series, _Note | None]:
    """Tables of active and disabled members stop at retirement, where the pensioners' goes on."""
    last = max(age for age, _ in series)
    source = _source(sheaf, Quantity.PENSIONER_MORTALITY, sex)
    if (
        quantity in (Quantity.ACTIVE_MORTALITY, Quantity.DISABLED_MORTALITY)
        and _WORKING_LIFE_ENDS <= last < _LIFE_TABLE_ENDS
        and source
        and _years(later := sheaf.series[source]) == _years(series)
        and any(age == last + 1 for age, _ in later)
    ):
        rest = {position: cell for position, cell in later.items() if position[0] > last}
        return series | rest, _Note(
            phrase("the mortality of pensioners applies after age {age}: {tables}"), last
        )
    return series, None


def _curve(
    sheaf: Sheaf, quantity: Quantity, sex: Sex, series: Series, base_year: int | None
) -> Curve:
    ages = sorted({age for age, _ in series})
    years = _years(series)
    source = _source(sheaf, IMPROVEMENT, sex) if quantity.is_mortality else None
    if len(years) > 1:
        if source:
            raise Refusal(
                say(
                    "{table} has both calendar years and improvement rates; keep one",
                    table=quantity,
                )
            )
        grid = [[series[age, year].value for year in years] for age in ages]
        return Curve(ages[0], np.array(grid), years[0])
    values = np.array([series[age, years[0] if years else None].value for age in ages])
    if source is None:
        return Curve(ages[0], values)
    if base_year is None:
        raise Refusal(
            say(
                "improvement rates need the year that the death probabilities describe; add a "
                "column base_year, or state the base year"
            )
        )
    rates = {age: cell.value for (age, _), cell in sheaf.series[source].items()}
    if len(rates) < len(sheaf.series[source]):
        raise Refusal(say("improvement rates are by age alone, not by calendar year"))
    if missing := [age for age in ages if age not in rates]:
        raise Refusal(
            say(
                "{table} has no improvement rate at age {age}",
                table=table_of(quantity, sex),
                age=missing[0],
            )
        )
    return Curve(ages[0], values, base_year, np.array([rates[age] for age in ages]))


def _ended(quantity: Quantity, curve: Curve) -> tuple[Curve, _Note | None]:
    """The curve beyond its last age, if it reaches the age at which such tables stop."""
    last, values = curve.last_age, curve.values
    if quantity.is_mortality:
        if curve.closed or last < _LIFE_TABLE_ENDS:
            return curve, None
        kept = LAST_AGE - curve.first_age
        closed = np.concatenate([values[:kept], np.ones_like(values[:1])])
        rates = None if curve.improvement is None else np.append(curve.improvement[:kept], 0)
        curve = replace(curve, values=closed, improvement=rates)
        return curve, _Note(phrase("nobody lives beyond age {age}: {tables}"), curve.last_age)
    about_spouses = quantity in (Quantity.SPOUSE_PROBABILITY, Quantity.SPOUSE_AGE)
    if not (_LIFE_TABLE_ENDS if about_spouses else _WORKING_LIFE_ENDS) <= last < LAST_AGE:
        return curve, None
    rest = np.repeat(values[-1:], LAST_AGE - last, axis=0)
    if quantity == Quantity.SPOUSE_AGE:
        rest = np.minimum(rest + np.ones_like(rest).cumsum(axis=0), LAST_AGE)
        note = _Note(phrase("the age difference stays the same after age {age}: {tables}"), last)
    elif quantity in (Quantity.SPOUSE_PROBABILITY, Quantity.CHILD_AGE):
        note = _Note(phrase("the last figure holds after age {age}: {tables}"), last)
    else:
        rest, note = (
            np.zeros_like(rest),
            _Note(phrase("taken as 0 after age {age}: {tables}"), last),
        )
    return replace(curve, values=np.concatenate([values, rest])), note


def _listed(subjects: dict[Quantity, list[Sex]]) -> str:
    return ", ".join(
        quantity if len(sexes) == len(SEXES) else table_of(quantity, *sexes)
        for quantity, sexes in subjects.items()
    )
