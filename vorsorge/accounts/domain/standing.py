"""The figures and the status of each employment and dependant, where a walk has stopped."""

from datetime import date

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits import (
    family,
    prospects,
)
from vorsorge.accounts.domain.charges import yearly_charges
from vorsorge.accounts.domain.chart import AT_EXIT, Account
from vorsorge.accounts.domain.cover import disability_shares
from vorsorge.accounts.domain.figures import (
    DependantFigures,
    EmploymentFigures,
    PrimacyFigures,
    Status,
    VestedBenefit,
)
from vorsorge.accounts.domain.position import SELF, Dependant, Employment, Ending, Position
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.money import WHOLE, nearest


def of_employment(walk: Walk, employment: Employment) -> EmploymentFigures:
    position, balance = walk.position, employment.balance
    part = EmploymentFigures(
        employer=employment.employer,
        plan=employment.plan,
        status=_part_status(walk, employment),
        passive=employment.passive,
        since=employment.since,
        ended=employment.ended,
        salary=employment.salary,
        employment_pct=employment.level,
        balance=balance(Account.PLAN),
        bvg_balance=balance(Account.SHADOW),
        pension=employment.pension,
        bvg_pension=balance(Account.BVG_PENSION),
    )
    if scheme := schemes.of(walk, employment):
        scheme.describe(part)
    if employment.ending is Ending.EXIT:
        art15, art17, art18 = map(balance, AT_EXIT)
        part.at_exit = VestedBenefit(art15, art17, art18, max(art15, art17, art18))
    if employment.ended:
        return part

    cover, accrual = walk.cover(employment), walk.accrual(employment)
    part.salary, part.insured_salary, part.bvg_salary = (
        cover.salary,
        cover.insured_salary,
        cover.bvg_salary,
    )
    if cover.terms.mandatory_interest is not None:
        part.mandatory_balance = prospects.mandatory_part(employment)
    if not employment.passive:
        savings = accrual.savings(position, cover, walk.next_day)
        charged = yearly_charges(employment, cover, savings)
        part.employee_contribution, part.employer_contribution, part.employer_excess = charged
    if cover.terms.plan.primacy:
        target = accrual.target(position, cover, walk.next_day)
        years = round(float(target.years), 4), round(float(target.years_for(part.balance)), 4)
        part.primacy = PrimacyFigures(nearest(target.pension), *years, art16=part.balance)
    return part


def _part_status(walk: Walk, employment: Employment) -> Status:
    position = walk.position
    if employment.ended:
        if employment.ending is Ending.DEATH:
            return Status.DECEASED
        retired = employment.ending is Ending.RETIREMENT or employment.balance(Account.PENSION)
        return Status.RETIRED if retired else Status.EXITED
    share = max(disability_shares(position, walk.terms(employment), walk.day))
    if employment.passive and not share:  # the degree has fallen below every scale
        return Status.EXITED
    if employment.passive or share == WHOLE:
        if walk.day > position.reference_day:
            return Status.RETIRED
        return Status.DISABLED if share == WHOLE else Status.PARTLY_DISABLED
    if employment.balance(Account.PENSION):
        return Status.PARTLY_RETIRED
    if employment.on_leave(walk.day):
        return Status.ON_LEAVE
    return Status.STAYING if employment.staying_since else Status.ACTIVE


def member_status(position: Position, parts: list[EmploymentFigures]) -> Status:
    statuses = {Status.NOT_ENTERED, *(part.status for part in parts)}
    if position.records.death:
        statuses.add(Status.DECEASED)
    if SELF in position.dependants:
        statuses.add(Status.SURVIVOR)
    return min(statuses, key=list(Status).index)


def of_dependant(dependant: Dependant) -> DependantFigures:
    last = family.last_day(dependant)
    return DependantFigures(
        dependant.person,
        dependant.relation,
        dependant.birth_date,
        dependant.pension,
        dependant.balance(Account.BVG_PENSION),
        None if last == date.max else last,
        dependant.balance(Account.LUMP_SUM),
    )
