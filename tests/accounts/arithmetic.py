"""Pencil-and-paper arithmetic for expected values. It shares nothing with the product.

Unless a test says otherwise, its member was born in 1985, so is credited 10% from 2020 to 2029,
and earns 80,000, which the law coordinates as follows.

    2022  54,905  1%         2024  54,275  1.25%
    2023  54,275  1%         2025  53,540  1.25%, and the same in 2026
"""

from decimal import Decimal
from fractions import Fraction
from math import floor


def rounded(exact, unit="0.01"):
    """Of an amount that is not negative."""
    return floor(Fraction(exact) / Fraction(unit) + Fraction(1, 2)) * Decimal(unit)


def share(amount, pct, days=360):
    """`pct` of a yearly amount for so many days, unrounded."""
    return Fraction(amount) * Fraction(pct) / 100 * Fraction(days, 360)


def brought(amount, bvg_amount):
    return {"opening_balance": amount, "opening_bvg_balance": bvg_amount}


def balances(member, on, *options):
    shown = member.show(on, *options)
    return Decimal(shown["balance"]), Decimal(shown["bvg_balance"])
