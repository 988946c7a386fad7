"""Pensions on one life: old age, disability, and those of survivors and children once they run.

    people = Lives.of(sex=["m", "f"], age=[65.0, 71.25], year=2026)
    pensions = life_annuity(sample_basis(), people)
    pensions.value(0.02) * amounts          # each person's capital
    pensions.cash_flows(amounts).by_year    # what the fund expects to pay

Every function, here and in `survivors`, returns the `Payments` of a pension of 1 a year, paid in
advance, monthly unless `per_year` says otherwise. `deferred` and `term` are years, may be
fractions, and may differ by person: a pension from 65 has `deferred=people.years_to(65)`.
`increase` raises a pension once a year from its start. Rates are fractions.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Flags, Floats, Ints, floats, growth, is_female
from vorsorge.actuarial.basis import HORIZON, Basis, Quantity, Status
from vorsorge.actuarial.curves import LAST_AGE
from vorsorge.actuarial.diagonals import along
from vorsorge.actuarial.payments import TIMES, Payments, instalments, per_cohort
from vorsorge.rules.errors import Refusal

YEARS = TIMES[:-1]


@dataclass(frozen=True, slots=True, eq=False)
class Lives:
    """People on a valuation date. Build them with `of`; `people[mask]` selects."""

    female: Flags
    age: Floats
    year: Ints

    @classmethod
    def of(cls, sex: ArrayLike, age: ArrayLike, year: ArrayLike) -> "Lives":
        """From "f" or "m", the exact age, and the calendar year; the three broadcast.

        `year` is the first year to be lived: 2026 for a valuation on 31 December 2025.
        """
        ages, years = floats(age), np.asarray(year, np.int64)
        if (wrong := ages[~((ages >= 0) & (ages <= LAST_AGE))]).size:
            raise Refusal(f"an age lies between 0 and {LAST_AGE}, not at {wrong[0]:g}", field="age")
        return cls(*np.broadcast_arrays(is_female(sex), ages, years))

    def __getitem__(self, chosen: Flags | Ints | slice) -> "Lives":
        return Lives(self.female[chosen], self.age[chosen], self.year[chosen])

    def years_to(self, age: ArrayLike) -> Floats:
        """0 for those who have reached that age."""
        return floats(np.maximum(floats(age) - self.age, 0))


def life_annuity(
    basis: Basis,
    lives: Lives,
    status: Status = "pensioner",
    *,
    deferred: ArrayLike = 0,
    term: ArrayLike = HORIZON,
    before: Status | None = None,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """An old-age pension, or with `status="widowed"` a spouse's pension that runs.

    It starts after `deferred` years, during which the mortality of `before` applies (by default
    that of `status`), and is paid for life or for `term` years. Nobody recovers.
    """

    def project(female: Ints, age: Ints, year: Ints, start: Ints, length: Ints) -> Floats:
        deaths = mortality(basis, status, before, female, age, year, start, start + length)
        return paid(survival(deaths), start, start + length, per_year, increase)

    return per_cohort(project, lives.female, lives.age, lives.year, span(deferred), span(term))


def disability_annuity(
    basis: Basis,
    lives: Lives,
    *,
    deferred: ArrayLike = 0,
    term: ArrayLike = HORIZON,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """The pension, or the waiver of contributions, of the disabled: until death or recovery.

    A temporary one has `term=lives.years_to(65)`; `deferred` is what is left of a waiting period.
    """

    def project(female: Ints, age: Ints, year: Ints, start: Ints, length: Ints) -> Floats:
        ends = _disability_ends(basis, female, age, year, start + length)
        return paid(survival(ends), start, start + length, per_year, increase)

    return per_cohort(project, lives.female, lives.age, lives.year, span(deferred), span(term))


def prospective_disability(
    basis: Basis,
    lives: Lives,
    *,
    cover: ArrayLike,
    lifelong: bool = False,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """The disability pensions of active members who become disabled within `cover` years.

    They end with the cover, unless `lifelong`. Nobody leaves, and who recovers is not covered anew.
    """

    def project(female: Ints, age: Ints, year: Ints, covered: Ints) -> Floats:
        deaths, onsets = (
            basis.yearly(quantity, female == 1, age, year, HORIZON, covered)
            for quantity in (Quantity.ACTIVE_MORTALITY, Quantity.DISABILITY)
        )
        end = np.full_like(covered, HORIZON) if lifelong else covered
        ends = _disability_ends(basis, female, age, year, end)
        active = survival(1 - (1 - deaths) * (1 - onsets))[:, :-1]
        new = active * onsets * (1 - deaths / 2) * second_half(ends)
        at_start, at_end = np.zeros_like(new), np.zeros_like(new)
        running, raised = np.zeros(len(new)), growth(increase, "an increase")
        for t in range(end.max()):
            at_start[:, t] = running
            at_end[:, t] = running * (1 - ends[:, t]) + new[:, t]
            running = running * (1 - ends[:, t]) * raised + new[:, t]
        within = end[:, None] > YEARS
        return instalments(at_start * within, at_end * within, per_year)

    return per_cohort(project, lives.female, lives.age, lives.year, span(cover))


def orphan_annuity(
    age: ArrayLike, end_age: ArrayLike, *, per_year: int = 12, increase: float = 0.0
) -> Payments:
    """An orphan's pension that runs, from the child's exact age. Children's deaths are ignored."""

    def project(length: Ints) -> Floats:
        certain = np.ones((len(length), HORIZON + 1))
        return paid(certain, np.zeros_like(length), length, per_year, increase)

    return per_cohort(project, span(np.maximum(floats(end_age) - floats(age), 0)))


def child_annuity(
    basis: Basis,
    parents: Lives,
    status: Status = "pensioner",
    *,
    end_age: ArrayLike,
    child_age: ArrayLike | None = None,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """A pensioner's child's pension: while the parent lives and the child is under `end_age`.

    Without `child_age` it is collective: for the number and age of children that the basis expects.
    """
    number = floats(1)
    if child_age is None:
        people = (parents.female, parents.age, parents.year)
        number = basis.at(Quantity.CHILDREN, *people)
        child_age = basis.at(Quantity.CHILD_AGE, *people, where=number > 0)
    term = np.maximum(floats(end_age) - floats(child_age), 0)
    each = life_annuity(basis, parents, status, term=term, per_year=per_year, increase=increase)
    return each.times(number)


def span(years: ArrayLike) -> Floats:
    """A number of years, checked, and cut off where nobody is left."""
    if not np.all(floats(years) >= 0):
        raise Refusal("a deferral or a term is a number of years, and not negative")
    return floats(np.minimum(floats(years), HORIZON))


def mortality(
    basis: Basis,
    status: Status,
    before: Status | None,
    female: Ints,
    age: Ints,
    year: Ints,
    start: Ints,
    end: Ints,
) -> Floats:
    """Cohorts by years: the mortality of `before` until `start`, then of `status` until `end`."""
    cohorts, early = (female, age, year), start[:, None] > YEARS
    rates = along(basis, Quantity.mortality(status), *cohorts, ~early & (end[:, None] > YEARS))
    if start.any():
        rates += along(basis, Quantity.mortality(before or status), *cohorts, early)
    return rates


def survival(exits: Floats) -> Floats:
    """The share that is left at each of `TIMES`, from the yearly probabilities of leaving."""
    return np.concatenate([np.ones((len(exits), 1)), np.cumprod(1 - exits, axis=1)], axis=1)


def second_half(exits: Floats) -> Floats:
    """The share that stays from the middle of a year to its end, with exits spread evenly."""
    return (1 - exits) / (1 - exits / 2)


def paid(running: Floats, start: Ints, end: Ints, per_year: int, increase: float) -> Floats:
    """The instalments from `start` to `end`, given the pensions running at each of `TIMES`."""
    rising = np.concatenate([np.zeros(HORIZON), growth(increase, "an increase") ** YEARS])
    level = sliding_window_view(rising, HORIZON)[HORIZON - start] * (end[:, None] > YEARS)
    return instalments(running[:, :-1] * level, running[:, 1:] * level, per_year)


def _disability_ends(basis: Basis, female: Ints, age: Ints, year: Ints, end: Ints) -> Floats:
    deaths = basis.yearly(Quantity.DISABLED_MORTALITY, female == 1, age, year, HORIZON, end)
    lived = np.minimum(end, (survival(deaths)[:, 1:] > 0).sum(axis=1))
    recoveries = basis.yearly(Quantity.RECOVERY, female == 1, age, year, HORIZON, lived)
    return 1 - (1 - deaths) * (1 - recoveries)
