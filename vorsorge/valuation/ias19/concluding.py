"""From the totals over all members to an IAS 19 valuation's figures."""

from itertools import pairwise
from typing import Final

import numpy as np

from vorsorge.actuarial.basis import HORIZON, SEXES
from vorsorge.actuarial.ias19.accounts import (
    Balance,
    Cash,
    Changes,
    Expected,
    Year,
    economic_benefit,
)
from vorsorge.actuarial.ias19.obligation import duration, single_rate, top_up
from vorsorge.actuarial.payments import CashFlows
from vorsorge.rules.language import ENGLISH, speaking
from vorsorge.rules.money import WHOLE, Money
from vorsorge.valuation.ias19 import findings
from vorsorge.valuation.ias19.figures import Figures, Obligation, Variant
from vorsorge.valuation.ias19.scenarios import APPLIED, SENSITIVITIES, STEPS, WITHOUT, Cases
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.totals import Totals, centimes, rounded

_GROUPS: Final = ("future", "running")
_MEMBERSHIP: Final = (
    "active_members", "insured_salaries", "vested", "pensions", "yearly_pensions", "owed",
)  # fmt: skip


def figures(valuation: Valuation, totals: Totals) -> Figures:
    cases, year = Cases(valuation), valuation.year
    basis = cases.scenario.demography.basis
    variants = {name: _variant(cases, totals, name) for name in cases.variants}
    flows = {group: centimes(_flows(totals, APPLIED, group).by_year) for group in _GROUPS}
    years = len(np.trim_zeros(np.abs(flows["future"]) + flows["running"], "b"))
    found = Figures(
        year=year,
        basis=basis.label,
        sample_basis=basis.sample,
        basis_notes=[*filter(None, [basis.credit]), *basis.notes],
        life_expectancy={
            f"{who}_{name}": round(float(basis.life_expectancy(sex, 65, year + 1 + later)), 2)
            for name, later in (("at_65", 0), ("at_65_in_20_years", 20))
            for sex, who in SEXES.items()
        },
        applied=variants[APPLIED],
        without=variants.get(WITHOUT),
        sensitivities={name: _obligation(cases, totals, name) for name in SENSITIVITIES},
        members={name: rounded(totals["members"][name]) for name in _MEMBERSHIP},
        plans={code: rounded(count) for code, count in sorted(totals["plans"].items())},
        cash_flows={group: amounts[:years].tolist() for group, amounts in flows.items()},
        warnings=[],
    )
    with speaking(ENGLISH):  # they are stored
        found.warnings = list(findings.warnings(cases, found))
    return found


def _obligation(cases: Cases, totals: Totals, name: str) -> Obligation:
    sums, scenario = totals[name], cases.points[name].scenario
    active, added, cost = sums["active"], sums["top_up"], sums["service_cost"]
    if scenario.method.floor == "total":
        given = totals["members"]["vested"], active, sums["next_vested"], sums["next_dbo"]
        vested, dbo, next_vested, next_dbo = map(np.array, given)
        added, more = map(float, top_up(vested, dbo, next_vested, next_dbo, scenario.discount[0]))
        active, cost = active + added, cost + more
    return Obligation(*map(rounded, (active, sums["pensions"] + sums["disabled"], added, cost)))


def _flows(totals: Totals, variant: str, group: str) -> CashFlows:
    halves = (totals[f"flows:{variant}:{group}:{half}"] for half in ("opening", "closing"))
    return CashFlows(*(np.array([sums[str(t)] for t in range(HORIZON)]) for sums in halves))


def _variant(cases: Cases, totals: Totals, name: str) -> Variant:
    setup, sums, discount = cases.setup, totals[name], cases.scenario.discount
    obligation = _obligation(cases, totals, name)
    flows = sum((_flows(totals, name, group) for group in _GROUPS), CashFlows())
    rate, early = round(single_rate(flows, discount) * WHOLE), rounded(flows.opening[0])
    curve_effect = (discount[0] - rate / WHOLE) * (obligation.dbo - early)
    employer, insured = rounded(sums["employer"]), rounded(sums["insured"])
    benefit: float | None = setup.economic_benefit
    if benefit is None:
        benefit = economic_benefit(obligation.service_cost, employer, rate, setup.employer_reserve)
    balance = Balance.limited(obligation.dbo, setup.assets + insured, benefit)
    return Variant(
        obligation,
        balance,
        insured,
        duration=round(duration(flows, discount), 2),
        expected=Expected(rate, obligation.service_cost, early, rounded(curve_effect)),
        employee_contributions=rounded(sums["employee"]),
        employer_contributions=employer,
        year=_year(cases, totals, name, balance),
    )


def _year(cases: Cases, totals: Totals, name: str, closing: Balance) -> Year | None:
    if cases.previous is None:
        return None
    last = Figures.of(cases.previous.valuation)
    opening = (name == WITHOUT and last.without) or last.applied
    steps = [*(_obligation(cases, totals, f"{name}/{step}").dbo for step in STEPS), closing.dbo]
    changes = Changes(*(after - before for before, after in pairwise(steps)))
    cash = _cash(totals, last.members["owed"], cases.setup.administration)
    return Year.of(opening.balance, closing, cash, opening.expected, changes)


def _cash(totals: Totals, owed_before: Money, administration: Money) -> Cash:
    sums = totals["cash"]
    newly_owed, moved = totals["members"]["owed"] - owed_before, sums["moved"]
    return Cash(
        employer=rounded(sums["employer"]),
        employee=rounded(sums["employee"]),
        employee_recovery=rounded(sums["employee_recovery"]),
        brought_in=rounded(sums["brought_in"] + max(moved, 0)),
        benefits=rounded(sums["benefits"] + newly_owed - min(moved, 0)),
        administration=administration,
    )
