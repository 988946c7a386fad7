"""Invariants that hold for any life, however its facts arrive. A failing seed reproduces itself."""

import os
from collections import Counter
from datetime import date
from random import Random

import pytest

from tests.accounts.lives.biography import Biography
from tests.accounts.lives.ledger import FIRST_YEAR, LAST_YEAR, RULES, Ledger
from vorsorge.accounts.domain.chart import CONTRIBUTIONS, INTEREST, Account, Kind
from vorsorge.accounts.domain.events import Fact
from vorsorge.accounts.domain.explanation import explain
from vorsorge.accounts.domain.settlement import Horizon
from vorsorge.accounts.domain.state import replay, reversed_versions
from vorsorge.accounts.store import codec

# The last three once found a vested benefit a centime below its BVG share.
SEEDS = sorted({*range(int(os.environ.get("VORSORGE_TEST_LIVES", "15"))), 19, 30, 124})
END = date(LAST_YEAR, 12, 31)

# Their amounts or BVG shares are fixed when they are booked, and no later notice changes them.
FIXED_WHEN_BOOKED = {
    "home_withdrawal",
    "home_repayment",
    "divorce_out",
    "buy_back",
    "payout",
    "buy_in",
}
# Whether they are accepted depends on the figures of the moment.
NEED_AN_AMOUNT = {"retirement", "divorce_pension", "payment_details"}
PAID_IN = {
    "taken_over",
    "transfer_received",
    "bought_in",
    "home_repaid",
    "divorce_received",
    "bought_back",
}


def live(seed, *, without=(), late_notices=False):
    """Book a life as it happens, with monthly credits and year-ends in between."""
    random = Random(seed)
    biography = Biography(random)
    ledger, accepted = Ledger(biography.born, biography.sex), [biography.entry()]
    assert ledger.book(accepted[0])
    for day in biography.days():
        if random.random() < 0.7:
            ledger.settle(Horizon(day.year - 1, day if random.random() < 0.5 else None))
        transaction = biography.propose(day, ledger.figures(day))
        if late_notices and random.random() < 0.15:
            past = biography.day_in(random.randint(FIRST_YEAR + 1, day.year))
            undo = biography.make("reversal", day, reverses=random.choice(accepted).reference)
            transaction = random.choice([undo, biography.propose(past, ledger.figures(past))])
        if transaction.type not in without and ledger.book(transaction):
            accepted.append(transaction)
            assert replay(ledger.history) == codec.decode_state(ledger.cached)
            assert ledger.settle(Horizon()) == [], "a repeat must find nothing due"
        assert_lawful(ledger.figures(day))
        if not ledger.figures(END).employments:  # the entry itself was reversed
            break
    ledger.settle(Horizon(LAST_YEAR))
    return biography, ledger, accepted


def assert_lawful(figures):
    floors = {each.benefit: each.bvg for each in figures.comparison}
    for name in ("projected_pension", "disability_pension", "spouse_pension", "child_pension"):
        assert getattr(figures, name) >= floors.get(name, 0)
    assert figures.pension + figures.pension_cut >= figures.bvg_pension >= 0
    assert all(each.pension >= 0 for each in figures.dependants)
    if not figures.flags:
        assert figures.vested_benefit.amount >= max(figures.balance, figures.bvg_balance)
        assert figures.claim == 0
        assert all(each.balance >= 0 and each.bvg_balance >= 0 for each in figures.employments)


@pytest.mark.parametrize("seed", SEEDS)
def test_money_is_conserved_and_every_centime_is_explained(seed):
    _, ledger, _ = live(seed, late_notices=True)
    dead = reversed_versions(ledger.history)
    facts = [
        each.event
        for each in ledger.history
        if isinstance(each.event, Fact) and each.version not in dead
    ]
    paid_in = sum(fact.amount for fact in facts if codec.type_of(fact) in PAID_IN)
    paid_out = sum(part.amount for fact in facts for part in getattr(fact, "parts", ()))
    paid_out += sum(fact.amount for fact in facts if codec.type_of(fact) == "lump_sum_paid")

    posted = Counter()
    for slot, amount in ledger.postings():
        posted[slot.account, slot.kind, bool(slot.dependant)] += amount
    funded = {
        *CONTRIBUTIONS,
        *INTEREST,
        Kind.TOP_UP,
        Kind.SINGLE_PREMIUM,
        Kind.CONVERSION,
        Kind.RELEASE,
    }
    from_the_fund = sum(posted[Account.PLAN, kind, False] for kind in funded)
    from_the_fund += sum(
        posted[Account.LUMP_SUM, kind, True] for kind in (Kind.CAPITAL, Kind.DETERMINED)
    )
    state = replay(ledger.history)
    held = sum(
        each.balance(Account.PLAN) + each.balance(Account.LUMP_SUM)
        for each in state.opening.holders()
    )

    assert held == paid_in - paid_out + from_the_fund
    assert state == codec.decode_state(ledger.cached)
    titles = {
        item.title for section in explain(ledger.history, RULES, END) for item in section.items
    }
    assert "Difference to today's rules" not in titles


@pytest.mark.parametrize("seed", SEEDS)
def test_a_life_booked_after_all_its_years_are_closed_ends_the_same(seed):
    biography, timely, (entry, *rest) = live(seed)
    late = Ledger(biography.born, biography.sex)
    late.book(entry)
    late.settle(Horizon(LAST_YEAR))

    assert all(map(late.book, rest))
    assert_same(late, timely)


@pytest.mark.parametrize("seed", SEEDS)
def test_salary_notices_that_come_after_everything_else_correct_every_benefit(seed):
    biography, timely, accepted = live(seed, without={*FIXED_WHEN_BOOKED, *NEED_AN_AMOUNT})
    late = Ledger(biography.born, biography.sex)
    notices = [each for each in accepted if each.type == "salary"]
    for transaction in accepted:
        assert transaction in notices or late.book(transaction)
    late.settle(Horizon(LAST_YEAR))
    Random(seed).shuffle(notices)

    assert all(map(late.book, notices))
    assert_same(late, timely)


def assert_same(one, other):
    def sums(ledger):
        totals = Counter()
        for slot, amount in ledger.postings():
            totals[slot] += amount
        return {slot: amount for slot, amount in totals.items() if amount}

    assert sums(one) == sums(other)
