"""Reads where a chunk of members stood at the end of a closed year: now, or as once read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter
from typing import Final

from django.db.models import Q

from vorsorge.accounts.domain.fund import Fund
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.state import replay
from vorsorge.accounts.models import FUND_STREAM, ClosedYear
from vorsorge.accounts.store import codec, streams
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.rulebook import Rulebook

FLOWS: Final = ("contributions", "deposits", "withdrawals", "interest", "moved")
"""The columns of the year's roll-forward that a valuation keeps."""

_REPLAYED_AT_ONCE: Final = 500


@dataclass
class YearEnd:
    """All by stream."""

    year: int
    versions: dict[int, int] = field(default_factory=dict)
    positions: dict[int, Position] = field(default_factory=dict)
    flows: list[tuple[int, ...]] = field(default_factory=list)
    """The stream and its `FLOWS`, once for each plan and employer."""
    failures: dict[int, str] = field(default_factory=dict)


def read(within: Q, year: int) -> YearEnd:
    """From the cached states, which open with the last closed year's end, and else by replay."""
    heads, found = streams.member_heads().filter(within), YearEnd(year)
    rows = list(heads.values_list("stream", "version", "state_format", "state"))
    lines = list(ClosedYear.objects.filter(within, year=year).values_list("stream", *FLOWS))
    # No lock is held. Whoever was booked between the two queries is replayed instead.
    latest, behind = dict(heads.values_list("stream", "version")), dict[int, int]()
    for stream, version, state_format, cached in rows:
        try:
            usable = state_format == codec.STATE_FORMAT and latest[stream] == version
            state = codec.decode_state(bytes(cached)) if usable else None
            if state is None or (state.year > year + 1 and state.opening.employments):
                behind[stream] = version
                continue
            if (state.open_year or year + 1) <= year:
                raise Refusal(
                    say("{year} is still open; `vorsorge close-year {year}` closes it", year=year)
                )
            found.versions[stream], found.positions[stream] = version, state.opening
        except Refusal as refusal:
            found.failures[stream] = str(refusal)
    found.flows = [line for line in lines if line[0] in found.versions]
    _replay(behind, found)
    return found


def reread(versions: Mapping[int, int], year: int) -> YearEnd:
    """From the events up to these versions, whatever has been booked since."""
    found = YearEnd(year)
    _replay(versions, found)
    return found


def rules_at(version: int) -> Rulebook:
    """The rules as they stood at a version of the fund's stream."""
    return _rules(tuple(streams.events([FUND_STREAM])[FUND_STREAM][:version]))


@lru_cache(maxsize=4)
def _rules(rows: tuple[streams.EventRow, ...]) -> Rulebook:
    return Fund.replay(streams.history(rows)).rules


def _replay(versions: Mapping[int, int], found: YearEnd) -> None:
    ids, flows = sorted(versions), attrgetter(*FLOWS)
    for start in range(0, len(ids), _REPLAYED_AT_ONCE):
        batch = ids[start : start + _REPLAYED_AT_ONCE]
        events = streams.events(batch)
        for stream in batch:
            try:
                state = replay(streams.history(events[stream][: versions[stream]]), found.year)
                lines = [line for line in state.roll(found.year) if line.year == found.year]
            except Refusal as refusal:
                found.failures[stream] = str(refusal)
                continue
            found.versions[stream], found.positions[stream] = versions[stream], state.opening
            found.flows += [(stream, *flows(line.figures)) for line in lines]
