"""Replays every stream, to check the caches against it or to rebuild them from it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Final, NamedTuple, TypeAlias, TypeVar

from django.db import DataError
from django.db.models import Exists, OuterRef, Q, QuerySet

from vorsorge.accounts import fund
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.fund import Fund
from vorsorge.accounts.domain.placements import periods
from vorsorge.accounts.domain.state import Inconsistent, MemberState, unrolled
from vorsorge.accounts.models import FUND_STREAM, ClosedYear, Head, Placement, StoredEvent
from vorsorge.accounts.store import bulk, chain, codec, guards, streams
from vorsorge.accounts.store.bulk import Row
from vorsorge.accounts.store.streams import EventRow, HeadRow
from vorsorge.accounts.store.writer import cached, line_rows, placement_rows, writing
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

T = TypeVar("T")
_Table: TypeAlias = type[StoredEvent | Head | ClosedYear | Placement]
_CACHES: Final = (Head, ClosedYear, Placement)


@dataclass
class Audit:
    members: int = 0
    events: int = 0
    posted_balance: Money = 0
    posted_bvg_balance: Money = 0
    findings: list[tuple[int, str]] = field(default_factory=list)
    """Each with the stream that it concerns."""


class _Replayed(NamedTuple):
    head: HeadRow
    state: MemberState | None
    lines: list[Row]
    placements: list[Row]


def verify() -> Audit:
    audit = Audit()
    audit.findings += [
        (FUND_STREAM, say("the trigger {name} is missing; `vorsorge init` restores it", name=name))
        for name in guards.missing()
    ]
    for chunk in _chunks():
        # Under the lock of their heads, a chunk's events and caches are of one moment.
        with writing("verify"):
            heads, closed = _readable(_locked_heads, chunk), _closed_through()
            lines = _readable(partial(_stored, ClosedYear), chunk)
            placements = _readable(partial(_stored, Placement), chunk)
            for stream, found in _replay_all(chunk, heads, audit).items():
                differences = _differences(found, heads.get(stream), closed)
                if set(found.lines) != lines.get(stream, set()):
                    differences.append(say("the stored roll-forwards differ from the events"))
                if set(found.placements) != placements.get(stream, set()):
                    differences.append(say("the stored placements differ from the events"))
                audit.findings += [(stream, difference) for difference in differences]
    # Not NOT IN, for which PostgreSQL takes minutes once the heads outgrow its working memory.
    eventless = Person.objects.filter(
        ~Exists(Head.objects.filter(stream=OuterRef("pk"))), relative_of=None
    )
    reported = {stream for stream, _ in audit.findings}
    audit.findings += [
        (pk, say("the person has no events"))
        for pk in eventless.values_list("pk", flat=True)
        if pk not in reported
    ]
    return audit


def rebuild() -> Audit:
    """Write every cache anew. A stream whose events are damaged is reported and left as it is."""
    audit = Audit()
    for chunk in _chunks():
        with writing("rebuild", exclusive=True):
            known = _streams_in((StoredEvent, Head), streams.among(chunk))
            replayed = _replay_all(known, _readable(_locked_heads, chunk), audit)
            strays = set(chunk) - known
            for model in _CACHES:
                _rows(model, streams.among(replayed.keys() | strays)).delete()
            bulk.insert(Head, [each.head for each in replayed.values()])
            bulk.insert(ClosedYear, [row for each in replayed.values() for row in each.lines])
            bulk.insert(Placement, [row for each in replayed.values() for row in each.placements])
    return audit


def _chunks() -> Iterator[list[int]]:
    """Every stream that has an event or a cached row. The heads only say where to cut."""
    tables, rest = (StoredEvent, *_CACHES), Q()
    for *_, last in streams.in_chunks(Head.objects.all()):
        yield from bulk.chunked(sorted(_streams_in(tables, rest & Q(stream__lte=last))))
        rest = Q(stream__gt=last)
    yield from bulk.chunked(sorted(_streams_in(tables, rest)))


def _streams_in(models: Iterable[_Table], selection: Q) -> set[int]:
    found = (bulk.select(_rows(model, selection).distinct(), ["stream"]) for model in models)
    return {stream for each in found for (stream,) in each}


def _rows(model: _Table, selection: Q) -> QuerySet[Any]:
    if model is ClosedYear:  # naming the years lets the database use its index, which they lead
        years = ClosedYear.objects.values_list("year", flat=True).order_by("year")
        selection &= Q(year__in=range(years.first() or 0, (years.last() or 0) + 1))
    return model.objects.filter(selection)


def _stored(model: _Table, ids: Collection[int]) -> Mapping[int, set[Row]]:
    found: defaultdict[int, set[Row]] = defaultdict(set)
    columns = bulk.columns(model)
    stream = columns.index("stream")
    for row in bulk.select(_rows(model, streams.among(ids)), columns):
        found[row[stream]].add(row)
    return found


def _locked_heads(ids: Collection[int]) -> Mapping[int, HeadRow]:
    return streams.heads(Head.objects.filter(streams.among(ids)), lock=True)


def _readable(
    read: Callable[[Collection[int]], Mapping[int, T]], ids: Collection[int]
) -> dict[int, T]:
    """What `read` gives, without the streams in which a date is no date any more."""
    try:
        return dict(read(ids))
    except (ValueError, DataError):
        singly = (_readable(read, [stream]) for stream in sorted(ids) if len(ids) > 1)
        return {stream: value for each in singly for stream, value in each.items()}


def _closed_through() -> int:
    try:
        return fund.current().closed_through
    except (Refusal, ValueError, DataError, AttributeError):  # reported with the fund's own stream
        return 0


def _replay_all(
    ids: Collection[int], heads: Mapping[int, HeadRow], audit: Audit
) -> dict[int, _Replayed]:
    """The streams whose events are intact. The others become findings."""
    events, replayed = _readable(streams.events, ids), {}
    for stream in sorted(ids):
        rows = events.get(stream, [])
        audit.events += len(rows)
        try:
            _check_chain(rows, heads.get(stream))
            replayed[stream] = _replay(stream, rows)
        except Refusal as refusal:
            audit.findings.append((stream, str(refusal)))
        except Exception as error:  # damaged rows can break anything, and must not end the audit
            audit.findings.append(
                (stream, say("the events cannot be replayed: {error!r}", error=error))
            )
        else:
            if state := replayed[stream].state:
                audit.members += 1
                audit.posted_balance += state.posted_balance(Account.PLAN)
                audit.posted_bvg_balance += state.posted_balance(Account.SHADOW)
    return replayed


def _check_chain(rows: Sequence[EventRow], head: HeadRow | None) -> None:
    if not rows:
        cause = say("there are stored figures, but the events are missing or unreadable")
        raise Inconsistent(cause)
    digest = chain.GENESIS
    for version, row in enumerate(rows, start=1):
        if row.version != version:
            raise Inconsistent(say("event #{event} has been removed", event=version))
        digest = chain.link(digest, *row[:-1])
        if digest != row.hash:
            raise Inconsistent(
                say("event #{event} does not match its hash: it has been changed", event=version)
            )

    # The head is the only witness to the chain's end, so `rebuild` must not overwrite these.
    if head and head.version > len(rows):
        cause = say(
            "events #{first} to #{last} have been removed", first=len(rows) + 1, last=head.version
        )
        raise Inconsistent(cause)
    if head and head.version > 0 and head.hash != rows[head.version - 1].hash:
        raise Inconsistent(
            say("the events up to #{last} are not those that the head recorded", last=head.version)
        )


def _replay(stream: int, rows: Sequence[EventRow]) -> _Replayed:
    history, state, lines, placements = streams.history(rows), None, [], []
    if stream == FUND_STREAM:
        Fund.replay(history)
    else:
        state = unrolled(history)
        placements = placement_rows(stream, periods(state))
        lines = line_rows(stream, state.roll(state.closed_through))
    head = HeadRow(stream, len(rows), rows[-1].hash, rows[-1].recorded_at, *cached(state))
    return _Replayed(head, state, lines, placements)


def _differences(found: _Replayed, head: HeadRow | None, closed: int) -> list[str]:
    if head is None:
        return [say("the stream has no readable stored state")]
    if head[:4] != found.head[:4]:
        return [say("the stream's head does not match its last event")]
    if found.state is None:
        return []
    try:
        same = not head.is_current or codec.decode_state(head.state) == found.state
    except Inconsistent as damaged:
        return [str(damaged)]
    if not same or head[4:6] != found.head[4:6]:
        return [say("the stored state differs from the events")]
    if head.open_year is not None and head.open_year <= closed:
        return [say("{year} is closed for the fund but open for this member", year=head.open_year)]
    return []
