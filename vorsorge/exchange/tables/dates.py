"""Cells that hold a date."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Final, Literal, TypeAlias

from vorsorge.exchange.tables.cells import (
    Cell,
    CellParser,
    Context,
    Number,
    Value,
    quoted,
    tidy,
    words,
)
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

Order: TypeAlias = Literal["day first", "month first", "unsettled", "contradictory"]

_YEARS = range(1900, 2101)
_COUNTED = phrase("plain five-digit numbers are read as a spreadsheet's count of days")


_MONTHS = (
    "january januar jänner janvier gennaio",
    "february februar février febbraio",
    "march märz maerz mrz mars marzo",
    "april avril aprile",
    "may mai maggio",
    "june juni juin giugno",
    "july juli juillet luglio",
    "august août agosto",
    "september septembre settembre",
    "october oktober octobre ottobre",
    "november novembre",
    "december dezember décembre dicembre",
)
_MONTH_NAMES = {name: month for month, names in enumerate(_MONTHS, 1) for name in words(names)}

_TIME = re.compile(r"(?:T|,? )(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?) ?(?:Z|[-+]\d\d:?\d\d)?$")
_MIDNIGHT = re.compile(r"[0:.]+|12:[0:.]+ ?AM")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)(\d\d)", re.ASCII)
_DOTTED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)", re.ASCII)
_EITHER_ORDER = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)", re.ASCII)
_DAY_IN_WORDS = r"(?P<day>\d\d?)(?:er|st|nd|rd|th|o)?"
_IN_WORDS = (
    re.compile(rf"{_DAY_IN_WORDS} ?(?P<month>[a-z]{{3,}}) ?(?P<year>\d{{4}}|\d\d)", re.ASCII),
    re.compile(rf"(?P<month>[a-z]{{3,}}) {_DAY_IN_WORDS} (?P<year>\d{{4}}|\d\d)", re.ASCII),
)
# Five digits, since four may be a year and six a date without its dots.
_SERIAL = re.compile(r"[1-9]\d{4}(?:\.0+)?", re.ASCII)


def _date(cell: Value, context: Context) -> date:
    if isinstance(cell, Number) and cell.format == "date":
        return _from_serial(cell)
    text = str(cell)
    if _SERIAL.fullmatch(text):
        day = _from_serial(cell if isinstance(cell, Number) else Number(float(text)))
        context.notes.add(_COUNTED)
        return day
    if time := _TIME.search(text):
        if not _MIDNIGHT.fullmatch(time[1]):
            raise _has_a_time(quoted(cell))
        text = text[: time.start()]
    year, month, day_of_month = _parts(text, context)
    if len(year) == 2:
        raise _refusal(say("{cell} is ambiguous: the century is missing", cell=quoted(cell)))
    if int(year) not in _YEARS:
        raise _out_of_range(cell)
    try:
        return date(int(year), int(month), int(day_of_month))
    except ValueError:
        raise _refusal(say("{cell} is not a date of the calendar", cell=quoted(cell))) from None


def _parts(text: str, context: Context) -> tuple[str, str, str]:
    """Year, month and day."""
    if match := _YEAR_FIRST.fullmatch(text):
        return match[1], match[3], match[4]
    if match := _DOTTED.fullmatch(text):
        return match[3], match[2], match[1]
    if match := _COMPACT.fullmatch(text):
        return match[1], match[2], match[3]
    if match := _EITHER_ORDER.fullmatch(text):
        first, second, year = match.groups()
        order_matters = int(first) != int(second) and len(year) == 4
        if order_matters and _is_month_first(text, context):
            return year, first, second
        return year, second, first
    for pattern in _IN_WORDS:
        if match := pattern.fullmatch(" ".join(words(text))):
            months = {n for name, n in _MONTH_NAMES.items() if name.startswith(match["month"])}
            if len(months) == 1:  # "jui" may be juin or juillet
                return match["year"], str(months.pop()), match["day"]
    raise _refusal(say("{cell} is not a date", cell=quoted(text)))


def _is_month_first(text: str, context: Context) -> bool:
    order = context.survey(_order)
    if order == "contradictory":
        raise _refusal(
            say(
                "{cell} is ambiguous: the column has dates with the day first and dates with the "
                "month first",
                cell=quoted(text),
            )
        )
    if order == "unsettled":
        raise _refusal(
            say(
                "{cell} is ambiguous: nothing in the column shows whether the day or the month "
                "comes first",
                cell=quoted(text),
            )
        )
    return order == "month first"


def _order(cells: Iterator[Cell]) -> Order:
    """The order that the column's dates with slashes or dashes prove."""
    day_first = month_first = converted = False
    for cell in cells:
        if isinstance(cell, Number):
            converted |= cell.format == "date"
        elif match := _EITHER_ORDER.match(tidy(str(cell))):
            first, second = int(match[1]), int(match[2])
            day_first |= second <= 12 < first <= 31
            month_first |= first <= 12 < second <= 31
    # A Swiss spreadsheet leaves 04/13/1985 as text, and turns its neighbour 04/12/1985 into a
    # real date in December.
    if month_first:
        return "contradictory" if day_first or converted else "month first"
    return "day first" if day_first else "unsettled"


def _from_serial(cell: Number) -> date:
    # Before day 61 the count is off by the 29 February 1900 that never was.
    if not 61 <= cell.value < 100_000:
        raise _out_of_range(cell)
    days, seconds = divmod(round(cell.value * 86_400), 86_400)
    day = (date(1904, 1, 1) if cell.from_1904 else date(1899, 12, 30)) + timedelta(days)
    if day.year not in _YEARS:
        raise _out_of_range(cell)
    if seconds:
        raise _has_a_time(say("the date {day}", day=f"{day:%d.%m.%Y}"))
    return day


def _refusal(cause: str) -> Refusal:
    return Refusal(say("{cause}; write it as 31.12.2025", cause=cause))


def _out_of_range(cell: Value) -> Refusal:
    return _refusal(
        say(
            "{cell} is not a date from {first} to {last}",
            cell=quoted(cell),
            first=_YEARS[0],
            last=_YEARS[-1],
        )
    )


def _has_a_time(shown: str) -> Refusal:
    return _refusal(say("{cell} has a time of day, so a time zone may have shifted it", cell=shown))


DATE: Final = CellParser(
    _date, units=("DD.MM.YYYY", "TT.MM.JJJJ", "JJ.MM.AAAA", "GG.MM.AAAA", "YYYY-MM-DD")
)
