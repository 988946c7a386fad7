"""Carries a single amount through time, the way an account would."""

from collections.abc import Callable
from datetime import date
from typing import Final

from vorsorge.rules.calendar import ONE_DAY, DayCount, days_in, year_length
from vorsorge.rules.law import FIRST_YEAR
from vorsorge.rules.money import FRANC, WHOLE, Money, Rate, divide, pct, portion
from vorsorge.rules.rulebook import Rulebook

_BEFORE_THE_BVG: Final = pct(4)  # Art. 8a para 2 FZV
_PILLAR_3A_BEGAN: Final = 1987
_PILLAR_3A_SHARE: Final = pct(8)  # of the upper limit, for members of a fund (Art. 7 BVV 3)


def carried(
    amount: Money,
    since: date,
    until: date,
    rate_in: Callable[[int], Rate],
    count: DayCount = "30/360",
) -> Money:
    """From the end of one day to the end of another; interest is added at each year's end."""
    first = since + ONE_DAY
    for year in range(first.year, until.year + 1) if first <= until else ():
        days = days_in(year, first, until, count)
        amount += divide(amount * rate_in(year) * days, WHOLE * year_length(year, count))
    return amount


def minimum_rate(rules: Rulebook, year: int) -> Rate:
    return _BEFORE_THE_BVG if year < FIRST_YEAR else rules.law(year).minimum_interest_pct


def at_minimum_interest(rules: Rulebook, amount: Money, since: date, until: date) -> Money:
    return carried(amount, since, until, lambda year: minimum_rate(rules, year))


def largest_pillar_3a(rules: Rulebook, birth_year: int, year: int) -> Money:
    """What an employee could have saved by the end of a year (Art. 60a para 2 BVV 2)."""
    numerator, denominator = 0, 1
    for each in range(max(birth_year + 25, _PILLAR_3A_BEGAN), year + 1):
        law = rules.law(each)
        numerator, denominator = numerator * (WHOLE + law.minimum_interest_pct), denominator * WHOLE
        numerator += portion(law.upper_limit, _PILLAR_3A_SHARE, FRANC) * denominator
    return divide(numerator, denominator, FRANC)
