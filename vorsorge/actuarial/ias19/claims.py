"""How likely each way out of service is, and what it is expected to start."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vorsorge.actuarial.arrays import Floats, distinct, floats
from vorsorge.actuarial.ias19.benefits import Benefits, OldAge
from vorsorge.actuarial.ias19.career import compounded, share
from vorsorge.actuarial.ias19.cohorts import Cohorts, Leg, Rates
from vorsorge.actuarial.ias19.model import Demography, Members
from vorsorge.actuarial.ias19.outlook import Outlook
from vorsorge.rules.ages import OLDEST_AGE


class Decrements:
    """The chance, as seen today, that service ends in each way with each step. They add up to 1.

    A disabled member can only die, which the pension in payment provides for, or retire.
    They are worked out once for each kind of member: a cohort's active, and its disabled.
    """

    def __init__(
        self, members: Members, outlook: Outlook, cohorts: Cohorts, demography: Demography
    ) -> None:
        self.columns = cohorts.of(outlook.steps)
        kinds, kind = distinct(2 * self.columns + members["disabled"])
        columns, active = kinds // 2, kinds % 2 == 0
        steps = cohorts.steps_of(columns)
        rates = Rates(*(each[: steps.count, columns] for each in cohorts.rates))
        death = np.where(active, rates.death, rates.disabled_death)
        disability, turnover = rates.disability * active, rates.turnover * active
        early = np.zeros(OLDEST_AGE + 1)
        for age, chance in demography.early_retirement:
            early[age] = chance
        retiring = early[np.minimum(steps.bvg_age, OLDEST_AGE)] * (
            outlook.may_retire(steps) & active
        )
        retiring[steps.t >= steps.last] = 1

        through = (1 - death) * (1 - disability) * (1 - turnover)
        staying = compounded(through * (1 - retiring))
        in_service = floats(np.vstack([np.ones(len(kinds)), staying[:-1]]))

        def first(own: Floats, one: Floats, other: Floats) -> Floats:
            """Each cause is spread evenly over the step, and the earliest counts."""
            return in_service * own * (1 - (one + other) / 2 + one * other / 3)

        def spread(by_kind: Floats) -> Floats:
            return by_kind.take(kind, axis=1)

        disabled, alive = first(disability, death, turnover), compounded(1 - rates.disabled_death)
        self.staying, self.in_service = spread(staying), spread(in_service)
        self.death = spread(first(death, disability, turnover) * active)
        self.disability = spread(disabled)
        self.exit = spread(first(turnover, death, disability))
        self.retirement = spread(in_service * through * retiring)
        self.married = spread(rates.married)
        self.disabled_to_reference = spread(disabled * share(alive[-1] + 0 * alive, alive))


class Claim(NamedTuple):
    leg: Leg
    amounts: Floats
    """Times their chance, by the step with which service ends."""
    at_reference: bool = False
    """The leg starts only with the member's last step."""


def claims(owed: Benefits, chance: Decrements, lump_sum: float, children: bool) -> Iterator[Claim]:
    def retiring(old_age: OldAge, chances: Floats, later: bool) -> Iterator[Claim]:
        in_cash = chances * np.minimum(lump_sum, old_age.most_in_cash)
        yield Claim(Leg.CASH, in_cash * old_age.capital, later)
        legs = (Leg.OLD_AGE, Leg.OLD_AGE_SPOUSE, *[Leg.OLD_AGE_CHILD] * children)
        drawn = chances - in_cash
        for leg, pension in zip(legs, old_age.pension, strict=False):
            yield Claim(leg, drawn * pension, later)

    yield from retiring(owed.old_age, chance.retirement, later=False)

    capital = owed.death_capital + owed.capital_if_single * (1 - chance.married)
    yield Claim(Leg.CASH, chance.exit * owed.vested + chance.death * capital)
    yield Claim(Leg.WIDOWED, chance.death * owed.survivors.spouse)

    for legs, kind in (
        ((Leg.LIFELONG, Leg.LIFELONG_SPOUSE), owed.lifelong),
        ((Leg.TEMPORARY, Leg.TEMPORARY_SPOUSE), 1 - owed.lifelong),
    ):
        if kind.any():
            disabled = chance.disability * kind
            for leg, pension in zip(legs, owed.disability, strict=False):
                yield Claim(leg, disabled * pension)
    if not owed.lifelong.all():
        saving_on = chance.disabled_to_reference * (1 - owed.lifelong)
        yield from retiring(owed.continued, saving_on, later=True)
    if children:
        yield Claim(Leg.ORPHANS, chance.death * owed.survivors.child)
        yield Claim(Leg.DISABLED_CHILD, chance.disability * owed.disability.child)
