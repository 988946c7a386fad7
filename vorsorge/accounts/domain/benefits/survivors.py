"""What a spouse and each orphan would get if the member died on the walk's day (Art. 21 BVG)."""

from collections.abc import Sequence
from typing import NamedTuple

from vorsorge.accounts.domain.benefits import invalidity, risk
from vorsorge.accounts.domain.benefits.pensions import running
from vorsorge.accounts.domain.benefits.prospects import (
    BVG_CHILD_SHARE,
    BVG_SPOUSE_SHARE,
    derived,
    risk_cover,
    survivor_base,
)
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.conversion import Pension
from vorsorge.rules.money import Money, portion


class Entitlements(NamedTuple):
    spouse: list[Pension]
    orphan: list[Pension]
    bvg_base: Money
    bases: list[tuple[Employment, Pension]]


class DeathCapital(NamedTuple):
    always: Money
    unless_pension: Money
    """Due only if no spouse or partner gets a pension."""


def death_capital(walk: Walk, employments: Sequence[Employment]) -> DeathCapital:
    always = unless_pension = 0
    for employment in employments:
        walk.credit(employment)
        rule, balance = walk.terms(employment).plan.death, max(employment.balance(Account.PLAN), 0)
        cover = risk_cover(walk, employment, risk.last_day_covered(employment, walk.day))
        always += portion(cover.risk_salary, rule.capital_salary_pct)
        always += balance * (rule.capital == "balance")
        unless_pension += balance * (rule.capital == "balance_if_no_pension")
    return DeathCapital(always, unless_pension)


def entitlements(
    walk: Walk, insured: Sequence[Employment], *, reserved: bool = False
) -> Entitlements:
    """From the active parts that are `insured`, and from every pension of the member's own."""
    bases = []
    for employment in insured:
        base = survivor_base(walk, employment, risk.last_day_covered(employment, walk.day))
        bases.append((employment, risk.reserved(walk, employment, base) if reserved else base))
    for employment in walk.position.employments.values():
        if (base := _own_pension(walk, employment)).amount:
            bases.append((employment, base))

    spouse, orphan = [], []
    for employment, base in bases:
        plan = walk.terms(employment).plan
        spouse.append(derived(base, plan.death.spouse_pct, BVG_SPOUSE_SHARE, plan.rounding))
        orphan.append(derived(base, plan.death.orphan_pct, BVG_CHILD_SHARE, plan.rounding))
    return Entitlements(spouse, orphan, sum(base.bvg for _, base in bases), bases)


def _own_pension(walk: Walk, employment: Employment) -> Pension:
    """In payment, or a disability pension whose waiting period is still running."""
    waiting = employment.passive and not employment.ended and not running(employment).amount
    own = invalidity.pension(walk, employment) if waiting else running(employment)
    foreseen = variable.survivor_base(walk.position, employment, walk.terms(employment), walk.day)
    return foreseen if foreseen.amount > own.amount else own
