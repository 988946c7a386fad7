"""Pensions that a death would start: the spouse's and the orphans'.

The conventions are those of `annuities`. Deaths count from `deferred` on and for `cover` years,
by the mortality of `status`; until then that of `before` applies, and a death starts nothing.
The prospective pension follows the member's own, so `increase` counts from `deferred`.
"""

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.annuities import YEARS, Lives, mortality, paid, second_half, span, survival
from vorsorge.actuarial.arrays import Floats, Ints, is_female
from vorsorge.actuarial.basis import HORIZON, Basis, Quantity, Status
from vorsorge.actuarial.payments import Payments, per_cohort


def spouse_collective(
    basis: Basis,
    lives: Lives,
    status: Status = "pensioner",
    *,
    deferred: ArrayLike = 0,
    cover: ArrayLike = HORIZON,
    before: Status | None = None,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """A spouse's pension of 1, with the chance and the age of a spouse taken from the basis.

    The spouse is of the other sex. Multiply by the spouse's pension, not by the member's.
    """

    def project(female: Ints, age: Ints, year: Ints, start: Ints, length: Ints) -> Floats:
        deaths = _deaths(basis, status, before, female, age, year, start, length)
        path = (female[:, None] == 1, age[:, None] + YEARS, year[:, None] + YEARS)
        left = deaths * basis.at(Quantity.SPOUSE_PROBABILITY, *path, deaths > 0)
        spouse_age = basis.at(Quantity.SPOUSE_AGE, *path, left > 0)
        widowed = _widowed(basis, female == 0, year, left, spouse_age)
        return paid(widowed, start, start + HORIZON, per_year, increase)

    return per_cohort(project, lives.female, lives.age, lives.year, span(deferred), span(cover))


def spouse_individual(
    basis: Basis,
    lives: Lives,
    spouse_sex: ArrayLike,
    spouse_age: ArrayLike,
    status: Status = "pensioner",
    *,
    deferred: ArrayLike = 0,
    cover: ArrayLike = HORIZON,
    before: Status | None = None,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """A pension of 1 for a known spouse, whose mortality is that of the widowed throughout."""
    spouses = Lives.of(spouse_sex, spouse_age, lives.year)

    def project(
        female: Ints, age: Ints, year: Ints, start: Ints, length: Ints, wife: Ints, her_age: Ints
    ) -> Floats:
        deaths = _deaths(basis, status, before, female, age, year, start, length)
        dead = np.pad(deaths.cumsum(axis=1), ((0, 0), (1, 0)))
        alive = survival(
            basis.yearly(Quantity.WIDOWED_MORTALITY, wife == 1, her_age, year, HORIZON)
        )
        return paid(dead * alive, start, start + HORIZON, per_year, increase)

    members = (lives.female, lives.age, lives.year, span(deferred), span(cover))
    return per_cohort(project, *members, spouses.female, spouses.age)


def orphans_collective(
    basis: Basis,
    lives: Lives,
    status: Status = "pensioner",
    *,
    end_age: float,
    deferred: ArrayLike = 0,
    cover: ArrayLike = HORIZON,
    before: Status | None = None,
    per_year: int = 12,
    increase: float = 0.0,
) -> Payments:
    """A pension of 1 for each orphan until `end_age`, their number and age taken from the basis."""

    def project(female: Ints, age: Ints, year: Ints, start: Ints, length: Ints) -> Floats:
        deaths = _deaths(basis, status, before, female, age, year, start, length)
        path = (female[:, None] == 1, age[:, None] + YEARS, year[:, None] + YEARS)
        left = deaths * basis.at(Quantity.CHILDREN, *path, deaths > 0)
        to_run = span(end_age) - basis.at(Quantity.CHILD_AGE, *path, left > 0)
        orphans = np.zeros((len(age), HORIZON + 1))
        # The death is in mid-year, so each later year's end stands for the 12 months around it.
        for later in range(int(np.ceil(span(end_age)))):
            orphans[:, later + 1 :] += (left * np.clip(to_run - later, 0, 1))[:, : HORIZON - later]
        return paid(orphans, start, start + HORIZON, per_year, increase)

    return per_cohort(project, lives.female, lives.age, lives.year, span(deferred), span(cover))


def _deaths(
    basis: Basis,
    status: Status,
    before: Status | None,
    female: Ints,
    age: Ints,
    year: Ints,
    start: Ints,
    length: Ints,
) -> Floats:
    """The share of each cohort that dies under cover, by year."""
    rates = mortality(basis, status, before, female, age, year, start, start + length)
    return survival(rates)[:, :-1] * rates * (start[:, None] <= YEARS)


def _widowed(basis: Basis, sex: ArrayLike, year: Ints, left: Floats, age: Floats) -> Floats:
    """The survivors alive at each year's end, from those `left` in each year and their `age`.

    Spouses of one sex, age and calendar year share their future, so each such path is read once.
    """
    widowed = np.zeros((len(left), HORIZON + 1))
    cohort, t = np.nonzero(left)
    if not cohort.size:
        return widowed
    whole = np.floor(age[cohort, t]).astype(np.int64)
    part = age[cohort, t] - whole
    ages = np.stack([whole, whole + (part > 0)])
    keys = ((year[cohort] + t) * HORIZON + ages) * 2 + is_female(sex)[cohort]
    distinct, path = np.unique(keys, return_inverse=True)
    from_year, from_age = np.divmod(distinct // 2, HORIZON)
    deaths = basis.yearly(
        Quantity.WIDOWED_MORTALITY, distinct % 2 == 1, from_age, from_year, HORIZON
    )
    alive = second_half(deaths[:, :1]) * survival(deaths[:, 1:])
    younger, older = path.reshape(keys.shape)
    for death_year in np.unique(t):
        now = t == death_year
        rest, share = slice(HORIZON - death_year), part[now, None]
        mixed = (1 - share) * alive[younger[now], rest] + share * alive[older[now], rest]
        widowed[cohort[now], death_year + 1 :] += left[cohort[now], death_year, None] * mixed
    return widowed
