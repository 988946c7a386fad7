"""Replays every stream, to check the caches against it or to rebuild them from it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Max, Q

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
from vorsorge.rules.law import FIRST_YEAR
from vorsorge.rules.money import Money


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
        (FUND_STREAM, f"the trigger {name} is missing; `vorsorge init` restores it")
        for name in guards.missing()
    ]
    for chunk, within in _chunks():
        # Under the lock of their heads, a chunk's events and caches are of one moment.
        with writing("verify"):
            heads = streams.heads(Head.objects.filter(within), lock=True)
            lines, placements = _stored(ClosedYear, _lines(within)), _stored(Placement, within)
            closed = _closed_through()
            for stream, found in _replay_all({*chunk, *heads}, audit).items():
                differences = _differences(found, heads.get(stream), closed)
                if sorted(found.lines) != sorted(lines[stream]):
                    differences.append("the stored roll-forwards differ from the events")
                if set(found.placements) != set(placements[stream]):
                    differences.append("the stored placements differ from the events")
                audit.findings += [(stream, difference) for difference in differences]
            strays = (lines.keys() | placements.keys()) - {*chunk, *heads}
            audit.findings += [(each, "stored figures have no events") for each in sorted(strays)]
    eventless = Person.objects.exclude(pk__in=Head.objects.values("stream"))
    reported = {stream for stream, _ in audit.findings}
    audit.findings += [
        (pk, "the person has no events")
        for pk in eventless.values_list("pk", flat=True)
        if pk not in reported
    ]
    return audit


def rebuild() -> Audit:
    """Write every cache anew. A stream whose events are damaged is reported and left as it is."""
    audit = Audit()
    for chunk, within in _chunks():
        with writing("rebuild", exclusive=True):
            heads = streams.heads(Head.objects.filter(within), lock=True)
            replayed = _replay_all({*chunk, *heads}, audit)
            for stream, head in heads.items():
                # A head beyond the last event is the only trace of what was removed.
                if stream in replayed and head.version > replayed[stream].head.version:
                    audit.findings.append((stream, _removed(head, replayed.pop(stream).head)))
            selection = streams.among(replayed)
            ClosedYear.objects.filter(_lines(selection)).delete()
            Placement.objects.filter(selection).delete()
            bulk.replace(Head, [each.head for key, each in replayed.items() if key in heads])
            bulk.insert(Head, [each.head for key, each in replayed.items() if key not in heads])
            bulk.insert(ClosedYear, [row for each in replayed.values() for row in each.lines])
            bulk.insert(Placement, [row for each in replayed.values() for row in each.placements])
    return audit


def _chunks() -> Iterator[tuple[list[int], Q]]:
    """Streams with events, and ranges around them that leave no stream out."""
    after = -1
    for chunk in streams.in_chunks(StoredEvent.objects.all()):
        yield chunk, Q(stream__gt=after, stream__lte=chunk[-1])
        after = chunk[-1]
    yield [], Q(stream__gt=after)


def _closed_through() -> int:
    try:
        return fund.current().closed_through
    except Refusal:  # reported with the fund's own stream
        return 0


def _lines(selection: Q) -> Q:
    """Naming the years lets the database use its index, which starts with them."""
    last = ClosedYear.objects.aggregate(last=Max("year"))["last"] or FIRST_YEAR
    return selection & Q(year__in=range(FIRST_YEAR, last + 1))


def _stored(model: type[ClosedYear | Placement], selection: Q) -> Mapping[int, list[Row]]:
    found: defaultdict[int, list[Row]] = defaultdict(list)
    columns = bulk.columns(model)
    for row in model.objects.filter(selection).values_list(*columns):
        found[row[columns.index("stream")]].append(row)
    return found


def _replay_all(ids: set[int], audit: Audit) -> dict[int, _Replayed]:
    rows, replayed = streams.events(ids), {}
    for stream in sorted(ids):
        audit.events += len(rows[stream])
        try:
            replayed[stream] = _replay(stream, rows[stream])
        except Refusal as refusal:
            audit.findings.append((stream, str(refusal)))
            continue
        if state := replayed[stream].state:
            audit.members += 1
            audit.posted_balance += state.posted_balance(Account.PLAN)
            audit.posted_bvg_balance += state.posted_balance(Account.SHADOW)
    return replayed


def _replay(stream: int, rows: Sequence[EventRow]) -> _Replayed:
    if not rows:
        raise Inconsistent("all events of the stream have been removed")
    digest = chain.GENESIS
    for version, row in enumerate(rows, start=1):
        if row.version != version:
            raise Inconsistent(f"event #{version} has been removed")
        digest = chain.link(digest, *row[:-1])
        if digest != row.hash:
            raise Inconsistent(f"event #{version} does not match its hash: it has been changed")

    history, state, lines, placements = streams.history(rows), None, [], []
    if stream == FUND_STREAM:
        Fund.replay(history)
    else:
        state = unrolled(history)
        placements = placement_rows(stream, periods(state))
        lines = line_rows(stream, state.roll(state.closed_through))
    head = HeadRow(stream, len(rows), digest, rows[-1].recorded_at, *cached(state))
    return _Replayed(head, state, lines, placements)


def _differences(found: _Replayed, head: HeadRow | None, closed: int) -> list[str]:
    if head is None:
        return ["the stream has no stored state"]
    if head.version > found.head.version:
        return [_removed(head, found.head)]
    if head[:4] != found.head[:4]:
        return ["the stream's head does not match its last event"]
    if found.state is None:
        return []
    try:
        same = not head.is_current or codec.decode_state(head.state) == found.state
    except Inconsistent as damaged:
        return [str(damaged)]
    if not same or head.open_year != found.head.open_year:
        return ["the stored state differs from the events"]
    if head.open_year is not None and head.open_year <= closed:
        return [f"{head.open_year} is closed for the fund but open for this member"]
    return []


def _removed(stored: HeadRow, replayed: HeadRow) -> str:
    return f"events #{replayed.version + 1} to #{stored.version} have been removed"
