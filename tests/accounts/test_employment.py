"""Changes of salary, level, plan and employer, and unpaid leave."""

import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.fund import Refused, chf


def test_a_salary_counts_from_the_start_of_its_day(fund):
    kim = fund.join("2025-01-01")
    kim.book("salary", "2025-07-16", amount=90_000)

    assert kim.figure("insured_salary", "2025-07-15") == 53_540
    assert kim.figure("insured_salary", "2025-07-16") == 63_540
    assert kim.balance("2025-12-31") == rounded(share(53_540, 10, 195) + share(63_540, 10, 165))


def test_a_salary_on_the_entry_date_replaces_that_of_the_entry(fund):
    kim = fund.join("2025-01-01")
    kim.book("salary", "2025-01-01", amount=90_000)

    assert kim.balance("2025-12-31") == 6_354


def test_a_salary_that_insures_nothing_is_recorded_with_a_warning(fund):
    kim = fund.join("2025-01-01")
    kim.book("salary", "2025-07-01", amount=22_680)

    assert "insures nothing" in fund.stderr
    assert kim.balance("2025-12-31") == 2_677


def test_two_different_salaries_for_one_day_are_refused(fund):
    kim = fund.join("2025-01-01")
    kim.book("salary", "2025-07-01", amount=90_000)

    with pytest.raises(Refused, match="already booked for 2025-07-01"):
        kim.book("salary", "2025-07-01", amount=91_000)


def test_the_law_does_not_scale_its_deduction_for_part_time_work(fund):
    kim = fund.join("2025-01-01", salary=40_000, employment_pct=50)

    assert balances(kim, "2025-12-31") == (1_354, 1_354)  # 40,000 - 26,460


def test_a_new_level_changes_the_deduction_of_a_plan_that_scales_it(fund):
    fund.plan("part-time", "salary.deduction_by_level = true")
    kim = fund.join("2025-01-01", plan="part-time")

    kim.book("employment_level", "2025-07-01", employment_pct=50, amount=40_000)

    # Half a year on 53,540, then on 40,000 - 13,230 in the plan and 40,000 - 26,460 by law.
    assert balances(kim, "2025-12-31") == (2_677 + chf("1338.50"), 2_677 + 677)


def test_a_new_level_without_an_amount_keeps_the_salary_and_says_so(fund):
    kim = fund.join("2025-01-01")
    kim.book("employment_level", "2025-07-01", employment_pct=50)

    assert "salary stays" in fund.stderr
    assert kim.balance("2025-12-31") == 5_354


def test_a_change_of_plan_splits_credits_and_interest_and_compounds_nothing(fund):
    fund.plan("plus", '[savings]\ncredits_pct = "20"\ninterest_pct = { 2025 = "3" }')
    kim = fund.join("2025-01-01", **brought(100_000, 40_000))

    kim.book("plan_change", "2025-07-01", new_plan="plus")
    fund.close_year(2025)

    assert kim.balance("2025-12-31") == 100_000 + (2_677 + 625) + (5_354 + 1_500)
    assert kim.bvg_balance("2025-12-31") == 40_000 + 5_354 + 500


def test_a_change_to_a_plan_that_has_not_begun_is_refused(fund):
    fund.plan("future", valid_from="2026-01-01")
    kim = fund.join("2025-01-01")

    with pytest.raises(Refused, match=r"column new_plan: .*begins on 2026-01-01"):
        kim.book("plan_change", "2025-12-31", new_plan="future")
    kim.book("plan_change", "2026-01-01", new_plan="future")


def test_a_change_of_employer_changes_no_balance(fund):
    kim = fund.join("2025-01-01", salary="80000.08", **brought("1000.64", 500))
    before = balances(kim, "2026-12-31")

    kim.book("employer_change", "2025-07-01", new_employer="Exemple SA")
    fund.close_year(2025)

    assert balances(kim, "2026-12-31") == before
    assert kim.show("2025-06-30")["employments"][0]["employer"] == "Beispiel AG"
    assert kim.show("2025-07-01")["employments"][0]["employer"] == "Exemple SA"


def test_unpaid_leave_stops_credits_on_both_of_its_days_but_not_interest(fund):
    kim = fund.join("2025-01-01", **brought(10_000, 10_000))
    kim.book("unpaid_leave", "2025-04-01", end_date="2025-06-30")

    days = ("2025-03-31", "2025-04-01", "2025-06-30", "2025-07-01")
    assert [kim.show(day)["status"] for day in days] == ["active", "on_leave", "on_leave", "active"]
    expected = 10_125 + rounded(share(53_540, 10, 270))
    assert balances(kim, "2025-12-31") == (expected, expected)


def test_unpaid_leave_runs_on_through_a_year_end(fund):
    kim = fund.join("2024-01-01")
    kim.book("unpaid_leave", "2024-11-01", end_date="2025-02-28")

    assert chf(fund.close_year(2024)["contributions"]) == rounded(share(54_275, 10, 300))
    assert chf(fund.close_year(2025)["contributions"]) == rounded(share(53_540, 10, 300))


@pytest.mark.parametrize(
    ("first", "last"), [("2025-06-30", "2025-07-31"), ("2025-03-01", "2025-04-01")]
)
def test_leaves_may_touch_but_not_overlap(fund, first, last):
    kim = fund.join("2025-01-01")
    kim.book("unpaid_leave", "2025-04-01", end_date="2025-06-30")

    with pytest.raises(Refused, match="already on unpaid leave"):
        kim.book("unpaid_leave", first, end_date=last)
    kim.book("unpaid_leave", "2025-03-01", end_date="2025-03-31")
    kim.book("unpaid_leave", "2025-07-01", end_date="2025-07-01")


NEW_YEAR_MOVES = {"plan_change": {"new_plan": "plus"}, "employer_change": {"new_employer": "X AG"}}


@pytest.mark.parametrize("kind", NEW_YEAR_MOVES)
def test_a_move_on_1_january_is_booked_after_the_year_end(fund, kind):
    fund.plan("plus", valid_from="2025-01-01")
    kim = fund.join("2024-01-01")
    fund.close_year(2024)

    kim.book(kind, "2025-01-01", **NEW_YEAR_MOVES[kind])

    assert fund.verify()["ok"]


@pytest.mark.parametrize("kind", NEW_YEAR_MOVES)
def test_a_move_on_1_january_is_reversed_after_the_year_end(fund, kind):
    fund.plan("plus", valid_from="2025-01-01")
    kim = fund.join("2024-01-01")
    before = kim.show("2025-01-01")
    move = kim.book(kind, "2025-01-01", **NEW_YEAR_MOVES[kind])
    fund.close_year(2024)

    kim.reverse(move)

    assert kim.show("2025-01-01") == before
    assert fund.verify()["ok"]
