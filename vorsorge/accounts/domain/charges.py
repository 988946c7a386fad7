"""The yearly contributions of an employment, and who bears them."""

from collections import defaultdict
from datetime import date
from functools import reduce
from operator import add
from typing import NamedTuple

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.rules.calendar import add_months
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import WHOLE, Money, Rate, portion
from vorsorge.rules.terms import Terms


class Charge(NamedTuple):
    """`base` x `rate` a year."""

    account: Account
    base: Money
    rate: Rate
    employee_share: Rate


def charges(cover: Cover, savings: tuple[Money, Rate], *, on_leave: bool = False) -> list[Charge]:
    """`savings` is the base and the rate of the savings contribution."""
    plan, insured = cover.terms.plan, cover.insured_salary
    risk, cost = plan.risk, plan.cost
    found = [] if on_leave else [Charge(Account.PLAN, *savings, plan.savings.employee_share_pct)]
    if on_leave and not risk.covers_unpaid_leave:
        return found

    # There is no pay during unpaid leave, so a member who stays covered pays both shares.
    risk_share = WHOLE if on_leave else risk.employee_share_pct
    cost_share = WHOLE if on_leave else cost.employee_share_pct
    if rate := risk.contribution_pct.at(cover.age):
        found.append(Charge(Account.RISK, cover.risk_salary, rate, risk_share))
    if rate := cost.contribution_pct.at(cover.age):
        found.append(Charge(Account.COST, insured, rate, cost_share))
    if cost.per_year and insured:
        found.append(Charge(Account.COST, cost.per_year, WHOLE, cost_share))
    if not on_leave and (rate := cover.terms.decided.get(Measure.RECOVERY_CONTRIBUTION, 0)):
        found.append(Charge(Account.RECOVERY, insured, rate, plan.recovery.employee_share_pct))
    return found


def waiver_start(position: Position, terms: Terms) -> date | None:
    """When an incapacity to work has lasted the waiting period. A disability replaces it."""
    if position.records.incapacity is None:
        return None
    return add_months(position.records.incapacity[0], terms.plan.disability.waiver_waiting_months)


def relief(position: Position, terms: Terms, day: date) -> Rate:
    """The share of the contributions that the fund bears: waived, or paid from its surplus."""
    reduction = terms.decided.get(Measure.CONTRIBUTION_REDUCTION, 0)
    incapacity, start = position.records.incapacity, waiver_start(position, terms)
    if incapacity is None or start is None or day < start:
        return reduction
    return incapacity[1] + portion(WHOLE - incapacity[1], reduction)


class Yearly(NamedTuple):
    employee: Money = 0
    employer: Money = 0
    employer_excess: Money = 0
    """By how much the employer's share is the larger, before any rounding in either's favour."""

    def plus(self, other: "Yearly") -> "Yearly":
        return Yearly(*map(add, self, other))


def yearly_split(
    employment: Employment, cover: Cover, savings: tuple[Money, Rate]
) -> dict[Account, Yearly]:
    """What a whole year on this cover would cost. Who stays under Art. 47a BVG pays it all."""
    unit, found = cover.terms.plan.rounding, defaultdict[Account, Yearly](Yearly)
    for account, base, rate, share in charges(cover, savings):
        if amount := portion(base, rate, unit):
            own, excess = portion(amount, share, unit), portion(amount, WHOLE - 2 * share)
            split = (
                Yearly(amount) if employment.staying_since else Yearly(own, amount - own, excess)
            )
            found[account] = found[account].plus(split)
    return found


def yearly_charges(employment: Employment, cover: Cover, savings: tuple[Money, Rate]) -> Yearly:
    return reduce(Yearly.plus, yearly_split(employment, cover, savings).values(), Yearly())
