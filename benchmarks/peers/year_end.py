"""The year-end after eleven monthly postings. Each side starts cold, on a copy of its database."""

from collections.abc import Iterator
from contextlib import ExitStack

from benchmarks import population, scratch
from benchmarks.installation import Installation, check
from benchmarks.peers import database_alone
from benchmarks.peers.table import Comparison, Setting
from benchmarks.processes import Timed, call
from benchmarks.year_end import fill

_WORK = "Year-end, one process"


def compare(setting: Setting) -> Iterator[Comparison]:
    expected = {"members": setting.members, **population.expected_totals(setting.members)}

    def seconds(timed: Timed) -> float:
        check(timed.totals, expected)
        return timed.seconds

    with setting.database("ours") as url:
        fund = Installation(setting.home, url, silent=True)
        fill(fund, setting.members)
        call("ledger:credit_months", fund=fund)
        scratch.settle(url)
        with setting.database("closed", "ours") as closed, setting.database("bare", "ours") as bare:
            scratch.settle(closed)
            ours = seconds(call("ledger:close_year", fund=Installation(setting.home, closed)))
            scratch.settle(bare)
            floor = seconds(database_alone.close_year(bare, like=closed))
        yield Comparison(_WORK, "the database alone", ours, floor, 10, 3, slower=True)
        one, two = (seconds(_with_workers(setting, count)) for count in (1, 2))
        yield Comparison("Year-end, two workers", "one worker", two, one, 1.4, 1.8)

    with setting.database("peer") as url:
        call("peers.library:append", url, setting.members)
        for way in ("repository", "notification log", "snapshots"):
            with setting.database("closed", "peer") as closed:
                if way == "snapshots":
                    call("peers.library:take_snapshots", closed, setting.members)
                scratch.settle(closed)
                theirs = seconds(call("peers.library:close_year", closed, setting.members, way))
            yield Comparison(_WORK, f"eventsourcing, by {way}", ours, theirs, 5, 10)


def _with_workers(setting: Setting, count: int) -> Timed:
    with ExitStack() as stack:
        url = stack.enter_context(setting.database("closed", "ours"))
        stack.callback(scratch.remove_keys, setting.broker, setting.name("closed"))
        fund = Installation(setting.home, url, setting.broker, silent=True)
        for number in range(count):
            stack.enter_context(fund.worker(number))
        scratch.settle(url)
        timed: Timed = call("ledger:close_year", fund=fund)
        return timed
