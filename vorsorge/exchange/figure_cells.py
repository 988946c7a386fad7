"""Cells that hold the figures of actuarial tables: any number of decimals, and no thousands."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Final

from vorsorge.exchange.tables import AMOUNT, CellParser, Problem
from vorsorge.exchange.tables.cells import Context, Number, Value, quoted
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, chf

_FIGURE = re.compile(r"([-+]?(?:\d{1,20}[.,]?\d{0,30}|[.,]\d{1,30})(?:[eE][-+]?\d{1,2})?) ?([%‰]?)")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "'": None, "\u2019": None})
_UNITS = {"%": 100, "‰": 1000}
_BILLIONS = re.compile(r"([0-9]{10,13}|[0-9]{1,3}('[0-9]{3}){3})(\.[0-9]{1,2})?")
_PROBLEMS_SHOWN = 40


def figure(cell: Value, bare_unit: int = 1) -> float:
    """A number without a % or ‰ sign is divided by `bare_unit`."""
    if isinstance(cell, Number):
        if cell.format == "date" or not math.isfinite(cell.value):
            raise Refusal(say("{cell} is a date or not a number; retype it", cell=quoted(cell)))
        return cell.value if cell.format == "percent" else cell.value / bare_unit
    if not (match := _FIGURE.fullmatch(cell.translate(_TYPOGRAPHY))):
        raise Refusal(say("{cell} is not a number; write it as 0.25", cell=quoted(cell)))
    return float(Decimal(match[1].replace(",", ".")) / _UNITS.get(match[2], bare_unit))


def _percentage(cell: Value, context: Context) -> float:
    return figure(cell, 100)


def _fortune(cell: Value, context: Context) -> Money:
    if isinstance(cell, str) and _BILLIONS.fullmatch(text := cell.replace("\u2019", "'")):
        return chf(text.replace("'", ""))
    amount: Money = AMOUNT.read(cell, context)
    return amount


FORTUNE: Final = CellParser(_fortune)
"""An amount that may run to billions, which no amount in a member's row may."""
FIGURE: Final = CellParser(lambda cell, context: figure(cell))
PERCENTAGE: Final = CellParser(_percentage, units=("%", "pct", "percent", "Prozent"))
"""For a column whose title says percent, so that 0.5 is 0.5%. It gives a fraction."""


def refuse_problems(problems: Sequence[tuple[Path, Problem]]) -> None:
    """One refusal that lists them by file and row."""
    ordered = sorted(problems, key=lambda each: (each[0], each[1].row or 0))
    if lines := list(dict.fromkeys(f"{path.name}: {problem}" for path, problem in ordered)):
        if (more := len(lines) - _PROBLEMS_SHOWN) > 0:
            lines[_PROBLEMS_SHOWN:] = [say("and {more} more", more=more)]
        raise Refusal("\n".join(lines))
