from decimal import Decimal

import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import (
    amounts,
    earner,
    holding,
    of_dependants,
    refusal,
    relative,
)
from tests.fund import chf

DAY, AFTER, AT_65 = "2025-06-30", "2025-07-01", "1960-06-15"
ALL_CAPITAL = '[retirement]\ncapital_max_pct = "100"'


def test_witzels_enveloping_conversions(fund, reference_table):
    fund.plan("enveloping", '[retirement]\nconversion_pct = { 65 = "6.16" }')
    for row in reference_table("cases/witzel-2014/conversion_enveloping.csv"):
        capital = row["total_savings_chf"], row["mandatory_savings_chf"]
        member = holding(fund, "2010-06-30", "1945-06-15", *capital, plan="enveloping")
        compared = {each["benefit"]: each for each in member.show("2010-06-30")["comparison"]}

        member.book("retirement", "2010-06-30")

        assert chf(compared["projected_pension"]["plan"]) == chf(row["fund_pension_chf"])
        assert amounts(member, "2010-07-01", "pension", "bvg_pension") == (
            chf(row["pension_paid_chf"]),
            chf(row["bvg_pension_chf"]),
        )


def test_witzels_split_conversions(fund, reference_table):
    fund.plan(
        "split",
        """
        [retirement]
        split = true
        conversion_pct = { 65 = "5.835" }
        women_conversion_pct = { 64 = "5.356" }
        """,
    )
    for row in reference_table("cases/witzel-2014/conversion_split.csv"):
        year, mandatory = 1945 + int(row["age"]), int(row["mandatory_savings_chf"])
        capital = mandatory + int(row["extra_savings_chf"]), mandatory
        day = f"{year}-06-30"
        member = holding(fund, day, "1945-06-15", *capital, plan="split", sex=row["sex"][0])

        member.book("retirement", day)

        assert member.figure("pension", f"{year}-07-01") == chf(row["pension_paid_chf"])


@pytest.mark.parametrize(
    ("born", "sex", "rate"),
    [
        ("1962-06-30", "m", "6.4"),  # 63
        ("1960-12-15", "m", "6.7"),  # 64 and 6 months
        ("1961-03-15", "f", "6.8"),  # 64 and 3 months, the reference age of her cohort
        ("1955-06-01", "m", "7.8"),  # 70
    ],
)
def test_the_rate_moves_by_the_month_from_the_reference_age(fund, born, sex, rate):
    member = holding(fund, DAY, born, sex=sex)

    member.book("retirement", DAY)

    assert member.figure("pension", AFTER) == 4_000 * Decimal(rate)
    assert member.show(AFTER)["retirement_date"] == AFTER


@pytest.mark.parametrize(
    ("born", "limit"), [("1962-07-01", "from 2025-07-01"), ("1955-05-31", "to 2025-05-31")]
)
def test_retirement_is_refused_before_63_and_after_70(fund, born, limit):
    member = fund.join("2020-01-01", born=born)

    message = refusal(member, "retirement", DAY)

    assert limit in message
    assert "Art. 13 para 2" in message


def test_before_2024_only_the_plan_gives_an_early_retirement(fund):
    fund.plan("early", '[retirement]\nearliest_age = 58\nconversion_pct = { 60 = "5", 65 = "6" }')
    by_law = holding(fund, "2022-06-30", "1959-01-15")
    by_plan = holding(fund, "2022-06-30", "1964-06-30", 400_000, 0, plan="early")

    assert "from 2023-12-31" in refusal(by_law, "retirement", "2022-06-30")
    assert "from 2022-06-30" in refusal(by_plan, "retirement", "2022-06-29")
    by_plan.book("retirement", "2022-06-30")
    assert by_plan.figure("pension", "2022-07-01") == 18_400  # 5% less two steps of 0.2


def test_a_quarter_of_the_bvg_capital_can_be_cashed(fund):
    member = holding(fund, DAY, AT_65)

    message = refusal(member, "retirement", DAY, amount="50000.01")
    member.book("retirement", DAY, amount=50_000)

    assert "50'000.00" in message
    assert "Art. 37 para 2" in message
    assert amounts(member, AFTER, "due", "pension", "bvg_pension") == (50_000, 23_800, 11_900)


def test_capital_is_at_least_the_bvg_capital_that_it_uses_up(fund):
    fund.plan("lean", f'{ALL_CAPITAL}\n[savings]\ncredits_pct = {{ 25 = "9" }}')
    member = fund.join("2025-01-01", born=AT_65, salary=76_460, plan="lean")

    member.book("retirement", DAY, capital_pct=100)

    assert amounts(member, AFTER, "due", "pension", "balance") == (4_500, 0, 0)


def test_capital_is_refused_without_the_spouses_consent(fund):
    member = holding(fund, DAY, AT_65)
    member.book("marriage", "2025-02-01")

    assert "Art. 37a" in refusal(member, "retirement", DAY, amount=1_000, consent="no")


def test_only_a_pension_below_a_tenth_of_the_minimum_ahv_pension_can_be_cashed_whole(fund):
    fund.plan("six", '[retirement]\nconversion_pct = { 65 = "6" }')
    small, not_small = (holding(fund, DAY, AT_65, each, 0, plan="six") for each in (25_199, 25_200))

    small.book("retirement", DAY, capital_pct=100)

    assert amounts(small, AFTER, "due", "pension") == (25_199, 0)
    assert "Art. 37 para 2" in refusal(not_small, "retirement", DAY, capital_pct=100)


def test_a_small_step_of_a_large_pension_is_no_small_pension(fund):
    member = holding(fund, DAY, AT_65, 100_000, 100_000)

    assert "5'000.00" in refusal(member, "retirement", DAY, degree_pct=20, capital_pct=100)


def test_a_partial_step_is_at_least_a_fifth_and_needs_the_salary_to_fall(fund):
    member = holding(fund, DAY, "1961-06-15")

    assert "at least 20%" in refusal(member, "retirement", DAY, degree_pct="19.9")
    assert "8'000.00" in refusal(member, "retirement", DAY, degree_pct=20, salary="8000.01")
    member.book("retirement", DAY, degree_pct=20, salary=8_000)

    assert member.show(AFTER)["status"] == "partly_retired"
    assert member.figure("pension", AFTER) == 5_280  # 80,000 x 6.6%


def test_the_third_step_is_the_last(fund):
    member = holding(fund, DAY, "1961-06-15")
    member.book("retirement", DAY, degree_pct=20)
    member.book("retirement", "2025-08-31", degree_pct=10)

    assert "3 steps" in refusal(member, "retirement", "2025-10-31", degree_pct=10)
    member.book("retirement", "2025-10-31")
    assert amounts(member, "2025-11-01", "balance", "bvg_balance") == (0, 0)


def test_capital_can_be_drawn_in_three_calendar_years(fund):
    fund.plan("steps", f"{ALL_CAPITAL}\nsteps = 6\nearliest_age = 58")
    member = holding(fund, "2022-06-30", "1961-06-15", plan="steps")
    for day in ("2022-06-30", "2023-06-30", "2024-03-31", "2024-06-30"):
        member.book("retirement", day, degree_pct=20, amount=1_000)

    assert "2022, 2023, 2024" in refusal(member, "retirement", DAY, amount=1_000)


def test_a_retirees_child_draws_a_fifth_until_the_month_of_its_18th_birthday(fund):
    member = holding(fund, DAY, AT_65)
    relative(member, "child", "2008-03-10")

    member.book("retirement", DAY)

    paid = [of_dependants(member, day) for day in (AFTER, "2026-03-31", "2026-04-01")]
    assert paid == [[5_440], [5_440], [0]]


def test_a_late_transfer_corrects_a_running_pension_and_the_childs(fund):
    member = holding(fund, DAY, AT_65)
    relative(member, "child", "2015-03-10")
    member.book("retirement", DAY)
    fund.close_year(2025)

    member.book("transfer_in", "2025-03-30", amount=32_000, bvg_amount=0)

    assert member.figure("pension", "2026-06-30") == chf("29382.80")  # 432,100 x 6.8%
    assert of_dependants(member, "2026-06-30") == [chf("5876.56")]
    fund.verify()


@pytest.mark.parametrize(
    ("plan", "asked"),
    [
        ("", "2025-01-01"),
        ("", "2025-08-17"),
        ('rounding = "1.00"\n[savings]\ncredits_pct = { 25 = "21.5" }', "2025-12-31"),
    ],
)
def test_a_projection_comes_true_when_nothing_changes(fund, plan, asked):
    fund.plan("own", plan)
    member = fund.join("2025-01-01", born="1961-09-20", plan="own", **brought(312_345, 201_234))
    projected = amounts(member, asked, "projected_balance", "projected_pension")

    member.book("retirement", "2026-09-30")

    assert projected == (member.balance("2026-09-30"), member.figure("pension", "2026-10-01"))


def test_the_projected_and_insured_figures(fund):
    member = earner(fund)
    growth = Decimal("1.0125")
    expected = 160_000 * growth**10 + 9_000 * (growth**10 - 1) / (growth - 1)

    shown = member.show("2025-12-31")

    assert abs(chf(shown["projected_balance"]) - expected) < chf("0.05")
    assert abs(chf(shown["projected_pension"]) - expected * Decimal("0.068")) < chf("0.01")
    assert shown["retirement_date"] == "2035-01-01"
    # (160,000 + 2,000 of interest + 10 x 9,000) x 6.8%, then 60% and 20% of it
    insured = [shown[name] for name in ("disability_pension", "spouse_pension", "child_pension")]
    assert insured == ["17136.00", "10281.60", "3427.20"]


def test_a_projection_leaves_out_the_rest_of_an_unpaid_leave(fund):
    member = earner(fund, born="1961-12-15")

    member.book("unpaid_leave", "2025-07-01", end_date="2026-03-31")

    # (162,000 + 4,500) x 1.0125 + 6,750
    assert member.figure("projected_balance", "2025-08-01") == chf("175331.25")
