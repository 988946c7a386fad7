"""A payment stands, whatever is learned later."""

import pytest

from tests.accounts.arithmetic import balances, brought
from tests.accounts.leaving.cases import END, book_exactly, refusal, saver, split_saver, tasks
from tests.fund import chf


def paid_out(member):
    member.book("exit", END)
    member.book("payout", END)
    return member


@pytest.mark.parametrize("closed", [False, True])
def test_a_late_raise_leaves_a_further_payment_with_interest(fund, closed):
    member = paid_out(saver(fund))
    if closed:
        fund.close_year(2025)
    member.book("salary", "2025-01-01", amount=88_000)
    assert tasks(fund, "2026-06-30") == {"due": "805.00 is due and not paid"}
    book_exactly(member, "payout", "2026-06-30", 805)
    assert balances(member, "2026-12-31") == (0, 0)
    assert tasks(fund) == {}
    fund.verify()


@pytest.mark.parametrize("closed", [False, True])
def test_a_late_cut_leaves_a_claim_without_interest_and_a_flag(fund, closed):
    member = paid_out(saver(fund))
    if closed:
        fund.close_year(2025)
    member.book("salary", "2025-01-01", amount=72_000)
    assert "800.00 was overpaid" in tasks(fund)["claim"]
    assert "above the vested benefit of 85'554.00" in tasks(fund)["flag"]
    member.book("claim_settled", "2026-03-01", amount=300)
    assert balances(member, "2026-03-01") == (-500, -500)
    book_exactly(member, "claim_settled", "2026-04-01", 500)
    (flag,) = member.show("2026-04-01")["flags"]
    member.book("accept_flag", "2026-04-01", event=flag["event"])
    assert tasks(fund) == {}
    fund.verify()


def test_one_settlement_covers_the_claims_of_a_split_solution(fund):
    member = paid_out(split_saver(fund))
    member.book("salary", "2025-01-01", amount=80_720)
    assert member.figure("claim", "2026-03-01") == 1_000 + 10_000
    member.book("claim_settled", "2026-03-01")
    assert balances(member, "2026-03-01") == (0, 0)


def test_a_buy_in_made_unlawful_is_flagged_until_the_cause_is_reversed(fund):
    member = saver(fund, **brought(40_000, 40_000))
    member.book("buy_in", END, amount=20_000)
    late = member.book("transfer_in", "2025-06-30", amount=50_000, bvg_amount=0)
    assert "is now flagged" in fund.stderr
    assert "Art. 79b" in tasks(fund)["flag"]
    assert member.balance(END) == 45_854 + 20_000 + chf("50312.50")
    member.reverse(late)
    assert tasks(fund) == {}


def test_an_exit_does_not_forgive_an_overdrawn_account(fund):
    member = fund.join("2025-01-01", salary=0, civil_status="single")
    mistaken = member.book("transfer_in", END, amount=30_000, bvg_amount=0)
    member.book("home_withdrawal", END, amount=30_000)
    member.reverse(mistaken)
    assert "flag" in tasks(fund)
    member.book("exit", END)
    assert "30'000.00 was overpaid" in tasks(fund)["claim"]
    assert "no benefit is due" in refusal(member, "payout", "2026-01-31")


def test_a_payout_stands_when_its_exit_is_reversed(fund):
    member = saver(fund)
    left = member.book("exit", END)
    member.book("payout", END)
    member.reverse(left)
    assert "has not left" in tasks(fund)["flag"]
    assert balances(member, END) == (0, 0)


def test_a_corrected_rate_after_a_payout_earns_interest_in_the_closed_years_since(fund):
    fund.plan("own")
    member = fund.join("2023-01-01", plan="own", salary=0, **brought(80_000, 0))
    member.book("exit", "2023-12-31")
    member.book("payout", "2023-12-31")
    fund.close_year(2024)
    fund.close_year(2025)
    fund.json("set-rate", "own", 2023, 2)
    events = member.events()

    assert fund.close_year(2025)["closing_balance"] == "820.13"  # 800, twice with 1.25%
    assert member.events() == events
    fund.verify()
