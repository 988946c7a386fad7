"""Which version of FRP 4 governs a valuation, and what follows for the fund's technical rate."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from types import MappingProxyType
from typing import Final, Literal, NamedTuple, TypeAlias

from vorsorge.actuarial import frp4
from vorsorge.rules.language import phrase, say

Rule: TypeAlias = Literal["none", "reference_rate", "upper_bound"]
Finding: TypeAlias = Literal[
    "not_applicable", "unknown", "within", "notice", "reduction_plan", "justification"
]

FIRST_CLOSING: Final[Mapping[Rule, date]] = {
    "reference_rate": date(2012, 1, 1),
    "upper_bound": date(2019, 12, 31),
}
PLAN_YEARS: Final = 7
_ABOVE: Final = phrase("The rate of {rate} is above {bound}, {limit}.")
_NOT_ABOVE: Final = phrase("The rate of {rate} is not above {bound}, {limit}.")
_BOUNDS: Final = {
    "upper_bound": phrase("the upper bound of 30 September {year}"),
    "reference_rate": phrase("the reference rate of 30 September {year}"),
}


class Published(NamedTuple):
    """A figure is `confirmed` if a publication was seen that gives it."""

    rate: float
    confirmed: bool


@dataclass(frozen=True, slots=True)
class Review:
    """`limit` is None where it is not known. `plan` is the highest rate for each later year."""

    rule: Rule
    fixing_year: int
    limit: float | None
    finding: Finding
    message: str
    plan: tuple[tuple[int, float], ...] = ()


@cache
def published() -> Mapping[tuple[Rule, int], Published]:
    """By rule and year of fixing. Upper bounds are those for generational tables."""
    text = (files(__package__) / "data" / "frp4.csv").read_text(encoding="utf-8")
    rules = {str(rule): rule for rule in FIRST_CLOSING}
    return MappingProxyType(
        {
            (rules[row["rule"]], int(row["year"])): Published(
                round(float(row["rate_pct"]) / 100, 6), row["confirmed"] == "yes"
            )
            for row in csv.DictReader(text.splitlines())
        }
    )


def published_limit(rule: Rule, year: int, *, generational: bool) -> float | None:
    if (figure := published().get((rule, year))) is None:
        return None
    if rule == "reference_rate" or generational:
        return figure.rate
    return round(figure.rate - frp4.LONGEVITY_DEDUCTION, 6)


def rule_on(day: date) -> Rule:
    in_force = [rule for rule, first in FIRST_CLOSING.items() if first <= day]
    return in_force[-1] if in_force else "none"


def fixing_year(day: date) -> int:
    """The figure of a 30 September holds for the closings of the 12 months after it."""
    return day.year - (day.month <= frp4.FIXING_MONTH)


def review(
    day: date,
    rate: float,
    *,
    generational: bool,
    previous_rate: float | None = None,
    limit: float | None = None,
    history: frp4.IndexHistory | None = None,
) -> Review:
    """Judges a fund's technical rate, a fraction, on a valuation date.

    The limit is `limit` if given, else computed from `history` if given, else the published one.
    `previous_rate` is the fund's rate a year before: only with it can a seven-year plan be due.
    """
    rule, year = rule_on(day), fixing_year(day)
    if rule == "none":
        return Review(
            rule, year, None, "not_applicable", say("FRP 4 applies to closings from 2012.")
        )
    figure = published().get((rule, year)) if limit is None and history is None else None
    if limit is None:
        limit = _limit(rule, year, generational, history)
    bound = say(_BOUNDS[rule], year=year)
    if limit is None:
        message = say(
            "The rate was not checked, since {bound} is not known here; state it.", bound=bound
        )
        return Review(rule, year, None, "unknown", message)

    above = _excess(rate, limit) > 0
    said = say(_ABOVE if above else _NOT_ABOVE, rate=_shown(rate), bound=bound, limit=_shown(limit))
    if figure and not figure.confirmed:
        said = say(
            "{said} That figure is unconfirmed; check it against the publication.", said=said
        )
    if rule == "upper_bound":
        if above:
            said = say("{said} The expert must justify this on factual grounds.", said=said)
        said = say(
            "{said} It should also lie a suitable margin below the expected net return.", said=said
        )
        return Review(rule, year, limit, "justification" if above else "within", said)
    if not above:
        return Review(rule, year, limit, "within", said)

    said = say("{said} The expert must tell the board in writing.", said=said)
    if _excess(rate, limit) <= frp4.STEP:
        return Review(rule, year, limit, "notice", said)
    before = published_limit(rule, year - 1, generational=generational)
    if previous_rate is None or before is None or _excess(previous_rate, before) <= frp4.STEP:
        said = say(
            "{said} Once it is more than 0.25 points above for over a year, a seven-year plan "
            "is due.",
            said=said,
        )
        return Review(rule, year, limit, "notice", said)
    said = say(
        "{said} As it has been more than 0.25 points above for over a year, the expert must "
        "propose measures to reach the reference rate by {year}.",
        said=said,
        year=day.year + PLAN_YEARS,
    )
    plan = reduction_plan(day.year, rate, limit)
    return Review(rule, year, limit, "reduction_plan", said, plan)


def reduction_plan(year: int, rate: float, target: float) -> tuple[tuple[int, float], ...]:
    """Seven equal steps. The guideline fixes only the end, so this is a proposal."""
    step = (rate - target) / PLAN_YEARS
    return tuple((year + n, round(rate - n * step, 6)) for n in range(1, PLAN_YEARS + 1))


def _limit(
    rule: Rule, year: int, generational: bool, history: frp4.IndexHistory | None
) -> float | None:
    if history is None:
        return published_limit(rule, year, generational=generational)
    if rule == "reference_rate":
        return history.fixing(year).rate
    return frp4.upper_bound(history.mean_spot_rate(year), generational=generational)


def _excess(rate: float, limit: float) -> float:
    return round(rate - limit, 10)


def _shown(rate: float) -> str:
    return f"{round(rate * 100, 4):g}%"
