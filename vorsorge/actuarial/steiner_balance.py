"""An average-contribution fund as a whole: its contribution, its balance sheet and its exits.

Sections are those of Steiner 1978.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.steiner import AverageFund, Method
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


class Members(NamedTuple):
    entry: Floats
    age: Floats
    salary: Floats

    @property
    def years(self) -> Floats:
        return self.age - self.entry


def collective_contribution(fund: AverageFund, members: Members, assets: float = 0) -> float:
    """The rate that, with the assets, pays for the benefits of all (section 4)."""
    benefits, annuity = fund.present_values(members.entry, members.age)
    if not (payroll := members.salary @ annuity) > 0:
        raise Refusal(say("no member has contributions left to pay"))
    return float((members.salary @ benefits - assets) / payroll)


def mean_entry_age(members: Members) -> float:
    """By heads. Its natural contribution is the other average contribution of section 4."""
    return float(members.entry.mean())


def reserves(fund: AverageFund, members: Members) -> dict[Method, Floats]:
    entry, age, salary = members
    return {method: salary * fund.reserve(entry, age, method) for method in Method}


def phased_share(step: int, steps: int) -> float:
    """How much of the strengthening the `step`th of so many balance sheets holds (section 6)."""
    return min(max(step / steps, 0), 1)


@dataclass(frozen=True, slots=True)
class BalanceSheet:
    """The reserve on the average contribution, and the strengthening beside it (section 6)."""

    assets: float
    benefits: float
    contributions: float
    full_strengthening: float
    phase: float = 1.0

    @classmethod
    def of(
        cls, fund: AverageFund, members: Members, method: Method, assets: float, phase: float = 1.0
    ) -> "BalanceSheet":
        entry, age, salary = members
        benefits, annuity = fund.present_values(entry, age)
        added = salary @ (fund.reserve(entry, age, method) - fund.reserve(entry, age))
        contributions = fund.contribution * (salary @ annuity)
        return cls(assets, float(salary @ benefits), float(contributions), float(added), phase)

    @property
    def reserve(self) -> float:
        return self.benefits - self.contributions

    @property
    def strengthening(self) -> float:
        return self.full_strengthening * self.phase

    @property
    def surplus_before(self) -> float:
        return self.assets - self.reserve

    @property
    def surplus(self) -> float:
        return self.surplus_before - self.strengthening


def entry_gains(fund: AverageFund, entry: ArrayLike, salary: ArrayLike) -> Floats:
    """What each entry adds to an unadjusted surplus: the buy-in less the reserve that it needs."""
    return floats(salary) * (fund.buy_in(entry) - fund.entry_reserve(entry))


class ExitLosses(NamedTuple):
    """The two effects of section 2, which add up."""

    annulled: Floats
    """A negative reserve that had been counted as a gain."""
    unreserved: Floats
    """What is paid beyond the reserve that is freed."""

    @classmethod
    def of(cls, paid: ArrayLike, reserve: ArrayLike) -> "ExitLosses":
        held = floats(reserve)
        return cls(np.maximum(-held, 0), floats(paid) - np.maximum(held, 0))


def surplus_sources(surplus: float, known: Mapping[str, float]) -> dict[str, float]:
    """The sources that are known, and the rest: the surplus carried forward and risk gains."""
    return {**known, "carried_forward_and_risk": surplus - sum(known.values())}


@dataclass(frozen=True, slots=True)
class ExitScale:
    """Section 9: the contributions with a surcharge at first, and later the reserve."""

    surcharge: float = 0.01
    years: int = 15

    def values(self, years: ArrayLike, paid_in: ArrayLike, reserve: ArrayLike) -> Floats:
        served = floats(years).round(9)
        early = floats(paid_in) * (1 + self.surcharge * np.floor(served))
        return floats(np.where(served <= self.years, early, reserve))


def paid_in(fund: AverageFund, members: Members) -> Floats:
    """The contributions and the buy-in without interest, on a salary that never changed."""
    return members.salary * (fund.contribution * members.years + fund.buy_in(members.entry))


class Compatibility(NamedTuple):
    """Section 10: the balance sheet must be able to pay everybody's exit."""

    reserve: float
    strengthening: float
    exit_values: float

    @property
    def needed(self) -> float:
        """The least strengthening that passes."""
        return max(self.exit_values - self.reserve, 0)

    @property
    def holds(self) -> bool:
        return round(self.strengthening - self.needed, 2) >= 0
