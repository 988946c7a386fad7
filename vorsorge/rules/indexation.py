"""The adjustment of the BVG's survivor and disability pensions to prices (Art. 36 para 1 BVG)."""

import csv
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files
from types import MappingProxyType
from typing import Final

from vorsorge.rules.money import WHOLE, Rate, nearest, pct

FIRST_ADJUSTMENT_AFTER_YEARS: Final = 4
"""A pension that began in year Y is first adjusted on 1 January of Y + 4 (SR 831.426.3)."""


@cache
def published_rates() -> Mapping[tuple[int, int], Rate]:
    """By the year of the adjustment and the year in which the pension began.

    From the releases of the Federal Social Insurance Office. A rate that is missing is unknown.
    """
    table = files("vorsorge.rules").joinpath("data/indexation.csv").read_text(encoding="utf-8")
    return MappingProxyType(
        {
            (int(row["year"]), began): pct(row["rate_pct"])
            for row in csv.DictReader(table.splitlines())
            for began in range(int(row["began_from"]), int(row["began_to"]) + 1)
        }
    )


def rate_from_index(start: Decimal, end: Decimal) -> Rate:
    """The rise between two September indexes, to a tenth of a point and never negative."""
    return max(nearest((Fraction(end) / Fraction(start) - 1) * WHOLE, pct("0.1")), 0)
