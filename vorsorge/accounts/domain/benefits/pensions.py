"""Keeps all the pensions of one member's stream in line with the facts and the calendar."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from vorsorge.accounts.domain.benefits import family, invalidity
from vorsorge.accounts.domain.benefits.prospects import BVG_CHILD_SHARE, BVG_SPOUSE_SHARE, derived
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.position import (
    SELF,
    Dependant,
    Employment,
    Holder,
    Position,
    Relation,
)
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import reference_day
from vorsorge.rules.calendar import ONE_DAY, year_start
from vorsorge.rules.conversion import Pension, added
from vorsorge.rules.indexation import FIRST_ADJUSTMENT_AFTER_YEARS
from vorsorge.rules.language import say
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Rate, allocate, percent, portion, swiss
from vorsorge.rules.terms import Terms


def running(holder: Holder) -> Pension:
    return Pension(holder.balance(Account.PENSION), holder.balance(Account.BVG_PENSION))


def grant(walk: Walk, holder: Holder, kind: Kind, pension: Pension) -> None:
    walk.set(holder, Account.PENSION, kind, pension.amount, pension.working)
    walk.set(holder, Account.BVG_PENSION, kind, pension.bvg)


def end(walk: Walk, holder: Holder) -> None:
    for account in (Account.PENSION, Account.BVG_PENSION, Account.PENSION_CUT, Account.NEW_PENSION):
        walk.set(holder, account, Kind.ENDED, 0)


def main_terms(walk: Walk) -> Terms:
    """Of the plan whose conditions govern the family: the latest that is not supplementary."""

    def weight(each: Employment) -> tuple[object, ...]:
        return (
            not walk.terms(each).plan.supplementary,
            each.ended or date.max,
            each.since,
            each.plan,
        )

    return walk.terms(max(walk.position.employments.values(), key=weight))


def review(walk: Walk) -> None:
    """Safe to call at any time: it changes only what the day or the facts have changed."""
    if not walk.position.employments:
        return
    for passive in walk.position.passive_parts():
        invalidity.review(walk, passive)
    for dependant in walk.position.dependants.values():
        _review_dependant(walk, dependant)
    _cut_over_compensation(walk)


def _review_dependant(walk: Walk, dependant: Dependant) -> None:
    position, day = walk.position, walk.day
    if dependant.settled or day > family.last_day(dependant):
        end(walk, dependant)
    elif dependant.granted or dependant.shares_pension:
        return
    elif position.survivors_from is None:
        if dependant.relation is Relation.CHILD:
            _review_child(walk, dependant)
    elif day >= position.survivors_from and not dependant.balance(Account.PENSION):
        grant(walk, dependant, Kind.DETERMINED, survivor_pension(walk, dependant))


def _review_child(walk: Walk, child: Dependant) -> None:
    """Follows the pensions of a living parent (Art. 17 and 25 BVG)."""
    pensions = []
    for employment in walk.position.employments.values():
        if employment.balance(Account.PENSION):
            plan = walk.terms(employment).plan
            share = plan.disability.child_pct if employment.passive else plan.retirement.child_pct
            pensions.append(derived(running(employment), share, BVG_CHILD_SHARE, plan.rounding))
    pension = added(pensions)
    if pensions and walk.position.records.pension_shared:  # a divorce leaves it as it is
        pension = max(pension, running(child))
    grant(walk, child, Kind.DETERMINED, pension)


def spouse_entitlement(walk: Walk, spouse: Dependant) -> Pension:
    """The yearly amount, whether or not the conditions for a pension are met."""
    own, unit = walk.position.own, main_terms(walk).plan.rounding
    bvg = portion(own.balance(Account.BVG_SURVIVOR_BASE), BVG_SPOUSE_SHARE, unit)
    if spouse.relation is Relation.EX_SPOUSE:  # Art. 20 para 4 BVV 2
        working = say(
            "the BVG pension of {bvg}, at most the award of {award}",
            bvg=swiss(bvg),
            award=swiss(spouse.award),
        )
        return Pension(0, min(bvg, spouse.award), working)
    return Pension(own.balance(Account.SPOUSE_ENTITLEMENT), bvg, say("as determined at the death"))


def survivor_pension(walk: Walk, dependant: Dependant) -> Pension:
    position, plan = walk.position, main_terms(walk).plan
    assert position.records.death is not None
    death = position.records.death.on
    if dependant.relation is Relation.CHILD:
        base, own = position.own.balance(Account.BVG_SURVIVOR_BASE), position.own
        bvg = portion(base, BVG_CHILD_SHARE, plan.rounding)
        extra = variable.full_orphans_extra(walk) if dependant.full_orphan else 0
        working = say("as determined at the death")
        return Pension(own.balance(Account.ORPHAN_ENTITLEMENT) + extra, bvg, working)
    if not family.draws_spouse_pension(position, plan, dependant, death):
        return Pension()
    pension = spouse_entitlement(walk, dependant)
    by_law = dependant.relation is not Relation.PARTNER and family.meets_legal_conditions(
        position, dependant, death
    )
    return pension if by_law else Pension(pension.amount, 0, pension.working)


def _cut_over_compensation(walk: Walk) -> None:
    """Disability and survivor pensions, with other income, stay within 90% (Art. 34a BVG)."""
    position, income = walk.position, walk.position.records.other_income
    family_members = (each for each in position.dependants.values() if not each.shares_pension)
    holders: list[Holder] = sorted(family_members, key=lambda each: each.person)
    at_risk = bool(position.records.death) or SELF in position.dependants
    if position.passive_parts():
        holders += position.passive_parts()
        # After the reference age only accident and military pensions count (Art. 24a BVV 2).
        at_risk = walk.day <= position.reference_day or bool(income and income.from_accident)

    pensions, excess, working = [each.balance(Account.PENSION) for each in holders], 0, ""
    if income and at_risk and any(pensions):
        limit_pct = main_terms(walk).plan.disability.income_limit_pct
        limit = portion(income.lost_earnings, limit_pct)
        excess = min(max(sum(pensions) + income.amount - limit, 0), sum(pensions))
        working = say(
            "pensions {pensions} + other income {income} - {share}% of {lost_earnings}, "
            "shared in proportion",
            pensions=swiss(sum(pensions)),
            income=swiss(income.amount),
            share=percent(limit_pct),
            lost_earnings=swiss(income.lost_earnings),
        )
    cuts = allocate(excess, pensions) if excess else [0] * len(holders)
    for holder, cut in zip(holders, cuts, strict=True):
        walk.set(holder, Account.PENSION_CUT, Kind.DETERMINED, cut, working)


class Indexed(NamedTuple):
    """A BVG pension that follows prices until its holder's reference age."""

    holder: Holder
    account: Account
    began: int
    kept_since: date
    until: date

    def is_due(self, year: int) -> bool:
        old_enough = year >= self.began + FIRST_ADJUSTMENT_AFTER_YEARS
        return old_enough and self.kept_since < year_start(year) <= self.until


def indexed(position: Position) -> Iterator[Indexed]:
    disability, start = position.records.disability, position.survivors_from
    # A survivor's pension that replaces a disability pension inherits its running time.
    began = disability.degrees[0][0].year if disability else start.year if start else 0
    for passive in position.passive_parts():
        if passive.balance(Account.BVG_FULL_PENSION):
            until = position.reference_day
            yield Indexed(passive, Account.BVG_FULL_PENSION, began, passive.since, until)
    for each in position.dependants.values():
        since = each.granted_here if each.granted else start
        if since and each.balance(Account.BVG_PENSION) and not each.shares_pension:
            until = reference_day(each.birth_date, each.sex or "m")
            first = each.granted.year if each.granted else began
            yield Indexed(each, Account.BVG_PENSION, first, since, until)


def new_year(walk: Walk) -> None:
    """On 1 January: a change of scale, the board's increase, and the law's indexation."""
    position, year = walk.position, walk.day.year
    if not position.employments:
        return
    for passive in position.passive_parts():
        before, after = (
            invalidity.shares_of(walk, passive, day) for day in (walk.day - ONE_DAY, walk.day)
        )
        if before != after and passive.balance(Account.FROZEN_SALARY):
            invalidity.rebalance(walk, passive, before, after)

    for holder in position.holders():
        _increase(walk, holder)
    for each in list(indexed(position)):
        if each.is_due(year) and (rate := walk.rules.indexation.get((year, each.began), 0)):
            _index(walk, each, rate)
    review(walk)


def _increase(walk: Walk, holder: Holder) -> None:
    """Of what was in payment before the new year (Art. 36 para 2 BVG)."""
    running_before = holder.balance(Account.PENSION) - holder.balance(Account.NEW_PENSION)
    running_before -= variable.variable_part(walk, holder)
    walk.set(holder, Account.NEW_PENSION, Kind.ENDED, 0)
    follows_parent = (
        isinstance(holder, Dependant)
        and holder.relation is Relation.CHILD
        and not (walk.position.records.death or holder.granted)
    )
    if follows_parent or running_before <= 0:
        return
    terms = walk.terms(holder) if isinstance(holder, Employment) else main_terms(walk)
    rate = terms.decided.get(Measure.PENSION_INCREASE, 0)
    for account, base in (
        (Account.PENSION, running_before),
        (Account.FULL_PENSION, holder.balance(Account.FULL_PENSION)),
    ):
        amount = portion(base, rate, terms.plan.rounding)
        walk.deposit(holder, account, Kind.INCREASE, amount, f"{swiss(base)} x {percent(rate)}%")


def _index(walk: Walk, pension: Indexed, rate: Rate) -> None:
    """A pension above the indexed minimum need not rise: the offset principle."""
    holder, before = pension.holder, pension.holder.balance(pension.account)
    rise = portion(before, rate, main_terms(walk).plan.rounding)
    working = f"{swiss(before)} x {percent(rate)}%"
    walk.deposit(holder, pension.account, Kind.INDEXATION, rise, working)
    own = Account.PENSION if pension.account is Account.BVG_PENSION else Account.FULL_PENSION
    shortfall = max(before + rise - holder.balance(own), 0)
    walk.deposit(holder, own, Kind.INDEXATION, shortfall, say("up to the indexed minimum"))
