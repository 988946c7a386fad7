"""Tariffs and reserves of plans whose pensions are points (Schaetzle and Deprez 1961).

Tariffs are per point of contribution, paid at the start of each year of age. Numbers in brackets
are the paper's formulas.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

SPOUSE_SHARE: Final = 0.5


@dataclass(frozen=True, slots=True, eq=False)
class Bases:
    """Present values at consecutive ages, the last of which is that of retirement."""

    first_age: int
    pension: Floats
    """G: of an old-age and disability pension of 1, with the longevity loading."""
    survivors: Floats
    """S: of a spouse's pension of 1, with the loading for orphans."""
    annuity: Floats
    """a: of a premium of 1 a year."""
    extrapolated: bool = False

    @classmethod
    def completed(
        cls, first_age: int, pension: ArrayLike, survivors: ArrayLike, annuity: ArrayLike
    ) -> "Bases":
        """A print may stop at the last premium. G and S then go on as parabolas for one year."""
        g, s, a = floats(pension), floats(survivors), floats(annuity)
        if len(a) < 3:
            raise Refusal(say("the bases need at least three ages"))
        if not a[-1]:
            return cls(first_age, g, s, a)
        if a[-1] > 1:
            raise Refusal(
                say(
                    "the bases end at age {age}, where more than one premium is still to come; "
                    "they must reach the last premium or the retirement age",
                    age=first_age + len(a) - 1,
                )
            )
        g, s = (np.append(v, max(3 * v[-1] - 3 * v[-2] + v[-3], 0)) for v in (g, s))
        return cls(first_age, g, s, np.append(a, 0), extrapolated=True)

    @property
    def retirement_age(self) -> int:
        return self.first_age + len(self.pension) - 1

    def at(self, age: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """G, S and a, linear between whole ages."""
        ages, first, last = floats(age), self.first_age, self.retirement_age
        if (outside := ages[~((ages >= first) & (ages <= last))]).size:
            raise Refusal(
                say(
                    "the bases run from age {first} to {last}, not to {age:g}",
                    first=first,
                    last=last,
                    age=outside[0],
                )
            )
        known = np.arange(first, last + 1)
        g, s, a = (np.interp(ages, known, v) for v in (self.pension, self.survivors, self.annuity))
        return floats(g), floats(s), floats(a)

    def reserve(
        self, age: ArrayLike, accrued: ArrayLike, spouse_pension: ArrayLike, premium: ArrayLike
    ) -> Floats:
        """In points (38), from the pension accrued, the spouse's pension and its premium."""
        g, s, a = self.at(age)
        return g * floats(accrued) + s * floats(spouse_pension) - a * floats(premium)


@dataclass(frozen=True, slots=True, eq=False)
class Tariff:
    """With one entry: the attained age. Its last age is that of the last contribution."""

    first_age: int
    credit: Floats
    """The pension that this year's contribution earns (30)."""
    premium: Floats
    """The share that pays for the survivors, of a contribution that begins at this age (27)."""

    @classmethod
    def derived(cls, bases: Bases, spouse_share: float = SPOUSE_SHARE) -> "Tariff":
        earned = _from_each_on(1 / bases.pension[:-1])  # U (17, 18)
        h = spouse_share * earned * bases.survivors[:-1] / bases.annuity[:-1]  # (19, 24)
        return cls(bases.first_age, -np.diff(earned / (1 + h), append=0), h / (1 + h))

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + len(self.credit))

    @property
    def pension(self) -> Floats:
        """The old-age pension from a contribution that begins at this age (25, 31)."""
        return _from_each_on(self.credit)

    def one_entry(self) -> Floats:
        """As a table like that of `two_entry`, whose rows differ only in where they begin."""
        return floats(np.triu(np.tile(self.credit, (len(self.credit), 1))))

    def two_entry(self, bases: Bases) -> Floats:
        """The exact credits (28), by the age at which a contribution began and the attained age."""
        return floats(np.triu(np.outer(1 - self.premium, 1 / bases.at(self.ages)[0])))


def _from_each_on(values: Floats) -> Floats:
    return floats(np.cumsum(values[::-1])[::-1])
