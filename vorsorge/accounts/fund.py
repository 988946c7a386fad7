"""Reading and extending the fund's own stream."""

from datetime import date, datetime

from vorsorge.accounts.domain.events import Dated, Event
from vorsorge.accounts.domain.fund import Fund
from vorsorge.accounts.models import FUND_STREAM, Head
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.streams import HeadRow
from vorsorge.accounts.store.writer import Writer

_latest: dict[bytes, Fund] = {}
"""The fund last read, under its stream's hash. The hash covers all, so it cannot be stale."""


def current(known_at: datetime | None = None) -> Fund:
    if known_at is None and (head := _head()) and (fund := _latest.get(head.hash)):
        return fund
    rows = streams.events([FUND_STREAM], known_at)[FUND_STREAM]
    digest = rows[-1].hash if rows else b""
    if (fund := _latest.get(digest)) is None:
        fund = Fund.replay(streams.history(rows))
        _latest.clear()
        _latest[digest] = fund
    return fund


def append(writer: Writer, on: date, event: Event) -> None:
    """The writer must be exclusive."""
    head = _head()
    writer.append(FUND_STREAM, head, [Dated(head.version + 1 if head else 1, on, event)])
    writer.flush()


def _head() -> HeadRow | None:
    return streams.heads(Head.objects.filter(stream=FUND_STREAM)).get(FUND_STREAM)
