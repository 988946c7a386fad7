"""Changes to plans, board rates and the law's figures, and what they do to closed years."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from vorsorge.accounts import fund
from vorsorge.accounts.crediting import settle_members
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.events import Dated, Event
from vorsorge.accounts.domain.fund import (
    BoardDecided,
    Fund,
    IndexationSet,
    LawAdded,
    PlanStated,
    PointValueReset,
)
from vorsorge.accounts.domain.settlement import Horizon
from vorsorge.accounts.models import ClosedYear, Head
from vorsorge.accounts.store import streams
from vorsorge.rules.calendar import year_end, year_start
from vorsorge.rules.collective import Reset
from vorsorge.rules.decisions import check_decision, check_recovery, shortcomings
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.indexation import FIRST_ADJUSTMENT_AFTER_YEARS
from vorsorge.rules.language import retell, say
from vorsorge.rules.law import FIRST_YEAR, LawYear, enacted_years
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Money, Rate
from vorsorge.rules.plan import MINIMUM_PLAN
from vorsorge.rules.rulebook import Rulebook


@dataclass(frozen=True)
class Proposal:
    """A validated change that has not been recorded."""

    before: Fund
    on: date
    event: Event
    rules: Rulebook
    scope: Mapping[str, int]
    """The plans with closed years that change, each with the first such year."""
    warnings: Sequence[str] = ()


class Effect(NamedTuple):
    """What a recalculation would post to one member."""

    stream: int
    balance: Money
    bvg_balance: Money
    pensions: Money


def propose_plan(stated: Stated) -> Proposal | None:
    """None, here as below, if the fund has the change already."""
    current = fund.current()
    plan = current.rules.parse_plan(stated)
    for code in current.rules.plans:
        if code.casefold() == plan.code.casefold() == MINIMUM_PLAN:
            cause = say("code: {plan} is built in; extend it under another code", plan=MINIMUM_PLAN)
            raise Refusal(cause)
        if code.casefold() == plan.code.casefold() and code != plan.code:
            cause = say(
                "code: {plan} differs from the plan {name} only in its case",
                plan=plan.code,
                name=code,
            )
            raise Refusal(cause)
    if current.rules.plans.get(plan.code, {}).get(plan.valid_from) == stated:
        return None
    proposal = _propose(current, plan.valid_from, PlanStated(stated))
    latest = proposal.rules.terms_in(plan.code, max(proposal.rules.laws))
    return replace(proposal, warnings=list(shortcomings(latest[-1])) if latest else ())


def propose_law(stated: Stated) -> Proposal | None:
    current, law = fund.current(), LawYear.validated(stated)
    known = current.rules.laws.get(law.year)
    if known and dict(known, source=None) == dict(law, source=None):
        return None
    if known is not None and known is enacted_years().get(law.year):
        raise Refusal(
            say("the figures for {year} come with the release and cannot be changed", year=law.year)
        )
    if law.year - 1 not in current.rules.laws:
        raise Refusal(say("the figures for {year} must be added first", year=law.year - 1))
    return _propose(current, year_start(law.year), LawAdded(stated))


def propose_rate(
    plan: str, year: int, rate: Rate, measure: Measure = Measure.INTEREST
) -> Proposal | None:
    """What is decided for a plan also holds for those that extend it."""
    current = fund.current()
    code = current.rules.code(plan)
    if not (in_force := current.rules.terms_in(code, year)):
        raise Refusal(say("plan {plan} is not in force in {year}", plan=code, year=year))
    check_decision(in_force[-1].plan, measure, rate)
    if current.rules.decisions.get((code, year, measure)) == rate:
        return None
    return _propose(current, year_start(year), BoardDecided(code, measure, rate))


def propose_indexation(year: int, began: range, rate: Rate) -> Proposal | None:
    current, latest = fund.current(), year - FIRST_ADJUSTMENT_AFTER_YEARS
    current.rules.law(year)
    if not began or began[0] < FIRST_YEAR or began[-1] > latest:
        cause = say(
            "on 1 January {year} the pensions that began from {first_year} to {latest} are "
            "adjusted",
            year=year,
            first_year=FIRST_YEAR,
            latest=latest,
        )
        raise Refusal(cause)
    if all(current.rules.indexation.get((year, each)) == rate for each in began):
        return None
    return _propose(current, year_start(year), IndexationSet(began[0], began[-1], rate))


def propose_reset(code: str, year: int, reset: Reset) -> Proposal:
    return _propose(fund.current(), year_end(year), PointValueReset(code, reset))


def _propose(current: Fund, on: date, event: Event) -> Proposal:
    rules = current.after(Dated(current.version + 1, on, event)).rules
    rules.check()
    check_recovery(rules)
    return Proposal(current, on, event, rules, closed_scope(rules.changes_from(current.rules)))


def closed_scope(changes: Mapping[str, int]) -> dict[str, int]:
    """Of these plans and first years, those that are closed for someone."""
    return {
        plan: year
        for plan, year in changes.items()
        if ClosedYear.objects.filter(_lines(plan, year)).exists()
    }


def ever_in(plan: str) -> Q:
    """The streams with a closed year in this plan."""
    return Q(stream__in=ClosedYear.objects.filter(plan=plan).values("stream"))


def _lines(plan: str, year: int) -> Q:
    """Survivors' pensions in points may stand in the lines of the member's other plan."""
    has_tariff = plan in fund.current().rules.collective
    return Q(year__gte=year) & (ever_in(plan) if has_tariff else Q(plan=plan))


def affected(scope: Mapping[str, int], within: Q | None = None) -> QuerySet[Head]:
    touched = Q(stream__in=[])
    for plan, year in scope.items():
        touched |= _lines(plan, year)
    lines = ClosedYear.objects.filter(touched, within or Q())
    return Head.objects.filter(within or Q(), stream__in=lines.values("stream"))


def effects(rules: Rulebook, scope: Mapping[str, int]) -> Iterator[Effect]:
    """Preview a recalculation. It is refused if it would fail for anyone."""
    for chunk in streams.in_chunks(affected(scope)):
        selection = Head.objects.filter(streams.among(chunk))
        settled = settle_members(selection, rules, Horizon(), None, min(scope.values()))
        if settled.failures:
            causes = map(retell, sorted(set(settled.failures.values())))
            raise Refusal("\n".join([say("closed years could not be recalculated:"), *causes]))
        for stream, outcome in settled.outcomes.items():
            if outcome.events:
                yield Effect(
                    stream, *map(outcome.change, (Account.PLAN, Account.SHADOW, Account.PENSION))
                )
