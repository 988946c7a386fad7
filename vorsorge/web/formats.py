"""Swiss formats. Numbers and dates are written alike in all four languages, as on a bank statement.

So French has a decimal point too: a working such as 40'000.00 x 1.25% must not mix two marks.
"""

from collections.abc import Callable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.utils import dateformat, timezone
from django.utils.translation import get_language

from vorsorge.rules import money
from vorsorge.rules.money import FRANC, Money, Rate

amount = money.swiss


def chf(centimes: Money) -> str:
    return f"CHF\N{NO-BREAK SPACE}{amount(centimes)}"


def francs(centimes: Money | float) -> str:
    """Rounded to whole francs, for projections and valuations: 1'251."""
    return number(Decimal(str(centimes)) / FRANC)


def number(value: float | Decimal, decimals: int = 0) -> str:
    rounded = Decimal(str(value)).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
    return f"{rounded + 0:,f}".replace(",", "'")  # adding 0 turns -0 into 0


def rate(millionths: Rate, decimals: int | None = None) -> str:
    """1.25%. Without `decimals`, as many as it has."""
    if decimals is None:
        return f"{money.percent(millionths)}%"
    return f"{number(Decimal(millionths) / money.PERCENT, decimals)}%"


def day(value: date) -> str:
    return dateformat.format(_local(value), "d.m.Y")


def long_day(value: date) -> str:
    """1. März 2025, 1er mars 2025, 1° marzo 2025, 1 March 2025."""
    value, language = _local(value), get_language()
    first = {"fr": "er", "it": "°"}.get(language, "") if value.day == 1 else ""
    month = dateformat.format(value, "F Y")
    month = month.lower() if language in ("fr", "it") else month
    return f"{value.day}{'.' if language == 'de' else first} {month}"


def moment(value: datetime) -> str:
    return dateformat.format(_local(value), "d.m.Y H:i")


def of_kind(kind: str, value: Any) -> str:
    """The value of a transaction's field."""
    writers: dict[str, Callable[[Any], str]] = {"amount": chf, "percent": rate, "date": day}
    return writers.get(kind, str)(value)


def _local(value: date) -> date:
    return timezone.localtime(value) if isinstance(value, datetime) else value
