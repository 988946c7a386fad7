"""Times a large fund's valuation, with the change since the year before, through the command."""

import csv
import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from random import Random
from typing import Any

import click

from benchmarks import scratch
from benchmarks.installation import Installation, check, measuring, servers
from benchmarks.population import EMPLOYERS, YEAR
from vorsorge.demo.population import ahv_number


def _people(indexes: range, retired: bool) -> Iterator[dict[str, Any]]:
    random, first_day = Random(indexes.start), f"{YEAR - 1}-01-01"
    for index in indexes:
        age = random.randint(67, 95) if retired else random.randint(20, 62)
        row = {
            "ahv_number": ahv_number(index),
            "last_name": "Muster",
            "first_name": f"Kim {index}",
            "birth_date": f"{YEAR - age}-{random.randint(1, 12):02d}-15",
            "sex": random.choice("fm"),
            "employer": f"Beispiel {random.randrange(EMPLOYERS)} AG",
            "plan": "bvg-minimum",
        }
        amount = random.randint(23_000, 160_000)
        if retired:
            kind = "old_age" if index % 5 else "spouse"
            own = {"take_over_date": first_day, "pension_type": kind, "start_date": "2023-01-01"}
            yield row | own | {"pension": amount // 3, "bvg_pension": amount // 8}
        else:
            saved = max(age - 25, 0) * amount // 15
            balances = {"opening_balance": saved, "opening_bvg_balance": saved * 2 // 3}
            yield row | {"entry_date": first_day, "salary": amount} | balances


def _fill(fund: Installation, actives: int, everyone: int) -> None:
    fund.measure("init", "init")
    for name, indexes in (("members", range(actives)), ("pensioners", range(actives, everyone))):
        path, rows = fund.home / f"{name}.csv", _people(indexes, name == "pensioners")
        with path.open("w", encoding="utf-8", newline="") as file:
            first = next(rows)
            writer = csv.DictWriter(file, list(first))
            writer.writeheader()
            writer.writerow(first)
            writer.writerows(rows)
        fund.measure(f"import {name}", "import", name, path, "--create-employers")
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
