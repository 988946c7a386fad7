"""What a board decides for one plan and one year."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Final

from vorsorge.rules.money import Rate, pct


class Measure(StrEnum):
    INTEREST = "interest"
    MANDATORY_INTEREST = "mandatory_interest"
    """On the plan's own mandatory part, where the plan keeps one."""
    PENSION_INCREASE = "pension_increase"
    """Of all running pensions, on 1 January (Art. 36 para 2 BVG)."""
    CONTRIBUTION_REDUCTION = "contribution_reduction"
    """The share of all contributions that the fund pays from its surplus."""
    RECOVERY_CONTRIBUTION = "recovery_contribution"
    """On the insured salary (Art. 65d para 3 BVG)."""
    INTEREST_CUT = "interest_cut"
    """Points below the minimum rate (Art. 65d para 4 BVG)."""


RECOVERY: Final = frozenset({Measure.RECOVERY_CONTRIBUTION, Measure.INTEREST_CUT})
RECOVERY_BEGAN: Final = 2005
LONGEST_INTEREST_CUT_YEARS: Final = 5

HIGHEST: Final[Mapping[Measure, Rate]] = {
    Measure.INTEREST: pct(20),
    Measure.MANDATORY_INTEREST: pct(20),
    Measure.PENSION_INCREASE: pct(20),
    Measure.CONTRIBUTION_REDUCTION: pct(100),
    Measure.RECOVERY_CONTRIBUTION: pct(20),
    Measure.INTEREST_CUT: pct("0.5"),
}
"""Only the last is the law's limit. The others catch slips of the hand."""
