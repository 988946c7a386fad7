"""The short path gives what the walk gives, or declines. A failing seed reproduces itself."""

import os
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from random import Random

import pytest
from pydantic import create_model

from tests.accounts.lives.ledger import RULES, Ledger
from tests.accounts.lives.test_whole_lives import live
from vorsorge.accounts.domain import deciding, ordinary
from vorsorge.accounts.domain.events import Dated, Registered
from vorsorge.accounts.domain.quiet import QuietYears
from vorsorge.accounts.domain.settlement import Horizon, settle
from vorsorge.accounts.domain.state import replay
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.store import codec
from vorsorge.rules.calendar import month_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.measures import HIGHEST, Measure
from vorsorge.rules.money import chf, pct
from vorsorge.rules.plan import Savings
from vorsorge.rules.rulebook import Rulebook

PLANS = int(os.environ.get("VORSORGE_TEST_LIVES", "20"))
YEARS = range(2003, 2007)  # women's credits changed in 2005, and the cap on salaries came in 2006
BORN = [
    1935,
    1939,
    1940,
    1941,
    1942,
    1955,
    1970,
    1980,
    1987,
]  # 70, 62 to 65, 50, 25 and 18 in YEARS
EITHER = [True, False]

USUAL = {
    "rounding": ["0.01", "0.05", "1.00"],
    "salary.threshold": ["0", "12000"],
    "salary.ceiling": ["150000", "2000000"],
    "salary.deduction": ["0", "15000.35"],
    "salary.minimum": ["0", "5000"],
    "salary.deduction_max_pct": ["30"],
    "salary.threshold_by_level": EITHER,
    "salary.deduction_by_level": EITHER,
    "salary.ceiling_by_level": EITHER,
    "savings.credits_pct": ["0", {"20": "6.35", "45": "17.5"}],
    "savings.employee_share_pct": ["0", "20", "33.3333", "100"],
    "savings.interest_pct": [{str(year): "1.875" for year in YEARS[:-1]}],
    "savings.interim_interest_pct": ["0.5"],
    "savings.leavers_keep_interim": EITHER,
    "savings.transfers_count_from": ["month_end"],
    "savings.after_reference_age": EITHER,
    "risk.contribution_pct": ["2.15"],
    "risk.employee_share_pct": ["0", "45", "100"],
    "risk.covers_unpaid_leave": EITHER,
    "cost.contribution_pct": ["0.33"],
    "cost.per_year": ["181"],
    "cost.employee_share_pct": ["0", "35"],
    "recovery.permitted": [True],
    "recovery.employee_share_pct": ["25"],
    "recovery.lowers_art17": EITHER,
    "exit.art17": ["without_interest"],
    "exit.withdrawals_with_interest": EITHER,
    "retirement.born_on_first": ["birthday"],
    "retirement.age_of_women_1939_to_1941": [62],
}
RARE = {
    "supplementary": [True],
    "savings.separate_mandatory": [True],
    "savings.interest_days": ["actual"],
    "exit.contributions_earn_from": ["month_end"],
}


def random_rules(random):
    rules = Rulebook()
    for valid_from in ["2000-01-01", *(["2005-07-01"] if random.random() < 0.2 else [])]:
        plan = {"code": "own", "name": "Own", "valid_from": valid_from}
        for key, values in (USUAL | RARE).items():
            if random.random() < (0.05 if key in RARE else 0.6):
                *section, name = key.split(".")
                (plan.setdefault(*section, {}) if section else plan)[name] = random.choice(values)
        rules = rules.with_plan(plan)
    for year in YEARS:
        for measure in Measure:
            if random.random() < 0.1:
                rules = rules.with_decision(
                    "own", year, measure, random.randrange(HIGHEST[measure])
                )
    return rules


def both_ways(cached, rules, horizon, taken):
    """The walk's outcome, once the short path has agreed with it or left the state alone."""
    state = codec.decode_state(cached)
    short = QuietYears(rules, horizon).settle(state)
    taken[short is not None] += 1
    try:
        walked = settle(codec.decode_state(cached), rules, horizon)
    except Refusal:
        walked = None
    assert state == codec.decode_state(cached) if short is None else short == walked
    return walked


class Member:
    def __init__(self, random, rules, taken):
        self.random, self.rules, self.taken, self.closed = random, rules, taken, 0
        born = date(random.choice(BORN), random.choice([1, 12, random.randint(1, 12)]), 1)
        born += timedelta(random.choice([0, random.randrange(31)]))
        self.history = [Dated(1, born, Registered(born, random.choice("fm")))]

    def day_in(self, year):
        return date(year, 1, 1) + timedelta(self.random.choice([0, 0, self.random.randrange(365)]))

    def salary(self):
        if self.random.random() < 0.1:  # at a threshold: the law's of 2003 or 2005, or the plan's
            return chf(self.random.choice([25_320, 19_350, 12_000])) + self.random.randrange(2)
        francs = self.random.choice([0, 9_000, 26_000, 70_000, 70_000, 140_000, 900_000])
        return chf(francs) + self.random.randrange(99_999)

    def book(self, type_, day, **fields):
        booking = [Transaction(type_, day, **fields)]
        outcome = deciding.decide(
            self.history, booking, {}, self.rules, Horizon(self.closed)
        ).outcome
        self.history += outcome.events if outcome else []
        return outcome

    def enter(self):
        random, fields = self.random, {"employer": 1, "plan": "own", "salary": self.salary()}
        if random.random() < 0.7:
            amount = random.randrange(1, chf(300_000))
            fields |= {"amount": amount, "bvg_amount": random.choice([0, amount // 3])}
            if random.random() < 0.5:
                deposits = random.choice([amount // 2, -amount // 9])
                fields |= {"art17_deposits": deposits, "art17_contributions": amount // 7}
        return self.book("entry", self.day_in(random.choice([YEARS[0], *YEARS[:3]])), **fields)

    def notify(self, year):
        day, choice = self.day_in(year), self.random.choice
        type_, fields = choice(
            [
                *[("salary", {"amount": self.salary()})] * 4,
                ("salary", {"amount": self.salary(), "employment_pct": pct(60)}),
                ("past", {"pledged": chf(5_000)}),
                ("take_over", {"amount": chf(1_000), "bvg_amount": 0}),
                ("transfer_in", {"amount": chf(1_000), "bvg_amount": chf(300)}),
                ("unpaid_leave", {"end_date": day + timedelta(choice([30, 400]))}),
            ]
        )
        self.book(type_, day, **fields)

    def settle(self, horizon):
        cached = codec.encode_state(replay(self.history))
        if outcome := both_ways(cached, self.rules, horizon, self.taken):
            self.history += outcome.events
            self.closed = max(self.closed, horizon.closed_through)


def test_random_plans_and_members():
    taken = Counter()
    for seed in range(PLANS):
        random = Random(seed)
        rules = random_rules(random)
        for member in filter(Member.enter, [Member(random, rules, taken) for _ in range(8)]):
            for year in YEARS:
                for _ in range(random.randrange(4)):
                    if random.random() < 0.3:
                        member.notify(year + random.randrange(2))
                    day = date(year, 1, 1) + timedelta(random.randrange(400))
                    member.settle(Horizon(credited_through=random.choice([day, month_end(day)])))
                member.settle(Horizon(year, interim_allowed=random.random() < 0.5))

    assert taken[True] > taken.total() / 5, (
        "does `ordinary` lack a new field that most members have?"
    )
    assert taken[False] > taken.total() / 5


@pytest.mark.parametrize("seed", range(PLANS // 10))
def test_whole_lives_with_every_kind_of_case(seed, monkeypatch):
    taken, walk = Counter(), Ledger.settle

    def checked(ledger, horizon):
        year = codec.decode_state(ledger.cached).year
        for each in (Horizon(year), Horizon(credited_through=date(year, 11, 30))):
            both_ways(ledger.cached, RULES, each, taken)
        return walk(ledger, horizon)

    monkeypatch.setattr(Ledger, "settle", checked)
    live(seed, late_notices=True)

    assert taken[False]


def test_a_setting_that_a_later_release_adds_is_not_ordinary():
    terms = Rulebook().terms("bvg-minimum", date(2025, 1, 1))
    later = create_model("Later", __base__=Savings, bonus=(bool, True))
    savings = later.model_construct(**dict(terms.plan.savings))

    assert ordinary.are_ordinary(terms)
    assert not ordinary.are_ordinary(
        replace(terms, plan=terms.plan.model_copy(update={"savings": savings}))
    )
