from datetime import date, datetime
from typing import Any

from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts.domain.benefits.sharing import Acquired
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.accounts.domain.figures import Figures
from vorsorge.exchange.documents import Names, as_json
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.office import access, exports, members, portal
from vorsorge.office.access import Identity, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.web.api.inputs import AsOf, Input, Moment, OfYear, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import Named, copied, each_of, page_of
from vorsorge.web.api.resources.runs import Started

api = Router("Figures")

_PERSONAL = (Right.READ_MEMBERS, Right.OWN_ACCOUNT)


class MemberFigures(Struct):
    member: Identity
    figures: Named[Figures]


class Event(Struct):
    version: int
    """Its number among this member's events."""
    type: str
    value_date: date
    recorded_at: datetime
    recorded_by: str
    reference: str | None
    reversed: bool
    details: dict[str, Any]
    """The fields depend on the type."""


class ChartPoint(Struct):
    on: date
    balance: Money
    bvg_balance: Money
    projected: bool


class PensionMonth(Struct):
    """A twelfth of the yearly pensions that are due on the month's first day."""

    first: date
    pension: Money
    children: Money
    total: Money


class AllAsOf(Paged, kw_only=True):
    on: date | None = None
    known_at: Moment | None = None


class Explained(AsOf, kw_only=True):
    year: Year | None = None
    """Only this year's accounts."""


class Events(Paged, kw_only=True):
    known_at: Moment | None = None
    type: str | None = None
    year: Year | None = None
    """Of the value date."""


class Proceedings(Input, kw_only=True):
    on: date
    """The day on which the proceedings were started."""
    known_at: Moment | None = None


@api.get("members/<int:member_id>/figures/", Right.READ_FIGURES, Right.OWN_ACCOUNT)
def get_figures(user: User, member_id: int, query: AsOf) -> MemberFigures:
    """On any day, as known at any moment. `workings` explains those that are no balance."""
    return _figures(members.get(user, member_id, query.on, query.known_at))


@api.get("members/<int:member_id>/explanation/", *_PERSONAL)
def explain_accounts(user: User, member_id: int, query: Explained) -> Page[Named[AccountYear]]:
    """Every account, year by year, traced to events, rates and articles."""
    found = members.explanation(user, member_id, query.on, query.known_at)
    return _accounts(found, member_id, query)


@api.get("members/<int:member_id>/movements/", *_PERSONAL)
def list_movements(user: User, member_id: int, query: Explained) -> Page[Named[AccountYear]]:
    """The part of the explanation that the member portal shows."""
    found = portal.movements(user, member_id, query.on, query.known_at)
    return _accounts(found, member_id, query)


@api.get("members/<int:member_id>/events/", Right.READ_MEMBERS)
def list_events(user: User, member_id: int, query: Events) -> Page[Event]:
    """In the order in which they were recorded."""
    entries, names = members.timeline(user, member_id, query.known_at), _names(member_id)
    chosen = [
        each
        for each in entries
        if query.type in (None, each.entry.row.type)
        and query.year in (None, each.entry.row.value_date.year)
    ]
    page = page_of(chosen, query, lambda each: each.entry.row.version)
    return each_of(page, lambda each: _event(each, names))


@api.get("members/<int:member_id>/chart/", *_PERSONAL)
def get_chart(user: User, member_id: int) -> Page[ChartPoint]:
    """The balance at each year's end, today, and at the reference age."""
    return Page([copied(ChartPoint, each) for each in portal.chart(user, member_id)])


@api.get("members/<int:member_id>/pension-months/", *_PERSONAL)
def list_pension_months(user: User, member_id: int, query: OfYear) -> Page[PensionMonth]:
    """The year's months that have begun and bring a pension."""
    months = portal.pension_months(user, member_id, query.year)
    return Page([copied(PensionMonth, each) for each in months])


@api.get("members/<int:member_id>/divorce-share/", *_PERSONAL)
def get_divorce_share(user: User, member_id: int, query: Proceedings) -> Acquired:
    """What was acquired during the marriage (Art. 22a FZG)."""
    return members.divorce_share(user, member_id, query.on, query.known_at)


@api.get("figures/", Right.READ_FIGURES)
def list_figures(user: User, query: AllAsOf) -> Page[MemberFigures]:
    """Every member's, by id. Those yet to enter are left out, so a page may be short or empty."""
    return each_of(members.listing(user, query.on, query.known_at, **query.page), _figures)


@api.start("exports/figures/", Right.READ_FIGURES)
def export_figures(user: User, body: AsOf) -> Started:
    """The run's file is a workbook."""
    on = body.on or timezone.localdate()
    return Started.by(user, exports.figures.start(user, on, body.known_at))


@api.start("exports/roll-forward/", Right.READ_FIGURES)
def export_roll_forward(user: User, body: OfYear) -> Started:
    """Of a closed year, for each member, plan and employer. The run's file is a workbook."""
    return Started.by(user, exports.roll_forward.start(user, body.year))


def _figures(member: members.Member) -> MemberFigures:
    return MemberFigures(member.identity, Named(member.figures, member.names))


def _names(member_id: int) -> Names:
    """For a member whom a service has just let the user read."""
    return Names(employers.names()).with_relatives_of(access.one(Person.objects.all(), member_id))


def _accounts(
    found: list[AccountYear], member_id: int, query: Explained
) -> Page[Named[AccountYear]]:
    names = _names(member_id)
    return Page([Named(each, names) for each in found if query.year in (None, each.year)])


def _event(booked: members.Entry, names: Names) -> Event:
    entry = booked.entry
    return copied(
        Event,
        entry.row,
        recorded_by=booked.user,
        reference=entry.reference,
        reversed=entry.reversed,
        details=as_json(entry.event, names),
    )
