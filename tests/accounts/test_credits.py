import pytest

from tests.accounts.arithmetic import balances, rounded, share
from tests.fund import Refused, chf


@pytest.mark.parametrize(
    ("entry", "on", "days"),
    [
        ("2025-01-01", "2025-12-31", 360),
        ("2025-07-01", "2025-12-31", 180),
        ("2025-01-01", "2025-02-28", 60),
        ("2025-03-16", "2025-03-16", 1),
        ("2025-02-28", "2025-12-31", 303),
        ("2025-12-31", "2025-12-31", 0),
    ],
)
def test_credits_run_from_the_start_of_the_entry_to_the_end_of_the_day(fund, entry, on, days):
    credit = rounded(share(53_540, 10, days))

    assert balances(fund.join(entry), on) == (credit, credit)


@pytest.mark.parametrize(
    ("salary", "insured"),
    [("22680", 0), ("22680.01", 3_780), ("90719", 64_259), ("90721", 64_260)],
)
def test_a_part_year_tests_the_annual_salary_against_the_limits(fund, salary, insured):
    shown = fund.join("2025-10-01", salary=salary).show("2025-12-31")

    assert chf(shown["insured_salary"]) == chf(shown["bvg_salary"]) == insured
    assert chf(shown["balance"]) == rounded(share(insured, 10, 90))


def test_a_rising_threshold_ends_the_cover_of_an_unchanged_salary(fund):
    kim = fund.join("2024-01-01", salary=22_500)  # above 22,050, but not above 22,680

    assert kim.balance("2024-12-31") == chf("367.50")
    assert kim.figure("insured_salary", "2025-01-01") == 0
    assert kim.balance("2025-12-31") == chf("367.50") + chf("4.59")


@pytest.mark.parametrize(
    ("born", "pct"), [("2001-01-01", 0), ("2000-12-31", 7), ("1991-01-01", 7), ("1990-12-31", 10)]
)
def test_the_rate_follows_the_calendar_year_minus_the_birth_year(fund, born, pct):
    assert fund.join("2025-01-01", born=born).balance("2025-12-31") == rounded(share(53_540, pct))


def test_cover_begins_on_1_january_after_the_17th_birthday(fund):
    kim = fund.join("2024-08-01", born="2007-12-31")

    assert kim.figure("bvg_salary", "2024-12-31") == 0
    assert kim.figure("bvg_salary", "2025-01-01") == 53_540


@pytest.mark.parametrize(
    ("born", "sex", "days", "pension_from"),
    [("1960-06-01", "m", 180, "2025-07-01"), ("1961-01-15", "f", 120, "2025-05-01")],
)
def test_credits_end_at_the_reference_age_and_interest_goes_on(fund, born, sex, days, pension_from):
    kim = fund.join("2025-01-01", born=born, sex=sex)
    credit = rounded(share(53_540, 18, days))

    assert kim.show("2025-01-01")["retirement_date"] == pension_from
    assert balances(kim, "2025-12-31") == (credit, credit)
    assert kim.balance("2026-12-31") == credit + rounded(share(credit, "1.25"))


def test_the_years_credit_is_rounded_once(fund):
    kim = fund.join("2025-01-01", salary="80000.08")
    kim.book("salary", "2025-07-01", amount="90000.08")

    # 2,677.004 + 3,177.004: each half alone would round down.
    assert kim.balance("2025-12-31") == chf("5854.01")


def test_the_employees_share_is_rounded_and_the_employer_pays_the_rest(fund):
    fund.join("2025-01-01", salary="80000.10")  # a credit of 5,354.01

    report = fund.close_year(2025)

    assert (report["employee_savings"], report["employer_savings"]) == ("2677.01", "2677.00")


def test_twelve_monthly_credits_add_up_to_the_year(fund):
    kim = fund.join("2025-01-01", salary=80_001)
    last_days = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
    total = employee = 0

    for month, day in enumerate(last_days, 1):
        report = fund.credit(f"2025-{month:02}-{day}")
        total += chf(report["contributions"])
        employee += chf(report["employee_savings"])
        assert total == rounded(share(53_541, 10, 30 * month))

    assert (total, employee) == (chf("5354.10"), chf("2677.05"))
    assert len(kim.events("posted")) == 12
    assert fund.close_year(2025)["contributions"] == "5354.10"


def test_crediting_posts_no_interest_and_changes_no_figure(fund):
    kim = fund.join("2025-01-01", opening_balance=10_000, opening_bvg_balance=10_000)
    before = kim.show("2025-09-30")

    fund.credit("2025-06-30")

    assert chf(fund.verify()["posted_balance"]) == 10_000 + 2_677
    assert kim.show("2025-09-30") == before


def test_crediting_again_or_to_an_earlier_day_or_as_a_dry_run_posts_nothing(fund):
    fund.join("2025-01-01")
    fund.credit("2025-06-30")
    events = fund.event_count()

    assert fund.credit("2025-06-30")["contributions"] == "0.00"
    assert fund.credit("2025-03-31")["contributions"] == "0.00"
    assert fund.credit("2025-09-30", "--dry-run")["contributions"] == "1338.50"
    assert fund.event_count() == events


def test_a_lower_salary_reported_after_crediting_takes_the_excess_back(fund):
    kim = fund.join("2025-01-01")
    fund.credit("2025-06-30")

    kim.book("salary", "2025-04-01", amount=20_000)

    assert fund.verify()["posted_balance"] == "1338.50"  # 5,354 x 90/360


def test_next_years_credits_can_only_be_previewed(fund):
    fund.join("2026-01-01")

    with pytest.raises(Refused, match="2027 has not begun"):
        fund.credit("2027-01-31")
