from decimal import Decimal

import pytest

from tests.accounts.arithmetic import brought, rounded
from tests.accounts.pensions.files import (
    amounts,
    earner,
    of_dependants,
    refusal,
    relative,
    warnings,
)
from tests.fund import Refused, chf

START = "2025-01-01"


def parts(member, on, name):
    """The active part's figure, and the passive part's."""
    found = sorted(member.show(on)["employments"], key=lambda each: each["passive"])
    return [Decimal(each[name]) for each in found]


def test_witzels_disability_pension(fund, reference_table):
    fund.plan(
        "extended",
        """
        rounding = "1.00"
        [salary]
        ceiling = "max_insurable_salary"
        deduction = "24570"
        [retirement]
        conversion_pct = { 64 = "7", 65 = "7" }
        """,
    )
    for row in reference_table("cases/witzel-2014/disability_pension.csv"):
        # The last credit is at 64 for a woman of this cohort, and at 65 for a man.
        sex = "f" if row["last_credit_age"] == "64" else "m"
        salary, capital = int(row["coordinated_salary_chf"]) + 24_570, row["savings_chf"]
        member = earner(
            fund, 2014, born="1959-12-15", sex=sex, salary=salary, plan="extended",
            **brought(capital, 0),
        )  # fmt: skip

        member.book("disability", "2014-01-01", degree_pct=100)

        assert member.figure("pension", "2014-01-01") == chf(row["disability_pension_chf"])


@pytest.mark.parametrize(
    ("scale", "degree", "pension"),
    [
        ('"law"', 40, 4_250),
        ('"law"', 49, 8_075),
        ('"law"', 69, 11_730),
        ('"law"', 70, 17_000),
        ('"quarter"', 60, 12_750),
        ('"quarter"', 59, 10_030),  # the law's 59% is the floor
        ('"proportional"', 25, 4_250),
        ('{ 20 = "30", 50 = "100" }', 20, 5_100),
    ],
)
def test_the_pension_follows_the_scale(fund, scale, degree, pension):
    fund.plan("own", f"[disability]\nscale = {scale}")
    member = earner(fund, plan="own")

    member.book("disability", START, degree_pct=degree)

    assert member.figure("pension", START) == pension


def test_what_gives_no_pension_is_refused(fund):
    member = earner(fund)
    member.book("exit", "2025-03-31")

    assert "at 40% (Art. 23" in refusal(member, "disability", START, degree_pct="39.9")
    assert "not insured on 2025-05-01" in refusal(member, "disability", "2025-05-01", degree_pct=80)
    member.book("disability", "2026-04-30", degree_pct=80, start_date="2025-04-30")
    assert member.show("2026-04-30")["status"] == "disabled"


@pytest.mark.parametrize(
    ("basis", "salary_pct", "pension"),
    [
        ("salary", 40, 20_000),
        ("salary", 10, 6_120),
        ("greater", 40, 20_000),
        ("greater", 10, 17_000),
    ],
)
def test_a_share_of_the_salary_is_never_below_the_bvg_pension(fund, basis, salary_pct, pension):
    fund.plan("own", f'[disability]\nbasis = "{basis}"\nsalary_pct = "{salary_pct}"')
    member = earner(fund, plan="own", opening_bvg_balance=0)

    member.book("disability", START, degree_pct=100)

    assert member.figure("pension", START) == pension


def test_a_half_pension_halves_the_capital_and_the_limits(fund):
    member = earner(fund)
    relative(member, "child", "2015-05-05")

    member.book("disability", START, degree_pct=50)
    member.book("salary", START, amount=30_000)

    assert parts(member, "2025-12-31", "insured_salary") == [30_000 - 13_230, 25_000]
    # Each has 80,000 with 1,000 of interest, and 18% of its salary.
    assert parts(member, "2025-12-31", "balance") == [chf("84018.60"), 85_500]
    assert parts(member, "2025-12-31", "employee_contribution") == [chf("1509.30"), 0]
    assert of_dependants(member, START) == [1_700]


def test_a_change_of_degree_and_a_recovery_lose_nothing(fund):
    member = earner(fund)
    member.book("disability", START, degree_pct=50)
    member.book("disability", "2025-07-01", degree_pct=70)
    member.book("recovery", "2026-01-01")
    fund.close_year(2025)

    days = ("2025-06-30", "2025-07-01", "2026-01-01")
    assert [member.figure("pension", day) for day in days] == [8_500, 17_000, 0]
    assert member.balance("2025-12-31") == 171_000
    assert member.show("2026-01-01")["status"] == "active"
    fund.verify()


def test_the_pension_waits_for_the_plans_period_and_for_the_end_of_pay(fund):
    fund.plan("waits", '[disability]\nbasis = "salary"\nsalary_pct = "40"\nwaiting_months = 18')
    waiting, paid, unknown = (earner(fund, plan="waits") for _ in range(3))

    waiting.book("disability", "2026-02-01", degree_pct=100, start_date="2025-02-01")
    paid.book(
        "disability", "2026-02-01", degree_pct=100, start_date="2025-02-01", end_date="2026-09-30"
    )

    assert [waiting.figure("pension", day) for day in ("2026-07-31", "2026-08-01")] == [0, 20_000]
    assert [paid.figure("pension", day) for day in ("2026-09-30", "2026-10-01")] == [0, 20_000]
    assert "waits 18 months" in warnings(unknown, "disability", START, "--degree-pct", 100)


def test_pay_lost_to_the_incapacity_does_not_lower_the_pension(fund):
    fund.plan("own", '[disability]\nbasis = "salary"\nsalary_pct = "40"')
    member, unbooked = earner(fund, plan="own"), earner(fund, plan="own")
    member.book("incapacity", "2025-02-01", degree_pct=100)
    for each in (member, unbooked):
        each.book("salary", "2025-06-01", amount=30_000)

    member.book("disability", "2026-02-01", degree_pct=100)

    assert member.figure("pension", "2026-02-01") == 20_000
    assert parts(member, "2026-02-01", "insured_salary") == [0, 50_000]
    options = "--degree-pct", 100, "--start-date", "2025-02-01"
    assert "book the incapacity" in warnings(unbooked, "disability", "2026-02-01", *options)


def test_contributions_are_waived_after_three_months_and_the_saving_goes_on(fund):
    member = earner(fund)

    member.book("incapacity", "2025-04-01", degree_pct=100)

    explained = fund.run("show", member.ahv_number, "--on", "2025-12-31", "--explain")
    relief = explained.split("contributions borne by the fund")[1].split("\n\n")[0]
    assert relief.count("2'250.00") >= 2  # each side's half of six months
    assert member.balance("2025-12-31") == 171_000


@pytest.mark.parametrize(
    ("lifelong", "rate", "pension"),
    [
        ("true", "6", 20_000),
        ("false", "6", 24_840),  # (400,000 + 5,000 + 9,000) x 6%
        ("false", "2", 14_382),  # the BVG floor: (200,000 + 2,500 + 9,000) x 6.8%
    ],
)
def test_the_pension_from_the_reference_age_is_the_projected_one(fund, lifelong, rate, pension):
    fund.plan(
        "own",
        f"""
        [retirement]
        conversion_pct = {{ 65 = "{rate}" }}
        [disability]
        basis = "salary"
        salary_pct = "40"
        lifelong = {lifelong}
        """,
    )
    member = earner(fund, born="1960-12-15", plan="own", **brought(400_000, 200_000))

    member.book("disability", START, degree_pct=100)

    assert member.figure("projected_pension", "2025-03-31") == pension
    assert amounts(member, "2026-01-01", "pension", "balance") == (pension, 0)
    assert member.show("2026-01-01")["status"] == "retired"


@pytest.mark.parametrize(("income", "cut"), [(51_600, 0), (51_606, 6), (90_000, 20_400)])
def test_pensions_and_other_income_stay_within_90_percent(fund, income, cut):
    member = earner(fund)
    relative(member, "child", "2015-05-05")
    member.book("disability", START, degree_pct=100)

    member.book("other_income", START, salary=80_000, amount=income)

    assert member.figure("pension", START) == 17_000 - cut * 5 // 6
    assert of_dependants(member, START) == [3_400 - cut // 6]


@pytest.mark.parametrize(("accident", "cut"), [("no", 0), ("yes", 1_492)])
def test_after_the_reference_age_only_an_accident_pension_cuts(fund, accident, cut):
    member = earner(fund, born="1960-12-15")  # (160,000 + 9,000) x 6.8% = 11,492
    member.book("disability", START, degree_pct=100)

    member.book("other_income", START, salary=80_000, amount=62_000, accident=accident)

    assert [member.figure("pension_cut", day) for day in (START, "2026-01-01")] == [1_492, cut]


def test_a_second_disability_is_not_cut_for_the_income_of_the_first(fund):
    member = earner(fund)
    member.book("disability", START, degree_pct=100)
    member.book("other_income", START, salary=80_000, amount=70_000)
    member.book("recovery", "2025-07-01")

    member.book("disability", "2026-01-01", degree_pct=100)

    assert amounts(member, "2026-01-01", "pension", "pension_cut") == (17_136, 0)


def test_a_late_salary_corrects_a_running_pension(fund):
    member = earner(fund)
    member.book("disability", "2026-01-01", degree_pct=100)
    fund.close_year(2025)

    member.book("salary", START, amount=86_460)

    expected = rounded((162_000 + 10 * 10_800) * Decimal("0.068"))
    assert member.figure("pension", "2026-06-30") == expected
    fund.verify()


def test_a_degree_below_the_scale_makes_the_member_active_again(fund):
    member = earner(fund)
    member.book("disability", START, degree_pct=50)

    member.book("disability", "2026-01-01", degree_pct=39)

    assert member.show("2026-01-01")["status"] == "active"
    assert member.figure("pension", "2026-01-01") == 0


def test_a_fully_disabled_member_has_nothing_to_retire_on_or_to_buy(fund):
    member = earner(fund, born="1961-06-15")
    member.book("disability", "2025-03-01", degree_pct=100)

    assert "fully disabled" in refusal(member, "retirement", "2025-09-30")
    assert "fully disabled" in refusal(member, "retirement", "2026-06-30", capital_pct=25)
    assert member.figure("buy_in_max", "2026-08-01") == 0


def test_a_recovery_after_the_exit_gives_at_least_the_legal_vested_benefit(fund):
    fund.plan("lean", '[savings]\ncredits_pct = "0"\ninterest_pct = { 2025 = "0", 2026 = "0" }')
    kim = fund.join(START, born="1985-04-12", plan="lean", salary=80_000)
    kim.book("disability", "2025-01-02", degree_pct=100)
    kim.book("exit", "2025-06-30")

    kim.book("recovery", "2026-01-01")

    # The plan saved nothing; the law credited 10% of 53,540 in 2025. Then one day at 1.25%.
    assert kim.figure("vested_benefit.amount", "2026-01-01") == chf("5354.19")
    assert kim.bvg_balance("2026-01-01") == chf("5354.19")


def test_a_fully_disabled_member_cannot_buy_in(fund):
    kim = fund.join(START, born="1961-06-15")
    kim.book("disability", "2025-03-01", degree_pct=100)

    with pytest.raises(Refused, match="no active part"):
        kim.book("buy_in", "2026-08-01", amount=1_000)


def test_cover_outlasts_a_fall_to_the_threshold_by_a_month(fund):
    member, later = earner(fund), earner(fund)
    for each, day in ((member, "2025-07-31"), (later, "2025-08-01")):
        each.book("salary", "2025-07-01", amount=22_680)
        each.book("disability", day, degree_pct=100)

    # Seven months of interest and half a year's credit, then ten years less seven months
    capital = 160_000 + chf("1166.67") + 4_500
    assert member.figure("pension", "2025-08-01") == rounded((capital + 84_750) * chf("0.068"))
    assert later.figure("pension", "2025-08-01") == rounded(capital * chf("0.068"))


def test_cover_also_outlasts_a_rise_of_the_threshold(fund):
    member = fund.join("2024-12-01", born="1969-12-15", salary=22_500)

    # 3,675 insured: December's credit of 55.13 earns 0.06, and 119 months of credits are to come
    capital = chf("55.19")
    ahead = rounded(3_675 * chf("0.18") * 119 / 12)
    assert member.figure("disability_pension", "2025-01-31") == rounded(
        (capital + ahead) * chf("0.068")
    )
    assert member.figure("disability_pension", "2025-02-01") == rounded(capital * chf("0.068"))
