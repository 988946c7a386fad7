"""Appending events, together with the caches that they change, in one transaction."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Final

from django.db import connection, transaction
from django.db.models import Q
from django.utils import timezone
from msgspec.structs import astuple

from vorsorge.accounts.domain.events import Dated, Event
from vorsorge.accounts.domain.placements import Period
from vorsorge.accounts.domain.rollforward import YearLine
from vorsorge.accounts.domain.settlement import Outcome
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.models import ClosedYear, Head, Placement, StoredEvent
from vorsorge.accounts.store import bulk, chain, codec
from vorsorge.accounts.store.bulk import Row
from vorsorge.accounts.store.streams import HeadRow, among
from vorsorge.rules.calendar import year_end

_FUND_LOCK: Final = 831_40  # the BVG's number in the classified compilation; any number would do


@contextmanager
def writing(actor: str, *, exclusive: bool = False, dry_run: bool = False) -> Iterator["Writer"]:
    """A transaction in which the fund's rules and its closed year cannot change under the writer.

    Whoever changes them asks for it `exclusive`. A dry run does everything and then rolls back.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":  # SQLite has one writer at a time anyway
            with connection.cursor() as cursor:
                lock = "pg_advisory_xact_lock" if exclusive else "pg_advisory_xact_lock_shared"
                cursor.execute(f"SELECT {lock}(%s)", [_FUND_LOCK])
        writer = Writer(actor)
        yield writer
        writer.flush()
        if dry_run:
            transaction.set_rollback(True)


class Writer:
    """Collects rows, and writes them with a few statements however many there are."""

    def __init__(self, actor: str) -> None:
        self.actor = actor
        self.now = timezone.now()
        self.today = timezone.localdate(self.now)
        self._start()

    def _start(self) -> None:
        self._new: defaultdict[type[StoredEvent | Head | ClosedYear | Placement], list[Row]]
        self._new = defaultdict(list)
        self._heads: list[Row] = []
        self._stale_lines: defaultdict[range, list[int]] = defaultdict(list)
        self._stale_placements: defaultdict[date, list[int]] = defaultdict(list)

    def append(
        self,
        stream: int,
        head: HeadRow | None,
        events: Sequence[Dated[Event]],
        state: MemberState | None = None,
    ) -> None:
        """Add events after `head`, which the caller has locked. None starts a stream."""
        digest, moment, rows = chain.GENESIS, self.now, self._new[StoredEvent]
        if head:
            # A stream's times never run backwards, so "as known at" is always a prefix of it.
            digest, moment = head.hash, max(moment, head.recorded_at)
        for dated in events:
            event = dated.event
            row = (
                stream,
                dated.version,
                codec.type_of(event),
                event.schema,
                dated.on,
                moment,
                self.actor,
                codec.encode(event),
            )
            digest = chain.link(digest, *row)
            rows.append((*row, digest))
        new_head = (stream, events[-1].version, digest, moment, *cached(state))
        (self._heads if head else self._new[Head]).append(new_head)

    def store(self, stream: int, head: HeadRow | None, outcome: Outcome) -> None:
        """Append a member's new events, and bring the roll-forwards up to date."""
        if not outcome.events:
            return
        self.append(stream, head, outcome.events, outcome.state)
        if outcome.reopened:
            self._stale_lines[outcome.reopened].append(stream)
        self._new[ClosedYear] += line_rows(stream, outcome.lines)

    def place(self, stream: int, year: int | None, periods: Sequence[Period]) -> None:
        """Replace the placements that reach the eve of `year` or beyond.

        None: there are none yet.
        """
        if year is not None:
            self._stale_placements[year_end(year - 1)].append(stream)
        self._new[Placement] += placement_rows(stream, periods)

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Write what is collected within. If that fails, the writer can go on without it."""
        self.flush()
        try:
            with transaction.atomic():
                yield
                self.flush()
        finally:
            self._start()

    def flush(self) -> None:
        for years, streams in self._stale_lines.items():
            ClosedYear.objects.filter(among(streams), year__in=years).delete()
        for day, streams in self._stale_placements.items():
            Placement.objects.filter(among(streams), Q(last=None) | Q(last__gte=day)).delete()
        for model, rows in self._new.items():
            bulk.insert(model, rows)
        bulk.replace(Head, self._heads)
        self._start()


def cached(state: MemberState | None) -> tuple[int | None, bool, int, bytes]:
    """The last four columns of a head. The fund's stream has no cached state."""
    if state is None:
        return None, False, codec.STATE_FORMAT, b""
    return state.open_year, state.needs_attention, codec.STATE_FORMAT, codec.encode_state(state)


def line_rows(stream: int, lines: Sequence[YearLine]) -> list[Row]:
    return [(each.year, stream, each.plan, each.employer, *astuple(each.figures)) for each in lines]


def placement_rows(stream: int, periods: Sequence[Period]) -> list[Row]:
    return [(stream, *period) for period in periods]
