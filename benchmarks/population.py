"""The benchmark's fund, and its year-end worked out without any of the product's rules."""

import csv
from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from random import Random
from typing import Any, Final

from vorsorge.demo.population import ahv_number

YEAR: Final = 2025
EMPLOYERS: Final = 200

PLAN: Final = f"""
code = "comfort"
name = "Comfort"
extends = "bvg-minimum"
valid_from = {YEAR}-01-01

[savings]
credits_pct = {{ 25 = "10", 45 = "18" }}
employee_share_pct = "40"
interest_pct = {{ {YEAR} = "2.25" }}

[risk]
contribution_pct = {{ 18 = "2" }}

[cost]
per_year = "180"
"""

_CREDITS_PCT: Final = {"bvg-minimum": {25: 7, 35: 10, 45: 15, 55: 18}, "comfort": {25: 10, 45: 18}}
_INTEREST_PCT: Final = {"bvg-minimum": Decimal("1.25"), "comfort": Decimal("2.25")}


def write_members(path: Path, size: int) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(next(_members(1))))
        writer.writeheader()
        writer.writerows(_members(size))


def expected_totals(size: int) -> dict[str, str]:
    """Under the names that `close-year --json` gives them."""
    totals: Counter[str] = Counter()
    for row in _members(size):
        plan, age = row["plan"], YEAR - int(row["birth_date"][:4])
        months = 13 - int(row["entry_date"][5:7])
        coordinated = max(min(row["salary"], 90_720) - 26_460, 3_780)  # the limits of 2025
        pct = max((pct for first, pct in _CREDITS_PCT[plan].items() if age >= first), default=0)
        credit = _centimes(Decimal(coordinated * pct * months) / 12)
        interest = _centimes(row["opening_balance"] * _INTEREST_PCT[plan] * months / 12)
        totals["interest"] += interest
        totals["closing_balance"] += row["opening_balance"] * 100 + credit + interest
    return {name: str(Decimal(total).scaleb(-2)) for name, total in totals.items()}


def _centimes(amount: Decimal) -> int:
    return int(amount.to_integral_value(ROUND_HALF_UP))


def _members(size: int) -> Iterator[dict[str, Any]]:
    """Half of the employers have each plan, and one member in ten enters during the year."""
    random = Random(YEAR)
    for index in range(size):
        age, employer = random.randint(20, 62), random.randrange(EMPLOYERS)
        salary = random.randint(23_000, 160_000)
        saved = max(age - 25, 0) * salary // 15
        yield {
            "ahv_number": ahv_number(index),
            "last_name": "Muster",
            "first_name": f"Kim {index}",
            "birth_date": f"{YEAR - age}-{random.randint(1, 12):02d}-15",
            "sex": random.choice("fm"),
            "employer": f"Beispiel {employer} AG",
            "plan": "comfort" if employer % 2 else "bvg-minimum",
            "entry_date": f"{YEAR}-{1 if index % 10 else random.randint(2, 12):02d}-01",
            "salary": salary,
            "opening_balance": saved,
            "opening_bvg_balance": saved * 2 // 3,
        }
