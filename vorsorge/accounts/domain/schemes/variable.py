"""Pensions that run in points, and what a new point value does to them.

A pension is granted, shared, taken over and ended in francs, like any other. Its points are noted
that evening, and from then on it follows them.
"""

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING, Final

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import disability_shares
from vorsorge.accounts.domain.position import Dependant, Employment, Holder, Position, Relation
from vorsorge.accounts.domain.schemes.points import in_francs, in_points, shown
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.conversion import Pension
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, divide, portion, swiss
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms

if TYPE_CHECKING:
    from vorsorge.accounts.domain.walk import Walk

_IN_POINTS: Final = {
    Account.PENSION: Account.PENSION_POINTS,
    Account.FULL_PENSION: Account.FULL_PENSION_POINTS,
}
_SURVIVORS: Final = {
    Account.SPOUSE_ENTITLEMENT: Account.SPOUSE_POINTS,
    Account.ORPHAN_ENTITLEMENT: Account.ORPHAN_POINTS,
}


def in_points_plans(
    position: Position, rules: Rulebook, day: date
) -> Iterator[tuple[Employment, Terms]]:
    for each in position.employments.values():
        if each.plan in rules.collective and (terms := rules.terms(each.plan, day)).plan.points:
            yield each, terms


def note_points(walk: "Walk") -> None:
    """Wherever a pension is no longer what its points give."""
    for holder, terms in _wholly_variable(walk):
        for francs, points in _IN_POINTS.items():
            amount = holder.balance(francs)
            if in_francs(holder.balance(points), terms).amount != amount:
                working = say(
                    "{amount} / {value} a point",
                    amount=swiss(amount),
                    value=shown(terms.point_value),
                )
                noted = in_points(amount, terms.point_value)
                walk.set(holder, points, Kind.DETERMINED, noted, working)
        if isinstance(holder, Employment) and holder.ended:
            walk.set(holder, Account.SURVIVOR_BASE_POINTS, Kind.ENDED, 0)


def reprice(walk: "Walk") -> None:
    """On 1 January, at the point value that the old year's reset has fixed."""
    position, rules = walk.position, walk.rules
    for employment, new in in_points_plans(position, rules, walk.day):
        old = rules.terms(employment.plan, walk.day - ONE_DAY)
        if old.point_value != new.point_value:
            _reprice_balance(walk, employment, old, new)
            _reprice_survivors(walk, employment, old, new)
    for holder, terms in _wholly_variable(walk):
        for francs, points in _IN_POINTS.items():
            if holder.balance(points):
                walk.set(holder, francs, Kind.REPRICING, *in_francs(holder.balance(points), terms))


def note_disability(walk: "Walk", passive: Employment, survivor_base: Money) -> None:
    """Survivors keep their share of the old-age pension that was in prospect."""
    if (terms := walk.terms(passive)).plan.points:
        points = in_points(survivor_base, terms.point_value)
        walk.set(passive, Account.SURVIVOR_BASE_POINTS, Kind.DETERMINED, points)


def survivor_base(position: Position, part: Employment, terms: Terms, day: date) -> Pension:
    """Of a disabled member's passive part. It is 0 outside a points plan."""
    if part.ended or not (points := part.balance(Account.SURVIVOR_BASE_POINTS)):
        return Pension()
    base = in_francs(portion(points, disability_shares(position, terms, day).plan), terms)
    return Pension(base.amount, 0, base.working)


def note_death(walk: "Walk", employment: Employment, base: Money) -> None:
    if (terms := walk.terms(employment)).plan.points:
        rule, points = terms.plan.death, in_points(base, terms.point_value)
        for account, share in zip(
            _SURVIVORS.values(), (rule.spouse_pct, rule.orphan_pct), strict=True
        ):
            walk.deposit(employment, account, Kind.DETERMINED, portion(points, share))


def survivor_points(dependant: Dependant, employment: Employment, terms: Terms) -> int:
    """What one employment gives to someone who draws a pension after the member's death."""
    if dependant.granted or dependant.shares_pension or dependant.relation is Relation.EX_SPOUSE:
        return 0
    if dependant.relation is not Relation.CHILD:
        return employment.balance(Account.SPOUSE_POINTS)
    points = employment.balance(Account.ORPHAN_POINTS)
    return _of_full_orphan(points, terms) if dependant.full_orphan else points


def drawn(position: Position, person: int, terms: Terms) -> Money:
    """The part of a dependant's pension that follows the point value of one plan."""
    dependant, plan = position.dependants[person], terms.plan
    placed = [each for each in position.employments.values() if each.plan == plan.code]
    if dependant.balance(Account.PENSION_POINTS):
        return dependant.balance(Account.PENSION) if placed else 0
    if position.records.death or dependant.granted or dependant.shares_pension:
        return sum(
            in_francs(survivor_points(dependant, each, terms), terms).amount for each in placed
        )
    shares = {True: plan.disability.child_pct, False: plan.retirement.child_pct}
    return sum(portion(each.balance(Account.PENSION), shares[each.passive]) for each in placed)


def variable_part(walk: "Walk", holder: Holder) -> Money:
    """Of a dependant's pension. No increase by the board applies to it."""
    placed = in_points_plans(walk.position, walk.rules, walk.day) if holder.person else ()
    plans = {terms.plan.code: terms for _, terms in placed}
    return sum(drawn(walk.position, holder.person, terms) for terms in plans.values())


def full_orphans_extra(walk: "Walk") -> Money:
    extra = 0
    for employment, terms in in_points_plans(walk.position, walk.rules, walk.day):
        points = employment.balance(Account.ORPHAN_POINTS)
        extra += in_francs(_of_full_orphan(points, terms), terms).amount
        extra -= in_francs(points, terms).amount
    return extra


def _of_full_orphan(points: int, terms: Terms) -> int:
    assert terms.plan.points is not None
    return divide(points * terms.plan.points.full_orphan_pct, terms.plan.death.orphan_pct or 1)


def _wholly_variable(walk: "Walk") -> Iterator[tuple[Holder, Terms]]:
    """A pension that came as one amount is in points if the member has no other plan."""
    position = walk.position
    placed = list(in_points_plans(position, walk.rules, walk.day))
    yield from placed
    if placed and len({each.plan for each in position.employments.values()}) == 1:
        for each in position.dependants.values():
            if each.granted or each.shares_pension or each.balance(Account.PENSION_POINTS):
                yield each, placed[0][1]


def _reprice_balance(walk: "Walk", employment: Employment, old: Terms, new: Terms) -> None:
    if not employment.ended:  # a vested benefit is fixed in francs
        balance, before, after = employment.balance(Account.PLAN), old.point_value, new.point_value
        repriced = divide(balance * after, before, new.plan.rounding)
        working = f"{swiss(balance)} x {shown(after)} / {shown(before)}"
        walk.set(employment, Account.PLAN, Kind.REPRICING, repriced, working)


def _reprice_survivors(walk: "Walk", employment: Employment, old: Terms, new: Terms) -> None:
    """Their pensions may come from several plans, so only this plan's part changes."""
    parts: list[tuple[Holder, Account, int]] = [
        (walk.position.own, francs, employment.balance(points))
        for francs, points in _SURVIVORS.items()
    ]
    parts += [
        (each, Account.PENSION, survivor_points(each, employment, new))
        for each in walk.position.dependants.values()
        if each.balance(Account.PENSION)
    ]
    for holder, account, points in parts:
        before, after = in_francs(points, old), in_francs(points, new)
        working = say(
            "{working}, in place of {amount}", working=after.working, amount=swiss(before.amount)
        )
        walk.deposit(holder, account, Kind.REPRICING, after.amount - before.amount, working)
