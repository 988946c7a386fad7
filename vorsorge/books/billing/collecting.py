"""Turns new postings into charges. The key of a charge lets no posting be collected twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from vorsorge.accounts import fund
from vorsorge.accounts.domain.events import Cause, Dated, Posted
from vorsorge.accounts.models import Head, Placement, StoredEvent
from vorsorge.accounts.store import bulk, codec, streams
from vorsorge.accounts.store.streams import EventRow
from vorsorge.books import setup
from vorsorge.books.billing import locking, own_share, shares
from vorsorge.books.billing.models import Charge, Collected, Invoice
from vorsorge.books.billing.shares import Shares
from vorsorge.books.billing.terms import Days, Occasion, within
from vorsorge.rules.calendar import ONE_DAY, year_start
from vorsorge.rules.money import Money


class Posting(NamedTuple):
    stream: int
    dated: Dated[Posted]
    recorded_at: datetime
    shares: Shares

    @property
    def place(self) -> "_Place":
        posted = self.dated.event
        return _Place(self.stream, posted.employment, posted.plan, posted.employer)


class _Place(NamedTuple):
    stream: int
    employment: int
    plan: str
    employer: int


def behind() -> QuerySet[Head]:
    """The members with events that have not been looked at."""
    seen = Collected.objects.filter(stream=OuterRef("stream"), version__gte=OuterRef("version"))
    return streams.member_heads().filter(~Exists(seen))


def collect_all(actor: str) -> None:
    for ids in streams.in_chunks(behind()):
        collect(ids, actor)


def collect(ids: Sequence[int], actor: str) -> None:
    with locking.receivables(actor):
        starts_on = setup.require().starts_on
        heads = dict(behind().filter(streams.among(ids)).values_list("stream", "version"))
        new = events(list(heads)).filter(version__gt=F("collected"))
        # Events may follow at any moment, since no head is locked.
        found = [each for each in billable(new) if each.dated.version <= heads[each.stream]]
        if found:
            bulk.insert(Charge, list(_charges(found, starts_on)))
        Collected.objects.filter(streams.among(heads)).delete()
        bulk.insert(Collected, list(heads.items()))


def events(ids: Sequence[int]) -> QuerySet[StoredEvent]:
    """These members' postings, each with the version that is `collected` of its stream."""
    seen = Collected.objects.filter(stream=OuterRef("stream")).values("version")
    rows = StoredEvent.objects.filter(streams.among(ids), type=codec.type_of(Posted))
    return rows.alias(collected=Coalesce(Subquery(seen), 0))


def billable(rows: QuerySet[StoredEvent]) -> Iterator[Posting]:
    """Those from the books' start on, and late changes to the time before.

    Until its first invoice a fund loads its history, which another system has billed. So has it
    the last year's contributions, even if that year is closed later.
    """
    starts_on, known_at = setup.require().starts_on, cache(fund.current)
    first = Invoice.objects.filter(kind=Invoice.Kind.CONTRIBUTIONS).order_by("number").first()
    late = Q(recorded_at__gt=first.recorded_at) if first else Q(pk__in=[])
    for each in postings(rows.filter(Q(value_date__gte=starts_on) | late)):
        year = each.dated.on.year
        if year >= starts_on.year or year <= known_at(each.recorded_at).closed_through:
            yield each


def postings(rows: QuerySet[StoredEvent]) -> Iterator[Posting]:
    """Those that make somebody owe something."""
    for row in map(
        EventRow._make, rows.order_by("stream", "version").values_list(*EventRow._fields)
    ):
        event = codec.decode(row.type, row.schema_version, row.payload)
        if isinstance(event, Posted) and (found := shares.of(event)):
            dated = Dated(row.version, row.value_date, event)
            yield Posting(row.stream, dated, row.recorded_at, found)


def _charges(found: Sequence[Posting], starts_on: date) -> Iterator[bulk.Row]:
    ids = {each.stream for each in found}
    coverage = _Coverage(ids, min(each.dated.on for each in found).year, starts_on)
    self_payers = _SelfPayers(ids)
    for posting in found:
        stream, dated, recorded_at, part = posting
        occasion, days, covered_through = coverage.advance(posting)
        billable_on = dated.on
        if occasion is Occasion.CORRECTION:  # it may be dated at the year's end, and need not wait
            billable_on = min(dated.on, timezone.localdate(recorded_at))
        what = *posting.place[1:], occasion.value
        when = covered_through, billable_on, dated.on < starts_on
        member, members_days, employers_days = self_payers.split(posting, days)
        if part.single_premium:
            rest = (0, part.single_premium - member)
        else:
            rest = (part.employee + part.in_place - member, part.employer)
        if member:
            yield stream, dated.version, True, *what, *members_days, *when, member, 0, None
        if any(rest) or not member:
            yield stream, dated.version, False, *what, *employers_days, *when, *rest, None


class _SelfPayers:
    """Few members ever pay themselves, and only their histories are read."""

    def __init__(self, ids: set[int]) -> None:
        types = [codec.type_of(each) for each in own_share.FACTS]
        facts = StoredEvent.objects.filter(streams.among(ids), type__in=types)
        self._rows = streams.events(set(facts.values_list("stream", flat=True)))
        self._histories = {stream: streams.history(own) for stream, own in self._rows.items()}
        self._known_at = cache(fund.current)

    def split(self, posting: Posting, days: Days) -> tuple[Money, Days, Days]:
        """The member's amount and days, and the employer's days."""
        if (history := self._histories.get(posting.stream)) is None:
            return 0, days, days
        rows, dated = self._rows[posting.stream], posting.dated
        own = own_share.of(history, dated, lambda n: self._known_at(rows[n - 1].recorded_at).rules)
        members, employers = own_share.days(history, dated, *days)
        # Where the member takes over days that the employer was billed for, it is told which.
        return own, members, days if own > max(sum(posting.shares), 0) else employers


class _Coverage:
    """Knows the last day that is charged, and so tells new days from a correction of old ones."""

    def __init__(self, ids: set[int], year: int, starts_on: date) -> None:
        self._through: dict[tuple[_Place, int], date] = {}
        self._placed: defaultdict[_Place, list[Days]] = defaultdict(list)
        placements = Placement.objects.filter(streams.among(ids)).order_by("first")
        for *place, first, last in placements.values_list(*_Place._fields, "first", "last"):
            self._placed[_Place._make(place)].append((first, last or date.max))
        if year_start(year) < starts_on:  # days that another system has billed
            before = events(list(ids)).filter(
                value_date__range=(year_start(year), starts_on - ONE_DAY)
            )
            for each in postings(before):
                self._through[each.place, each.dated.on.year] = each.dated.on
        earlier = Charge.objects.filter(streams.among(ids), last__gte=year_start(year))
        earlier = earlier.exclude(occasion=Occasion.SINGLE_PREMIUM).order_by("version")
        for *place, last in earlier.values_list(*_Place._fields, "covered_through"):
            self._through[_Place._make(place), last.year] = last

    def advance(self, posting: Posting) -> tuple[Occasion, Days, date]:
        """With the days that its line names, and the last day that is charged after it."""
        day, place = posting.dated.on, posting.place
        if posting.shares.single_premium:
            return Occasion.SINGLE_PREMIUM, (day, day), day
        start, placed = year_start(day.year), self._placed[place]
        through = self._through.get((place, day.year), start - ONE_DAY)
        if (days := within(placed, through + ONE_DAY, day)) and sum(posting.shares) >= 0:
            late = posting.dated.event.cause is Cause.CORRECTION
            occasion, last = Occasion.CORRECTION if late else Occasion.PERIOD, days[1]
        else:
            occasion, until = Occasion.CORRECTION, max(min(day, through), start)
            first, last = within(placed, start, until) or (start, until)
            days = first, max(last, through)  # a late exit takes back the days after it
        self._through[place, day.year] = last
        return occasion, days, last
