"""The fund's own stream: its plans, its board's rates, added law, and its closed years."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Final

from vorsorge.accounts.domain.events import Dated, Event, YearClosed
from vorsorge.rules.money import Rate
from vorsorge.rules.rulebook import Rulebook


class PlanStated(Event, frozen=True, tag="plan_stated"):
    document: dict[str, Any]


class LawAdded(Event, frozen=True, tag="law_added"):
    document: dict[str, Any]


class BoardRateSet(Event, frozen=True, tag="board_rate_set"):
    """For the year of the value date."""

    plan: str
    rate: Rate


FUND_EVENTS: Final = (PlanStated, LawAdded, BoardRateSet, YearClosed)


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
            case BoardRateSet(plan, rate):
                return replace(fund, rules=self.rules.with_board_rate(plan, dated.on.year, rate))
            case YearClosed():
                return replace(fund, closed_through=dated.on.year)
        return fund

    @classmethod
    def replay(cls, history: Iterable[Dated[Event]]) -> "Fund":
        fund = cls()
        for dated in history:
            fund = fund.after(dated)
        return fund
