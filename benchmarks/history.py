"""Times the year-end of members with 40 years in the ledger, and of the same people as new ones."""

import os
from pathlib import Path
from typing import Final

import click

from benchmarks import scratch
from benchmarks.installation import Installation, check, prepared, servers
from benchmarks.population import YEAR
from benchmarks.processes import call

YEARS: Final = 40
LIMIT: Final = 1.5


def _benchmark(home: Path, members: int, server: str) -> None:
    name, balances, results = f"vorsorge_bench_{os.getpid()}", [(0, 0)] * members, []
    for label, first in ((f"{YEARS} years of history", YEAR - YEARS + 1), ("new", YEAR)):
        with scratch.database(server, name) as url:
            fund = Installation(home, url, silent=True)
            fund.measure("init", "init")
            years = range(first, YEAR + 1)
            balances = call("ledger:live_through", members, years, balances, fund=fund)
            scratch.settle(url)
            results.append(call("ledger:close_year", fund=fund))
        click.echo(f"{label:<24}{results[-1].seconds:>8.2f} s")
    old, new = results
    check(new.totals, old.totals)
    click.echo(f"\n{old.seconds / new.seconds:.2f} times as long; the limit is {LIMIT}.")
    click.echo(f"Both reach the same totals: {new.totals}")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=10_000)
@servers
def main(members: int, postgres: str, broker: str) -> None:
    with prepared(members, broker) as home:
        _benchmark(home, members, postgres)


if __name__ == "__main__":
    main()
