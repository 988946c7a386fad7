"""Times a large fund's IAS 19 valuation, with all sensitivities, through the command."""

import os
import re
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path

import click

from benchmarks import scratch
from benchmarks.installation import Installation, check, measuring, servers
from benchmarks.population import YEAR
from benchmarks.take_over import take_over
from vorsorge.valuation.ias19.assumptions import template


def assumptions(discount: str, lump_sum: str) -> str:
    """The template, with Risk Sharing 1.0 and its example of expected changes."""
    always, rest = template().split("# [expected_changes]\n")
    changes = re.sub(r"^# ?", "", rest.split("\n\n")[0], flags=re.M)
    stated = {
        "discount_pct": f'"{discount}"',
        "lump_sum_pct": f'"{lump_sum}"',
        "risk_sharing_1": "true",
    }
    for key, value in stated.items():
        always = re.sub(rf"^{key} = .*", f"{key} = {value}", always, flags=re.M)
    return f"{always}[expected_changes]\n{changes}\n"


def fill(fund: Installation, actives: int, everyone: int) -> None:
    """Half are in the sample's enveloping plan, and half in the law's."""
    fund.measure("init", "init")
    fund.measure("import plan", "import", "plan", files("vorsorge.demo") / "plans/comfort.toml")
    take_over(fund, actives, everyone, ("bvg-minimum", "comfort"))


def _benchmark(home: Path, members: int, server: str, broker: str) -> None:
    name, actives = f"vorsorge_bench_{os.getpid()}", members * 3 // 4
    with ExitStack() as stack:
        alone = Installation(home, stack.enter_context(scratch.database(server, name)))
        stack.callback(scratch.remove_keys, broker, name)
        fill(alone, actives, members)
        for year, discount, lump_sum in ((YEAR - 1, "1", "25"), (YEAR, "1.2", "30")):
            path = home / f"ias19-{year}.toml"
            path.write_text(assumptions(discount, lump_sum), encoding="utf-8")
            alone.measure(f"close-year {year}", "close-year", year)
            alone.measure("set-assets", "set-assets", year, 300_000 * members)
            result = alone.measure(f"ias19 {year}, one process", "ias19", "--assumptions", path)
            check(result, {"active_members": actives, "pensions": members - actives})
        shared = Installation(home, alone.database_url, broker)
        with shared.worker(1), shared.worker(2):
            again = shared.measure(f"ias19 {YEAR}, two workers", "ias19")
        check(again, result | {"valuation": result["valuation"] + 1})
    click.echo(f"\nBoth give an obligation of {result['dbo']}.")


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
