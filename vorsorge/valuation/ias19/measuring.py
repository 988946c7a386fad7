"""An IAS 19 valuation's work on one chunk of members."""

from collections import Counter
from collections.abc import Mapping
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats
from vorsorge.actuarial.ias19 import obligation
from vorsorge.actuarial.ias19.cohorts import cohort_keys
from vorsorge.actuarial.ias19.obligation import RESULTS, Case, Scenario, Valued, top_up
from vorsorge.actuarial.payments import CashFlows
from vorsorge.valuation.assumptions import Assumptions
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.ias19 import cash, population
from vorsorge.valuation.ias19.scenarios import APPLIED, Cases, Point
from vorsorge.valuation.pensioners import Pensioners, own_pensions
from vorsorge.valuation.totals import Totals, centimes

PART_RESULTS: Final = np.dtype([(name, "i8") for name in ("dbo", "top_up", "service_cost")])
"""The obligation includes an individual top-up, and the service cost is the employer's."""


def measure(
    cases: Cases, chunk: Extract, moved: Mapping[str, float]
) -> tuple[Totals, dict[str, Rows]]:
    """The chunk's totals, each case's under its name, and the arrays to keep."""
    found, totals = population.of_employer(chunk, cases.setup.employer), Totals()
    reported = tuple(cases.points[variant] for variant in cases.variants)
    actives, pensions = _actives(cases, found, reported), _Pensions(cases, found)
    insured = ~own_pensions(found.pensions, Assumptions.validated(cases.setup.statutory))
    kept: dict[str, Rows] = {
        "people": chunk.people,
        "parts": found.parts,
        "pensions": found.pensions,
    }
    for name, point in cases.points.items():
        sums, listed = _floored(found.parts, actives[point].members, point.scenario)
        values = centimes(pensions.of(point.scenario).values(point.scenario.discount))
        totals.add(name, sums | {"pensions": values, "insured": values[insured]})
        if name == APPLIED:
            kept |= {"part_results": listed, "pension_results": values.astype([("dbo", "i8")])}
        if name in cases.variants:
            running = sum(pensions.of(point.scenario).cash_flows().values(), CashFlows())
            for group, flows in (("future", actives[point].flows), ("running", running)):
                for half, amounts in (("opening", flows.opening), ("closing", flows.closing)):
                    by_year = {str(t): each for t, each in enumerate(amounts.tolist()) if each}
                    totals.add(f"flows:{name}:{group}:{half}", by_year)

    active = found.parts[found.parts["number"] > 0]
    membership: dict[str, ArrayLike] = {
        "active_members": len(np.unique(active["stream"])),
        "insured_salaries": active["insured_salary"],
        "vested": active["vested"],
        "pensions": len(found.pensions),
        "yearly_pensions": found.pensions["amount"],
        "owed": cash.owed(chunk, cases.setup.employer),
    }
    totals.add("members", membership)
    totals.add("plans", Counter(active["plan"].tolist()))
    totals.add("cash", moved)
    kept["cash"] = np.array(list(moved.items()), [("name", "U20"), ("amount", "f8")])
    return totals, kept


def _actives(cases: Cases, found: Extract, reported: tuple[Point, ...]) -> dict[Point, Valued]:
    parts = found.parts
    keys = cohort_keys(parts["female"], population.months(parts))
    valued = {
        point: Valued(np.zeros(len(parts), RESULTS), CashFlows()) for point in cases.points.values()
    }
    for code in np.unique(parts["plan"]).tolist():
        chosen, enacted = parts["plan"] == code, cases.enacted(code)
        given = {point: Case(enacted[point.terms], point.scenario) for point in valued}
        members = population.members(found, parts[chosen])
        for point, each in obligation.value(members, given, reported, keys).items():
            valued[point].members[chosen] = each.members
            valued[point] = valued[point]._replace(flows=valued[point].flows + each.flows)
    return valued


def _floored(parts: Rows, results: Rows, scenario: Scenario) -> tuple[dict[str, Rows], Rows]:
    """Each member is rounded, so that a list of members adds up to the total."""
    active, listed = parts["number"] > 0, np.zeros(len(parts), PART_RESULTS)
    dbo, cost = centimes(results["dbo"]), results["service_cost"] - results["employee"]
    if scenario.method.floor == "individual":
        now = parts["vested"] * active, results["dbo"]
        then = results["next_vested"] * active, results["next_dbo"]
        cost = cost + top_up(*now, *then, scenario.discount[0])[1]
        listed["top_up"] = np.maximum(now[0] - dbo, 0) * active
    listed["dbo"], listed["service_cost"] = dbo + listed["top_up"], centimes(cost)
    sums = {
        name: results[name][active] for name in ("next_dbo", "next_vested", "employee", "employer")
    }
    return sums | {
        "active": listed["dbo"][active],
        "disabled": listed["dbo"][~active],
        "top_up": listed["top_up"],
        "service_cost": listed["service_cost"],
    }, listed


class _Pensions:
    """Projected once for each basis and rate of increase."""

    def __init__(self, cases: Cases, found: Extract) -> None:
        self._found, self._projected = found, dict[object, Pensioners]()
        codes, code = np.unique(found.pensions["plan"], return_inverse=True)
        rates = [population.first_increase(cases.rules, c, found.year) for c in codes.tolist()]
        self._decided: Floats = np.array(rates)[code]

    def of(self, scenario: Scenario) -> Pensioners:
        people = scenario.demography
        key = people.basis, people.child_end_age, scenario.pension_increase
        if key not in self._projected:
            self._projected[key] = population.pensioners(self._found, scenario, self._decided)
        return self._projected[key]
