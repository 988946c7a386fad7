"""What a spouse and each orphan would get if the member died on the walk's day (Art. 21 BVG)."""

from collections.abc import Sequence
from typing import NamedTuple

from vorsorge.accounts.domain.benefits import invalidity, risk
from vorsorge.accounts.domain.benefits.pensions import running
from vorsorge.accounts.domain.benefits.prospects import (
    BVG_CHILD_SHARE,
    BVG_SPOUSE_SHARE,
    derived,
    survivor_base,
)
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.conversion import Pension
from vorsorge.rules.money import Money, portion


class Entitlements(NamedTuple):
    spouse: list[Pension]
    orphan: list[Pension]
    bvg_base: Money


def entitlements(
    walk: Walk, insured: Sequence[Employment], *, reserved: bool = False
) -> Entitlements:
    """From the active parts that are `insured`, and from every pension of the member's own."""
    bases = []
    for employment in insured:
        base = survivor_base(walk, employment, risk.last_day_covered(employment, walk.day))
        bases.append((employment, risk.reserved(walk, employment, base) if reserved else base))
    for employment in walk.position.employments.values():
        if (
            base := running(employment)
            if employment.balance(Account.PENSION)
            else _deferred(walk, employment)
        ).amount:
            bases.append((employment, base))

    spouse, orphan = [], []
    for employment, base in bases:
        plan = walk.terms(employment).plan
        spouse.append(derived(base, plan.death.spouse_pct, BVG_SPOUSE_SHARE, plan.rounding))
        orphan.append(derived(base, plan.death.orphan_pct, BVG_CHILD_SHARE, plan.rounding))
    return Entitlements(spouse, orphan, sum(base.bvg for _, base in bases))


def _deferred(walk: Walk, employment: Employment) -> Pension:
    """A disability pension whose waiting period is still running."""
    if not employment.passive or employment.ended:
        return Pension()
    shares = invalidity.shares_of(walk, employment, walk.day)
    return Pension(
        portion(employment.balance(Account.FULL_PENSION), shares.plan),
        portion(employment.balance(Account.BVG_FULL_PENSION), shares.bvg),
    )
