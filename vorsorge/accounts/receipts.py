"""Requests to book, and the receipts by which a repeated one is recognised."""

from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256

import msgspec
from django.db import IntegrityError
from django.db.models import Q
from msgspec import Struct

from vorsorge.accounts.domain.events import Registered
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.models import Receipt
from vorsorge.accounts.store import bulk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


class Request(Struct, gc=False):
    key: int
    """How the caller knows it: a row number, say."""
    stream: int
    transaction: Transaction
    identity: Registered | None = None
    """Opens the stream if it is new."""
    repeatable: bool = False
    """Without a reference, the same content again is still a repeat."""

    def digest(self) -> str:
        """Stored, and so fixed for good: unset fields are left out and the others are sorted."""
        content = (self.stream, self.transaction)
        return sha256(msgspec.json.encode(content, order="sorted")).hexdigest()[:32]


class Receipts:
    """What is known of a chunk's references: those it brings, and those it reverses."""

    def __init__(self, requests: Iterable[Request]) -> None:
        self._digests: dict[tuple[str, bool], str] = {}
        self._events: dict[int, dict[str, tuple[int, ...]]] = {}
        self._new: list[bulk.Row] = []
        wanted, by_number = set(), set()
        for request in requests:
            key = self._key(request)
            wanted |= {key and key[0], request.transaction.reverses}
            if (request.transaction.reverses or "").startswith("#"):
                by_number.add(request.stream)
        queries = [Q(reference__in=names) for names in bulk.chunked(filter(None, wanted))]
        for query in queries + [Q(stream__in=by_number, named=False)] * bool(by_number):
            for receipt in Receipt.objects.filter(query):
                self._digests[receipt.reference, receipt.named] = receipt.digest
                self._events.setdefault(receipt.stream, {})[receipt.reference] = receipt.events

    @staticmethod
    def _key(request: Request) -> tuple[str, bool] | None:
        if request.transaction.reference:
            return request.transaction.reference, True
        return (request.digest(), False) if request.repeatable else None

    def is_repeat(self, request: Request) -> bool:
        if (key := self._key(request)) is None:
            return False
        if key not in self._digests:
            self._digests[key] = request.digest()
            return False
        if self._digests[key] != request.digest():
            cause = say("{reference!r} is already used with other content", reference=key[0])
            raise Refusal(cause, field="reference")
        return True

    def reversible(self, stream: int) -> Mapping[str, tuple[int, ...]]:
        return self._events.get(stream, {})

    def add(self, request: Request, versions: Sequence[int]) -> None:
        if key := self._key(request):
            numbers = " ".join(map(str, versions))
            self._new.append((*key, request.stream, self._digests[key], numbers))

    def store(self) -> None:
        try:
            bulk.insert(Receipt, self._new)
        except IntegrityError:
            raise Refusal(say("someone else has just used one of these references")) from None
