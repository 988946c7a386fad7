"""Where the arrays repeat a rule of the ledger, the two agree on random members."""

from random import Random

import pytest

from tests.valuation import small
from tests.valuation.ias19.files import at, join_all, value
from tests.valuation.ias19.test_accounts import PLANS, demo_plan

COMPARED = {name: demo_plan(name) for name in ("comfort", "classic", "target")} | {
    name: PLANS[name] for name in ("single_premium", "average_contribution", "points")
}


def random_rows(fund, plan):
    random = Random(plan)
    return [
        fund.member_row(
            f"2024-{random.randint(1, 12):02d}-01",
            born=f"{year}-{random.randint(1, 12):02d}-15",
            sex=random.choice("fm"),
            plan=plan.replace("_", "-"),
            salary=random.choice([24_000, 70_000, 120_000, 200_000]),
            employment_pct=random.choice([60, 100]),
            opening_balance=(balance := random.randrange(1_000, 9_000 * (2001 - year))),
            opening_bvg_balance=0 if plan == "points" else balance // 2,
        )
        for year in (1962, 1968, 1979, 1990, 1998)
    ]


def test_the_first_projected_year_is_the_one_that_the_ledger_books(fund):
    small.assume(fund)
    for plan, text in COMPARED.items():
        fund.plan(plan.replace("_", "-"), text)
    members = join_all(fund, [row for plan in COMPARED for row in random_rows(fund, plan)])
    value(fund, 2024, financial={"salary_growth_pct": "4"})
    raises = [
        m.transaction("salary", "2025-01-01", amount=m.row["salary"] * 104 // 100) for m in members
    ]
    fund.import_transactions(raises)
    for member in members:
        (section,) = fund.json("ias19-show", "--member", member.ahv_number)["trace"]
        shown, first = member.show("2025-12-31"), section["rows"][0]
        shown["vested_benefit"] = shown["vested_benefit"]["amount"]
        for name in ("insured_salary", "bvg_balance", "vested_benefit", "disability_pension"):
            assert at(first, name) == pytest.approx(at(shown, name), abs=0.5), (name, member.row)
