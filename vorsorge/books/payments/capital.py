"""A payable for each payout that stands in the ledger, and a claim for one that no longer does."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from time import monotonic
from typing import Final

from django.db import transaction
from django.db.models import Exists, OuterRef, Subquery
from django.db.models.functions import Coalesce

from vorsorge.accounts.domain.cases.divorce import DivorcePaid
from vorsorge.accounts.domain.cases.home import HomeWithdrawn, PledgeRealised
from vorsorge.accounts.domain.cases.payout import LumpSumPaid, VestedBenefitPaid
from vorsorge.accounts.domain.events import Dated, Event, Reversed
from vorsorge.accounts.domain.position import SELF
from vorsorge.accounts.domain.state import History, reversed_versions
from vorsorge.accounts.domain.transactions import Destination
from vorsorge.accounts.models import Head, StoredEvent
from vorsorge.accounts.store import bulk, codec, streams
from vorsorge.books import setup
from vorsorge.books.payments import payables
from vorsorge.books.payments.models import Category, Kind, Payable, Reason, Seen
from vorsorge.rules.money import Money

ACTOR: Final = "ledger"
"""These payables only follow events, which name who booked them."""

_BY_DESTINATION: Final = {
    Destination.FUND: Kind.TRANSFER,
    Destination.ACCOUNT: Kind.ACCOUNT,
    Destination.SUBSTITUTE: Kind.SUBSTITUTE,
    Destination.CASH: Kind.CASH,
}
_BY_FACT: Final[dict[type[Event], Kind]] = {
    HomeWithdrawn: Kind.HOME_WITHDRAWAL,
    PledgeRealised: Kind.PLEDGE,
    DivorcePaid: Kind.DIVORCE,
}
PAYOUTS: Final[tuple[type[Event], ...]] = (VestedBenefitPaid, LumpSumPaid, *_BY_FACT)


def catch_up(seconds: float = float("inf")) -> bool:
    """Follow what is new in the ledger. False if the time ran out first."""
    starts_on, started = setup.require().starts_on, monotonic()
    seen = Seen.objects.filter(stream=OuterRef("stream"), version=OuterRef("version"))
    for chunk in streams.in_chunks(streams.member_heads().filter(~Exists(seen))):
        if monotonic() - started > seconds:
            return False
        _follow(chunk, starts_on)
    return True


@transaction.atomic
def _follow(ids: Sequence[int], starts_on: date) -> None:
    payables.lock()
    versions = list(Head.objects.filter(streams.among(ids)).values_list("stream", "version"))
    mark = Subquery(Seen.objects.filter(stream=OuterRef("stream")).values("version"))
    news = StoredEvent.objects.filter(
        streams.among(ids),
        type__in=[*map(codec.type_of, PAYOUTS), codec.type_of(Reversed)],
        version__gt=Coalesce(mark, 0),
    )
    concerned = set(news.values_list("stream", flat=True))
    made: defaultdict[str, list[Payable]] = defaultdict(list)
    for line in Payable.objects.filter(stream__in=concerned, fact__isnull=False, cancelled=False):
        made[line.source].append(line)
    new, void = [], list[int]()
    for stream, rows in streams.events(concerned).items():
        for line in _due(stream, streams.history(rows), starts_on):
            lines = made[line.source]
            if sum(each.amount for each in lines) != line.amount:
                void += [each.pk for each in lines if not each.payment_id]
                line.amount -= sum(each.amount for each in lines if each.payment_id)
                line.reason = Reason.DUE if line.amount > 0 else Reason.CORRECTION
                new.append(line)
    Payable.objects.filter(pk__in=void).update(cancelled=True)
    payables.add([each for each in new if each.amount], ACTOR)
    Seen.objects.bulk_create(
        [Seen(stream, version) for stream, version in versions],
        update_conflicts=True,
        unique_fields=["stream"],
        update_fields=["version"],
    )


def differing() -> Iterator[str]:
    """The sources whose payables do not come to their payout, as far as the ledger was followed."""
    starts_on, made = setup.require().starts_on, Counter[tuple[str, int | None, str]]()
    lines = Payable.objects.filter(fact__isnull=False, cancelled=False)
    for source, person, kind, amount in lines.values_list("source", "person", "kind", "amount"):
        made[source, person, kind] += amount
    paying = StoredEvent.objects.filter(type__in=[*map(codec.type_of, PAYOUTS)])
    for chunk in bulk.chunked(sorted(set(paying.values_list("stream", flat=True)))):
        seen = dict(Seen.objects.filter(streams.among(chunk)).values_list("stream", "version"))
        for stream, rows in streams.events(chunk).items():
            for line in _due(stream, streams.history(rows[: seen.get(stream, 0)]), starts_on):
                made[line.source, line.person, line.kind] -= line.amount
    yield from sorted({source for (source, _, _), amount in made.items() if amount})


def _due(stream: int, history: History, starts_on: date) -> Iterator[Payable]:
    """Each payout as a payable, with an amount of zero if it is reversed."""
    dead = reversed_versions(history)
    for dated in history:
        if dated.on >= starts_on and (found := _payout(stream, dated)):
            kind, person, amount = found
            yield Payable(
                source=f"fact/{stream}/{dated.version}",
                category=Category.CAPITAL,
                kind=kind,
                person=person,
                stream=stream,
                fact=dated.version,
                amount=0 if dated.version in dead else amount,
                due_on=dated.on,
            )


def _payout(stream: int, dated: Dated[Event]) -> tuple[Kind, int, Money] | None:
    match dated.event:
        case LumpSumPaid(amount, dependant):
            return Kind.LUMP_SUM, stream if dependant in (0, SELF) else dependant, amount
        case VestedBenefitPaid(parts, destination):
            return _BY_DESTINATION[destination], stream, sum(each.amount for each in parts)
        case HomeWithdrawn() | PledgeRealised() | DivorcePaid() as fact:
            return _BY_FACT[type(fact)], stream, sum(each.amount for each in fact.parts)
    return None
