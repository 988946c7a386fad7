"""Turns new postings into charges. The key of a charge lets no posting be collected twice."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from vorsorge.accounts import fund
from vorsorge.accounts.domain.events import Cause, Dated, Posted
from vorsorge.accounts.models import Head, Placement, StoredEvent
from vorsorge.accounts.store import bulk, codec, streams
from vorsorge.accounts.store.streams import EventRow
from vorsorge.books import setup
from vorsorge.books.billing import locking, own_share, shares
from vorsorge.books.billing.models import Charge, Collected
from vorsorge.books.billing.shares import Shares
from vorsorge.books.billing.terms import Occasion
from vorsorge.rules.calendar import ONE_DAY, year_start
from vorsorge.rules.money import Money


class Posting(NamedTuple):
    stream: int
    dated: Dated[Posted]
    recorded_on: date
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
        new = events(list(heads)).filter(version__gt=F("collected"), value_date__gte=starts_on)
        # Events may follow at any moment, since no head is locked.
        found = [each for each in postings(new) if each.dated.version <= heads[each.stream]]
        if found:
            bulk.insert(Charge, list(_charges(found, starts_on)))
        Collected.objects.filter(streams.among(heads)).delete()
        bulk.insert(Collected, list(heads.items()))


def events(ids: Sequence[int]) -> QuerySet[StoredEvent]:
    """These members' postings, each with the version that is `collected` of its stream."""
    seen = Collected.objects.filter(stream=OuterRef("stream")).values("version")
    rows = StoredEvent.objects.filter(streams.among(ids), type=codec.type_of(Posted))
    return rows.alias(collected=Coalesce(Subquery(seen), 0))


def postings(rows: QuerySet[StoredEvent]) -> Iterator[Posting]:
    """Those that make somebody owe something."""
    for row in map(
        EventRow._make, rows.order_by("stream", "version").values_list(*EventRow._fields)
    ):
        event = codec.decode(row.type, row.schema_version, row.payload)
        if isinstance(event, Posted) and (found := shares.of(event)):
            dated = Dated(row.version, row.value_date, event)
            yield Posting(row.stream, dated, timezone.localdate(row.recorded_at), found)


def _charges(found: Sequence[Posting], starts_on: date) -> Iterator[bulk.Row]:
    ids = {each.stream for each in found}
    coverage = _Coverage(ids, min(each.dated.on for each in found).year, starts_on)
    own = _own_shares(found)
    for posting in found:
        stream, dated, recorded_on, part = posting
        occasion, first, last = coverage.advance(posting)
        # What is taken back in full is dated at the year's end, and need not wait for it.
        billable_on = min(dated.on, recorded_on) if occasion is Occasion.CORRECTION else dated.on
        about = (*posting.place[1:], occasion.value, first, last, billable_on)
        member = own.get((stream, dated.version), 0)
        if part.single_premium:
            rest = (0, part.single_premium - member)
        else:
            rest = (part.employee + part.in_place - member, part.employer)
        if member:
            yield stream, dated.version, True, *about, member, 0, None
        if any(rest) or not member:
            yield stream, dated.version, False, *about, *rest, None


def _own_shares(found: Sequence[Posting]) -> Mapping[tuple[int, int], Money]:
    """By stream and version. Few members have any, and only their histories are read."""
    types = [codec.type_of(each) for each in own_share.FACTS]
    facts = StoredEvent.objects.filter(streams.among({each.stream for each in found}))
    rows = streams.events(set(facts.filter(type__in=types).values_list("stream", flat=True)))
    histories = {stream: streams.history(own) for stream, own in rows.items()}
    known_at = cache(fund.current)

    def rules_of(stream: int) -> own_share.RulesAt:
        return lambda version: known_at(rows[stream][version - 1].recorded_at).rules

    return {
        (stream, dated.version): own_share.of(histories[stream], dated, rules_of(stream))
        for stream, dated, *_ in found
        if stream in histories
    }


class _Coverage:
    """Knows the last day that is charged, and so tells new days from a correction of old ones."""

    def __init__(self, ids: set[int], year: int, starts_on: date) -> None:
        self._through: dict[tuple[_Place, int], date] = {}
        self._placed: defaultdict[_Place, list[tuple[date, date]]] = defaultdict(list)
        placements = Placement.objects.filter(streams.among(ids)).order_by("first")
        for *place, first, last in placements.values_list(*_Place._fields, "first", "last"):
            self._placed[_Place._make(place)].append((first, last or date.max))
        if year_start(year) < starts_on:  # the books start within the year
            before = events(list(ids)).filter(
                value_date__range=(year_start(year), starts_on - ONE_DAY)
            )
            for each in postings(before):
                self._through[each.place, year] = each.dated.on
        earlier = Charge.objects.filter(streams.among(ids), last__gte=year_start(year))
        earlier = earlier.exclude(occasion=Occasion.SINGLE_PREMIUM).order_by("version")
        for *place, last in earlier.values_list(*_Place._fields, "last"):
            self._through[_Place._make(place), last.year] = last

    def advance(self, posting: Posting) -> tuple[Occasion, date, date]:
        day, place = posting.dated.on, posting.place
        if posting.shares.single_premium:
            return Occasion.SINGLE_PREMIUM, day, day
        start = year_start(day.year)
        through = self._through.get((place, day.year), start - ONE_DAY)
        first, last = self._placed_within(place, through + ONE_DAY, day) or (None, None)
        if first and last and sum(posting.shares) >= 0:
            late = posting.dated.event.cause is Cause.CORRECTION
            occasion = Occasion.CORRECTION if late else Occasion.PERIOD
        else:
            occasion, until = Occasion.CORRECTION, max(min(day, through), start)
            first, last = self._placed_within(place, start, until) or (start, until)
        self._through[place, day.year] = last
        return occasion, first, last

    def _placed_within(self, place: _Place, first: date, last: date) -> tuple[date, date] | None:
        spans = [(max(since, first), min(until, last)) for since, until in self._placed[place]]
        spans = [(since, until) for since, until in spans if since <= until]
        return (spans[0][0], spans[-1][1]) if spans else None
