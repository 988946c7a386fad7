"""A member's figures at the end of any day."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.cover import cover_on
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import Sex
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.money import Money, Rate
from vorsorge.rules.rulebook import Rulebook


class Status(StrEnum):
    NOT_ENTERED = "not_entered"
    ACTIVE = "active"
    ON_LEAVE = "on_leave"


class EmploymentFigures(Struct):
    employer: int
    plan: str
    status: Status
    since: date
    salary: Money
    employment_pct: Rate
    insured_salary: Money
    bvg_salary: Money
    balance: Money
    bvg_balance: Money


class Figures(Struct):
    on: date
    birth_date: date
    sex: Sex
    status: Status
    insured_salary: Money
    bvg_salary: Money
    balance: Money
    bvg_balance: Money
    retirement_date: date
    interim_interest: bool
    """Whether the balance includes interest at a rate that the board has yet to set."""
    employments: list[EmploymentFigures]


def opening_year(on: date) -> int:
    """The year at whose opening a state must start, or earlier, to give the figures for a day.

    For 31 December this is the next year, so that a closed year shows what was posted.
    """
    return (on + ONE_DAY).year


def walk_to(state: MemberState, rules: Rulebook, on: date) -> Walk:
    """A walk to the end of a day, with everything accrued, posted or not."""
    walk = Walk(state.opening, state.year, rules)
    if state.year <= on.year:
        for dated in state.facts:
            if dated.on <= on:
                walk.reach(dated.on, dated.event.rank)
                walk.apply(dated)
        walk.reach(on, Rank.DAY_END)
        walk.credit_all()
    return walk


def figures(state: MemberState, rules: Rulebook, on: date) -> Figures:
    rules.law(on.year)
    walk = walk_to(state, rules, on)
    position = walk.position
    parts = [_employment(position, each, rules, on) for each in position.employments.values()]
    statuses = {part.status for part in parts} or {Status.NOT_ENTERED}
    return Figures(
        on=on,
        birth_date=position.birth_date,
        sex=position.sex,
        status=min(statuses, key=list(Status).index),
        insured_salary=sum(part.insured_salary for part in parts),
        bvg_salary=sum(part.bvg_salary for part in parts),
        balance=position.balance(Account.PLAN),
        bvg_balance=position.balance(Account.SHADOW),
        retirement_date=position.reference_day + ONE_DAY,
        interim_interest=bool(walk.interim),
        employments=parts,
    )


def _employment(
    position: Position, employment: Employment, rules: Rulebook, on: date
) -> EmploymentFigures:
    cover = cover_on(position, employment, rules.terms(employment.plan, on), on)
    return EmploymentFigures(
        employer=employment.employer,
        plan=employment.plan,
        status=Status.ON_LEAVE if employment.on_leave(on) else Status.ACTIVE,
        since=employment.since,
        salary=employment.salary,
        employment_pct=employment.level,
        insured_salary=cover.insured_salary,
        bvg_salary=cover.bvg_salary,
        balance=employment.balance(Account.PLAN),
        bvg_balance=employment.balance(Account.SHADOW),
    )
