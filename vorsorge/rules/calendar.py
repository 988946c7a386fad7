"""Dates, and the two day counts."""

from calendar import isleap, monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from typing import Final, Literal, TypeAlias

DayCount: TypeAlias = Literal["30/360", "actual"]

DAYS_A_YEAR: Final = 360
ONE_DAY: Final = timedelta(days=1)


@lru_cache(maxsize=65_536)
def day_number(day: date) -> int:
    """The end of `day` on a calendar of 30-day months. A month's last day is its 30th."""
    in_month = 30 if day == month_end(day) else min(day.day, 30)
    return day.year * DAYS_A_YEAR + (day.month - 1) * 30 + in_month


@lru_cache(maxsize=65_536)
def days(first: date, last: date) -> int:
    """The days from the start of `first` to the end of `last`."""
    return day_number(last) - day_number(first - ONE_DAY)


def year_length(year: int, count: DayCount) -> int:
    return DAYS_A_YEAR if count == "30/360" else 365 + isleap(year)


def days_in(year: int, first: date, last: date, count: DayCount) -> int:
    """The days from the start of `first` to the end of `last` that lie in a year."""
    first, last = max(first, year_start(year)), min(last, year_end(year))
    return max(days(first, last) if count == "30/360" else (last - first).days + 1, 0)


def year_parts(first: date, last: date) -> Iterator[tuple[int, int]]:
    """Each calendar year from the start of `first` to the end of `last`, with its days in it."""
    start, end = day_number(first - ONE_DAY), day_number(last)
    for year in range(first.year, last.year + 1) if first <= last else ():
        yield year, min(end, (year + 1) * DAYS_A_YEAR) - max(start, year * DAYS_A_YEAR)


def year_start(year: int) -> date:
    return date(year, 1, 1)


def year_end(year: int) -> date:
    return date(year, 12, 31)


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def add_months(day: date, months: int) -> date:
    """The same day of a later or earlier month, or that month's last day if it is too short."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    in_month = day.day if day.day <= 28 else min(day.day, monthrange(year, month + 1)[1])
    return date(year, month + 1, in_month)


def add_years(day: date, years: int) -> date:
    return add_months(day, 12 * years)
