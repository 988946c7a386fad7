"""What each rule of a plan does to an account."""

import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.fund import Refused, chf

OWN_LIMITS = 'threshold = "10000"\nceiling = "150000"\ndeduction = "12000"\nminimum = "1000"'


@pytest.mark.parametrize(
    ("rules", "salary", "level", "insured", "by_law"),
    [
        (OWN_LIMITS, 10_000, 100, 0, 0),
        (OWN_LIMITS, 10_001, 100, 1_000, 0),
        (OWN_LIMITS, 149_999, 100, 137_999, 64_260),
        (OWN_LIMITS, 150_001, 100, 138_000, 64_260),
        ("deduction_by_level = true", 48_000, 60, 48_000 - 15_876, 21_540),
        ("threshold_by_level = true", 11_340, 50, 0, 0),
        ("threshold_by_level = true", 11_341, 50, 3_780, 0),
        ("ceiling_by_level = true\ndeduction_by_level = true", 50_000, 50, 32_130, 23_540),
        ('deduction_max_pct = "25"', 60_000, 100, 45_000, 33_540),
        ('deduction = { pct = "50", of = "coordination_deduction" }', 80_000, 100, 66_770, 53_540),
    ],
)
def test_a_plan_has_its_own_limits_and_the_shadow_account_the_laws(
    fund, rules, salary, level, insured, by_law
):
    fund.plan("own", f"[salary]\n{rules}", valid_from="2025-01-01")
    kim = fund.join("2025-01-01", plan="own", salary=salary, employment_pct=level)

    assert kim.figure("insured_salary", "2025-12-31") == insured
    assert balances(kim, "2025-12-31") == (chf(insured) / 10, chf(by_law) / 10)


def test_no_plan_insures_more_than_is_earned(fund):
    """Art. 1 para 2 BVG. The plan inherits the law's minimum of 3,780."""
    fund.plan("everyone", '[salary]\nthreshold = "0"\ndeduction = "0"')
    kim = fund.join("2025-01-01", plan="everyone", salary=2_400)

    assert kim.figure("insured_salary", "2025-12-31") == 2_400


@pytest.mark.parametrize(("age", "pct"), [(19, 0), (20, "5.5"), (44, "5.5"), (45, 18)])
def test_a_scale_holds_from_each_age_on(fund, age, pct):
    fund.plan("own", 'savings.credits_pct = { 20 = "5.5", 45 = "18" }', valid_from="2025-01-01")
    kim = fund.join("2025-01-01", plan="own", born=f"{2025 - age}-06-15")

    assert kim.balance("2025-12-31") == rounded(share(53_540, pct))


def test_risk_and_cost_contributions_are_shared_out_and_not_saved(fund):
    fund.plan(
        "full",
        """
        savings = { employee_share_pct = "40" }
        risk = { contribution_pct = { 18 = "1", 25 = "2" }, employee_share_pct = "25" }
        cost = { contribution_pct = "0.5", per_year = "120", employee_share_pct = "0" }
        """,
    )
    fund.join("2025-07-01", plan="full")

    report = fund.close_year(2025)

    assert report["closing_balance"] == "2677.00"
    assert (report["employee_savings"], report["employer_savings"]) == ("1070.80", "1606.20")
    assert (report["employee_risk"], report["employer_risk"]) == ("133.85", "401.55")  # of 535.40
    assert (report["employee_cost"], report["employer_cost"]) == ("0.00", "193.85")  # 133.85 + 60


@pytest.mark.parametrize(("age", "risk"), [(17, "0.00"), (18, "267.70"), (24, "267.70")])
def test_the_young_pay_for_risk_before_they_save(fund, age, risk):
    fund.plan("risk", 'risk.contribution_pct = "1"', valid_from="2025-01-01")
    fund.join("2025-01-01", plan="risk", born=f"{2025 - age}-06-15")

    report = fund.close_year(2025)

    assert (report["employee_risk"], report["closing_balance"]) == (risk, "0.00")


@pytest.mark.parametrize(("covered", "employee"), [("false", "267.70"), ("true", "803.10")])
def test_a_member_who_stays_covered_on_leave_pays_both_shares(fund, covered, employee):
    fund.plan("risk", f'[risk]\ncontribution_pct = "2"\ncovers_unpaid_leave = {covered}')
    fund.join("2025-01-01", plan="risk").book("unpaid_leave", "2025-07-01", end_date="2025-12-31")

    report = fund.close_year(2025)  # half a year costs 535.40

    assert (report["employee_risk"], report["employer_risk"]) == (employee, "267.70")


def test_a_plan_may_go_on_saving_until_70_but_the_shadow_account_does_not(fund):
    fund.plan("late", "savings.after_reference_age = true")
    kim = fund.join("2025-01-01", plan="late", born="1955-06-15")

    assert balances(kim, "2025-12-31") == (rounded(share(53_540, 18, 180)), 0)


@pytest.mark.parametrize(("rate", "interest"), [("0", 0), ("0.5", 500), ("3", 3_000)])
def test_the_boards_rate_never_touches_the_shadow_account(fund, rate, interest):
    fund.plan("own", f'savings.interest_pct = {{ 2025 = "{rate}" }}', valid_from="2025-01-01")
    kim = fund.join("2025-01-01", plan="own", salary=0, **brought(100_000, 40_000))

    fund.close_year(2025)

    assert balances(kim, "2025-12-31") == (100_000 + interest, 40_500)


@pytest.mark.parametrize(("rule", "interim"), [("", 1_250), ('interim_interest_pct = "0.5"', 500)])
def test_the_interim_rate_applies_until_the_board_decides(fund, rule, interim):
    fund.plan("own", f'[savings]\ninterest_pct = {{ 2024 = "3" }}\n{rule}')
    kim = fund.join("2025-01-01", plan="own", salary=0, **brought(100_000, 0))

    assert kim.balance("2025-12-31") == 100_000 + interim
    assert kim.show("2025-12-31")["interim_interest"]
    assert chf(fund.close_year(2025, "--dry-run")["interest"]) == interim
    with pytest.raises(Refused, match="rate for 2025 in plan own is missing"):
        fund.close_year(2025)

    fund.run("set-rate", "own", 2025, "2")

    assert fund.close_year(2025)["interest"] == "2000.00"
    assert not kim.show("2025-12-31")["interim_interest"]


def test_a_plan_without_members_does_not_hold_up_the_year(fund):
    fund.plan("empty", 'savings.interest_pct = { 2024 = "3" }')
    fund.join("2025-01-01")

    assert fund.close_year(2025)["closed"]


@pytest.mark.parametrize(
    ("unit", "credit", "employee", "interest"),
    [
        ("0.01", "5354.53", "2677.27", "12.63"),
        ("0.05", "5354.55", "2677.30", "12.65"),
        ("1.00", "5355.00", "2678.00", "13.00"),
    ],
)
def test_both_accounts_are_rounded_to_the_plans_unit(fund, unit, credit, employee, interest):
    fund.plan("own", f'rounding = "{unit}"', valid_from="2025-01-01")
    fund.join("2025-01-01", plan="own", salary="80005.25", **brought(1_010, 1_010))

    report = fund.close_year(2025)  # exactly 5,354.525 and 12.625

    assert report["contributions"] == report["bvg_contributions"] == credit
    assert report["interest"] == report["bvg_interest"] == interest
    assert report["employee_savings"] == employee


def test_each_version_holds_from_its_date(fund):
    fund.plan("own", 'savings.credits_pct = "20"', valid_from="2025-07-01")
    fund.plan("own", 'savings.credits_pct = "12"', valid_from="2024-01-01")
    fund.join("2024-01-01", plan="own")

    assert fund.close_year(2024)["contributions"] == "6513.00"  # 54,275 x 12%
    assert fund.close_year(2025)["contributions"] == "8566.40"  # 53,540 x (12% + 20%) / 2


def test_a_plan_inherits_what_it_does_not_state_and_follows_its_parents_versions(fund):
    fund.plan("base", '[savings]\ncredits_pct = "12"\ninterest_pct = { 2025 = "2" }')
    fund.plan("child", 'extends = "base"\nsavings.employee_share_pct = "25"')
    fund.plan(
        "base",
        '[savings]\ncredits_pct = "20"\ninterest_pct = { 2025 = "2" }',
        valid_from="2025-07-01",
    )
    fund.join("2025-01-01", plan="child", **brought(10_000, 0))

    report = fund.close_year(2025)

    assert (report["contributions"], report["employee_savings"]) == ("8566.40", "2141.60")
    assert report["interest"] == "200.00"
