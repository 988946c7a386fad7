"""The share of a full pension that a degree of disability gives."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Final, TypeAlias

from vorsorge.rules.calendar import add_years
from vorsorge.rules.money import PERCENT, WHOLE, Rate, pct

Degrees: TypeAlias = Sequence[tuple[date, Rate]]
"""Each degree with its first day. The first of them is the day on which the pension began."""

LOWEST_DEGREE: Final = pct(40)  # Art. 23 BVG

_STEPLESS_FROM: Final = date(2022, 1, 1)
_STEPLESS_FOR_ALL_YOUNG: Final = date(2032, 1, 1)


def stepless(degree: Rate) -> Rate:
    """Art. 24a BVG."""
    if degree < LOWEST_DEGREE:
        return 0
    if degree < pct(50):
        return pct(25) + (degree - LOWEST_DEGREE) * 5 // 2
    return degree if degree < pct(70) else WHOLE


def by_steps(steps: Mapping[int, Rate], degree: Rate) -> Rate:
    """`steps` gives the share from each degree on, in whole percent."""
    return steps.get(max((step for step in steps if step * PERCENT <= degree), default=-1), 0)


def quarter(degree: Rate) -> Rate:
    """Art. 24 para 1 BVG from 2005 to 2021."""
    return by_steps({40: pct(25), 50: pct(50), 60: pct(75), 70: WHOLE}, degree)


def proportional(degree: Rate) -> Rate:
    """Usual in enveloping plans (Witzel 2014, 2.6.1): the degree itself from 25% to 70%."""
    return 0 if degree < pct(25) else degree if degree < pct(70) else WHOLE


def _halves(degree: Rate) -> Rate:
    """Art. 24 para 1 BVG as first enacted."""
    return WHOLE if 3 * degree >= 2 * WHOLE else pct(50) if degree >= pct(50) else 0


SCALES: Final[Mapping[str, Callable[[Rate], Rate]]] = {
    "stepless": stepless,
    "quarter": quarter,
    "proportional": proportional,
}


def legal_share(degrees: Degrees, birth_date: date, day: date, revision: Rate) -> Rate:
    """On a day, under the scale that governs this pension.

    `revision` is the change of degree that counts as one under Art. 17 para 1 ATSG.
    """
    degrees = [each for each in degrees if each[0] <= day]
    began, degree = degrees[0][0], degrees[-1][1]
    if began >= _STEPLESS_FROM:
        return stepless(degree)

    # Transitional provision f of 2003: the first scale for good, or for two more years.
    old = _halves if began.year < 2005 or day.year < 2007 else quarter
    # Transitional provisions of 19 June 2020, by age on 1 January 2022.
    if day < _STEPLESS_FROM or add_years(birth_date, 55) <= _STEPLESS_FROM:
        return old(degree)
    settled = next(each for since, each in reversed(degrees) if since < _STEPLESS_FROM)
    share, moved = old(settled), False
    for since, new in degrees:
        if since >= _STEPLESS_FROM and (moved or abs(new - settled) >= revision or new == WHOLE):
            perverse = not moved and (new - settled) * (stepless(new) - share) < 0
            if not perverse:
                share, moved = stepless(new), True
            settled = new
    if day >= _STEPLESS_FOR_ALL_YOUNG and add_years(birth_date, 30) > _STEPLESS_FROM:
        return max(share, stepless(degree))
    return share
