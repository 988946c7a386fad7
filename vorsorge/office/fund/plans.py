"""The fund's plans, with their versions and what the board has decided for them."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.accounts.domain.fund import BoardDecided
from vorsorge.accounts.models import FUND_STREAM, Placement
from vorsorge.accounts.store import streams
from vorsorge.office import access, access_log
from vorsorge.office.access import Identity, User
from vorsorge.office.roles import Right
from vorsorge.office.rules import Consequences
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Money, Rate
from vorsorge.rules.plan import MINIMUM_PLAN, Heading
from vorsorge.rules.rulebook import Rulebook


class PlanYear(Struct):
    """The rates at the year's end, also those that the plan has from the one it extends."""

    year: int
    interest: Rate
    interim: bool
    """The board has yet to decide, and `interest` stands in."""
    minimum_interest: Rate
    decided: dict[str, Rate]
    """By measure."""


class PlanSummary(Struct):
    code: str
    name: str
    type: str
    """`savings`, `primacy`, `average` or `points`."""
    supplementary: bool
    extends: str | None
    valid_from: date
    members: int
    """Insured today."""
    this_year: PlanYear | None


class Setting(Struct):
    """A line of a plan or assumptions file."""

    key: str
    value: str
    inherited: bool = False


class Version(Struct):
    valid_from: date
    name: str
    extends: str | None
    settings: list[Setting]
    """With all that it inherits on its first day."""


class PlanDetail(Struct):
    summary: PlanSummary
    versions: list[Version]
    years: list[PlanYear]
    """Both the latest first."""


class Decision(Struct):
    plan: str
    year: int
    measure: Measure
    rate: Rate
    recorded_at: datetime
    recorded_by: str


class Affected(Struct):
    identity: Identity
    balance: Money
    bvg_balance: Money
    pensions: Money


def listing(user: User) -> list[PlanSummary]:
    access.require(user, Right.READ_FUND)
    rules, today = fund.current().rules, timezone.localdate()
    counts = dict(placed_on(today).values_list("plan").annotate(Count("stream", distinct=True)))
    return [_summary(rules, code, today, counts.get(code, 0)) for code in sorted(rules.plans)]


def get(user: User, code: str) -> PlanDetail:
    summary = next((each for each in listing(user) if each.code == code), None)
    if summary is None:
        raise access.Missing
    rules = fund.current().rules
    versions = [_version(rules, code, day) for day in sorted(rules.plans[code], reverse=True)]
    years = (_year(rules, code, year) for year in sorted(rules.laws, reverse=True))
    return PlanDetail(summary, versions, list(filter(None, years)))


def decisions(user: User, plan: str | None = None) -> list[Decision]:
    """As they were recorded, the latest first. Rates in plan files are part of their versions."""
    access.require(user, Right.READ_FUND)
    rows = streams.events([FUND_STREAM])[FUND_STREAM]
    names = access_log.user_names(user, (row.actor for row in rows))
    return [
        Decision(
            each.plan, dated.on.year, each.measure, each.rate, row.recorded_at, names[row.actor]
        )
        for row, dated in zip(rows, streams.history(rows), strict=True)
        if isinstance(each := dated.event, BoardDecided) and plan in (None, each.plan)
    ][::-1]


def affected(user: User, found: Consequences) -> list[Affected]:
    people = access.identities(user, (each.stream for each in found.affected))
    return [Affected(people[stream], *amounts) for stream, *amounts in found.affected]


def placed_on(day: date) -> QuerySet[Placement]:
    return Placement.objects.filter(Q(last=None) | Q(last__gte=day), first__lte=day)


def settings_of(stated: Mapping[str, Any], prefix: str = "") -> Iterator[Setting]:
    """One for each key of each section."""
    for key, value in stated.items():
        if isinstance(value, dict) and not prefix:
            yield from settings_of(value, f"{key}.")
        else:
            yield Setting(prefix + key, _spelled(value))


def _spelled(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_spelled(each)}" for key, each in value.items())
    if isinstance(value, list):
        is_table = any(isinstance(each, list | dict) for each in value)
        return ("\n" if is_table else ", ").join(map(_spelled, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _summary(rules: Rulebook, code: str, today: date, members: int) -> PlanSummary:
    first = min(rules.plans[code])
    plan = rules.plan(code, max(first, today))
    return PlanSummary(
        code,
        plan.name,
        next(iter(plan.types), "savings"),
        plan.supplementary,
        None if code == MINIMUM_PLAN else plan.extends,
        first,
        members,
        _year(rules, code, today.year),
    )


def _year(rules: Rulebook, code: str, year: int) -> PlanYear | None:
    if year not in rules.laws or not rules.terms_in(code, year):
        return None
    terms = rules.terms_in(code, year)[-1]
    decided = {str(measure): rate for measure, rate in terms.decided.items()}
    return PlanYear(year, terms.interest, terms.interim, terms.law.minimum_interest_pct, decided)


def _version(rules: Rulebook, code: str, day: date) -> Version:
    plan, own = rules.plan(code, day), {each.key for each in settings_of(rules.plans[code][day])}
    settings = [
        Setting(each.key, each.value, each.key not in own)
        for each in settings_of(rules.stated(code, day))
        if each.key not in Heading.model_fields
    ]
    return Version(day, plan.name, None if code == MINIMUM_PLAN else plan.extends, settings)
