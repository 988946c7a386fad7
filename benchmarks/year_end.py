"""Times a large fund's year-end through the `vorsorge` command, and checks its totals."""

import os
from calendar import monthrange
from contextlib import ExitStack
from pathlib import Path

import click

from benchmarks import population, scratch
from benchmarks.installation import Installation, check, measuring, servers
from benchmarks.population import YEAR


def fill(fund: Installation, members: int, monthly: bool = False) -> None:
    plan, people = fund.home / "plan.toml", fund.home / "members.csv"
    plan.write_text(population.PLAN, encoding="utf-8")
    population.write_members(people, members)
    fund.measure("init", "init")
    fund.measure("import plan", "import", "plan", plan)
    fund.measure("import members", "import", "members", people, "--create-employers")
    for month in population.MONTHS if monthly else ():
        through = f"{YEAR}-{month:02d}-{monthrange(YEAR, month)[1]}"
        fund.measure(f"credit --through {through}", "credit", "--through", through)


def _benchmark(home: Path, members: int, monthly: bool, server: str, broker: str) -> None:
    name = f"vorsorge_bench_{os.getpid()}"
    totals = population.expected_totals(members)
    expected = {"members": members, **totals}
    with ExitStack() as stack:
        alone = Installation(home, stack.enter_context(scratch.database(server, name)))
        fill(alone, members, monthly)
        copy = stack.enter_context(scratch.database(server, f"{name}_copy", template=name))
        stack.callback(scratch.remove_keys, broker, f"{name}_copy")

        check(alone.measure("close-year, one process", "close-year", YEAR), expected)
        shared = Installation(home, copy, broker)
        with shared.worker(1), shared.worker(2):
            check(shared.measure("close-year, two workers", "close-year", YEAR), expected)
        audit = shared.measure("verify", "verify")
        check(audit, {"members": members, "posted_balance": totals["closing_balance"]})
    click.echo(f"\n{audit['events']:,} events. The totals are as expected: {totals}")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=100_000)
@click.option("--monthly", is_flag=True, help="Credit January to November first.")
@servers
def main(members: int, monthly: bool, postgres: str, broker: str) -> None:
    with measuring(members, broker) as home:
        _benchmark(home, members, monthly, postgres, broker)


if __name__ == "__main__":
    main()
