"""What all plan types share: salaries, the shadow account, contributions and Art. 17 FZG."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.ias19.model import Members
from vorsorge.actuarial.ias19.outlook import Outlook
from vorsorge.rules.ages import RISK_COVER_AGE


class Account:
    """A balance at the end of each step. A step's own credit earns no interest in it."""

    def __init__(self, opening: Floats, credits_: Floats, growth: Floats) -> None:
        self._opening, self._growth = opening, growth
        self._credited = running(credits_ / growth)
        self.balance: Floats = growth * (opening + self._credited)

    def earned(self, years: int) -> Floats:
        """With the credits of the first 0 or 1 steps alone."""
        return floats(self._growth * (self._opening + years * self._credited[0]))

    def continued(self, salary: Floats, rates: Floats) -> Floats:
        """At the reference age, if from each step on that step's salary earns the `rates`."""
        ahead = after(rates / self._growth)
        return floats(self._growth[-1] * (self._opening + self._credited + salary * ahead))


def running(amounts: Floats) -> Floats:
    """The sum up to and with each step. By rows, which is several times faster than `cumsum`."""
    sums = amounts.copy()
    for t in range(1, len(sums)):
        sums[t] += sums[t - 1]
    return sums


def compounded(factors: Floats) -> Floats:
    """Likewise, the product."""
    products = factors.copy()
    for t in range(1, len(products)):
        products[t] *= products[t - 1]
    return products


def after(amounts: Floats) -> Floats:
    """The sum over the steps that follow each."""
    sums = running(amounts)
    return floats(sums[-1] - sums)


def share(part: Floats, whole: Floats) -> Floats:
    """0 of nothing."""
    return part / (whole if np.min(whole) > 0 else np.where(whole > 0, whole, np.inf))


def by_service(earned: Floats, then: Floats) -> Floats:
    """All, where no service adds anything: what is held then was brought in."""
    return np.where(then > 0, share(earned + 0 * then, then), 1)


class Continued(NamedTuple):
    """At the reference age, for a member who became disabled in each step and went on saving."""

    capital: Floats
    pension: Floats


@dataclass(frozen=True)
class Promise:
    """What a plan type gives at the end of each step, before the law's minimum."""

    capital: Floats
    pension: Floats
    disability: Floats
    """The full pension by the plan's formula, which a plan may replace by a share of the salary."""
    contributions: Floats
    """The savings contributions of each step, of both sides."""
    earned: tuple[Floats, Floats]
    """The share of each step's benefits that the formula has earned by today, and in a year."""
    continued: Continued
    survivor_base: Floats | None = None
    """Where survivors' pensions do not derive from the disability pension."""


class Career:
    """Members who stay in service. Salaries rise on 1 January; a disabled member's never does."""

    def __init__(self, members: Members, outlook: Outlook) -> None:
        self.members, self.outlook, self.steps = members, outlook, outlook.steps
        steps, by_age = self.steps, floats(outlook.economy.salary_growth)
        raises = by_age[np.minimum(steps.bvg_age, len(by_age) - 1)] * ~members["disabled"]
        index = compounded(1 + raises * (steps.length > 0))
        self.salary: Floats = members["salary"] * index

        given, covered = members["irregular"] | members["disabled"], steps.bvg_age >= RISK_COVER_AGE
        insured = outlook.insured_salary(self.salary, members["level"])
        self.insured: Floats = np.where(given, members["insured_salary"] * index, insured) * covered
        bvg = np.where(given, members["bvg_salary"] * index, outlook.bvg_salary(self.salary))
        self.bvg_salary: Floats = bvg * covered

        self.saved: Floats = steps.length * members["saving"]
        """The part of each step's year in which savings are credited."""
        self.bvg_rates: Floats = outlook.by_age(lambda _: None) * self.saved
        self.bvg_credits: Floats = self.bvg_salary * self.bvg_rates
        self.shadow = self.account(members["shadow"], self.bvg_credits, outlook.interest.shadow)

    def account(self, opening: Floats, credits_: Floats, interest: Floats) -> Account:
        return Account(opening, credits_, self.outlook.growth(interest))

    def at_reference(self, values: Floats) -> Floats:
        """Each member's value in their last step."""
        return floats(values[self.steps.last, np.arange(len(self.members))])

    @cached_property
    def mandatory(self) -> Account:
        interest = self.outlook.interest.mandatory
        return self.account(self.members["mandatory"], self.bvg_credits, interest)

    @cached_property
    def credit_scale(self) -> Floats:
        """The savings rate of each step's age, with what Risk Sharing 2.0 assumes on top."""
        outlook = self.outlook
        stated = outlook.by_age(lambda plan: plan.savings.credits_pct)
        return stated + outlook.assumed(outlook.measures.credits) * (stated > 0)

    @cached_property
    def bvg_ahead(self) -> Floats:
        """The law's credits still to come, without interest (Art. 24 para 3 BVG)."""
        return self.bvg_salary * after(self.bvg_rates)

    @cached_property
    def risk_scales(self) -> tuple[Floats, Floats]:
        """The rate of the risk contributions of both sides, and of the employee."""
        outlook = self.outlook
        total = outlook.by_age(lambda plan: plan.risk.contribution_pct)
        more = outlook.assumed(outlook.measures.employee_risk)
        return total + more, total * outlook.rate(lambda plan: plan.risk.employee_share_pct) + more

    @cached_property
    def brought_in(self) -> Floats:
        """Entry benefits and buy-ins, less withdrawals, with interest."""
        growth = self.outlook.growth(self.outlook.interest.art17)
        return floats(self.members["art17_deposits"] * growth)

    def vested(self, promise: Promise) -> Floats:
        """The highest of Art. 15 or 16, 17 and 18 FZG."""
        outlook, total = self.outlook, promise.contributions
        own, interest = total * self._savings_share, outlook.interest.art17
        if outlook.plan.exit.art17 == "without_interest":
            at_risk = self.insured * self.steps.length * (total > 0)
            total, own = total + at_risk * self.risk_scales[0], own + at_risk * self.risk_scales[1]
            interest = 0 * interest
        paid = self.account(self.members["art17_own"], np.maximum(own, total / 3), interest)
        surcharge = np.clip(0.04 * (self.steps.bvg_age - 20), 0, 1)
        art17 = self.brought_in + paid.balance * (1 + surcharge)
        vested = np.maximum(np.maximum(promise.capital, art17), np.maximum(self.shadow.balance, 0))
        return floats(vested)

    def next_contributions(self, promise: Promise) -> tuple[Floats, Floats]:
        """The employee's and the employer's, without recovery contributions (principle 9.c.ii)."""
        outlook, length, insured = self.outlook, self.steps.length[0], self.insured[0]
        cost = insured * outlook.by_age(lambda plan: plan.cost.contribution_pct)[0]
        cost = (cost + outlook.plan.cost.per_year * (insured > 0)) * length
        risk, own_risk = (insured * length * rates[0] for rates in self.risk_scales)
        savings, paying = promise.contributions[0], ~self.members["disabled"]
        own_cost = cost * outlook.rate(lambda plan: plan.cost.employee_share_pct)[0]
        employee = savings * self._savings_share[0] + own_risk + own_cost
        return employee * paying, (savings + risk + cost - employee) * paying

    @cached_property
    def employee_scale(self) -> Floats:
        """The employee's savings and risk rate in each step."""
        savings = self.credit_scale * self._savings_share * self.members["saving"]
        return floats(savings + self.risk_scales[1])

    @cached_property
    def _savings_share(self) -> Floats:
        return self.outlook.rate(lambda plan: plan.savings.employee_share_pct)
