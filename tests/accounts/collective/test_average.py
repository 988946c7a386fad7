"""Members of an average-contribution plan: 12%, and a pension of 100% less 1.5% a year of age."""

import pytest

from tests.accounts.collective.conftest import AVERAGE, part
from tests.fund import Refused, chf


def paid(fund, year):
    report = fund.close_year(year)
    return chf(report["employee_savings"]), chf(report["employer_savings"])


def test_the_pension_rate_is_fixed_at_entry(fund, average):
    anna = average(24)
    fund.plan("average", AVERAGE + 'base_rate_pct = "110"', valid_from="2003-01-01")

    figures = anna.show("2005-12-31")

    assert figures["employments"][0]["average"] == {
        "entry_age": 24,
        "years": 6,
        "pension_rate_pct": "64",
        "paid_in": "72000.00",
        "bought_pension": "0.00",
    }
    assert figures["projected_pension"] == figures["disability_pension"] == "64000.00"
    assert (figures["spouse_pension"], figures["child_pension"]) == ("38400.00", "12800.00")
    assert figures["projected_balance"] == "800000.00"  # 64,000 x 12.5
    assert average(24, 2004).figure("projected_pension", "2004-01-01") == 74_000


def test_the_exit_scale_turns_from_contributions_to_the_reserve(average):
    anna = average(30)

    assert anna.balance("2000-06-30") == 6_000
    assert anna.balance("2009-12-31") == 120_000 * chf("1.10")
    assert anna.balance("2014-12-31") == 180_000 * chf("1.15")
    # At 50, A is 7.7 and a is 10.8.
    assert anna.balance("2019-12-31") == 55_000 * chf("7.7") - 12_000 * chf("10.8")


def test_art_16_fzg_holds_where_the_reserve_is_lower(average):
    anna = average(20)

    # At 40 the reserve is 70,000 x 4.5 - 12,000 x 18 = 99,000.
    assert anna.balance("2019-12-31") == 70_000 * 20 * chf("4.5") / 45


def test_an_exit_is_never_below_art_17_fzg(average):
    anna = average(20)
    anna.book("exit", "2019-12-31")

    at_exit = part(anna, "2020-01-01")["at_exit"]

    # Her own 120,000 earn interest and a surcharge of 80%.
    assert chf(at_exit["art15"]) == 140_000
    assert chf(at_exit["amount"]) == chf(at_exit["art17"]) > 120_000 * chf("1.8")
    assert anna.balance("2020-12-31") > chf(at_exit["amount"])


def test_a_benefit_raised_to_art_17_fzg_is_posted_and_earns_interest(fund, average):
    fund.plan("average", AVERAGE + '[savings]\nemployee_share_pct = "70"')
    anna = average(30, 2018)
    anna.book("exit", "2019-12-31")

    fund.close_year(2020)

    at_exit = part(anna, "2020-01-01")["at_exit"]
    assert chf(at_exit["amount"]) == chf(at_exit["art17"]) > chf(at_exit["art15"])
    assert anna.balance("2020-12-31") == round(chf(at_exit["amount"]) * chf("1.01"), 2)
    assert fund.verify()["ok"]


def test_a_late_entry_and_a_raise_are_charged_with_the_contributions(fund, average):
    anna = average(40)
    anna.book("salary", "2001-01-01", amount=105_000)

    assert paid(fund, 2000) == ((12_000 + 36_000) / 2,) * 2
    assert paid(fund, 2001) == ((12_600 + 5_000) / 2,) * 2
    assert anna.balance("2001-12-31") == (48_000 + 17_600) * chf("1.02")
    assert anna.figure("projected_pension", "2001-12-31") == 42_000


@pytest.mark.parametrize(("age", "day"), [(25, "2005-01-01"), (40, "2000-07-01")])
def test_a_raise_is_free_until_30_and_in_the_first_year(fund, average, age, day):
    anna = average(age)
    before = chf(part(anna, day)["average"]["paid_in"])

    anna.book("salary", day, amount=130_000)

    assert chf(part(anna, day)["average"]["paid_in"]) - before == 10  # one day's 12% of 30,000


def test_what_a_member_brings_pays_the_buy_in_and_then_buys_pension(fund, average):
    anna = average(40, opening_balance=81_000, opening_bvg_balance=0)

    assert paid(fund, 2000) == (6_000, 6_000)
    assert anna.figure("projected_pension", "2000-12-31") == 40_000 + 45_000 / chf("4.5")


def test_a_member_who_is_taken_over_keeps_the_rate_of_the_original_entry(average):
    anna = average(
        40, opening_balance=132_000, opening_bvg_balance=0, original_entry_date="1990-01-01"
    )

    assert anna.figure("projected_pension", "2000-01-01") == 55_000
    assert anna.balance("2000-12-31") == 132_000 * chf("1.11")


def test_deposits_buy_pension_and_withdrawals_cost_it(average):
    anna = average(30)
    # Against an entry at 20, 15,000 are missing.
    assert anna.figure("buy_in_max", "2009-12-31") == 15_000 * chf("4.5")

    anna.book("transfer_in", "2009-12-31", amount=9_000, bvg_amount=0)
    anna.book("surplus", "2009-12-31", amount=450)
    anna.book("home_withdrawal", "2009-12-31", amount=45_000, consent="yes")

    assert anna.balance("2009-12-31") == 132_000 + 9_450 - 45_000
    assert anna.figure("projected_pension", "2009-12-31") == 55_000 + 2_100 - 10_000


def test_a_lower_salary_leaves_a_paid_up_pension(average):
    anna = average(30)

    anna.book("salary", "2010-01-01", amount=25_000)

    assert anna.figure("projected_pension", "2010-01-01") == 13_750 + 99_000 / chf("4.5")


@pytest.mark.parametrize(
    ("day", "columns", "pension"),
    [
        ("2024-12-31", {}, 40_000),
        ("2024-12-31", {"amount": 25_000, "consent": "yes"}, 38_000),  # of 500,000
        ("2023-12-31", {}, 40_000 * chf("0.96") * chf("0.94")),  # 24 of 25 years, a year early
        ("2025-12-31", {}, 40_000 * chf("1.06")),
    ],
)
def test_retirement(fund, average, day, columns, pension):
    anna = average(40)

    anna.book("retirement", day, **columns)

    assert (anna.figure("pension", "2026-01-01"), anna.balance("2026-01-01")) == (pension, 0)


def test_retirement_in_two_steps(average):
    anna = average(40)

    anna.book("retirement", "2023-12-31", degree_pct=50)
    anna.book("retirement", "2024-12-31")

    assert anna.figure("pension", "2025-01-01") == 20_000 * chf("0.96") * chf("0.94") + 20_000


def test_the_bvg_pension_is_the_floor(average):
    anna = average(64, 2024, opening_balance=122_400, opening_bvg_balance=122_400)

    anna.book("retirement", "2024-12-31")

    shadow = 122_400 * chf("1.0125") + 62_475 * chf("0.18")
    assert anna.figure("pension", "2025-01-01") == round(shadow * chf("0.068"), 2)  # not 4,000


def test_a_disability_and_a_recovery_leave_the_rights_as_they_were(fund, average):
    anna, twin = average(30, 2021), average(30, 2021)

    anna.book("disability", "2022-01-01", degree_pct=50)
    assert anna.figure("pension", "2023-01-01") == 27_500
    anna.book("recovery", "2024-01-01")

    fund.close_year(2025)
    for name in ("balance", "projected_pension", "pension"):
        assert anna.figure(name, "2025-12-31") == twin.figure(name, "2025-12-31")
    assert fund.verify()["ok"]


def test_the_cover_outlasts_an_exit(average):
    anna = average(30, 2020)
    anna.book("exit", "2023-12-31")

    anna.book("disability", "2025-01-01", degree_pct=100, start_date="2023-11-01")

    assert anna.figure("pension", "2025-06-30") == 55_000


def test_a_change_of_plan_keeps_the_balance(fund, average):
    anna = average(30)

    anna.book("plan_change", "2010-01-01", new_plan="bvg-minimum")
    anna.book("plan_change", "2011-01-01", new_plan="average")

    saved = 132_000 * chf("1.02") + 58_140 * chf("0.10")
    assert anna.balance("2010-12-31") == saved
    bought = (saved - 11 * 3_600) / chf("4.82")
    assert anna.figure("projected_pension", "2011-01-01") == round(38_500 + bought, 2)


def test_late_facts_and_reversals_equal_timely_booking(fund, average):
    timely, late = average(35, 2018), average(35, 2018)
    facts = [
        ("salary", "2019-04-01", {"amount": 111_111}),
        ("buy_in", "2020-06-17", {"amount": 12_345}),
        ("salary", "2021-09-01", {"amount": 87_654}),
    ]
    for type_, day, columns in facts:
        timely.book(type_, day, **columns)
    wrong = late.book("exit", "2020-02-29")
    fund.credit("2019-05-31")
    fund.close_year(2022)

    late.reverse(wrong)
    for type_, day, columns in reversed(facts):
        late.book(type_, day, **columns)

    assert late.show("2022-12-31")["employments"] == timely.show("2022-12-31")["employments"]
    assert fund.json("recalculate", 2018)["affected"] == []
    assert fund.verify()["ok"]


def test_the_explanation_gives_each_step(fund, average):
    anna = average(40)
    anna.book("salary", "2001-01-01", amount=105_000)
    fund.close_year(2001)

    text = fund.run("show", anna.ahv_number, "--on", "2001-12-31", "--explain")

    assert "100% - 1.5% x 40" in text
    assert "buy-in: 100'000.00 x 3.6% x 10" in text
    assert "back-payment: a rise of 5'000.00 x 100%" in text
    assert "contributions of 65'600.00 + 2% = 66'912.00" in text
    assert "Difference to today's rules" not in text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[65, 0,", "[65, 1,", "last contribution annuity"),
        ("[40, 18", "[19, 18", "ages must rise"),
        ("18, 4.5", "18", "row 2 is not"),
        ('"4"', '"4"\nrate_step_pct = "2"', "must stay above 0"),
        ("[average]", "[disability]\nlifelong = false\n[average]", "disability.lifelong"),
        ('contribution_pct = "12"', "", "average.contribution_pct: this key is required"),
    ],
)
def test_an_unsound_plan_is_refused(fund, old, new, cause):
    with pytest.raises(Refused, match=cause):
        fund.plan("average", AVERAGE.replace(old, new))
