"""Pensions that a death would start: the spouse's and the orphans'.

The conventions are those of `annuities`. Deaths count from `deferred` on and for `cover` years,
by the mortality of `status`; until then that of `before` applies, and a death starts nothing.
The prospective pension follows the member's own, so `increase` counts from `deferred`.
"""

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.annuities import YEARS, Lives, mortality, paid, second_half, span, survival
from vorsorge.actuarial.arrays import Floats, Ints, distinct, floats
from vorsorge.actuarial.basis import HORIZON, Basis, Quantity, Status
from vorsorge.actuarial.diagonals import along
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
        left = deaths * along(basis, Quantity.SPOUSE_PROBABILITY, female, age, year, deaths > 0)
        spouse_age = along(basis, Quantity.SPOUSE_AGE, female, age, year, left > 0)
        widowed = _widowed(basis, 1 - female, year, left, spouse_age)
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
        left = deaths * along(basis, Quantity.CHILDREN, female, age, year, deaths > 0)
        to_run = span(end_age) - along(basis, Quantity.CHILD_AGE, female, age, year, left > 0)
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


def _widowed(basis: Basis, female: Ints, year: Ints, left: Floats, age: Floats) -> Floats:
    """The survivors alive at each year's end, from those `left` in each year and their `age`.

    A cohort's survivors of one year of birth die alike, whenever they were widowed, so they are
    followed as one group. An age between two whole ones is shared between their groups.
    """
    widowed = np.zeros((len(left), HORIZON + 1))
    cohort, t = np.nonzero(left)
    if not cohort.size:
        return widowed
    whole, part = np.divmod(age[cohort, t], 1)
    age_today = np.stack([whole, whole + (part > 0)]).astype(np.int64) - t
    keys, group = distinct(2 * HORIZON * cohort + HORIZON + age_today)
    owner, shifted_age = np.divmod(keys, 2 * HORIZON)
    shares = left[cohort, t] * np.stack([1 - part, part])
    joining = np.bincount((group * HORIZON + t).ravel(), shares.ravel(), len(keys) * HORIZON)
    new = floats(joining).reshape(-1, HORIZON)
    groups = female[owner], shifted_age - HORIZON, year[owner]
    begun = (new > 0).argmax(axis=1)[:, None] <= YEARS
    deaths = along(basis, Quantity.WIDOWED_MORTALITY, *groups, begun)
    alive, staying = (new * second_half(deaths)).T.copy(), (1 - deaths).T.copy()
    for each in YEARS[1:]:
        alive[each] += alive[each - 1] * staying[each]
    owners, first = np.unique(owner, return_index=True)
    widowed[owners, 1:] = np.add.reduceat(alive, first, axis=1).T
    return widowed
