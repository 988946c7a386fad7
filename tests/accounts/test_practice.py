"""Where the law's text is silent, a plan chooses. Each choice, against pencil and paper."""

from fractions import Fraction

import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.fund import Refused, chf

ACTUAL = '[savings]\ninterest_days = "actual"\n'
MONTH_END = '[savings]\ntransfers_count_from = "month_end"\n'
BIRTHDAY = '[retirement]\nborn_on_first = "birthday"\n'
RATE = Fraction("0.0125")


def test_actual_days_count_on_both_accounts_and_credits_stay_twelfths(fund):
    fund.plan("own", ACTUAL)
    kim = fund.join("2024-01-01", plan="own", **brought(100_000, 40_000))
    kim.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)

    assert balances(kim, "2024-02-29") == tuple(
        each + rounded(each * RATE * 60 / 366) + rounded(share(54_275, 10, 60))
        for each in (100_000, 40_000)
    )
    fund.close_year(2024)
    assert balances(kim, "2024-12-31") == tuple(
        11 * each + rounded(each * RATE * (10 + Fraction(184, 366))) + chf("5427.50")
        for each in (10_000, 4_000)
    )
    assert "x 1.25% x 184/366" in fund.run(
        "show", kim.ahv_number, "--on", "2024-12-31", "--explain"
    )
    fund.verify()


def test_actual_days_count_after_an_exit_and_in_the_minimum_of_art_17(fund):
    fund.plan("own", ACTUAL)
    kim = fund.join("2025-01-01", plan="own", salary=0, **brought(73_000, 73_000))
    kim.book("exit", "2025-01-31")

    assert kim.figure("vested_benefit.art17", "2025-01-31") == chf("73077.50")  # 2.50 a day
    assert kim.balance("2025-02-28") == chf("73077.50") + rounded(
        Fraction("73077.50") * RATE * 28 / 365
    )


def test_a_year_keeps_its_day_count_so_that_it_earns_one_year_of_interest(fund):
    fund.plan("own", ACTUAL)
    fund.plan("own", valid_from="2025-07-01")
    kim = fund.join("2025-01-01", plan="own", salary=0, **brought(80_000, 80_000))

    assert balances(kim, "2025-12-31") == (81_000, 81_000)
    assert kim.balance("2026-01-31") == 81_000 + rounded(share(81_000, "1.25", 30))


@pytest.mark.parametrize("asked_on", ["2025-03-15", "2025-12-31", "2026-02-10"])
@pytest.mark.parametrize(
    ("body", "withdrawn_for", "last_year"),
    [
        (ACTUAL, Fraction(296, 365), Fraction(120, 365)),
        (MONTH_END, Fraction(9, 12), Fraction(4, 12)),
    ],
)
def test_a_projection_earns_what_the_account_will(fund, body, withdrawn_for, last_year, asked_on):
    fund.plan("own", body)
    kim = fund.join("2025-01-01", plan="own", born="1961-04-12", salary=0, **brought(90_000, 0))
    kim.book("divorce_out", "2025-03-10", amount=30_000)

    closing = 60_000 + rounded(RATE * (90_000 - 30_000 * withdrawn_for))
    expected = closing + rounded(Fraction(closing) * RATE * last_year)
    assert kim.figure("projected_balance", asked_on) == kim.balance("2026-04-30") == expected


def test_withdrawals_and_repayments_may_count_from_the_end_of_their_month(fund):
    fund.plan("own", MONTH_END)
    kim = fund.join("2024-01-01", plan="own", salary=0, **brought(96_000, 48_000))
    kim.book("home_withdrawal", "2024-03-10", amount=48_000)
    kim.book("transfer_in", "2024-03-15", amount=7_200, bvg_amount=3_600)
    kim.book("home_repayment", "2024-09-30", amount=12_000)
    kim.book("home_repayment", "2024-10-01", amount=12_000)
    fund.close_year(2024)

    # 1,200 for the year, less 9 months of 50, plus 3 and 2 months of 12.50 and 285 days of 0.25
    interest = 1_200 - 450 + chf("62.50") + chf("71.25")
    assert balances(kim, "2024-12-31") == (79_200 + interest, rounded((79_200 + interest) / 2))
    fund.verify()


@pytest.mark.parametrize("credited_through", [None, "2024-05-17"])
def test_own_contributions_may_earn_interest_from_each_month_end(fund, credited_through):
    fund.plan("own", '[exit]\ncontributions_earn_from = "month_end"\n')
    kim = fund.join("2024-01-01", plan="own", salary=49_725)  # 24,000 insured: 100 a month
    if credited_through:
        fund.credit(credited_through)
    fund.close_year(2024)

    own = 1_200 + rounded(100 * RATE * sum(range(12)) / 12)
    assert own == chf("1206.88")
    assert kim.figure("vested_benefit.art17", "2024-12-31") == rounded(own * chf("1.76"))
    assert kim.balance("2024-12-31") == 2_400
    fund.verify()


@pytest.mark.parametrize(
    ("body", "born", "sex", "first_day"),
    [
        ("", "1960-07-01", "m", "2025-08-01"),
        (BIRTHDAY, "1960-07-01", "m", "2025-07-01"),
        (BIRTHDAY, "1960-07-02", "m", "2025-08-01"),
        (BIRTHDAY, "1961-01-01", "m", "2026-01-01"),
        (BIRTHDAY, "1961-03-01", "f", "2025-06-01"),
        ("", "1941-05-20", "f", "2004-06-01"),
        ("[retirement]\nage_of_women_1939_to_1941 = 62", "1941-05-20", "f", "2003-06-01"),
        ("[retirement]\nage_of_women_1939_to_1941 = 62", "1942-05-20", "f", "2006-06-01"),
    ],
)
def test_the_first_day_of_the_pension(fund, body, born, sex, first_day):
    fund.plan("own", body)
    kim = fund.join("2002-01-01", plan="own", born=born, sex=sex)

    assert kim.show("2002-12-31")["retirement_date"] == first_day


@pytest.mark.parametrize(
    ("body", "born", "sex", "year", "credit", "interest", "conversion"),
    [
        (BIRTHDAY, "1960-07-01", "m", 2025, share(53_540, 18, 180), 625, "6.8"),
        (
            "[retirement]\nage_of_women_1939_to_1941 = 62",
            *("1941-06-20", "f", 2003, share(75_960 - 25_320, 18, 180), 1_625, "7.2"),
        ),
    ],
)
def test_saving_ends_and_the_full_rate_applies_at_the_plans_reference_age(
    fund, body, born, sex, year, credit, interest, conversion
):
    fund.plan("own", body)
    kim = fund.join(f"{year}-01-01", plan="own", born=born, sex=sex, **brought(100_000, 100_000))
    pension = rounded(share(100_000 + interest + rounded(credit), conversion))

    assert kim.figure("projected_pension", f"{year}-02-01") == pension
    assert kim.balance(f"{year}-12-31") == 100_000 + 2 * interest + rounded(credit)
    assert f"was reached on {year}-06-30" in str(fund.json("work-list", "--on", f"{year}-07-01"))
    with pytest.raises(Refused, match=f"can enter until {year}-06-30"):
        fund.join(f"{year}-07-01", plan="own", born=born, sex=sex)

    kim.book("retirement", f"{year}-06-30")
    fund.close_year(year)
    assert kim.figure("pension", f"{year}-07-01") == pension
    fund.verify()


def test_a_later_version_does_not_move_a_reference_age_that_has_passed(fund):
    fund.plan("own")
    fund.plan("own", BIRTHDAY, valid_from="2025-01-01")
    older = fund.join("2024-01-01", plan="own", born="1959-07-01")
    younger = fund.join("2024-01-01", plan="own", born="1961-07-01")

    assert older.show("2025-06-30")["retirement_date"] == "2024-08-01"
    assert younger.show("2025-06-30")["retirement_date"] == "2026-07-01"


@pytest.mark.parametrize("body", [ACTUAL, MONTH_END])
def test_a_technical_rate_needs_the_usual_interest(fund, body):
    with pytest.raises(Refused, match=r"savings\.\w+: the tariff of \[primacy\] needs the default"):
        fund.plan("own", body + '[primacy]\naccrual_pct = "1"\nmax_pct = "40"\ninterest_pct = "2"')
