from datetime import date

import pytest

from vorsorge.accounts.domain.chart import PREMIUMS, Account, Kind
from vorsorge.accounts.domain.events import Cause, Dated, Posted
from vorsorge.books.billing import shares
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import rules
from vorsorge.rules.errors import Refusal

START = date(2025, 1, 1)
NOT_MONEY = """
    shadow mandatory_excess art17_deposits art17_withdrawn art17_savings art17_paid
    pension bvg_pension pension_cut new_pension full_pension bvg_full_pension frozen_salary
    bvg_frozen_salary spouse_entitlement orphan_entitlement bvg_survivor_base service
    earned_pension pension_rate rated_salary paid_in bought_pension contribution_points
    premium_points accrued_points pension_points full_pension_points survivor_base_points
    spouse_points orphan_points at_50 at_marriage exit_art15 exit_art17 exit_art18
    exit_disability exit_survivor_base exit_reserve
"""
NEVER_MONEY = "credit own entry_premium back_payment indexation increase layer ended"
PAIRS = [(account, kind) for account, kinds in rules.RULES.items() for kind in kinds]


def booked(account, kind, day=date(2025, 6, 30), dependant=0):
    """By account, debits less credits for a posting of 100."""
    posted = Posted(1, "plan", 7, Cause.BOOKING, {account: {kind: 100}}, dependant)
    found = dict.fromkeys(AccountRole, 0)
    for item in rules.of_posting(3, Dated(5, day, posted), START):
        found[item.key.debit] += item.amount
        found[item.key.credit] -= item.amount
    return {role: amount for role, amount in found.items() if amount}


def test_a_new_account_or_kind_needs_a_rule_or_a_place_in_these_lists():
    assert set(Account) - set(NOT_MONEY.split()) == rules.MONEY == set(rules.RULES)
    assert set(Kind) - set(NEVER_MONEY.split()) == {kind for _, kind in PAIRS}
    assert set(rules.RULES[Account.PLAN]) == set(Kind) - {*NEVER_MONEY.split(), Kind.DETERMINED}
    for account in PREMIUMS:
        assert set(rules.RULES[account]) == {Kind.EMPLOYEE, Kind.EMPLOYER, Kind.IN_PLACE}


def test_money_without_a_rule_is_refused_and_never_passed_over():
    with pytest.raises(Refusal, match="no rule for lump_sum/interest"):
        booked(Account.LUMP_SUM, Kind.INTEREST)


def test_every_rule_follows_the_ledger_and_the_invoices():
    for account, kind in PAIRS:
        found = booked(account, kind)
        assert found.get("capital", 0) == -100 * (account is Account.PLAN), (account, kind)
        assert found.get("benefits_due", 0) == -100 * (account is Account.LUMP_SUM), (account, kind)
        assert found.get("unbilled", 0) == shares.owed(account, kind, 100), (account, kind)


def test_before_the_start_only_balances_count():
    eve = date(2024, 12, 31)
    assert booked(Account.PLAN, Kind.EMPLOYER, eve) == {"opening": 100, "capital": -100}
    assert booked(Account.LUMP_SUM, Kind.CAPITAL, eve) == {"opening": 100, "benefits_due": -100}
    assert booked(Account.RISK, Kind.EMPLOYER, eve) == {}
    assert booked(Account.PLAN, Kind.TAKE_OVER, START) == {"opening": 100, "capital": -100}
    assert booked(Account.PLAN, Kind.TAKE_OVER)["take_overs"] == -100


def test_the_fund_bears_waivers_and_relief_and_a_dependants_capital_is_a_risk_benefit():
    assert booked(Account.PLAN, Kind.WAIVER) == {"capital_change": 100, "capital": -100}
    assert booked(Account.RELIEF, Kind.EMPLOYER) == {"employer_relief": 100, "unbilled": -100}
    assert booked(Account.LUMP_SUM, Kind.CAPITAL, dependant=9)["risk_capital"] == 100
