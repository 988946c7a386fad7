"""The formulas of benefit-primacy plans, after Witzel 2014, section 3.3.

The paper counts whole years. Here a part year earns simple interest, as it does in the ledger, so
that the contributions reach the target on the very day.
"""

from datetime import date
from fractions import Fraction
from typing import Final, NamedTuple

from vorsorge.rules.calendar import DAYS_A_YEAR, year_parts
from vorsorge.rules.money import WHOLE, Rate

FIRST_SERVICE_AGE: Final = 25


class Outlook(NamedTuple):
    """The time from the start of one day to the end of the last insured one."""

    years: Fraction
    """n"""
    this_year: Fraction
    """The interest that one franc earns in the rest of this year."""
    later_growth: Fraction
    """What one franc at the end of this year grows to."""
    annuity: Fraction
    """What a contribution of one franc a year grows to: the sum of (1 + i)^(v - 1)."""

    @classmethod
    def between(cls, first: date, last: date, interest: Rate) -> "Outlook":
        parts = [Fraction(days, DAYS_A_YEAR) for _, days in year_parts(first, last)] or [Fraction()]
        rate, growth, annuity = Fraction(interest, WHOLE), Fraction(1), parts[0]
        for part in parts[1:]:
            growth *= 1 + rate * part
            annuity = annuity * (1 + rate * part) + part
        return cls(sum(parts, Fraction()), rate * parts[0], growth, annuity)

    @property
    def growth(self) -> Fraction:
        """(1 + i)^n"""
        return (1 + self.this_year) * self.later_growth

    def price(self, pension: Fraction, conversion: Fraction) -> Fraction:
        """What a yearly pension from the reference age on costs today (3.3.4 to 3.3.7)."""
        return pension * WHOLE / conversion / self.growth

    def pension_for(self, amount: int, conversion: Fraction) -> Fraction:
        return amount / self.price(Fraction(1), conversion)

    def contribution(self, required: Fraction, at_year_end: Fraction) -> Fraction:
        """SB of 3.3.3, from the capital that there would be at this year's end without it."""
        if not self.annuity:
            return Fraction()
        return max(required - at_year_end * self.later_growth, Fraction()) / self.annuity
