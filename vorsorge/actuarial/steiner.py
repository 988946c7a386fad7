"""Funds with one average contribution for all, and their negative reserves (Steiner 1978).

Everything is per unit of a constant salary. `entry` is the age x at entry and `age` the attained
age x + t; both are arrays, which broadcast. Numbers in brackets are the paper's formulas.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


class Method(StrEnum):
    """What a reserve makes of the gain from an entry below the limit age."""

    UNADJUSTED = "unadjusted"
    """It falls to the fund at once, and reserves may be negative (1, 4)."""
    FLOORED = "floored"
    BOUND = "bound"
    """It stays with the member's reserve for good (2)."""
    NATURAL = "natural"
    """The reserve counts only on the natural contribution (7)."""
    LINEAR = "linear"
    """It is released evenly until retirement (8)."""


@dataclass(frozen=True, slots=True, eq=False)
class Factors:
    """Present values at rising ages, linear in between. The last age is that of retirement."""

    ages: Floats
    annuity: Floats
    """a: of a contribution of 1 a year."""
    benefits: Floats
    """A: of all the benefits that go with an old-age pension of 1."""

    def at(self, age: ArrayLike) -> tuple[Floats, Floats]:
        """a and A."""
        ages, first, last = floats(age), self.ages[0], self.ages[-1]
        if (outside := ages[~((ages >= first) & (ages <= last))]).size:
            raise Refusal(
                say(
                    "the bases run from age {first:g} to {last:g}, not to {age:g}",
                    first=first,
                    last=last,
                    age=outside[0],
                )
            )
        annuity, benefits = (np.interp(ages, self.ages, v) for v in (self.annuity, self.benefits))
        return floats(annuity), floats(benefits)


@dataclass(frozen=True, slots=True)
class AverageFund:
    """The defaults are those of the paper's model fund."""

    factors: Factors
    contribution: float = 0.12
    base_rate: float | Floats = 1.0
    """With a step of 0, it may hold each member's own rate."""
    rate_step: float = 0.015
    buy_in_age: float = 30
    buy_in_step: float = 0.036

    def __post_init__(self) -> None:
        if not np.all(self.pension_rate(self.retirement_age) > 0):
            raise Refusal(
                say("the pension rate must stay above 0 until age {age:g}", age=self.retirement_age)
            )

    @property
    def retirement_age(self) -> float:
        return float(self.factors.ages[-1])

    def pension_rate(self, entry: ArrayLike) -> Floats:
        return floats(self.base_rate - self.rate_step * floats(entry))

    def buy_in(self, entry: ArrayLike) -> Floats:
        """What the plan charges for a late entry."""
        return floats(self.buy_in_step * np.maximum(floats(entry) - self.buy_in_age, 0))

    def natural_contribution(self, entry: ArrayLike) -> Floats:
        """What would pay for this member's own benefits. At the retirement age it is infinite."""
        with np.errstate(divide="ignore"):
            return floats(np.divide(*self.present_values(entry, entry)))

    def present_values(self, entry: ArrayLike, age: ArrayLike) -> tuple[Floats, Floats]:
        """Of the member's benefits, and of a contribution of 1."""
        if np.any(floats(age) < floats(entry)):
            raise Refusal(say("an age cannot be below the age at entry"))
        annuity, benefits = self.factors.at(age)
        return self.pension_rate(entry) * benefits, annuity

    def entry_reserve(self, entry: ArrayLike) -> Floats:
        """The single premium that an entry would need. If negative, the fund gains."""
        return self.reserve(entry, entry)

    def limit_age(self) -> float | None:
        """Z, the entry age that the average contribution pays for exactly.

        None if all cost more.
        """
        ages = self.factors.ages
        costly = int(np.argmax(self.entry_reserve(ages) > 0))  # the last age always is
        if not costly:
            return None
        low, high = ages[costly - 1], ages[costly]
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (low, middle) if self.entry_reserve(middle) > 0 else (middle, high)
        return float(low)

    def entry_gain_share(self, entry: ArrayLike) -> Floats:
        """Alpha (3): the entry gain as a share of the benefits. It is 0 from the limit age on."""
        return floats(np.maximum(self.contribution / self.natural_contribution(entry) - 1, 0))

    def bound_share(self, entry: ArrayLike, age: ArrayLike, method: Method) -> Floats:
        """The share by which a method raises the present value of the benefits (3, 6, 9)."""
        benefits, annuity = self.present_values(entry, age)
        alpha = self.entry_gain_share(entry) * np.ones_like(benefits)
        match method:
            case Method.UNADJUSTED:
                return np.zeros_like(alpha)
            case Method.FLOORED:
                return floats(np.maximum(self.contribution * annuity / benefits - 1, 0))
            case Method.BOUND:
                return alpha
            case Method.NATURAL:
                excess = np.maximum(self.contribution - self.natural_contribution(entry), 0)
                return floats(excess * annuity / benefits)
            case Method.LINEAR:
                term = np.where(alpha > 0, self.retirement_age - floats(entry), 1)
                return floats(alpha * (self.retirement_age - floats(age)) / term)

    def reserve(
        self, entry: ArrayLike, age: ArrayLike, method: Method = Method.UNADJUSTED
    ) -> Floats:
        benefits, annuity = self.present_values(entry, age)
        raised = benefits * (1 + self.bound_share(entry, age, method))
        reserve = raised - self.contribution * annuity
        return floats(np.maximum(reserve, 0) if method is Method.FLOORED else reserve)

    def retrospective(self, entry: ArrayLike, age: ArrayLike, interest: float) -> Floats:
        """The savings premiums with interest (section 2), the plan's buy-in among them.

        Those in the natural contribution add up to its own reserve. What the member pays beyond
        it, or short of it, insures no risk: it is saved whole, in monthly parts in advance.
        """
        benefits, annuity = self.present_values(entry, age)
        years = floats(age) - floats(entry)
        natural = np.where(years > 0, self.natural_contribution(entry), 0)
        grown, saved = (1 + interest) ** years, years
        if interest:
            saved = (grown - 1) / (12 * (1 - (1 + interest) ** (-1 / 12)))
        own = np.where(years > 0, benefits - natural * annuity, 0)
        return floats(own + (self.contribution - natural) * saved + self.buy_in(entry) * grown)
