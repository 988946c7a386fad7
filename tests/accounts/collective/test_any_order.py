"""Seeded lives in both plan types: when a fact is booked, and what is credited, changes nothing."""

import json
from datetime import date, timedelta
from random import Random

import pytest

from tests.accounts.collective.conftest import reset_to
from tests.fund import Member, chf
from vorsorge.demo.population import ahv_number

ENDS = (
    [("exit", {})],
    [("death", {})],
    [("retirement", {"degree_pct": 40}), ("retirement", {})],
    [("disability", {"degree_pct": 50}), ("disability", {"degree_pct": 100}), ("death", {})],
    [("disability", {"degree_pct": 60}), ("recovery", {}), ("exit", {})],
    [("disability", {"degree_pct": 100})],
)


def life(random, end):
    kinds = [("salary", {"amount": random.randrange(30_000, 150_000)}) for _ in range(3)]
    kinds += [("transfer_in", {"amount": random.randrange(50_000), "bvg_amount": 0})]
    kinds += [("divorce_out", {"amount": 500}), ("unpaid_leave", {})]
    random.shuffle(kinds)
    day, facts = date(2020, 12, 31), []
    for type_, columns in kinds:
        day += timedelta(random.randrange(45, 170))
        until = {"end_date": day + timedelta(40)} if type_ == "unpaid_leave" else {}
        facts.append((type_, day, columns | until))
    days = random.choice([(date(2024, 3, 17), date(2024, 12, 31)), (date(2024, 1, 1),)])
    days += (date(2025, 1, 1), date(2025, 8, 9))
    return facts + [(type_, day, columns) for (type_, columns), day in zip(end, days, strict=False)]


@pytest.mark.parametrize("plan", ["average", "points"])
def test_late_booking_equals_timely_booking(fund, request, plan):
    first, random = request.getfixturevalue(plan)(59, 2020), Random(7)
    others = [first.row | {"ahv_number": ahv_number(next(fund.numbers))} for _ in range(11)]
    fund.import_members(others)
    members = iter([first, *(Member(fund, row) for row in others)])
    pairs = [(next(members), next(members), life(random, end)) for end in ENDS]

    def book(which):
        rows = [p[which].transaction(t, day, **columns) for p in pairs for t, day, columns in p[2]]
        fund.import_transactions(rows)

    book(0)
    for year, value in ((2021, 1.3), (2023, 0.9), (2024, 1.1)):
        fund.credit(f"{year}-05-31")
        if plan == "points":
            reset_to(fund, year, value)
    fund.close_year(2025)
    book(1)

    for day in ("2023-07-15", "2025-12-31", "2026-06-30"):
        shown = map(json.loads, fund.run("show", "--all", "--on", day, "--json").splitlines())
        parts = {each["ahv_number"]: each["employments"] for each in shown}
        for timely, late, _ in pairs:
            assert parts[timely.ahv_number] == parts[late.ahv_number]
    for employments in parts.values():
        for each in employments:
            assert chf(each["balance"]) >= 0
            assert each["status"] not in ("deceased", "retired") or each["balance"] == "0.00"
    assert fund.json("recalculate", 2020)["affected"] == []
    assert fund.verify()["ok"]
