"""Exact amounts and rates.

Both are integers, so products and sums are exact and the only inexact step is an explicit
`divide`.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Final, TypeAlias

from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

Money: TypeAlias = Annotated[int, "centimes"]
"""Swiss centimes."""

Rate: TypeAlias = Annotated[int, "millionths"]
"""Millionths: 1.25% is 12,500."""

CENTIME: Final[Money] = 1
FRANC: Final[Money] = 100
PERCENT: Final[Rate] = 10_000
WHOLE: Final[Rate] = 100 * PERCENT


def chf(francs: Decimal | int | str) -> Money:
    """An amount given in francs. Fractions of a centime are refused, never rounded."""
    return _scaled(
        francs, FRANC, phrase("{number} is too precise: an amount has at most 2 decimals")
    )


def pct(percent: Decimal | int | str) -> Rate:
    """A rate given in percent."""
    return _scaled(
        percent, PERCENT, phrase("{number} is too precise: a percentage has at most 4 decimals")
    )


def _scaled(number: Decimal | int | str, factor: int, too_precise: str) -> int:
    numerator, denominator = Decimal(number).as_integer_ratio()
    scaled, rest = divmod(numerator * factor, denominator)
    if rest:
        raise Refusal(say(too_precise, number=number))
    return scaled


def divide(numerator: int, denominator: int, unit: Money = CENTIME) -> Money:
    """The quotient to the nearest `unit`, halves away from zero. The denominator is positive."""
    step = denominator * unit
    if numerator >= 0:
        return (2 * numerator + step) // (2 * step) * unit
    return -((step - 2 * numerator) // (2 * step)) * unit


def nearest(exact: Fraction, unit: Money = CENTIME) -> Money:
    return divide(exact.numerator, exact.denominator, unit)


def portion(amount: Money, rate: Rate, unit: Money = CENTIME) -> Money:
    """`rate` of `amount`, rounded."""
    return divide(amount * rate, WHOLE, unit)


def allocate(amount: Money, weights: Sequence[int]) -> list[Money]:
    """Shares of `amount` in proportion to `weights` that add up to it (largest remainders)."""
    if not amount:
        return [0] * len(weights)
    total = sum(weights)
    shares = [amount * weight // total for weight in weights]
    by_remainder = sorted(range(len(weights)), key=lambda i: -(amount * weights[i] % total))
    for index in by_remainder[: amount - sum(shares)]:
        shares[index] += 1
    return shares


def plain(amount: Money) -> str:
    """For machines: 1250.00."""
    return swiss(amount).replace("'", "")


def swiss(amount: Money) -> str:
    """For people: 1'250.00."""
    francs, centimes = divmod(abs(amount), FRANC)
    return f"{'-' if amount < 0 else ''}{francs:,}.{centimes:02d}".replace(",", "'")


def plain_each(amounts: Mapping[str, Money]) -> dict[str, str]:
    return {name: plain(amount) for name, amount in amounts.items()}


def percent(rate: Rate) -> str:
    """The number of percent, without trailing zeros: 1.25."""
    return f"{(Decimal(rate) / PERCENT).normalize():f}"
