"""Actuarial calculations that need no fund. Each description makes a command, a page and an API.

The calculations import numpy when they run, since it would slow every command's start.
"""

from collections.abc import Mapping
from typing import Final

from vorsorge.exchange.calculators import average, conversion, frp4, points, risk, values
from vorsorge.exchange.calculators.model import Calculator
from vorsorge.rules.language import phrase

GROUPS: Final[Mapping[str, tuple[Calculator, ...]]] = {
    phrase("Present values"): values.CALCULATORS,
    phrase("Conversion and premiums"): (*conversion.CALCULATORS, *risk.CALCULATORS),
    phrase("Technical rate (FRP 4)"): frp4.CALCULATORS,
    phrase("Plans with a tariff"): (*average.CALCULATORS, *points.CALCULATORS),
}
CALCULATORS: Final = {each.name: each for group in GROUPS.values() for each in group}
