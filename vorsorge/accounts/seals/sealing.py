"""Making a seal, and its file. The file's format is fixed for good: kept digests depend on it.

An event's hash covers all events before it, so a stream's last hash stands for the whole stream.
"""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from struct import Struct
from typing import Final, TypeAlias

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from vorsorge.accounts.models import Head
from vorsorge.accounts.seals.models import Part, Seal
from vorsorge.accounts.store import bulk
from vorsorge.accounts.store.writer import writing

End: TypeAlias = tuple[int, int, bytes]
"""A stream, its last version, and that event's hash."""

END: Final = Struct(">qi32s")
HEADING: Final = b"Vorsorge seal, format 1: stream, last version, hash\n"


def make(actor: str, year: int | None = None) -> Seal:
    """Nobody else writes meanwhile. A ledger that is as it was last sealed keeps that seal."""
    with writing(actor, exclusive=True):
        parts, digest, streams, events = [], sha256(HEADING), 0, 0
        for ends in _heads():
            parts.append(b"".join(END.pack(*end) for end in ends))
            digest.update(_lines(ends))
            streams, events = streams + len(ends), events + sum(end[1] for end in ends)
        last = Seal.objects.order_by("pk").last()
        if last and last.digest == digest.hexdigest():
            return last
        seal = Seal.objects.create(
            year=year,
            digest=digest.hexdigest(),
            streams=streams,
            events=events,
            sealed_at=timezone.now(),
            actor=actor,
        )
        Part.objects.bulk_create((Part(seal=seal, ends=each) for each in parts), batch_size=20)
        return seal


def of_year(year: int) -> Seal | None:
    return Seal.objects.filter(year=year).order_by("pk").first()


def stored_ends(seal: Seal) -> Iterator[list[End]]:
    for packed in seal.parts.order_by("pk").values_list("ends", flat=True).iterator(20):
        whole = len(packed) - len(packed) % END.size  # a damaged part fails by its digest
        yield list(END.iter_unpack(packed[:whole]))


def file_of(seal: Seal) -> Iterator[bytes]:
    yield HEADING
    yield from map(_lines, stored_ends(seal))


def _lines(ends: Iterable[End]) -> bytes:
    return "".join(
        f"{stream} {version} {hash_.hex()}\n" for stream, version, hash_ in ends
    ).encode()


def _heads() -> Iterator[list[End]]:
    ordered, rest = Head.objects.order_by("stream"), Q()
    while ends := bulk.select(
        ordered.filter(rest)[: settings.CHUNK_SIZE], ["stream", "version", "hash"]
    ):
        yield ends
        rest = Q(stream__gt=ends[-1][0])
