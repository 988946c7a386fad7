import pytest

from tests.accounts.arithmetic import balances, rounded, share
from tests.accounts.leaving.cases import (
    END,
    book_exactly,
    by_plan,
    passed_on,
    refusal,
    saver,
    split_saver,
)
from tests.accounts.pensions.files import relative
from tests.fund import Refused, chf
from vorsorge.demo.population import ahv_number

MARRIED = {"civil_status": "married", "marriage_date": "2023-12-31", "benefit_at_marriage": 32_000}
"""With 1.25% twice, 32,000 becomes 32,805."""


def acquired(member, on=END):
    return chf(member.fund.json("divorce-share", member.ahv_number, "--on", on)["acquired"])


def test_what_was_there_at_the_marriage_is_not_shared(fund):
    assert acquired(saver(fund, **MARRIED)) == 86_354 - 32_805


def test_before_1985_it_earns_four_percent(fund):
    past = {"marriage_date": "1983-12-31", "benefit_at_marriage": 1_000}
    member = fund.join("1985-01-01", born="1955-01-01", **past)
    assert acquired(member, "1985-12-31") == member.balance("1985-12-31") - chf("1081.60")


@pytest.mark.parametrize(("own", "shared"), [("yes", 0), ("no", 8_050)])
@pytest.mark.parametrize("type_", ["buy_in", "buy_back"])
def test_deposits_of_own_property_are_not_shared(fund, type_, own, shared):
    rules = '[buy_in]\ntable_pct = { 25 = "300" }'
    member = saver(fund, rules, divorce_gap=8_000, divorce_gap_bvg=0, **MARRIED)
    member.book(type_, "2025-06-30", amount=8_000, own_property=own)
    assert acquired(member) == 86_354 - 32_805 + shared


def test_a_home_withdrawal_costs_both_shares_their_interest(fund):
    taken = {"withdrawn": 30_000, "withdrawal_date": "2024-12-31"}
    member = saver(fund, benefit_before_withdrawal=108_000, **taken, **MARRIED)
    own = 9_000  # 32,400 of 108,000 was there before the marriage
    assert acquired(member) == 86_354 + 30_000 - own - (32_400 - own) * chf("1.0125")
    with pytest.raises(Refused, match=r"Art\. 11a WEFV"):
        acquired(saver(fund, **taken, **MARRIED))


def test_a_withdrawal_on_the_wedding_day_is_counted_once(fund):
    member = saver(fund)
    member.book("marriage", END)
    member.book("home_withdrawal", END, amount=30_000)
    assert acquired(member, "2026-12-31") == 5_354


def test_an_unknown_benefit_at_marriage_is_not_zero(fund):
    assert acquired(saver(fund, **MARRIED | {"benefit_at_marriage": 0})) == 86_354
    member = saver(fund, **MARRIED | {"benefit_at_marriage": ""})
    with pytest.raises(Refused, match="unknown"):
        acquired(member)
    member.book("past", "2025-02-01", **MARRIED)
    assert acquired(member) == 86_354 - 32_805
    member.book("past", "2025-03-01", marriage_date="2024-08-01")
    assert passed_on(member, END)["benefit_at_marriage"] is None


def test_a_transfer_and_its_buy_back_keep_the_bvg_ratio(fund):
    member = saver(fund, **MARRIED)
    member.book("divorce_out", END, amount=43_177)
    assert balances(member, END) == (43_177, 22_927)
    assert passed_on(member, END)["civil_status"] == "divorced"
    before = balances(member, "2026-06-30")
    assert "Art. 22d FZG" in book_exactly(member, "buy_back", "2026-06-30", 43_177)
    assert balances(member, "2026-06-30") == (before[0] + 43_177, before[1] + 22_927)


@pytest.mark.parametrize(("locks", "most"), [("false", 96_354), ("true", 86_354)])
def test_a_buy_back_is_locked_only_if_the_plan_says_so(fund, locks, most):
    rules = f"[buy_in]\nlocks_buy_backs = {locks}"
    member = saver(fund, rules, divorce_gap=10_000, divorce_gap_bvg=5_000)
    member.book("buy_back", END, amount=10_000)
    assert member.figure("home_withdrawal_max", END) == most


def test_no_more_than_the_vested_benefit_is_transferred(fund):
    member = saver(fund)
    book_exactly(member, "divorce_out", END, 86_354)
    assert balances(member, END) == (0, 0)


@pytest.mark.parametrize(("plan_pct", "pct"), [("0", "1.25"), ("3", "3")])
def test_a_transfer_earns_the_minimum_or_a_higher_plan_rate(fund, plan_pct, pct):
    member = saver(fund, f'[savings]\ninterest_pct = {{ 2025 = "{plan_pct}" }}')
    member.book("divorce_out", END, amount=20_000, bvg_amount=10_000, start_date="2025-06-30")
    data, interest = passed_on(member, END), rounded(share(10_000, pct, 180))
    assert chf(data["divorce_gap"]) == 2 * chf(data["divorce_gap_bvg"]) == 2 * (10_000 + interest)


def test_a_transfer_in_needs_its_bvg_share(fund):
    member = saver(fund)
    assert "bvg_amount" in refusal(member, "divorce_in", END, amount=10_000)
    member.book("divorce_in", "2025-06-30", amount=10_000, bvg_amount=4_000)
    assert balances(member, END) == (chf("96416.50"), 49_879)


def test_a_split_solution_pays_in_proportion(fund):
    member = split_saver(fund)
    member.book("divorce_out", END, amount=58_838)
    assert by_plan(member, END) == {"bvg-minimum": 43_713, "excess": 15_125}
    assert member.bvg_balance(END) == 23_463


def test_a_pension_in_payment_is_shared(fund):
    member = saver(fund, born="1959-12-10", salary=0, **MARRIED)
    member.book("retirement", "2025-01-31")
    whole, bvg = (member.figure(name, END) for name in ("pension", "bvg_pension"))
    with pytest.raises(Refused, match=r"Art\. 124a ZGB"):
        acquired(member)
    former = {
        "relative_ahv_number": ahv_number(900),
        "relative_last_name": "Muster",
        "relative_first_name": "Alex",
        "relative_birth_date": "1958-01-01",
        "pension": 1_800,
    }
    assert "124a ZGB" in refusal(member, "divorce_pension", END, amount=whole + 1, **former)
    member.book("divorce_pension", END, amount=2_000, **former)
    assert member.figure("pension", END) == whole - 2_000
    assert member.figure("bvg_pension", END) == bvg - rounded(bvg * 2_000 / whole)
    assert fund.json("show", ahv_number(900), "--on", END)["pension"] == "1800.00"


@pytest.mark.parametrize(
    ("type_", "between", "start_date", "still_married"),
    [
        ("divorce_out", None, None, True),
        ("divorce_in", "civil_status", None, True),
        ("divorce_out", "divorce_in", None, False),
        ("divorce_in", "divorce_in", "2025-02-01", True),
        ("divorce_out", "civil_status", "2025-08-01", False),
    ],
)
def test_a_transfer_from_an_earlier_marriage_leaves_the_new_one(
    fund, type_, between, start_date, still_married
):
    member, money = saver(fund), {"amount": 2_000, "bvg_amount": 1_000}
    member.book("marriage", "2025-01-15")
    if between:
        stated = {"civil_status": "divorced"} if between == "civil_status" else money
        member.book(between, "2025-03-31", **stated)
    member.book("marriage", "2025-06-30")
    relative(member, "spouse", "1985-01-01", "2025-06-30")
    member.book(type_, "2025-09-30", start_date=start_date, **money)
    shown = member.show(END)

    assert (shown["pass_on"]["marriage_date"] == "2025-06-30") == still_married
    member.book("death", END)
    assert (chf(member.show("2026-01-31")["dependants"][0]["lump_sum"]) > 0) == still_married
