"""Turns the ledger's new events into entries, and finds the events behind an entry again."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import reduce
from operator import or_
from typing import Final, NamedTuple, TypeAlias

from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from vorsorge.accounts.domain.cases.payout import ClaimSettled, ClaimWaived
from vorsorge.accounts.domain.events import Dated, Event, Posted, Reversed
from vorsorge.accounts.models import Head, StoredEvent
from vorsorge.accounts.store import bulk, codec, streams
from vorsorge.accounts.store.writer import writing
from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import late, rules, vouchers
from vorsorge.books.journal.models import Batch, Entry, Reading
from vorsorge.books.journal.rules import Item, Key
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.rules.money import Money

SOURCE: Final = "ledger"

Stretches: TypeAlias = Mapping[int, tuple[int, int]]
"""By stream: the events after one version, through another."""

_FOLLOWED: Final[tuple[type[Event], ...]] = (Posted, ClaimSettled, ClaimWaived, Reversed)
_TYPES: Final = tuple(map(codec.type_of, _FOLLOWED))
_CONDITIONS_A_QUERY: Final = 200  # SQLite limits the depth of an expression


class Done(NamedTuple):
    members: int
    vouchers: list[Voucher]


def behind(within: Q | None = None) -> QuerySet[Head]:
    """The members who have events that are not in the journal, each with the version `read`."""
    latest = Reading.objects.filter(stream=OuterRef("stream")).order_by("-after").values("through")
    heads = streams.member_heads().filter(within or Q())
    return heads.annotate(read=Coalesce(Subquery(latest[:1]), 0)).filter(version__gt=F("read"))


def unread(within: Q) -> Stretches:
    rows = behind(within).values_list("stream", "read", "version")  # type: ignore[misc]
    return {stream: (after, through) for stream, after, through in rows}


def journalise(within: Q, actor: str) -> Done:
    """A repeat finds nothing new."""
    with writing(actor) as writer:
        starts_on = setup.require().starts_on
        # A second run waits here, and then sees what the first has read.
        list(behind(within).select_for_update().order_by("stream").values_list("stream"))
        if not (new := unread(within)):
            return Done(0, [])
        batch = Batch.objects.create(
            first=min(new), last=max(new), recorded_at=writer.now, actor=actor
        ).pk
        bulk.insert(Reading, [(stream, *new[stream], batch) for stream in sorted(new)])
        found = [
            Voucher(key.day, SOURCE, batch, key.debit, key.credit, amount, *key[4:], key.kind)
            for key, amount in summed(items(new, starts_on)).items()
        ]
        found.sort(key=lambda each: (each.day, each.employer or 0, each.debit, each.credit))
        vouchers.record(found)
        late.note(new, starts_on, writer.today)
    return Done(len(new), found)


def items(stretches: Stretches, starts_on: date) -> Iterator[Item]:
    by_stretch, with_claims = defaultdict(list), set()
    for stream, stretch in stretches.items():
        by_stretch[stretch].append(stream)
    conditions = [
        streams.among(ids) & Q(version__gt=after, version__lte=through)
        for (after, through), ids in by_stretch.items()
    ]
    for start in range(0, len(conditions), _CONDITIONS_A_QUERY):
        wanted = reduce(or_, conditions[start : start + _CONDITIONS_A_QUERY])
        rows = StoredEvent.objects.filter(wanted, type__in=_TYPES).values_list(
            "stream", "version", "value_date", "type", "schema_version", "payload"
        )
        for stream, version, day, type_, schema_version, payload in rows:
            if isinstance(event := codec.decode(type_, schema_version, payload), Posted):
                yield from rules.of_posting(stream, Dated(version, day, event), starts_on)
            else:
                with_claims.add(stream)
    for stream, events in streams.events(with_claims).items():
        after, through = stretches[stream]
        claims = rules.of_claims(stream, streams.history(events[:through]), starts_on)
        yield from (each for each in claims if each.version > after)


def summed(found: Iterable[Item]) -> dict[Key, Money]:
    """As the entries have it: every amount is positive."""
    sums: Counter[Key] = Counter()
    for each in found:
        sums[each.key] += each.amount
    return {key if net > 0 else key.turned(): abs(net) for key, net in sums.items() if net}


def items_of(batch: int, starts_on: date) -> Iterator[Item]:
    rows = Reading.objects.filter(batch=batch).values_list("stream", "after", "through")
    return items({stream: (after, through) for stream, after, through in rows}, starts_on)


def key_of(entry: Entry) -> Key:
    sides = AccountRole(entry.debit), AccountRole(entry.credit)
    return Key(entry.day, entry.kind, *sides, entry.employer, entry.person)


def trace(entry: Entry) -> list[Item]:
    """The events that add up to an entry. Empty for one that a sub-ledger has made."""
    if entry.source != SOURCE:
        return []
    key, sums = key_of(entry), Counter[tuple[int, int]]()
    signs = {key: 1, key.turned(): -1}
    for each in items_of(entry.source_id, setup.require().starts_on):
        sums[each.stream, each.version] += signs.get(each.key, 0) * each.amount
    return [Item(*event, key, amount) for event, amount in sorted(sums.items()) if amount]
