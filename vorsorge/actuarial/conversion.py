"""What a conversion rate is worth (Witzel 2014, 4.1; Jung 2017, 2). Rates are fractions."""

from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.annuities import Lives, child_annuity, life_annuity
from vorsorge.actuarial.arrays import Floats, floats, growth
from vorsorge.actuarial.basis import Basis
from vorsorge.actuarial.payments import TIMES, Payments
from vorsorge.actuarial.survivors import orphans_collective, spouse_collective
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_INTEREST_RANGE: Final = (-0.2, 0.5)


@dataclass(frozen=True, slots=True)
class Package:
    """What comes with an old-age pension, as shares of it; by default what the BVG adds.

    `child` is for a pensioner's child and for an orphan. `loading` is for costs.
    """

    spouse: float = 0.6
    child: float = 0.2
    child_end_age: float = 25
    per_year: int = 12
    increase: float = 0.0
    loading: float = 0.0

    def payments(self, basis: Basis, lives: Lives) -> list[Payments]:
        """The parts of an old-age pension of 1 that starts now, by the collective method."""
        per_year, increase, end_age = self.per_year, self.increase, self.child_end_age
        parts = [life_annuity(basis, lives, per_year=per_year, increase=increase)]
        if self.spouse:
            spouse = spouse_collective(basis, lives, per_year=per_year, increase=increase)
            parts.append(spouse.times(self.spouse))
        if self.child:
            for pension in (child_annuity, orphans_collective):
                child = pension(basis, lives, end_age=end_age, per_year=per_year, increase=increase)
                parts.append(child.times(self.child))
        return [part.times(1 + self.loading) for part in parts]


def neutral_rate(basis: Basis, lives: Lives, interest: ArrayLike, package: Package) -> Floats:
    """The conversion rate at which retirement costs exactly the savings."""
    return floats(1 / sum(part.value(interest) for part in package.payments(basis, lives)))


def promised_interest(
    basis: Basis, lives: Lives, conversion_rate: ArrayLike, package: Package
) -> Floats:
    """The interest at which a conversion rate is neutral."""
    due = floats(sum(part.by_time() for part in package.payments(basis, lives)))
    pension = floats(conversion_rate)
    low, high = map(floats, _INTEREST_RANGE)
    for _ in range(60):
        middle = (low + high) / 2
        cost = pension * (due * (1 + middle[..., None]) ** -TIMES).sum(axis=-1)
        low, high = np.where(cost > 1, middle, low), np.where(cost > 1, high, middle)
    if not np.all(np.abs(cost - 1) < 1e-9):
        lowest, highest = _INTEREST_RANGE
        raise Refusal(
            say(
                "no interest from {lowest:.0%} to {highest:.0%} pays that conversion rate",
                lowest=lowest,
                highest=highest,
            )
        )
    return floats(middle)


def conversion_loss(savings: ArrayLike, plan_rate: ArrayLike, neutral: ArrayLike) -> Floats:
    """What the pension costs beyond the savings. A gain is negative."""
    if not np.all(floats(neutral) > 0):
        raise Refusal(say("a neutral conversion rate must be above zero"))
    return floats(savings) * (floats(plan_rate) / floats(neutral) - 1)


def annuity_certain(years: ArrayLike, interest: ArrayLike, per_year: int = 1) -> Floats:
    """The exact present value of 1 a year, paid in advance for a fixed time."""
    force = np.log(growth(interest))
    discount = -per_year * np.expm1(-force / per_year)
    spent = -np.expm1(-force * floats(years))
    return np.where(force == 0, floats(years), spent / np.where(force == 0, 1, discount))
