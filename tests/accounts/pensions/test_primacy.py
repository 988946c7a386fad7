"""Witzel 2014, 3.3, in closed form. The member joins on 1 January 2025 with n whole years ahead."""

from decimal import Decimal

import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import earner, refusal
from tests.fund import chf

ALPHA, R, GROWTH, SALARY = Decimal("0.01625"), Decimal("0.06"), Decimal("1.03"), 50_000
END = "2025-12-31"


def about(amount, within="0.10"):
    """Years of service are kept in millionths, and each year's amounts in centimes."""
    return pytest.approx(Decimal(amount), abs=Decimal(within))


def annuity(n):
    return (GROWTH**n - 1) / (GROWTH - 1)


def price(years, n, salary=SALARY):
    return years * ALPHA * salary / R / GROWTH**n


def join(fund, n=10, capital=0, options=""):
    fund.plan(
        "primacy",
        f"""
        [retirement]
        conversion_pct = {{ 65 = "6" }}
        [disability]
        basis = "target"
        [primacy]
        accrual_pct = "1.625"
        max_pct = "65"
        interest_pct = "3"
        {options}
        """,
    )
    return earner(fund, born=f"{1959 + n}-12-15", plan="primacy", **brought(capital, 0))


def target(member, on):
    return chf(member.show(on)["employments"][0]["primacy"]["target_pension"])


def test_the_savings_contribution_finances_the_target(fund):
    member = join(fund)

    required = 10 * ALPHA * SALARY / R
    assert target(member, END) == 8_125
    assert member.balance(END) == about(required / annuity(10), "0.01")
    assert member.figure("projected_balance", END) == about(required, "0.01")


def test_a_deposit_buys_years_and_art_16_is_the_capital(fund):
    member = join(fund, capital=100_000)

    shown = member.show(END)

    years = 10 + 100_000 / price(1, 10)
    contribution = (years * ALPHA * SALARY / R - 100_000 * GROWTH**10) / annuity(10)
    capital, primacy = 103_000 + contribution, shown["employments"][0]["primacy"]
    assert chf(primacy["years"]) == about(years, "0.0001")
    assert chf(primacy["years_acquired"]) == about(capital / price(1, 9), "0.0001")
    assert chf(primacy["art16"]) == chf(shown["vested_benefit"]["art15"]) == about(capital)
    assert chf(shown["disability_pension"]) == about(years * ALPHA * SALARY)
    assert chf(shown["spouse_pension"]) == about(years * ALPHA * SALARY * chf("0.6"))


def test_years_can_be_bought_up_to_witzels_65_percent(fund):
    """Forty years at 1.625%."""
    member = join(fund)
    room = member.figure("buy_in_max", END)

    assert room == about(price(30, 9))
    assert "Art. 79b" in refusal(member, "buy_in", END, amount=room + chf("0.01"))
    member.book("buy_in", END, amount=room)
    assert target(member, END) == about(SALARY * chf("0.65"), "0.01")


def test_a_raise_costs_a_single_premium_that_leaves_the_contribution_as_it_was(fund):
    member = join(fund, options='raises = "single_premium"')

    member.book("salary", "2026-01-01", amount=86_460)

    contribution = 10 * ALPHA * SALARY / R / annuity(10)
    expected = (contribution + price(10, 9, salary=10_000)) * GROWTH + contribution
    assert member.balance("2026-12-31") == about(expected)


@pytest.mark.parametrize(("basis", "salaries"), [("final", 120_000), ("average", 110_000)])
def test_the_target_on_the_final_or_the_average_salary_is_paid(fund, basis, salaries):
    member = join(fund, n=2, options=f'salary = "{basis}"')
    member.book("salary", "2026-01-01", amount=86_460)

    member.book("retirement", "2026-12-31")

    assert target(member, "2026-06-30") == ALPHA * salaries
    assert member.figure("pension", "2027-01-01") == about(ALPHA * salaries, "0.01")


def test_the_waiver_saves_on_towards_the_target(fund):
    member = join(fund, n=3)

    member.book("disability", "2026-01-01", degree_pct=100)

    assert member.figure("pension", "2026-01-01") == 3 * ALPHA * SALARY
    assert member.balance("2027-12-31") == about(3 * ALPHA * SALARY / R)
