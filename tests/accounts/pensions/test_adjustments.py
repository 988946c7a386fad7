"""Pensions in payment: indexation, the board's increases, and surplus."""

import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import (
    UNINSURED,
    amounts,
    earner,
    holding,
    of_dependants,
    relative,
)
from tests.fund import Refused, chf


def disabled_since(fund, year, balance=250_000, **columns):
    """With a BVG pension of 17,000."""
    member = earner(fund, year, salary=UNINSURED, **brought(balance, 250_000) | columns)
    member.book("disability", f"{year}-01-01", degree_pct=100)
    return member


def pensions(member, *days):
    return [member.figure("pension", day) for day in days]


def decide(fund, measure, year, rate, plan="bvg-minimum"):
    return fund.json("set-rate", plan, year, rate, "--for", measure, "--yes")


def test_a_bvg_pension_is_indexed_after_three_years_and_then_with_the_ahv(fund):
    member = disabled_since(fund, 2020)

    paid = pensions(member, "2023-12-31", "2024-01-01", "2025-01-01", "2026-01-01")

    assert paid == [17_000, 18_020, chf("18164.16"), chf("18164.16")]  # 6%, then 0.8%


@pytest.mark.parametrize(("balance", "pension"), [(260_000, 18_020), (300_000, 20_400)])
def test_what_lies_above_the_minimum_offsets_the_indexation(fund, balance, pension):
    member = disabled_since(fund, 2020, balance)

    assert amounts(member, "2024-01-01", "pension", "bvg_pension") == (pension, 18_020)


def test_indexation_ends_at_the_reference_age(fund):
    member = disabled_since(fund, 2020, born="1959-06-15")

    assert pensions(member, "2024-01-01", "2025-01-01") == [18_020, 18_020]


def test_a_survivors_pension_inherits_the_running_time_of_the_disability_pension(fund):
    member = disabled_since(fund, 2020)
    relative(member, "spouse", "1970-01-01", "2000-01-01")

    member.book("death", "2022-06-15")

    assert [of_dependants(member, day) for day in ("2023-12-31", "2024-01-01")] == [
        [10_200],
        [10_812],
    ]


def test_an_unknown_rate_is_noted_and_corrects_closed_years_once_it_is_set(fund):
    member = disabled_since(fund, 2018)  # 0.3% in 2022, unknown in 2023
    fund.close_year(2024)
    assert "set-indexation 2023 2018" in member.show("2024-12-31")["notes"][0]

    preview = fund.json("set-indexation", 2023, 2018, "3", "--dry-run")
    assert pensions(member, "2024-12-31") == [17_051]
    fund.json("set-indexation", 2023, 2018, "--index", 100, 103, "--yes")

    assert len(preview["affected"]) == 1
    assert pensions(member, "2024-12-31") == [chf("17562.53")]
    assert member.show("2024-12-31")["notes"] == []
    fund.verify()


def test_a_built_in_rate_can_be_replaced(fund):
    member = disabled_since(fund, 2017)

    fund.json("set-indexation", 2021, 2017, "1", "--yes")

    assert pensions(member, "2021-01-01") == [17_170]


def test_an_increase_raises_the_indexed_pension_and_leaves_the_minimum(fund):
    member = disabled_since(fund, 2020)

    decide(fund, "pension_increase", 2026, 2)

    expected = chf("18527.44"), chf("18164.16")
    assert amounts(member, "2026-01-01", "pension", "bvg_pension") == expected


def test_an_increase_passes_by_what_begins_on_its_day(fund):
    fund.plan("flat", '[savings]\ninterest_pct = { 2024 = "0", 2025 = "0" }')
    member = holding(fund, "2024-12-31", "1960-12-15", 400_000, 0, plan="flat")
    relative(member, "child", "2015-01-01")
    for year in (2025, 2026):
        decide(fund, "pension_increase", year, 10, "flat")

    member.book("retirement", "2024-12-31", degree_pct=50)  # 200,000 x 6.6%
    member.book("retirement", "2025-12-31")  # 200,000 x 6.8%
    fund.close_year(2025)

    assert pensions(member, "2025-01-01", "2026-01-01") == [13_200, 14_520 + 13_600]
    assert of_dependants(member, "2026-01-01") == [5_624]
    fund.verify()


def test_a_surplus_is_shared_by_balance_once_and_stays_out_of_the_shadow_account(fund):
    day = "2025-12-31"
    members = [holding(fund, day, "1980-01-01", each, 100) for each in (1_000, 1_000, 4_000)]

    fund.json("share-surplus", 100, "--on", day, "--dry-run")
    fund.json("share-surplus", 100, "--on", day)

    balances = [each.balance(day) for each in members]
    assert sum(balances) == 6_100
    assert all(
        abs(got - each * chf(61) / 60) < chf("0.01")
        for got, each in zip(balances, (1_000, 1_000, 4_000), strict=True)
    )
    assert [each.bvg_balance(day) for each in members] == [100] * 3
    with pytest.raises(Refused, match="already"):
        fund.json("share-surplus", 100, "--on", day)


def test_a_reduction_of_contributions_leaves_the_savings_whole(fund):
    member = earner(fund)

    decide(fund, "contribution_reduction", 2025, 10)

    explained = fund.run("show", member.ahv_number, "--on", "2025-12-31", "--explain")
    assert "450.00" in explained.split("contributions borne by the fund")[1].split("\n\n")[0]
    assert member.balance("2025-12-31") == 171_000
