"""What an employment would give at retirement, on disability and on death.

The salary, the plan and the legal limits of the day are held constant.
"""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Final, NamedTuple

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.accrual import Accrual
from vorsorge.accounts.domain.benefits.risk import extend_by_a_month
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.tally import Tally, for_days
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules import conversion
from vorsorge.rules.ages import LATEST_RETIREMENT_AGE, RISK_COVER_AGE, bvg_age
from vorsorge.rules.calendar import ONE_DAY, days_in, month_end, year_length, year_parts
from vorsorge.rules.conversion import Pension
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, Rate, nearest, pct, percent, portion, swiss
from vorsorge.rules.plan import Plan

BVG_SPOUSE_SHARE: Final = pct(60)  # Art. 21 BVG
BVG_CHILD_SHARE: Final = pct(20)  # Art. 17, 21 and 25 BVG


class Projection(NamedTuple):
    balance: Money
    bvg_balance: Money
    pension: Pension
    interest: Rate


def pension_from(
    position: Position, plan: Plan, capital: Money, mandatory: Money, shadow: Money, day: date
) -> Pension:
    """For a retirement at the end of `day`."""
    months = min(position.age_in_months(day), 12 * LATEST_RETIREMENT_AGE)
    rates = conversion.rates(plan, position.birth_date, position.sex, months)
    return conversion.convert(
        rates, max(capital, 0), max(mandatory, 0), max(shadow, 0), plan.rounding
    )


def mandatory_part(employment: Employment) -> Money:
    return employment.balance(Account.SHADOW) + employment.balance(Account.MANDATORY_EXCESS)


def projection(walk: Walk, employment: Employment, last: date | None = None) -> Projection:
    """To the end of `last`: by default the reference age, or today if that has passed."""
    walk.credit(employment)
    position, accrual = walk.position, walk.accrual(employment)
    cover = _cover_ahead(walk, employment)
    plan, minimum = cover.terms.plan, cover.terms.law.minimum_interest_pct
    last = last or max(position.reference_day, walk.day)
    rate, savings = cover.terms.or_minimum(plan.savings.projection_interest_pct), None
    if technical := plan.primacy or plan.collective:
        rate = technical.interest_pct
    if plan.primacy:
        savings = accrual.savings(position, cover, walk.next_day)

    def saved(year: int, account: Account, kind: Kind, base: Money, at: Rate, days: int) -> Money:
        # The running year goes on from what has accrued, and is still rounded once.
        tally = accrual.contributions.get((account, kind)) if year == walk.day.year else None
        return (tally or Tally(plan.rounding)).untaken(base, at, days)

    earned = partial(_interest_ahead, walk, accrual, plan, last)

    balance, shadow = employment.balance(Account.PLAN), employment.balance(Account.SHADOW)
    excess = employment.balance(Account.MANDATORY_EXCESS)
    paid = Kind.WAIVER if cover.passive else Kind.EMPLOYEE
    leave = dict(year_parts(walk.next_day, min(employment.leave_until or date.min, last)))
    for year, days, credit, bvg_credit in _years_ahead(walk, employment, cover, last):
        worked, own = days - leave.get(year, 0), savings or (cover.insured_salary, credit)
        balance += earned(year, Account.PLAN, balance, rate)
        balance += saved(year, Account.PLAN, paid, *own, worked)
        shadow += earned(year, Account.SHADOW, shadow, minimum)
        shadow += saved(year, Account.SHADOW, Kind.CREDIT, cover.bvg_salary, bvg_credit, worked)
        excess += _simple_interest(excess, minimum, plan, year, walk.next_day, last)

    if plan.primacy and last == position.reference_day and cover.risk_salary:
        # The contribution is set anew each year, so it reaches the target whatever the rounding.
        required = nearest(accrual.target(position, cover, walk.next_day).capital, plan.rounding)
        balance = required if savings and (savings[0] or required > balance) else balance
    mandatory = shadow + excess
    pension = pension_from(position, plan, balance, mandatory, shadow, last)
    if (scheme := schemes.of(walk, employment)) and scheme.has_rights:
        balance, pension = scheme.worth(last).amount, promised(scheme.old_age(last), pension)
    return Projection(balance, shadow, pension, rate)


def _interest_ahead(
    walk: Walk,
    accrual: Accrual,
    plan: Plan,
    last: date,
    year: int,
    account: Account,
    balance: Money,
    rate: Rate,
) -> Money:
    """What an account has yet to earn in a year, up to `last`."""
    first = walk.next_day
    if year != walk.day.year:
        return _simple_interest(balance, rate, plan, year, first, last)
    count = accrual.count or plan.savings.interest_days
    base_days = accrual.bases.get(account, 0) * days_in(year, first, last, count)
    if waiting := accrual.waiting.get(account):
        base_days += waiting * days_in(year, month_end(first) + ONE_DAY, last, count)
    tally = accrual.interest.get((account, Kind.INTEREST))
    return (tally or Tally(plan.rounding, year_length(year, count))).untaken(base_days, rate, 1)


def _simple_interest(
    base: Money, rate: Rate, plan: Plan, year: int, first: date, last: date
) -> Money:
    count = plan.savings.interest_days
    return for_days(
        base, rate, days_in(year, first, last, count), plan.rounding, year_length(year, count)
    )


def promised(own: schemes.Worked, converted: Pension) -> Pension:
    """A pension under a tariff, with the BVG's floor from the shadow account."""
    floor = [say("BVG: {bvg}", bvg=swiss(converted.bvg))] if converted.bvg else []
    return Pension(own.amount, converted.bvg, "; ".join([own.working, *floor]))


def full_disability_pension(walk: Walk, employment: Employment, cover: Cover) -> Pension:
    """On the capital with the credits still to come, without interest (Art. 24 BVG)."""
    walk.credit(employment)
    position, plan, unit = walk.position, cover.terms.plan, cover.terms.plan.rounding
    ahead = list(_years_ahead(walk, employment, cover, position.reference_day))
    credits_ = for_days(cover.risk_salary, sum(days * rate for _, days, rate, _ in ahead), 1, unit)
    bvg_credits = for_days(
        cover.bvg_salary, sum(days * rate for _, days, _, rate in ahead), 1, unit
    )
    pension = pension_from(
        position,
        plan,
        employment.balance(Account.PLAN) + credits_,
        mandatory_part(employment) + bvg_credits,
        employment.balance(Account.SHADOW) + bvg_credits,
        position.reference_day,
    )
    working = say(
        "with credits of {credits} (BVG {bvg_credits}) to come: {working}",
        credits=swiss(credits_),
        bvg_credits=swiss(bvg_credits),
        working=pension.working,
    )

    if scheme := schemes.of(walk, employment):
        return promised(scheme.risks(cover)[0], pension)
    rule = plan.disability
    of_salary = portion(cover.risk_salary, rule.salary_pct, unit)
    if rule.basis == "target":
        target = walk.accrual(employment).target(position, cover, walk.next_day)
        own = nearest(target.pension, unit)
        working = say("the target pension of {own}; {working}", own=swiss(own), working=working)
        return Pension(own, pension.bvg, working)
    if rule.basis == "salary" or (rule.basis == "greater" and of_salary > pension.plan):
        product = f"{swiss(cover.risk_salary)} x {percent(rule.salary_pct)}% = {swiss(of_salary)}"
        return Pension(of_salary, pension.bvg, f"{product}; {working}")
    return Pension(pension.plan, pension.bvg, working)


def risk_cover(walk: Walk, employment: Employment, day: date) -> Cover:
    """The cover on a day, without a salary if unpaid leave has suspended it.

    Pay lost to an incapacity does not lower it (Art. 8 para 3 BVG, Art. 18 BVV 2).
    """
    if employment.salary < employment.salary_when_able and not walk.position.records.disability:
        employment = employment.copy()
        employment.salary = employment.salary_when_able
    cover = walk.cover(employment, day)
    if not (cover.risk_salary and cover.bvg_salary):
        extend_by_a_month(walk, employment, cover, day)
    if employment.on_leave(day) and not cover.terms.plan.risk.covers_unpaid_leave:
        cover.risk_salary = cover.bvg_salary = 0
    return cover


def survivor_base(walk: Walk, employment: Employment, day: date) -> Pension:
    """Of an active part: its full disability pension, or the deferred old-age one (Art. 21 BVG)."""
    if day > walk.position.reference_day:
        return projection(walk, employment).pension
    cover, scheme = risk_cover(walk, employment, day), schemes.of(walk, employment)
    pension = full_disability_pension(walk, employment, cover)
    return promised(scheme.risks(cover)[1], pension) if scheme else pension


def derived(base: Pension, share: Rate, bvg_share: Rate, unit: Money) -> Pension:
    """A spouse's or a child's pension, from the member's."""
    own, bvg = portion(base.amount, share, unit), portion(base.bvg, bvg_share, unit)
    working = say(
        "{base} x {share}% = {own}; BVG: {bvg_base} x {bvg_share}% = {bvg}",
        base=swiss(base.amount),
        share=percent(share),
        own=swiss(own),
        bvg_base=swiss(base.bvg),
        bvg_share=percent(bvg_share),
        bvg=swiss(bvg),
    )
    return Pension(own, bvg, working)


def _cover_ahead(walk: Walk, employment: Employment) -> Cover:
    """Someone too young to be covered is projected on what the salary will insure."""
    cover = walk.cover(employment)
    if cover.age < RISK_COVER_AGE:
        cover.insured_salary = cover.terms.insured_salary(cover.salary, cover.level)
        if not cover.terms.plan.supplementary:
            cover.bvg_salary = cover.terms.law.coordinated_salary(cover.salary)
    return cover


def _years_ahead(
    walk: Walk, employment: Employment, cover: Cover, last: date
) -> Iterator[tuple[int, int, Rate, Rate]]:
    """Each year to come with its days, the plan's credit rate and the law's."""
    position, terms, saving = walk.position, cover.terms, employment.saving
    for year, days in year_parts(walk.next_day, last):
        age = bvg_age(position.birth_date, year)
        own, legal = terms.credit_rate(age, position.sex), terms.law.credit_rate(age, position.sex)
        yield year, days, own * saving, legal * saving
