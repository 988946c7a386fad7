"""The formulas of FRP 4, the experts' guideline on the technical interest rate.

The 2010 version follows Bühler and Jost (2011). Rates are fractions, and a year stands for its
fixing on 30 September.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, floats, growth
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

AVERAGED_YEARS: Final = 20
FIXING_MONTH: Final = 9
STEP: Final = 0.0025
CAP: Final = 0.045
_DEDUCTION: Final = 0.005
_SURCHARGE: Final = 0.025
LONGEVITY_DEDUCTION: Final = 0.003


def unrounded_rate(performance: ArrayLike, bond_yield: ArrayLike) -> Floats:
    return (2 * floats(performance) + floats(bond_yield)) / 3 - _DEDUCTION


def reference_rate(performance: ArrayLike, bond_yield: ArrayLike) -> Floats:
    """From the index's mean performance over 20 years and the 10-year federal bond yield."""
    # Binary noise must not push an exact quarter point down to the one below.
    steps = np.floor(np.round(unrounded_rate(performance, bond_yield) / STEP, 9))
    return floats(np.minimum(CAP, np.maximum(floats(bond_yield), np.round(steps * STEP, 4))))


def upper_bound(mean_spot_rate: float, *, generational: bool) -> float:
    """The 2019 version, from the mean of the 12 month-end 10-year spot rates to September."""
    deduction = 0 if generational else LONGEVITY_DEDUCTION
    return min(CAP, round(mean_spot_rate + _SURCHARGE - deduction, 12))


def mean_performance(past: Sequence[float], future: ArrayLike = 0, years: int = 0) -> Floats:
    """The geometric mean of the last 20 years, once `years` at `future` have followed `past`."""
    ahead = min(years, AVERAGED_YEARS)
    kept = AVERAGED_YEARS - ahead
    if len(past) < kept:
        raise Refusal(f"the mean needs the performance of {kept} past years, not of {len(past)}")
    earned = growth(past[len(past) - kept :], "a performance").prod()
    return floats((earned * growth(future, "a performance") ** ahead) ** (1 / AVERAGED_YEARS) - 1)


def scenario_grid(
    past: Sequence[float], years: int, bond_yields: ArrayLike, performances: ArrayLike
) -> Floats:
    """The reference rate in `years`: a row for each yield then, a column for each performance."""
    return reference_rate(mean_performance(past, performances, years), floats(bond_yields)[:, None])


@dataclass(frozen=True, slots=True)
class Fixing:
    year: int
    performance: float
    bond_yield: float

    @property
    def rate(self) -> float:
        return float(reference_rate(self.performance, self.bond_yield))


def yearly_path(
    past: Sequence[float],
    year: int,
    years: int,
    performance: float,
    bond_yield: float,
    final_yield: float,
) -> list[Fixing]:
    """The fixings after that of `year`, while the yield moves in a line to `final_yield`."""
    yields = np.linspace(bond_yield, final_yield, years + 1).tolist()
    return [
        Fixing(year + ahead, float(mean_performance(past, performance, ahead)), yields[ahead])
        for ahead in range(1, years + 1)
    ]


@dataclass(frozen=True, slots=True)
class IndexHistory:
    """The index's performance in the year to each September, and yields by (year, month)."""

    performances: Mapping[int, float] = field(default_factory=dict)
    bond_yields: Mapping[tuple[int, int], float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def past(self, year: int, years: int = AVERAGED_YEARS) -> list[float]:
        """The performance of so many years up to `year`."""
        wanted = range(year - years + 1, year + 1)
        if missing := [str(each) for each in wanted if each not in self.performances]:
            raise Refusal(
                say(
                    "the history lacks the performance to September {years}",
                    years=", ".join(missing),
                )
            )
        return [self.performances[each] for each in wanted]

    def bond_yield(self, year: int, month: int = FIXING_MONTH) -> float:
        if (year, month) not in self.bond_yields:
            raise Refusal(
                say(
                    "the history lacks the bond yield of {year}-{month:02d}", year=year, month=month
                )
            )
        return self.bond_yields[year, month]

    def fixing(self, year: int) -> Fixing:
        return Fixing(year, float(mean_performance(self.past(year))), self.bond_yield(year))

    def fixings(self) -> list[Fixing]:
        """Of every year that has a yield and 20 years of performance."""
        return [
            self.fixing(year)
            for year, month in sorted(self.bond_yields)
            if month == FIXING_MONTH
            and all(year - back in self.performances for back in range(AVERAGED_YEARS))
        ]

    def mean_spot_rate(self, year: int) -> float:
        """Over the 12 month-ends from October to September of `year`."""
        months = range(1, 13)
        return sum(self.bond_yield(year - (month > FIXING_MONTH), month) for month in months) / 12
