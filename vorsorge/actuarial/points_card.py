"""One member's technical card in a points plan (Schaetzle and Deprez 1961, III d to f).

Each change of the contribution in points, be it from the francs or from the point value, is a
layer: an insurance of its own, which begins at that age and may be negative.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.points import SPOUSE_SHARE, Bases, Tariff
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

PREMIUM_UNIT = 0.05


class History(NamedTuple):
    """Consecutive years of age."""

    first_age: int
    point_value: Floats
    contribution: Floats
    """In francs."""


class Card(NamedTuple):
    """A value for each year. Pensions are shown in whole points, but carried unrounded."""

    age: Floats
    point_value_chf: Floats
    contribution_chf: Floats
    contribution_points: Floats
    credit_points: Floats
    disability_pension_points: Floats
    projected_pension_points: Floats
    widow_pension_points: Floats
    survivors_premium_points: Floats
    year_end_reserve_points: Floats


def card(
    tariff: Tariff,
    bases: Bases,
    history: History,
    credits_: Floats | None = None,
    *,
    spouse_share: float = SPOUSE_SHARE,
    loading: float = 0.0,
) -> Card:
    """`credits_` is a two-entry table over the tariff's ages, NaN where it is not known."""
    ages = history.first_age + np.arange(len(history.contribution))
    if ages[0] not in tariff.ages or ages[-1] not in tariff.ages:
        raise Refusal(
            say(
                "the history runs from age {first} to {last}, but the tariff only from "
                "{youngest} to {oldest}",
                first=ages[0],
                last=ages[-1],
                youngest=tariff.ages[0],
                oldest=tariff.ages[-1],
            )
        )
    rows, points = ages - tariff.first_age, history.contribution / history.point_value
    layers = np.diff(points, prepend=0)
    table = (tariff.one_entry() if credits_ is None else credits_)[rows]
    if (unknown := np.isnan(table).any(axis=1)).any():
        raise Refusal(
            say("the two-entry tariff has no factors for an entry at {age}", age=ages[unknown][0])
        )

    accrued = rounded(np.cumsum(layers @ table[:, rows]))  # (36)
    projected = rounded(np.cumsum(layers * table.sum(axis=1)))  # (37)
    premium = np.cumsum(rounded(layers * tariff.premium[rows], PREMIUM_UNIT)).round(2)  # (35)
    widow = spouse_share * projected
    reserve = rounded(bases.reserve(ages + 1, accrued, widow, premium) * (1 + loading))
    given = floats(ages), history.point_value, history.contribution, points.round(2)
    return Card(*given, np.diff(accrued, prepend=0), accrued, projected, widow, premium, reserve)


def rounded(values: ArrayLike, unit: float = 1) -> Floats:
    """Halves away from zero, also those that floating point has left a hair too small."""
    units = (floats(values) / unit).round(8)
    return floats(np.sign(units) * np.floor(np.abs(units) + 0.5) * unit + 0.0)
