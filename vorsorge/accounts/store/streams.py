"""Reading streams, a chunk of them at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q, QuerySet

from vorsorge.accounts.domain.events import Dated, Event
from vorsorge.accounts.domain.state import Inconsistent, MemberState, replay
from vorsorge.accounts.models import FUND_STREAM, Head, StoredEvent
from vorsorge.accounts.store import bulk, codec, progress
from vorsorge.rules.language import say


class HeadRow(NamedTuple):
    stream: int
    version: int
    hash: bytes
    recorded_at: datetime
    open_year: int | None
    attention: bool
    state_format: int
    state: bytes

    @property
    def is_current(self) -> bool:
        """Whether this release can read the cached state."""
        return self.state_format == codec.STATE_FORMAT


class EventRow(NamedTuple):
    stream: int
    version: int
    type: str
    schema_version: int
    value_date: date
    recorded_at: datetime
    actor: str
    payload: str
    hash: bytes


def member_heads() -> QuerySet[Head]:
    return Head.objects.exclude(stream=FUND_STREAM)


def among(streams: Collection[int]) -> Q:
    """A filter for these streams. A range, where it says the same, is cheaper than a list."""
    if streams and max(streams) - min(streams) + 1 == len(set(streams)):
        return Q(stream__range=(min(streams), max(streams)))
    return Q(stream__in=streams)


def heads(selection: QuerySet[Head], *, lock: bool = False) -> dict[int, HeadRow]:
    """Locks are taken in the order of the streams, so that writers cannot deadlock."""
    ordered = (selection.select_for_update() if lock else selection).order_by("stream")
    return {row[0]: HeadRow._make(row) for row in bulk.select(ordered, HeadRow._fields)}


def events(
    streams: Collection[int], known_at: datetime | None = None
) -> Mapping[int, list[EventRow]]:
    found: defaultdict[int, list[EventRow]] = defaultdict(list)
    if streams:
        rows = StoredEvent.objects.filter(among(streams)).order_by("stream", "version")
        if known_at is not None:
            rows = rows.filter(recorded_at__lte=known_at)
        for stream, own in groupby(bulk.select(rows, EventRow._fields), itemgetter(0)):
            found[stream] = list(map(EventRow._make, own))
    return found


def history(rows: Sequence[EventRow]) -> list[Dated[Event]]:
    if rows and rows[-1].version != len(rows):
        raise Inconsistent(say("events are missing from the stream"))
    return [
        Dated(row.version, row.value_date, codec.decode(row.type, row.schema_version, row.payload))
        for row in rows
    ]


def state(head: HeadRow, rows: Sequence[EventRow], year: int = date.max.year) -> MemberState:
    """From the events if any are given, with the years from `year` on open; else from the cache."""
    member = replay(history(rows), year) if rows else codec.decode_state(head.state)
    if member.version != head.version:
        raise Inconsistent(say("the stored state and the events disagree; run `vorsorge verify`"))
    return member


def in_chunks(selection: QuerySet[Head]) -> Iterator[list[int]]:
    """The selected streams in ascending order, without ever holding them all."""
    ids, rest = selection.order_by("stream").values_list("stream", flat=True), Q()
    advance = progress.counter(ids.count)
    while chunk := list(ids.filter(rest)[: settings.CHUNK_SIZE]):
        yield chunk
        advance(len(chunk))
        rest = Q(stream__gt=chunk[-1])
