"""The benchmark's fund, and its year-end worked out without any of the product's rules."""

import csv
from calendar import monthrange
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import Any, Final, NamedTuple, TypeAlias

from vorsorge.demo.population import ahv_number

YEAR: Final = 2025
EMPLOYERS: Final = 200
MONTHS: Final = range(1, 12)
"""Those that are credited before the year-end."""
BATCH: Final = 1_000
"""Members in one transaction of a peer, as in a chunk of ours."""

Amounts: TypeAlias = dict[str, dict[str, int]]
"""Centimes, by account and kind."""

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
_CREDITS: Final = {
    plan: [100 * max(pct * (age >= first) for first, pct in steps.items()) for age in range(65)]
    for plan, steps in _CREDITS_PCT.items()
}
"""By age, and like the next in basis points."""
_INTEREST: Final = {"bvg-minimum": 125, "comfort": 225}


def write_members(path: Path, size: int) -> None:
    write(path, _members(size))


def write(path: Path, rows: Iterator[Mapping[str, Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        first = next(rows)
        writer = csv.DictWriter(file, list(first))
        writer.writeheader()
        writer.writerow(first)
        writer.writerows(rows)


class Insured(NamedTuple):
    age: int
    plan: str
    employer: int
    first_month: int
    salary: int
    saved: int

    @property
    def entry(self) -> date:
        return date(YEAR, self.first_month, 1)

    def due(self, month: int) -> Amounts:
        """From the entry to the end of a month. Only December brings interest."""
        months, comfort = month - self.first_month + 1, self.plan == "comfort"
        coordinated = max(min(self.salary, 90_720_00) - 26_460_00, 3_780_00)  # the limits of 2025
        bvg_saved = self.saved // 100 * 2 // 3 * 100

        def part(amount: int, basis_points: int) -> int:
            return _rounded(amount * basis_points * months, 120_000)

        def shared(amount: int, employee_pct: int = 50) -> dict[str, int]:
            employee = _rounded(amount * employee_pct, 100)
            return {"employee": employee, "employer": amount - employee}

        savings = part(coordinated, _CREDITS[self.plan][self.age])
        due = {
            "plan": {"take_over": self.saved, **shared(savings, 40 if comfort else 50)},
            "shadow": {
                "take_over": bvg_saved,
                "credit": part(coordinated, _CREDITS["bvg-minimum"][self.age]),
            },
        }
        if comfort:
            due |= {"risk": shared(part(coordinated, 200)), "cost": shared(part(180_00, 10_000))}
        if month == 12:
            due["plan"]["interest"] = part(self.saved, _INTEREST[self.plan])
            due["shadow"]["interest"] = part(bvg_saved, _INTEREST["bvg-minimum"])
        return due

    def postings(self) -> list[tuple[date, Amounts]]:
        """The take-over, and the contributions of each month before December."""
        found, posted = [], Amounts()
        for month in range(self.first_month - 1, MONTHS.stop):
            due, taken_over = self.due(month), month < self.first_month
            day = self.entry if taken_over else date(YEAR, month, monthrange(YEAR, month)[1])
            if amounts := less(due, posted):
                found.append((day, amounts))
            posted = due
        return found


def less(due: Amounts, posted: Amounts) -> Amounts:
    open_: Amounts = {}
    for account, kinds in due.items():
        known = posted.get(account, {})
        if rest := {kind: gap for kind, n in kinds.items() if (gap := n - known.get(kind, 0))}:
            open_[account] = rest
    return open_


def insured(size: int) -> Iterable[Insured]:
    for row in _members(size):
        age, month = YEAR - int(row["birth_date"][:4]), int(row["entry_date"][5:7])
        employer, salary = int(row["employer"].split()[1]), row["salary"] * 100
        yield Insured(age, row["plan"], employer, month, salary, row["opening_balance"] * 100)


def expected_totals(size: int) -> dict[str, str]:
    """Under the names that `close-year --json` gives them."""
    totals: Counter[str] = Counter()
    for member in insured(size):
        plan = member.due(12)["plan"]
        totals["interest"] += plan["interest"]
        totals["closing_balance"] += sum(plan.values())
    return {name: str(Decimal(total).scaleb(-2)) for name, total in totals.items()}


def _rounded(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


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
