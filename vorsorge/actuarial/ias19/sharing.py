"""Whether Risk Sharing 2.0 may assume recovery measures (principles 7 to 9; Jung 2017, 3.3)."""

from math import ceil
from typing import Final, Self

from msgspec import Struct

NEAR_THE_CLIFF: Final = 0.02
"""Within this distance of full cover, a slightly different year changes the answer."""


class Coverage(Struct, frozen=True):
    """The statutory coverage ratio in the years to come, by the four steps of principle 8."""

    additional_return: float
    required_return: float
    expected_return: float
    ratios: tuple[float, ...]
    """Today's, and that at the end of each year."""

    @classmethod
    def projected(
        cls, today: float, liability_increase: float, required: float, expected: float, years: int
    ) -> Self:
        """The ratio moves by the gap between the returns, in points, as in the paper's example."""
        additional = (1 + liability_increase) ** (1 / years) - 1
        gap = expected - required - additional
        ratios = tuple(round(today + gap * year, 10) for year in range(years + 1))
        return cls(additional, required + additional, expected, ratios)

    @property
    def first_deficit(self) -> int | None:
        """In how many years; 0 if there is one today."""
        return next((year for year, ratio in enumerate(self.ratios) if ratio < 1), None)

    @property
    def deficit(self) -> float:
        """The deepest, as a share of the liabilities."""
        return max(1 - min(self.ratios), 0)

    @property
    def near_the_cliff(self) -> bool:
        return abs(min(self.ratios) - 1) <= NEAR_THE_CLIFF

    def years_to_recover(self, yearly_relief: float, most: int) -> int:
        """A measure lasts no longer than the deficit needs it (principle 9.a)."""
        return (
            min(ceil(round(self.deficit / yearly_relief, 9)), most) if yearly_relief > 0 else most
        )
