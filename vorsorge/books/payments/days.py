"""Months, and the days on which Swiss banks pay."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Final

from vorsorge.rules.calendar import ONE_DAY, add_months, month_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_FIXED_HOLIDAYS: Final = frozenset({(1, 1), (1, 2), (5, 1), (8, 1), (12, 25), (12, 26)})
_FROM_EASTER: Final = frozenset({-2, 1, 39, 50})
"""Good Friday, Easter Monday, Ascension and Whit Monday."""


def read_month(text: str) -> date:
    """Its first day, from 2026-03 or 03.2026."""
    year, month = "(?P<year>(19|20|21)[0-9]{2})", "(?P<month>0?[1-9]|1[0-2])"
    for form in (f"{year}-{month}", f"{month}[./]{year}"):
        if found := re.fullmatch(form, text.strip()):
            return date(int(found["year"]), int(found["month"]), 1)
    raise Refusal(say("{cell!r} is not a month such as 2026-03", cell=text), field="month")


def months(first: date, last: date) -> Iterator[date]:
    while first <= last:
        yield first
        first = add_months(first, 1)


def is_banking_day(day: date) -> bool:
    holiday = (day.month, day.day) in _FIXED_HOLIDAYS
    return day.weekday() < 5 and not holiday and (day - _easter(day.year)).days not in _FROM_EASTER


def banking_day_from(day: date) -> date:
    while not is_banking_day(day):
        day += ONE_DAY
    return day


def banking_day_after(day: date) -> date:
    return banking_day_from(day + ONE_DAY)


def pay_day(month: date, wanted: int) -> date:
    """The last banking day up to the wanted day of the month, or else the month's first."""
    day = month.replace(day=min(wanted, month_end(month).day))
    while day >= month and not is_banking_day(day):
        day -= ONE_DAY
    return day if day >= month else banking_day_after(day)


def _easter(year: int) -> date:
    """The Sunday after the paschal full moon, by Lichtenberg's form of Gauss's rule (1997)."""
    century, cycle = year // 100, year % 19
    shift = 15 + (3 * century + 3) // 4 - (8 * century + 13) // 25
    seed = (19 * cycle + shift) % 30
    full_moon = date(year, 3, 21) + timedelta(seed - (seed + cycle // 11) // 29)
    return full_moon + timedelta(7 - full_moon.isoweekday() % 7)
