"""Expected payments of many people, kept per cohort, and their present values."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, Ints, distinct, floats, growth
from vorsorge.actuarial.basis import HORIZON
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

TIMES: Final = np.arange(HORIZON + 1)
"""Whole years from the valuation date."""

_COHORTS_AT_ONCE: Final = 500
"""So that a projection's arrays stay in the processor's cache."""


def discount_factors(rate: ArrayLike) -> Floats:
    """The worth today of 1 at each of `TIMES`.

    `rate` is one yearly rate (0.02 for 2%), or the spot rates for 1, 2, ... years, of which the
    last holds for all longer terms.
    """
    spot = np.atleast_1d(growth(rate))
    if spot.ndim != 1 or not spot.size:
        raise Refusal("discounting needs one rate, or a list of spot rates")
    return floats(spot[np.clip(TIMES - 1, 0, len(spot) - 1)] ** -TIMES)


@dataclass(frozen=True, slots=True, eq=False)
class CashFlows:
    """Expected payments by year from the valuation date. They add up with `+`; `CashFlows()` is 0.

    Each year's instalments are split between its start and its end so as to keep their mean date:
    13/24 and 11/24 if monthly. Discounting them gives exactly the present values.
    """

    opening: Floats = field(default_factory=lambda: np.zeros(HORIZON))
    closing: Floats = field(default_factory=lambda: np.zeros(HORIZON))

    def __add__(self, other: "CashFlows") -> "CashFlows":
        return CashFlows(self.opening + other.opening, self.closing + other.closing)

    @property
    def by_year(self) -> Floats:
        """What is paid during the first, second, ... year: the figures to report."""
        return self.opening + self.closing

    @property
    def by_time(self) -> Floats:
        """What counts as due at each of `TIMES`: the figures to discount."""
        return floats(np.append(self.opening, 0) + np.append(0, self.closing))

    def value(self, rate: ArrayLike) -> float:
        """At one rate or on a curve, as in `discount_factors`."""
        return float(self.by_time @ discount_factors(rate))


@dataclass(frozen=True, slots=True, eq=False)
class Payments:
    """What a pension of 1 a year is expected to pay to each of many people.

    It knows no interest, so build it once and value it at as many rates as needed. Each person is
    a weighted mean of a few cohorts with whole ages, and only cohorts have a row of years.
    """

    rows: Floats  # cohort, opening or closing, year
    cohort: Ints  # corner, then the shape of the people
    weight: Floats  # likewise

    def value(self, rate: ArrayLike) -> Floats:
        """Each person's present value, at one rate or on a curve as in `discount_factors`."""
        factors = discount_factors(rate)
        values = self.rows[:, 0] @ factors[:-1] + self.rows[:, 1] @ factors[1:]
        return floats((values[self.cohort] * self.weight).sum(axis=0))

    def cash_flows(self, amounts: ArrayLike = 1.0) -> CashFlows:
        """The total over all people, whose yearly pensions are `amounts`."""
        weights = (self.weight * floats(amounts)).ravel()
        totals = np.bincount(self.cohort.ravel(), weights, minlength=len(self.rows))
        return CashFlows(totals @ self.rows[:, 0], totals @ self.rows[:, 1])

    def by_time(self) -> Floats:
        """People by `TIMES`. It takes a kilobyte a person, which `value` does not."""
        due = np.pad(self.rows[:, 0], ((0, 0), (0, 1))) + np.pad(self.rows[:, 1], ((0, 0), (1, 0)))
        return floats((due[self.cohort] * self.weight[..., None]).sum(axis=0))

    def times(self, factors: ArrayLike) -> "Payments":
        """Each person's payments, multiplied."""
        return replace(self, weight=self.weight * floats(factors))


def per_cohort(project: Callable[..., Floats], *axes: ArrayLike) -> Payments:
    """Projects each distinct combination of whole values once, and is linear in between.

    `project` gets one integer array for each axis, and returns `instalments` for those cohorts.
    """
    people = np.broadcast_arrays(*map(floats, axes))
    shape = people[0].shape
    if not people[0].size:
        return Payments(
            np.zeros((0, 2, HORIZON)), np.zeros((1, *shape), np.int64), np.zeros((1, *shape))
        )
    key, weight = np.zeros((1, people[0].size), np.int64), np.ones((1, people[0].size))
    lowest, sizes = [], []
    for axis in people:
        exact = axis.ravel().round(9)  # 65 - 1e-14 must not ask the table for age 64
        whole = np.floor(exact).astype(np.int64)
        lowest.append(whole.min())
        sizes.append(whole.max() - whole.min() + 2)
        key = key * sizes[-1] + whole - lowest[-1]
        if (part := exact - whole).any():
            key = np.concatenate([key, key + (part > 0)])
            weight = np.concatenate([weight * (1 - part), weight * part])
    keys, cohort = distinct(key)
    cohorts = np.array(np.unravel_index(keys, sizes)) + np.array(lowest)[:, None]
    rows = np.empty((len(keys), 2, HORIZON))
    for start in range(0, len(keys), _COHORTS_AT_ONCE):
        chunk = slice(start, start + _COHORTS_AT_ONCE)
        rows[chunk] = project(*cohorts[:, chunk])
    return Payments(rows, cohort.reshape(len(key), *shape), weight.reshape(len(key), *shape))


def instalments(at_start: Floats, at_end: Floats, per_year: int) -> Floats:
    """Payments in advance, from the pensions that run at the start and the end of each year."""
    if per_year not in (1, 2, 3, 4, 6, 12):
        raise Refusal(
            say("a pension is paid 1, 2, 3, 4, 6 or 12 times a year, not {count}", count=per_year)
        )
    late = (per_year - 1) / (2 * per_year)
    found = np.empty((len(at_start), 2, HORIZON))
    np.multiply(at_start, 1 - late, out=found[:, 0])
    np.multiply(at_end, late, out=found[:, 1])
    return found
