"""The arrays against one member at a time, on the ledger's own salary and conversion rules."""

from datetime import date
from functools import cache
from math import ceil
from random import Random

import numpy as np
import pytest

from tests.actuarial.ias19.cases import YEAR, member, rules, scenario, valued
from vorsorge.actuarial import annuities, survivors
from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.basis import Quantity
from vorsorge.actuarial.ias19 import obligation
from vorsorge.actuarial.ias19.model import Measures
from vorsorge.actuarial.ias19.outlook import Enacted
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules import conversion
from vorsorge.rules.ages import reference_age_months
from vorsorge.rules.money import WHOLE

ENVELOPING = """
[salary]
ceiling = { pct = "200", of = "upper_limit" }
deduction_by_level = true
[savings]
credits_pct = { 25 = "9", 35 = "12", 45 = "17", 55 = "21" }
employee_share_pct = "40"
interest_pct = {}
[risk]
contribution_pct = { 18 = "1", 40 = "3" }
[retirement]
conversion_pct = { 60 = "4.65", 65 = "5.4" }
earliest_age = 60
capital_max_pct = "100"
[disability]
basis = "greater"
salary_pct = "40"
lifelong = false
[death]
spouse_pct = "70"
capital = "balance_if_no_pension"
capital_salary_pct = "100"
"""
SPLIT = """
[savings]
credits_pct = { 25 = "8", 35 = "11", 45 = "16", 55 = "19" }
interest_pct = {}
separate_mandatory = true
[retirement]
split = true
conversion_pct = { 65 = "4.6" }
women_conversion_pct = { 65 = "4.8" }
"""

DISCOUNT, GROWTH, LIMITS, CREDIT, MINIMUM, INCREASE, LUMP_SUM = (
    0.012,
    0.02,
    0.01,
    0.0175,
    0.01,
    0.005,
    0.3,
)
EARLY, CUT_FROM, CUT_TO = {61: 0.1, 63: 0.2}, 2032, 0.045
BASIS = sample_basis()


@cache
def annuity(function, sex, age, year, *status, **options):
    found = function(BASIS, Lives.of(sex, age, year), *status, increase=INCREASE, **options)
    return float(found.value(DISCOUNT))


class Person:
    def __init__(self, row, book):
        self.row, self.terms = row, book.terms("p", date(YEAR + 1, 1, 1))
        self.plan, self.sex = self.terms.plan, "f" if row["female"] else "m"
        self.born, self.age = YEAR - int(row["months"]) // 12, row["months"] / 12
        self.reference = reference_age_months(self.born, self.sex) / 12
        ahead = round(self.reference - self.age, 9)
        self.lengths = [min(ahead - t, 1) for t in range(ceil(ahead))]

    def rate(self, quantity, t):
        return float(BASIS.at(quantity, self.sex, self.age + t, YEAR + 1 + t)) * self.lengths[t]

    def discount(self, t):
        return (1 - self.lengths[t] + self.lengths[t] / (1 + DISCOUNT)) / (1 + DISCOUNT) ** t

    def credit_rates(self, t):
        age = YEAR + 1 + t - self.born
        rates = self.terms.credit_rate(age, self.sex), self.terms.law.credit_rate(age, self.sex)
        return np.array(rates) / WHOLE * self.lengths[t]

    def grown(self, accounts, t, own, bvg):
        balance, mandatory, shadow = accounts
        legal, credited = (
            (0.0125 if t == 0 else MINIMUM) * self.lengths[t],
            CREDIT * self.lengths[t],
        )
        apart = mandatory * self.plan.savings.separate_mandatory
        balance += (balance - apart) * credited + apart * legal + own
        return balance, mandatory * (1 + legal) + bvg, shadow * (1 + legal) + bvg

    def pensions(self, accounts, age, t):
        born = date(self.born, 1, 1)
        own, split, legal = conversion.rates(self.plan, born, self.sex, round(12 * age))
        if YEAR + 1 + t >= CUT_FROM:
            own -= conversion.rates(self.plan, born, self.sex).plan - CUT_TO * WHOLE
        balance, mandatory, shadow = accounts
        mandatory = min(mandatory, balance) * self.plan.retirement.split
        return ((balance - mandatory) * own + mandatory * split) / WHOLE, shadow * legal / WHOLE

    def worth(self, function, age, t, *status, **options):
        return annuity(function, self.sex, float(round(age, 9)), YEAR + 2 + t, *status, **options)

    def family(self, own, bvg):
        own = max(own, bvg)
        return own, max(own * self.plan.death.spouse_pct / WHOLE, 0.6 * bvg), 0.2 * own

    def retiring(self, accounts, t):
        age = self.age + t + self.lengths[t]
        own, spouse, child = self.family(*self.pensions(accounts, age, t))
        value = own * self.worth(annuities.life_annuity, age, t)
        value += spouse * self.worth(survivors.spouse_collective, age, t)
        value += child * self.worth(annuities.child_annuity, age, t, end_age=25)
        cash = LUMP_SUM
        if not self.plan.retirement.capital_max_pct:
            cash = min(cash, accounts[2] / 4 / accounts[0])
        return (cash * max(accounts[0], accounts[2]) + (1 - cash) * value) * self.discount(t)

    def disabled(self, accounts, salaries, pensions, t):
        age, value = round(self.age + t + self.lengths[t], 9), 0
        for whole, weight in ((int(age), 1 - age % 1), (int(age) + 1, age % 1)):
            term = np.inf if self.plan.disability.lifelong else max(self.reference - whole, 0)
            given = whole, t, "disabled"
            fifth = max(5 * round((YEAR + 2 + t) / 5), YEAR + 1) - YEAR - 2
            factors = (
                self.worth(annuities.life_annuity, *given, term=term),
                self.worth(survivors.spouse_collective, whole, fifth, "disabled", cover=term),
                self.worth(annuities.child_annuity, *given, end_age=25),
            )
            value += weight * np.dot(pensions, factors) * self.discount(t)
        if self.plan.disability.lifelong:
            return value
        alive = 1
        for later in range(t + 1, len(self.lengths)):
            accounts = self.grown(accounts, later, *salaries * self.credit_rates(later))
            alive *= 1 - self.rate(Quantity.DISABLED_MORTALITY, later)
        return value + alive * self.retiring(accounts, len(self.lengths) - 1)

    def dead(self, balance, insured, pensions, t):
        at = self.sex, self.age + t + self.lengths[t], YEAR + 1 + t
        married, rule = BASIS.at(Quantity.SPOUSE_PROBABILITY, *at), self.plan.death
        spouse = self.sex == "m", float(BASIS.at(Quantity.SPOUSE_AGE, *at)), YEAR + 2 + t
        widowed = annuity(annuities.life_annuity, *spouse, "widowed")
        orphan = annuities.orphan_annuity(BASIS.at(Quantity.CHILD_AGE, *at), 25, increase=INCREASE)
        value = married * pensions[1] * widowed
        value += BASIS.at(Quantity.CHILDREN, *at) * pensions[2] * orphan.value(DISCOUNT)
        value += balance * (1 - married) * (rule.capital == "balance_if_no_pension")
        return (value + insured * rule.capital_salary_pct / WHOLE) * self.discount(t)

    def employee_rate(self, age):
        savings = self.terms.credit_rate(age, self.sex) * self.plan.savings.employee_share_pct
        return (savings + self.plan.risk.contribution_pct.at(age) * WHOLE / 2) / WHOLE**2

    def obligation(self, years):
        """For the service until today (0), or until next year's end (1)."""
        row, plan, first_age = self.row, self.plan, YEAR + 1 - self.born
        accounts = earned = row["balance"], row["mandatory"], row["shadow"]
        brought, own, in_service, total = row["art17_deposits"], row["art17_own"], 1, 0
        start = max(-int(row["employed"]), 25 - first_age)
        rates = paid = sum(self.employee_rate(first_age + t) for t in range(start, 0))
        for t, length in enumerate(self.lengths):
            index = (1 + LIMITS) ** t
            salary = round(row["salary"] * (1 + GROWTH) ** (t + 1) / index)
            insured = self.terms.insured_salary(salary, round(row["level"] * WHOLE)) * index
            salaries = np.array([insured, self.terms.law.coordinated_salary(salary) * index])
            credit, bvg_credit = salaries * self.credit_rates(t)
            accounts = self.grown(accounts, t, credit, bvg_credit)
            earned = self.grown(earned, t, credit * (t < years), bvg_credit * (t < years))
            legal = 1 + (0.0125 if t == 0 else MINIMUM) * length
            brought, own = (
                brought * legal,
                own * legal + credit * plan.savings.employee_share_pct / WHOLE,
            )
            vested = max(
                accounts[0], accounts[2], brought + own * (1 + min(0.04 * (first_age + t - 20), 1))
            )

            ahead = salaries * sum(
                map(self.credit_rates, range(t + 1, len(self.lengths))), np.zeros(2)
            )
            full, bvg = self.pensions(np.add(accounts, ahead[[0, 1, 1]]), self.reference, t)
            pensions = self.family(max(full, insured * plan.disability.salary_pct / WHOLE), bvg)

            causes = Quantity.ACTIVE_MORTALITY, Quantity.DISABILITY, Quantity.TURNOVER
            chances = [self.rate(each, t) for each in causes]
            values = (
                self.dead(accounts[0], insured, pensions, t),
                self.disabled(accounts, salaries, pensions, t),
                vested * self.discount(t),
            )
            value = 0
            for cause, amount in enumerate(values):
                others = np.poly1d([-chances[cause - 1], 1]) * np.poly1d([-chances[cause - 2], 1])
                value += chances[cause] * others.integ()(1) * amount
            through = np.prod(np.subtract(1, chances))
            allowed = self.age + t + length >= (plan.retirement.earliest_age or 63)
            retiring = 1 if t == len(self.lengths) - 1 else EARLY.get(first_age + t, 0) * allowed
            if retiring:
                value += through * retiring * self.retiring(accounts, t)

            rates += self.employee_rate(first_age + t) * length * (t >= start)
            paid = rates if t < years else paid
            served = (
                max(min(years, t + length) - start, 0) / (t + length - start) if t >= start else 0
            )
            kept = min(brought / accounts[0], 1)
            share = max(earned[0] / accounts[0], kept + (1 - kept) * served)
            ending = 1 - through * (1 - retiring)
            negative = insured * max(served * rates - paid, 0) * ending * self.discount(t)
            total += in_service * (value * share - negative)
            in_service *= 1 - ending
        return total


def random_member(random, age):
    balance = random.uniform(20_000_00, 600_000_00)
    shadow = balance * random.uniform(0.2, 0.9)
    return member(
        age,
        random.randrange(12),
        female=random.random() < 0.5,
        employed=random.randrange(age - 20),
        salary=random.choice([20_000_00, 60_000_00, 95_000_00, 250_000_00]),
        level=random.choice([0.6, 1]),
        balance=balance,
        shadow=shadow,
        mandatory=shadow * 1.05,
        art17_deposits=balance * random.uniform(0, 0.6),
        art17_own=balance * random.uniform(0, 0.4),
    )


GIVEN = scenario(
    BASIS,
    DISCOUNT,
    GROWTH,
    CREDIT,
    limits=LIMITS,
    minimum=MINIMUM,
    increase=INCREASE,
    lump_sum=LUMP_SUM,
    early_retirement=tuple(EARLY.items()),
    measures=Measures(("p",), ((CUT_FROM, CUT_TO),)),
    negative_benefits=True,
)


@pytest.mark.parametrize("plan", [ENVELOPING, SPLIT], ids=["enveloping", "split"])
def test_the_arrays_agree_with_one_member_at_a_time(plan):
    random, book = Random(plan), rules(plan)
    members = np.concatenate([random_member(random, age) for age in (23, 47, 56, 60, 62, 63)])
    found = valued(members, book, GIVEN)
    for row, each in zip(members, found.members, strict=True):
        today, next_year = map(Person(row, book).obligation, (0, 1))
        assert each["dbo"] == pytest.approx(today, rel=1e-6)
        assert each["service_cost"] == pytest.approx((next_year - today) * (1 + DISCOUNT), rel=1e-5)
    assert found.flows.value(DISCOUNT) == pytest.approx(found.members["dbo"].sum())


def test_one_set_of_annuities_serves_all_ages_and_keeps_payments_only_for_cash_flows():
    given = scenario(BASIS, DISCOUNT, GROWTH, CREDIT, increase=0.0123)
    book, older = rules(SPLIT), random_member(Random(1), 63)
    case = obligation.Case(Enacted.of(book, "p", YEAR), given)
    alone = obligation.value(older, {"": case})[""]
    own = obligation.cohorts_of(older)
    assert given.cohorts(YEAR, own).keys.tolist() == own.tolist()
    assert not given.cohorts(YEAR, own).keeps_payments
    wider = given.cohorts(YEAR, obligation.cohorts_of(member(60)))
    assert wider.steps.months.tolist() == sorted([*range(12 * 60, 12 * 66)] * 2)
    assert given.cohorts(YEAR, own) is wider
    assert valued(older, book, given).members.tolist() == alone.members.tolist()


def test_the_result_does_not_depend_on_the_blocks(monkeypatch):
    random, book = Random(1), rules(ENVELOPING)
    members = np.concatenate([random_member(random, age) for age in (63, 23, *range(30, 60))])
    whole = valued(members, book, GIVEN)
    monkeypatch.setattr(obligation, "BLOCK", 7)
    parted = valued(members, book, GIVEN)
    assert np.array(parted.members.tolist()) == pytest.approx(np.array(whole.members.tolist()))
    assert parted.flows.by_year == pytest.approx(whole.flows.by_year)
