import pytest

from tests.accounts.arithmetic import balances, brought, rounded
from tests.accounts.leaving.cases import (
    END,
    book_exactly,
    by_plan,
    passed_on,
    refusal,
    saver,
    split_saver,
    tasks,
)
from tests.fund import chf

EARLIER = {"withdrawn": 25_000, "withdrawn_bvg": 10_000, "withdrawal_date": "2015-06-30"}


def take_all(member, most, on=END):
    assert member.figure("home_withdrawal_max", on) == most
    return book_exactly(member, "home_withdrawal", on, most)


def test_until_50_the_whole_benefit_can_be_withdrawn(fund):
    member = saver(fund)
    assert "Art. 30c para 2 BVG" in take_all(member, 86_354)
    assert balances(member, END) == (0, 0)


def test_the_minimum_does_not_hold_for_a_cooperative(fund):
    member = saver(fund)
    text = refusal(member, "home_withdrawal", END, amount="19999.99")
    assert "20'000.00 (Art. 5 para 1 WEFV)" in text
    member.book("home_withdrawal", END, amount=20_000)
    saver(fund).book("home_withdrawal", END, amount=5_000, cooperative="yes")


@pytest.mark.parametrize("left", [25_000, 0])
def test_five_years_lie_between_withdrawals_even_if_repaid(fund, left):
    member = saver(fund, withdrawn=left, withdrawal_date="2020-07-15")
    assert "from 2025-07-15" in refusal(member, "home_withdrawal", "2025-07-14", amount=20_000)
    member.book("home_withdrawal", "2025-07-15", amount=20_000)


@pytest.mark.parametrize("type_", ["home_withdrawal", "pledge"])
def test_the_deadline_is_three_years_before_the_pension(fund, type_):
    member = saver(fund, born="1963-06-10")
    assert "until 2025-06-30" in refusal(member, type_, "2025-07-01", amount=20_000)
    member.book(type_, "2025-06-30", amount=20_000)


@pytest.mark.parametrize(
    ("past", "most"),
    [
        ({"benefit_at_50": 60_000}, 60_000),
        ({"benefit_at_50": 30_000}, "44515.50"),
        ({"benefit_at_50": 99_000}, 89_031),
        ({}, "44515.50"),
        ({"benefit_at_50": 30_000} | EARLIER, "32015.50"),
    ],
)
def test_after_50_it_is_the_benefit_at_50_or_half(fund, past, most):
    member = saver(fund, born="1972-04-12", **past)  # 81,000 and a credit of 8,031
    assert "Art. 5 para 4 WEFV" in take_all(member, chf(most))


def test_withdrawals_and_repayments_after_50_change_the_benefit_at_50(fund):
    past = EARLIER | {"withdrawal_date": "2019-01-01", "benefit_at_50": 70_000}
    member = saver(fund, born="1968-04-12", **past)
    member.book("home_repayment", END, amount=10_000)
    take_all(member, 55_000)


@pytest.mark.parametrize("at_50", ["", 0])
def test_the_fund_notes_the_benefit_at_50_itself(fund, at_50):
    member = saver(fund, born="1975-12-31", benefit_at_50=at_50)
    fund.close_year(2025)
    take_all(member, 89_031, "2026-06-30")


@pytest.mark.parametrize(("rule", "bvg"), [("proportional", 22_927), ("extra_first", 2_677)])
def test_the_bvg_share_goes_out_and_comes_back_in_one_ratio(fund, rule, bvg):
    member = saver(fund, f'[home]\nsplit = "{rule}"')
    member.book("home_withdrawal", END, amount=43_177)
    assert balances(member, END) == (43_177, 45_854 - bvg)
    before = member.bvg_balance("2026-06-30")
    member.book("home_repayment", "2026-06-30", amount="21588.50")
    assert member.bvg_balance("2026-06-30") - before == chf(bvg) / 2
    (taken, _) = passed_on(member, "2026-06-30")["transfers"]
    assert (taken["benefit_before"], chf(taken["bvg_amount"])) == ("86354.00", bvg)


def test_a_stated_share_must_fit_both_parts_of_the_benefit(fund):
    member = saver(fund)
    for wrong in ("9499.99", "45854.01"):
        text = refusal(member, "home_withdrawal", END, amount=50_000, bvg_amount=wrong)
        assert "between 9'500.00 and 45'854.00" in text
    member.book("home_withdrawal", END, amount=50_000, bvg_amount=9_500)
    assert balances(member, END) == (36_354, 36_354)


def test_the_limits_of_a_repayment(fund):
    member = saver(fund, **EARLIER)
    assert "10'000.00 (Art. 7 WEFV)" in refusal(member, "home_repayment", END, amount="9999.99")
    member.book("home_repayment", END, amount=10_000)
    member.book("home_repayment", END, amount=10_000)
    assert "5'000.00 (Art. 7 WEFV)" in refusal(member, "home_repayment", END, amount="4999.99")
    book_exactly(member, "home_repayment", END, 5_000)
    assert balances(member, END) == (111_354, 55_854)


def test_a_repayment_ends_with_the_reference_age_or_a_full_disability(fund):
    old, disabled = saver(fund, born="1960-06-10", **EARLIER), saver(fund, **EARLIER)
    assert "until 2025-06-30" in refusal(old, "home_repayment", "2025-07-01", amount=10_000)
    old.book("home_repayment", "2025-06-30", amount=10_000)
    disabled.book("disability", "2025-07-01", degree_pct=100)
    assert "Art. 30d para 3" in refusal(disabled, "home_repayment", END, amount=10_000)


def test_an_unknown_share_is_repaid_in_the_accounts_ratio(fund):
    member = saver(fund, **EARLIER | {"withdrawn_bvg": ""})
    member.book("home_repayment", END, amount=10_000)
    assert member.bvg_balance(END) == 45_854 + rounded(chf(10_000) * 45_854 / 86_354)


def test_a_pledge_and_its_realisation(fund):
    member = saver(fund, civil_status="married")
    assert "Art. 331d" in refusal(member, "pledge", END, amount=1, consent="no")
    book_exactly(member, "pledge", END, 86_354, consent="yes")
    assert member.balance(END) == 86_354
    member.book("pledge", "2026-01-01", amount=30_000)
    book_exactly(member, "pledge_realisation", "2026-06-30", 30_000)
    data = passed_on(member, "2026-06-30")
    assert (data["pledged"], data["withdrawn"]) == ("0.00", "30000.00")


@pytest.mark.parametrize(
    ("columns", "who"), [({"pledged": 1}, "pledgee"), ({"civil_status": "married"}, "spouse")]
)
def test_a_withdrawal_waits_for_consent(fund, columns, who):
    saver(fund, **columns).book("home_withdrawal", END, amount=20_000)
    assert who in tasks(fund)["hold"]


def test_a_split_solution_is_drawn_in_proportion(fund):
    member = split_saver(fund)
    member.book("home_withdrawal", END, amount=58_838)
    assert by_plan(member, END) == {"bvg-minimum": 43_713, "excess": 15_125}
    assert member.bvg_balance(END) == 23_463
    text = refusal(member, "home_repayment", "2026-01-31", amount=10_000, plan="excess")
    assert "keeps no BVG capital" in text


def test_several_employments_give_one_limit(fund):
    member = saver(fund)
    member.also_join("2025-01-01", employer="Zweit AG", **brought(8_000, 0))
    take_all(member, 86_354 + 8_100 + 5_354)
    assert balances(member, END) == (0, 0)


@pytest.mark.parametrize(
    ("payout", "in_home"),
    [
        ({"ground": "self_employment"}, 0),
        ({"ground": "self_employment", "amount": 9_000}, 20_000),
        ({"ground": "emigration", "eu_insured": "yes"}, 20_000),
        ({"destination": "account"}, 20_000),
    ],
)
def test_only_a_full_cash_payment_ends_a_withdrawal(fund, payout, in_home):
    member = saver(fund)
    member.book("marriage", "2025-01-01")
    member.book("home_withdrawal", "2025-02-28", amount=20_000)
    member.book("exit", "2025-03-31")
    member.book("payout", "2025-04-30", **payout)
    member.also_join("2025-07-01", civil_status="married", salary=90_000)

    assert member.figure("pass_on.withdrawn", END) == in_home
    assert (member.figure("buy_in_max", END) > 0) == (not in_home)
    shared = fund.json("divorce-share", member.ahv_number, "--on", END)
    assert chf(shared["home_withdrawals"]) == in_home
    if not in_home:
        assert "above the 0.00" in refusal(member, "home_repayment", END, amount=20_000)
