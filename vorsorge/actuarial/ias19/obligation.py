"""The obligation and the service cost of members who have yet to retire (IAS 19.67-69)."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Final, NamedTuple, TypeVar

import numpy as np

from vorsorge.actuarial.arrays import Floats, Ints, distinct, floats
from vorsorge.actuarial.ias19.attribution import Attributed, attributed
from vorsorge.actuarial.ias19.benefits import Benefits
from vorsorge.actuarial.ias19.career import Career
from vorsorge.actuarial.ias19.claims import Claim, Decrements, claims
from vorsorge.actuarial.ias19.cohorts import Cohorts, Leg, Steps, cohort_keys, cohorts
from vorsorge.actuarial.ias19.model import Demography, Economy, Measures, Members, Method
from vorsorge.actuarial.ias19.outlook import Enacted, Outlook
from vorsorge.actuarial.payments import CashFlows, discount_factors

BLOCK: Final = 1_000
"""Members projected at once.

It bounds the memory, and keeps the arrays in the processor's cache.
"""

RESULTS: Final = np.dtype(
    [
        ("dbo", "f8"),  # before the floor of the vested benefit
        ("service_cost", "f8"),  # next year's, of both sides, with interest to its end
        ("next_dbo", "f8"),  # this and the next: expected in a year, for those still in service
        ("next_vested", "f8"),
        ("employee", "f8"),  # this and the next: next year's contributions
        ("employer", "f8"),
    ]
)

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True)
class Scenario:
    """All that the figures depend on, but for the members and their plan."""

    discount: tuple[float, ...]
    """Spot rates for 1, 2, ... years, of which the last holds for all longer terms."""
    pension_increase: float
    economy: Economy
    demography: Demography
    measures: Measures = field(default_factory=Measures)
    method: Method = field(default_factory=Method)

    def cohorts(self, year: int, keys: Ints) -> Cohorts:
        basis, end_age = self.demography.basis, self.demography.child_end_age
        return cohorts(basis, year, keys, self.pension_increase, end_age)


class Case(NamedTuple):
    plan: Enacted
    scenario: Scenario

    @property
    def benefits(self) -> Hashable:
        """What the amounts that are owed, and their attribution, depend on."""
        return self.plan, self.scenario.economy, self.scenario.measures, self.scenario.method


class Projection:
    """One block of members in one case."""

    def __init__(
        self,
        owed: Benefits,
        shares: tuple[Attributed, Attributed],
        chance: Decrements,
        tables: Cohorts,
        scenario: Scenario,
    ) -> None:
        self.owed, self.shares, self.chance = owed, shares, chance
        self._tables, self._scenario, self._steps = tables, scenario, owed.career.steps
        self.value: Floats = np.zeros(chance.staying.shape)
        """Of all that starts with each step, at the valuation date."""
        for claim in self._claims():
            self.value += claim.amounts * self._factors(claim)
        self._ending = chance.in_service - chance.staying
        ending = self._ending * self._factors(Claim(Leg.CASH, self._ending))
        self.today, self.next_year = (
            self.value * each.share - ending * each.negative for each in shares
        )

    def results(self) -> Members:
        owed, found = self.owed, np.zeros(len(self.chance.columns), RESULTS)
        growth = 1 / discount_factors(self._scenario.discount)[1]
        found["dbo"] = self.today.sum(axis=0)
        found["service_cost"] = (self.next_year.sum(axis=0) - found["dbo"]) * growth
        found["next_dbo"] = self.next_year[1:].sum(axis=0) * growth
        found["next_vested"] = owed.vested[0] * self.chance.staying[0]
        found["employee"], found["employer"] = owed.career.next_contributions(owed.promise)
        return found

    def add_to(self, started: dict[Leg, Floats]) -> None:
        """What today's obligation expects to start, by step and cohort."""
        shape, today = self._tables.steps.length.shape, self.shares[0]
        parts = [each._replace(amounts=each.amounts * today.share) for each in self._claims()]
        for claim in (*parts, Claim(Leg.CASH, -self._ending * today.negative)):
            step = self._steps.last + 0 * self._steps.t if claim.at_reference else self._steps.t
            cells = (step * shape[1] + self.chance.columns).ravel()
            sums = np.bincount(cells, claim.amounts.ravel(), shape[0] * shape[1]).reshape(shape)
            started[claim.leg] = started.get(claim.leg, 0) + floats(sums)

    def _claims(self) -> Iterator[Claim]:
        lump_sum = self._scenario.demography.lump_sum
        found = claims(self.owed, self.chance, lump_sum, self._tables.has_children)
        return (each for each in found if each.amounts.any())

    def _factors(self, claim: Claim) -> Floats:
        table = self._tables.value(claim.leg, self._scenario.discount)
        if claim.at_reference:
            return floats(table[self._steps.last, self.chance.columns])
        return table[: self._steps.count].take(self.chance.columns, axis=1)


class Block:
    """Members of one plan. What two cases have in common is worked out once.

    The benefits take some fifty arrays, so only the last case's are kept.
    """

    def __init__(self, members: Members, year: int) -> None:
        self._members, self._steps = members, Steps(members["female"], members["months"], year)
        self._owed: dict[Hashable, tuple[Benefits, tuple[Attributed, Attributed]]] = {}
        self._chances: dict[object, Decrements] = {}

    def project(self, case: Case, tables: Cohorts) -> Projection:
        plan, scenario = case
        outlook = Outlook(plan, scenario.economy, scenario.measures, self._steps)
        if (key := case.benefits) not in self._owed:
            self._owed.clear()
            owed = Benefits.of(Career(self._members, outlook))
            self._owed[key] = owed, attributed(owed, scenario.method)
        if (people := (plan, tables, scenario.demography.early_retirement)) not in self._chances:
            self._chances[people] = Decrements(self._members, outlook, tables, scenario.demography)
        return Projection(*self._owed[key], self._chances[people], tables, scenario)


class Valued(NamedTuple):
    members: Members
    """Rows of `RESULTS`."""
    flows: CashFlows


def cohorts_of(members: Members) -> Ints:
    return distinct(cohort_keys(members["female"], members["months"]))[0]


def value(
    members: Members,
    cases: Mapping[K, Case],
    with_flows: tuple[K, ...] = (),
    keys: Ints | None = None,
) -> dict[K, Valued]:
    """The members of one plan in each case. Their annuities are projected for all `keys`."""
    year = next(iter(cases.values())).plan.year
    wanted = cohorts_of(members) if keys is None else keys
    tables = {key: case.scenario.cohorts(year, wanted) for key, case in cases.items()}
    for key in with_flows:
        tables[key].keeps_payments = True
    results = {key: np.zeros(len(members), RESULTS) for key in cases}
    started: dict[K, dict[Leg, Floats]] = defaultdict(dict)
    alike: dict[Hashable, list[K]] = defaultdict(list)
    for key, case in cases.items():
        alike[case.benefits].append(key)
    for rows in _blocks(members):
        block = Block(members[rows], year)
        for key in chain(*alike.values()):
            projection = block.project(cases[key], tables[key])
            results[key][rows] = projection.results()
            if key in with_flows:
                projection.add_to(started[key])
            del projection  # It holds the benefits, which the next case may replace.

    def flows(key: K) -> CashFlows:
        return sum((tables[key].cash_flows(*each) for each in started[key].items()), CashFlows())

    return {key: Valued(results[key], flows(key)) for key in cases}


def _blocks(members: Members) -> Iterator[Ints]:
    """By age, so that few steps of a block lie beyond its members' retirement."""
    order = np.argsort(members["months"], kind="stable")
    return (order[start : start + BLOCK] for start in range(0, len(order), BLOCK))


def top_up(
    vested: Floats, dbo: Floats, next_vested: Floats, next_dbo: Floats, rate: float
) -> tuple[Floats, Floats]:
    """What principle 11 adds to the obligation and to the service cost, of members or of totals.

    The expected change of the top-up is a cost of next year's service, so that it is no surprise.
    """
    today = np.maximum(vested - dbo, 0)
    return today, np.maximum(next_vested - next_dbo, 0) - today * (1 + rate)


def single_rate(flows: CashFlows, discount: tuple[float, ...]) -> float:
    """The flat rate that gives the same present value as the curve (IAS 19.85)."""
    low, high, target = min(discount), max(discount), flows.value(discount)
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if flows.value(middle) > target else (low, middle)
    return low


def duration(flows: CashFlows, discount: tuple[float, ...]) -> float:
    """The mean time to the payments, weighted by their present values."""
    values = flows.by_time * discount_factors(discount)
    return float(values @ np.arange(len(values)) / values.sum()) if values.sum() > 0 else 0.0
