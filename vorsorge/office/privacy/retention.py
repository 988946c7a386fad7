"""How long a person's data must be kept (Art. 41 para 8 BVG, Art. 27j BVV 2).

A member's case includes the survivors' benefits, and a relative is part of the member's case.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, Final

from django.db.models import Max, Q, QuerySet
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.accounts.domain.cases.payout import LumpSumPaid
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.state import History, replay, unrolled
from vorsorge.accounts.models import Head
from vorsorge.accounts.store import streams
from vorsorge.books.bank.models import Assignment
from vorsorge.books.billing import receivables
from vorsorge.books.billing.models import Charge, Invoice
from vorsorge.books.payments import payables
from vorsorge.books.payments.bundles import bundled
from vorsorge.books.payments.models import Item
from vorsorge.books.payroll.models import Proposal
from vorsorge.books.reports.models import Notice
from vorsorge.members.models import Person
from vorsorge.office.models import Approval, Erasure, MemberRequest
from vorsorge.rules.calendar import add_years, year_end

YEARS: Final = 10
_UNCLAIMED_UNTIL_AGE: Final = 100


class Standing(Struct):
    kept_until: date | None = None
    """The last day on which the data must be kept. None while benefits may still arise."""
    obstacles: list[str] = []
    """Why it cannot be erased today."""


def standings(ids: Sequence[int], today: date) -> dict[int, Standing]:
    cases = {person: {person} for person in ids}
    for relative, member in _relations().filter(to_person__in=ids):
        cases[relative].add(member)
    involved = set().union(*cases.values())
    ends, unsettled = _ends(involved), _unsettled(involved)
    erased = set(Erasure.objects.filter(pk__in=ids).values_list("pk", flat=True))
    found = {}
    for person, case in cases.items():
        days = [day for each in case for day in ends[each]]
        obstacles = [cause for cause, whose in unsettled if whose & case]
        until = None if date.max in days else max(days, default=None)
        if person in erased:
            obstacles = [_("This person's data has been erased.")]
        elif date.max in ends[person]:
            obstacles.insert(0, _running())
        elif date.max in days:
            obstacles.insert(0, _("This is the relative of a member whose case has not ended."))
        elif until and today <= until:
            cause = _("The data must be kept until %(day)s (Art. 27j BVV 2).")
            obstacles.insert(0, cause % {"day": f"{until:%d.%m.%Y}"})
        found[person] = Standing(until, obstacles)
    return found


def due(today: date) -> Iterator[tuple[Person, date | None]]:
    """Those who may be erased, each with the day on which the duty to keep their data ended."""
    seen: set[int] = set()
    at_rest = streams.member_heads().filter(open_year=None)
    for chunk in streams.in_chunks(at_rest):
        relatives = {each for each, _member in _relations().filter(from_person__in=chunk)}
        members = Head.objects.filter(stream__in=relatives).values_list("stream", flat=True)
        others = relatives.difference(seen, members)
        seen |= others
        people = Person.objects.filter(erasure=None).in_bulk([*chunk, *others])
        for key, standing in standings(sorted(people), today).items():
            if not standing.obstacles:
                yield people[key], standing.kept_until


def _running() -> str:
    return _(
        "The case has not ended: an insurance, a pension or an unpaid amount remains, "
        "or its last year is not closed."
    )


def _relations() -> QuerySet[Any, tuple[int, int]]:
    return Person.relatives.through.objects.values_list("to_person", "from_person")


def _ends(ids: set[int]) -> defaultdict[int, list[date]]:
    """By person, each day until which something must be kept."""
    ends: defaultdict[int, list[date]] = defaultdict(list)
    for stream, rows in streams.events(ids).items():
        ends[stream].append(_end_of_case(streams.history(rows)))
    for model, person, day in (
        (Item, "payable__person", "payment__execute_on"),
        (Item, "payable__stream", "payment__execute_on"),
        (Invoice, "person", "issued_on"),
        (Charge, "stream", "invoice__issued_on"),
        (Assignment, "person", "movement__line__booked_on"),
        (Assignment, "invoice__person", "movement__line__booked_on"),
    ):
        vouchers = model._base_manager.filter(**{f"{person}__in": ids}).values_list(person)
        for key, last in vouchers.annotate(last_day=Max(day)):
            ends[key] += [ten_years_from(last)] if last else []
    return ends


def ten_years_from(day: date) -> date:
    """From the end of the year, as for accounting vouchers (Art. 958f para 1 OR)."""
    return year_end(day.year + YEARS)


def _end_of_case(history: History) -> date:
    """What was reversed or corrected away does not prolong it."""
    now, ever = replay(history), unrolled(history)
    unpaid = any(holder.balance(Account.LUMP_SUM) for holder in now.opening.holders())
    if unpaid or now.facts or not now.opening.at_rest(now.year):
        return date.max
    years = [*(each.on.year for each in ever.facts), *(folio.year for folio in ever.folios)]
    until = ten_years_from(year_end(max(years, default=history[0].on.year)))  # paras 1 and 3
    claimed = any(Account.PENSION in amounts for amounts in ever.folios.values()) or any(
        isinstance(each.event, LumpSumPaid) for each in ever.facts
    )
    if now.opening.records.death and not claimed:  # para 2
        return max(until, add_years(now.opening.birth_date, _UNCLAIMED_UNTIL_AGE))
    return until


def _unsettled(ids: set[int]) -> list[tuple[str, set[int]]]:
    """What staff still have to deal with, and for whom."""
    own = Q(person__in=ids)
    lines = payables.open_ones()
    payees = lines.filter(own | Q(stream__in=ids)).values("person")
    unsettled = bundled(lines.filter(person__in=payees).order_by("pk"), {})
    unpaid = [(line.person, line.stream) for each in unsettled for line in each.lines]
    owed = receivables.invoices().filter(own, ~Q(open=0), kind=Invoice.Kind.CONTRIBUTIONS)
    waiting = Approval.objects.filter(own, status=Approval.Status.WAITING)
    open_ones: list[tuple[str, QuerySet[Any]]] = [
        (_("An invoice is open."), owed),
        (_("A request is open."), MemberRequest.objects.filter(own, status="open")),
        (_("An approval is waiting."), waiting.exclude(kind=Approval.Kind.ERASURE)),
        (_("A declaration is open."), Proposal.objects.filter(own, state="open")),
        (_("A notice is open."), Notice.objects.filter(own, status="open")),
    ]
    return [
        (_("A payment or a claim is open."), {key for pair in unpaid for key in pair if key}),
        *((cause, set(rows.values_list("person", flat=True))) for cause, rows in open_ones),
    ]
