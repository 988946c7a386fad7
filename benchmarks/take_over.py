"""The members and pensioners whom the valuations' benchmarks take over, a year before `YEAR`."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from benchmarks.installation import Installation
from benchmarks.population import EMPLOYERS, YEAR, write
from vorsorge.demo.population import ahv_number


def take_over(
    fund: Installation, actives: int, everyone: int, plans: Sequence[str] = ("bvg-minimum",)
) -> None:
    """They are dealt out evenly among the plans."""
    for name, indexes in (("members", range(actives)), ("pensioners", range(actives, everyone))):
        path = fund.home / f"{name}.csv"
        write(path, _people(indexes, name == "pensioners", plans))
        fund.measure(f"import {name}", "import", name, path, "--create-employers")


def _people(indexes: range, retired: bool, plans: Sequence[str]) -> Iterator[dict[str, Any]]:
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
            "plan": plans[index % len(plans)],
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
