"""The fund's own stream: its plans, its board's rates, added law, and its closed years."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Final

from vorsorge.accounts.domain.events import Dated, Event, YearClosed
from vorsorge.rules.collective import Reset
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Rate
from vorsorge.rules.rulebook import Rulebook


class PlanStated(Event, frozen=True, tag="plan_stated"):
    document: dict[str, Any]


class LawAdded(Event, frozen=True, tag="law_added"):
    document: dict[str, Any]


class BoardDecided(Event, frozen=True, tag="board_decided"):
    """For the year of the value date."""

    plan: str
    measure: Measure
    rate: Rate


class IndexationSet(Event, frozen=True, tag="indexation_set"):
    """The adjustment on the value date of the pensions that began in one of these years."""

    began_from: int
    began_to: int
    rate: Rate


class PointValueReset(Event, frozen=True, tag="point_value_reset"):
    """From the end of the year of the value date."""

    plan: str
    reset: Reset


FUND_EVENTS: Final = (
    PlanStated,
    LawAdded,
    BoardDecided,
    IndexationSet,
    PointValueReset,
    YearClosed,
)


@dataclass(frozen=True)
class Fund:
    rules: Rulebook = field(default_factory=Rulebook)
    closed_through: int = 0
    version: int = 0

    def after(self, dated: Dated[Event]) -> "Fund":
        fund = replace(self, version=dated.version)
        match dated.event:
            case PlanStated(document):
                return replace(fund, rules=self.rules.with_plan(document))
            case LawAdded(document):
                return replace(fund, rules=self.rules.with_law(document))
            case BoardDecided(plan, measure, rate):
                return replace(
                    fund, rules=self.rules.with_decision(plan, dated.on.year, measure, rate)
                )
            case IndexationSet(first, last, rate):
                cohorts = range(first, last + 1)
                return replace(fund, rules=self.rules.with_indexation(dated.on.year, cohorts, rate))
            case PointValueReset(plan, reset):
                return replace(fund, rules=self.rules.with_reset(plan, dated.on.year, reset))
            case YearClosed():
                return replace(fund, closed_through=dated.on.year)
        return fund

    @classmethod
    def replay(cls, history: Iterable[Dated[Event]]) -> "Fund":
        fund = cls()
        for dated in history:
            fund = fund.after(dated)
        return fund
