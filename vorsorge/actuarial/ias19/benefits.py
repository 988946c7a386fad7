"""What falls due if service ends with a step. The BVG minimum is the floor of every amount."""

from dataclasses import dataclass
from typing import Final, NamedTuple, Self

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.ias19.career import Career, Promise, share
from vorsorge.actuarial.ias19.promises import promise_of

_BVG_SPOUSE: Final = 0.6  # Art. 21 BVG
_BVG_CHILD: Final = 0.2  # Art. 17, 21 and 25 BVG


class Family(NamedTuple):
    """A yearly pension, and those that derive from it."""

    own: Floats
    spouse: Floats
    child: Floats

    @classmethod
    def of(cls, own: Floats, bvg: Floats, spouse: Floats, child: Floats) -> Self:
        own = np.maximum(own, bvg)
        return cls(
            own,
            np.maximum(own * spouse, bvg * _BVG_SPOUSE),
            np.maximum(own * child, bvg * _BVG_CHILD),
        )


class OldAge(NamedTuple):
    """All as capital, or all as pension."""

    capital: Floats
    pension: Family
    most_in_cash: Floats
    """The share that the plan or the law lets a member take (Art. 37 BVG)."""


@dataclass(frozen=True)
class Benefits:
    career: Career
    promise: Promise
    vested: Floats
    old_age: OldAge
    disability: Family
    lifelong: Floats
    """1 where the disability pension is paid for life. Else `continued` follows it."""
    continued: OldAge
    survivors: Family
    death_capital: Floats
    capital_if_single: Floats

    @classmethod
    def of(cls, career: Career) -> Self:
        outlook, promise, shadow = career.outlook, promise_of(career), career.shadow
        spouse = outlook.rate(lambda plan: plan.death.spouse_pct)
        child = outlook.rate(lambda plan: plan.retirement.child_pct)
        cash = outlook.rate(lambda plan: plan.retirement.capital_max_pct or 0)

        def old_age(capital: Floats, pension: Floats, legal: Floats, rate: Floats) -> OldAge:
            legal = np.maximum(legal, 0)
            most = np.maximum(cash, np.minimum(share(legal / 4, capital), 1))
            family = Family.of(pension, legal * rate, spouse, child)
            return OldAge(np.maximum(capital, legal), family, most)

        def basis_is(*names: str) -> Floats:
            return outlook.each(lambda plan: plan.disability.basis in names)

        def death_pays(name: str) -> Floats:
            pays = outlook.each(lambda plan: plan.death.capital == name)
            return floats(np.maximum(promise.capital, 0) * pays)

        of_salary = career.insured * outlook.rate(lambda plan: plan.disability.salary_pct)
        own = np.maximum(
            of_salary * basis_is("salary", "greater"), promise.disability * (1 - basis_is("salary"))
        )
        bvg = np.maximum(shadow.balance + career.bvg_ahead, 0) * outlook.at_reference.bvg
        base = own if promise.survivor_base is None else promise.survivor_base
        on_death = career.insured * outlook.rate(lambda plan: plan.death.capital_salary_pct)
        return cls(
            career,
            promise,
            vested=career.vested(promise),
            old_age=old_age(promise.capital, promise.pension, shadow.balance, outlook.at_end.bvg),
            disability=Family.of(own, bvg, spouse, outlook.rate(lambda p: p.disability.child_pct)),
            lifelong=outlook.each(lambda plan: plan.disability.lifelong),
            continued=old_age(
                *promise.continued,
                shadow.continued(career.bvg_salary, career.bvg_rates),
                career.at_reference(outlook.at_end.bvg),
            ),
            survivors=Family.of(base, bvg, spouse, outlook.rate(lambda p: p.death.orphan_pct)),
            death_capital=on_death + death_pays("balance"),
            capital_if_single=death_pays("balance_if_no_pension"),
        )
