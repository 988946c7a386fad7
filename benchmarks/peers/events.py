"""Appending and replaying the same events, here and with the `eventsourcing` library."""

from collections.abc import Iterator

from benchmarks import scratch
from benchmarks.installation import Installation, check
from benchmarks.peers.table import Comparison, Setting
from benchmarks.processes import call


def compare(setting: Setting) -> Iterator[Comparison]:
    with setting.database("ours") as url, setting.database("peer") as peer:
        fund = Installation(setting.home, url, silent=True)
        fund.measure("init", "init")
        scratch.settle(url)
        ours = call("ledger:append", setting.members, fund=fund)
        scratch.settle(url)
        theirs = call("peers.library:append", peer, setting.members)
        check(theirs.totals, ours.totals)
        yield Comparison("Bulk append", "eventsourcing", ours.seconds, theirs.seconds, 4, 10)

        scratch.settle(peer)
        ours = call("ledger:replay", fund=fund)
        for way in ("repository", "notification log"):
            theirs = call("peers.library:replay", peer, setting.members, way)
            check(theirs.totals, ours.totals)
            against = f"eventsourcing, by {way}"
            yield Comparison("Full replay", against, ours.seconds, theirs.seconds, 4, 10)
