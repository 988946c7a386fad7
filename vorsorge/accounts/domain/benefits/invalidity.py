"""The passive part of a disabled member: its capital, its pension, and its end."""

from datetime import date
from fractions import Fraction

from vorsorge.accounts.domain.benefits.capital import close_savings
from vorsorge.accounts.domain.benefits.prospects import mandatory_part, pension_from
from vorsorge.accounts.domain.benefits.vested import on_leaving
from vorsorge.accounts.domain.chart import SAVED, SENIORITY, Account, Kind
from vorsorge.accounts.domain.cover import Shares, disability_shares
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY, add_months
from vorsorge.rules.conversion import Pension
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, percent, portion, swiss
from vorsorge.rules.terms import Terms

_FROZEN = (
    Account.FULL_PENSION,
    Account.BVG_FULL_PENSION,
    Account.FROZEN_SALARY,
    Account.BVG_FROZEN_SALARY,
)


def shares_of(walk: Walk, employment: Employment, day: date) -> Shares:
    return disability_shares(walk.position, walk.terms(employment), day)


def is_total(walk: Walk, active: Employment) -> bool:
    """Whether a full pension has left nothing of this active part."""
    return min(shares_of(walk, active, walk.day)) == WHOLE


def rebalance(walk: Walk, passive: Employment, before: Shares, after: Shares) -> None:
    """Divide the capital between the parts in the ratio of the pension (Art. 15 BVV 2)."""
    active = walk.position.employments[-passive.number]
    walk.credit(active)
    walk.credit(passive)
    held, bvg_held = active.balance(Account.PLAN), active.balance(Account.SHADOW)
    for account in SAVED:
        legal = account in (Account.SHADOW, Account.MANDATORY_EXCESS)
        old, new = (before.bvg, after.bvg) if legal else (before.plan, after.plan)
        if new > old:
            walk.shift(active, passive, account, Fraction(new - old, WHOLE - old))
        elif new < old:
            walk.shift(passive, active, account, Fraction(old - new, old))
    for account in SENIORITY:
        whole = max(active.balance(account), passive.balance(account))
        for part in (active, passive):
            walk.set(part, account, Kind.DETERMINED, whole)
    if active.ended:  # what returns to someone who has left is a vested benefit (Art. 14 BVV 2)
        now = on_leaving(walk, active)  # its Art. 17 sums are only those of what has returned
        returned = max(now.art17, now.art18 - bvg_held) if after.plan < before.plan else -held
        least = max(now.art18, held + returned)
        walk.deposit(active, Account.PLAN, Kind.TOP_UP, max(least - now.art15, 0), now.working)
        close_savings(walk, active)
    walk.settle()


def pension_start(position: Position, terms: Terms) -> date:
    """A plan may postpone it while salary or sick pay continues (Art. 26 BVG, Art. 26 BVV 2)."""
    disability = position.records.disability
    assert disability is not None
    starts = [disability.degrees[0][0]]
    if disability.incapacity:
        starts.append(add_months(disability.incapacity, terms.plan.disability.waiting_months))
    if disability.salary_until:
        starts.append(disability.salary_until + ONE_DAY)
    return max(starts)


def pension(walk: Walk, passive: Employment) -> Pension:
    """At today's degree, whether or not a waiting period is still running."""
    shares, unit = shares_of(walk, passive, walk.day), walk.terms(passive).plan.rounding
    full, bvg_full = map(passive.balance, (Account.FULL_PENSION, Account.BVG_FULL_PENSION))
    working = say(
        "{full} x {share}%; BVG: {bvg_full} x {bvg_share}%",
        full=swiss(full),
        share=percent(shares.plan),
        bvg_full=swiss(bvg_full),
        bvg_share=percent(shares.bvg),
    )
    return Pension(portion(full, shares.plan, unit), portion(bvg_full, shares.bvg, unit), working)


def at_reference_age(walk: Walk, passive: Employment, old_age: Pension) -> Pension:
    """The BVG's pension is lifelong (Art. 26 para 3). A plan may replace its own with `old_age`."""
    running = pension(walk, passive)
    if walk.terms(passive).plan.disability.lifelong:
        working = say("the lifelong disability pension: {working}", working=running.working)
        return running._replace(working=working)
    working = say(
        "{working}; at least the BVG disability pension of {bvg}",
        working=old_age.working,
        bvg=swiss(running.bvg),
    )
    return Pension(old_age.plan, max(old_age.bvg, running.bvg), working)


def review(walk: Walk, passive: Employment) -> None:
    """Bring the pension in line with the degree, or convert it at the reference age."""
    position, terms = walk.position, walk.terms(passive)
    if not any(map(passive.balance, _FROZEN)):
        return
    if walk.day >= pension_start(position, terms):
        due = pension(walk, passive)
        walk.set(passive, Account.PENSION, Kind.DETERMINED, due.amount, due.working)
        walk.set(passive, Account.BVG_PENSION, Kind.DETERMINED, due.bvg)
    if walk.day > position.reference_day:
        _convert(walk, passive, terms)


def _convert(walk: Walk, passive: Employment, terms: Terms) -> None:
    walk.credit(passive)
    capital = (
        passive.balance(Account.PLAN),
        mandatory_part(passive),
        passive.balance(Account.SHADOW),
    )
    old_age = pension_from(walk.position, terms.plan, *capital, walk.position.reference_day)
    due = at_reference_age(walk, passive, old_age)
    walk.set(passive, Account.PENSION, Kind.CONVERSION, due.amount, due.working)
    walk.set(passive, Account.BVG_PENSION, Kind.CONVERSION, due.bvg)
    for account in (Account.PLAN, Account.SHADOW):
        walk.set(passive, account, Kind.CONVERSION, 0)
    close(walk, passive)
    walk.settle()


def close(walk: Walk, passive: Employment) -> None:
    for account in _FROZEN:
        walk.set(passive, account, Kind.ENDED, 0)
    close_savings(walk, passive)
