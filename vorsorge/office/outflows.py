"""Finds the money that bookings send out of the fund, from the events that they append.

So it does not matter how a row was spelled, nor how many reversals stand on top of each other.
"""

from collections.abc import Iterator
from datetime import date
from typing import Any, Final

from django.db.models import QuerySet
from msgspec import Struct

from vorsorge.accounts.domain.events import Reversed
from vorsorge.accounts.domain.state import History, reversed_versions
from vorsorge.accounts.models import Head, StoredEvent
from vorsorge.accounts.store import bulk, codec, streams
from vorsorge.rules.money import Money

PAYMENTS: Final = {
    "vested_benefit_paid": "payout",
    "lump_sum_paid": "payout",
    "home_withdrawn": "home_withdrawal",
    "pledge_realised": "pledge_realisation",
    "divorce_paid": "divorce_out",
    "claim_waived": "claim_waived",
}
"""The facts that give money away, each with the type of transaction that books it."""

DEPOSITS: Final = {
    "transfer_received": "transfer_in",
    "bought_in": "buy_in",
    "home_repaid": "home_repayment",
    "divorce_received": "divorce_in",
    "bought_back": "buy_back",
}
"""The facts by which money came in. Reversing one sends it back."""


class Outflow(Struct, frozen=True):
    person: int
    on: date
    type: str
    amount: Money
    refund: bool = False
    """It is a deposit of this type that is taken back."""


class Watch:
    """Start it before booking, and ask it before the transaction ends."""

    def __init__(self, heads: QuerySet[Head], actor: str) -> None:
        self._heads, self._actor = heads, actor
        self._before = self._versions()

    def changed(self) -> list[int]:
        """The members to whom the actor has appended events."""
        return sorted({stream for stream, _, _ in self._appended()})

    def outflows(self) -> list[Outflow]:
        suspect, suspects = {*PAYMENTS, codec.type_of(Reversed)}, set()
        preceding: dict[int, int] = {}  # others may have booked since the watch began
        for stream, version, type_ in self._appended():
            preceding[stream] = min(version - 1, preceding.get(stream, version))
            if type_ in suspect:
                suspects.add(stream)
        return [
            outflow
            for chunk in bulk.chunked(sorted(suspects))
            for stream, rows in streams.events(chunk).items()
            for outflow in _since(stream, streams.history(rows), preceding[stream])
        ]

    def _versions(self) -> dict[int, int]:
        return dict(self._heads.values_list("stream", "version"))

    def _appended(self) -> Iterator[tuple[int, int, str]]:
        grown = sorted(stream for stream, _ in self._versions().items() - self._before.items())
        for chunk in bulk.chunked(grown):
            own = StoredEvent.objects.filter(streams.among(chunk), actor=self._actor)
            for stream, version, type_ in own.values_list("stream", "version", "type"):
                if version > self._before.get(stream, 0):
                    yield stream, version, type_


def _since(stream: int, history: History, version: int) -> Iterator[Outflow]:
    dead_before, dead = reversed_versions(history[:version]), reversed_versions(history)
    for dated in history:
        tag = codec.type_of(dated.event)
        stood = dated.version <= version and dated.version not in dead_before
        stands = dated.version not in dead
        if tag in PAYMENTS and stands and not stood:
            yield Outflow(stream, dated.on, PAYMENTS[tag], _amount(dated.event))
        elif tag in DEPOSITS and stood and not stands:
            yield Outflow(stream, dated.on, DEPOSITS[tag], _amount(dated.event), refund=True)


def _amount(fact: Any) -> Money:
    return sum(part.amount for part in getattr(fact, "parts", [fact]))
