"""Times a large fund's valuation, with the change since the year before, through the command."""

import os
from contextlib import ExitStack
from pathlib import Path

import click

from benchmarks import scratch
from benchmarks.installation import Installation, check, measuring, servers
from benchmarks.population import YEAR
from benchmarks.take_over import take_over


def _fill(fund: Installation, actives: int, everyone: int) -> None:
    fund.measure("init", "init")
    take_over(fund, actives, everyone)
    fund.measure("close the year before", "close-year", YEAR - 1)


def _benchmark(home: Path, members: int, server: str, broker: str) -> None:
    name, actives = f"vorsorge_bench_{os.getpid()}", members * 3 // 4
    value = ("value", "--assets", 300_000 * members)
    with ExitStack() as stack:
        alone = Installation(home, stack.enter_context(scratch.database(server, name)))
        stack.callback(scratch.remove_keys, broker, name)
        _fill(alone, actives, members)
        alone.measure("first valuation, one process", *value)
        interest = alone.measure("close-year", "close-year", YEAR)["interest"]

        result = alone.measure("value, one process", *value)
        pensions = sum(each["count"] for each in result["pensions"].values())
        check(
            result | {"pensions": pensions},
            {"active_members": actives, "pensions": members - actives},
        )
        sources = result["change"]["sources"]
        check(
            {key: each["active"] for key, each in sources.items()},
            {"interest": interest, "unexplained": "0.00"},
        )
        shared = Installation(home, alone.database_url, broker)
        with shared.worker(1), shared.worker(2):
            again = shared.measure("value, two workers", *value)
        check(again, result | {"valuation": result["valuation"] + 1})
        alone.measure("valuation --repeat", "valuation", "--repeat")
        alone.measure("valuation --xlsx", "valuation", "--xlsx", home / "valuation.xlsx")
    click.echo(f"\nBoth give a required capital of {result['required_capital']}.")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option(
    "--members", type=click.IntRange(4), default=100_000, help="A quarter draw a pension."
)
@servers
def main(members: int, postgres: str, broker: str) -> None:
    with measuring(members, broker) as home:
        _benchmark(home, members, postgres, broker)


if __name__ == "__main__":
    main()
