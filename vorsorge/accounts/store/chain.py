"""The hash chain. Its input format is fixed for good: stored hashes depend on it."""

from datetime import UTC, date, datetime
from functools import lru_cache
from hashlib import sha256
from typing import Final

GENESIS: Final = bytes(32)


@lru_cache(maxsize=4_096)
def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


_day: Final = lru_cache(maxsize=4_096)(date.isoformat)


def link(
    previous: bytes,
    stream: int,
    version: int,
    type_: str,
    schema_version: int,
    value_date: date,
    recorded_at: datetime,
    actor: str,
    payload: str,
) -> bytes:
    """An event's hash. The arguments after `previous` are the event table's columns, in order."""
    text = (
        f"{stream}\n{version}\n{type_}\n{schema_version}\n{_day(value_date)}\n"
        f"{stamp(recorded_at)}\n{len(actor)}\n{actor}\n{payload}"
    )
    return sha256(previous + text.encode()).digest()
