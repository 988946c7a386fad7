"""From an extract to the people whom an IAS 19 valuation projects."""

from dataclasses import replace
from math import nan
from typing import Final

import numpy as np

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.schemes.average import RATE_UNIT
from vorsorge.actuarial.arrays import Floats, Ints
from vorsorge.actuarial.ias19.cohorts import Steps
from vorsorge.actuarial.ias19.model import MEMBERS, Economy, Measures, Members
from vorsorge.actuarial.ias19.obligation import Scenario
from vorsorge.actuarial.ias19.outlook import Enacted, Outlook
from vorsorge.rules.ages import RISK_COVER_AGE
from vorsorge.rules.calendar import year_end
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import FRANC, WHOLE
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import rights
from vorsorge.valuation.assumptions import Assumptions, completed
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.pensioners import Pensioners

_AVERAGE: Final = {
    "earned_pension": Account.BOUGHT_PENSION,
    "pension_rate": Account.PENSION_RATE,
    "rated_salary": Account.RATED_SALARY,
    "paid_in": Account.PAID_IN,
}
_POINTS: Final = {
    "earned_pension": Account.ACCRUED_POINTS,
    "contribution": Account.CONTRIBUTION_POINTS,
    "premium": Account.PREMIUM_POINTS,
}


def of_employer(found: Extract, employer: int) -> Extract:
    """Also without the disabled parts whose lifelong pension has used up their balance."""
    parts, pensions = found.parts, found.pensions
    if employer:
        parts, pensions = (rows[rows["employer"] == employer] for rows in (parts, pensions))
    plans = (found.rules.terms(code, found.day).plan for code in np.unique(parts["plan"]).tolist())
    lifelong = np.isin(parts["plan"], [plan.code for plan in plans if plan.disability.lifelong])
    return replace(found, parts=parts[(parts["number"] > 0) | ~lifelong], pensions=pensions)


def members(found: Extract, parts: Rows) -> Members:
    """Of one plan."""
    rows, code = np.zeros(len(parts), MEMBERS), str(parts["plan"][0])
    for name in set(MEMBERS.names or ()) & set(parts.dtype.names or ()):
        rows[name] = parts[name]
    rows["months"], rows["disabled"] = months(parts), parts["number"] < 0
    month = parts["entry"].astype("M8[M]")
    days = np.minimum((parts["entry"] - month).astype(np.int64), 30)
    rows["employed"] = (12 * (found.year + 1 - 1970) - month.astype(np.int64) - days / 30) / 12
    rows["irregular"] = _irregular(found, code, rows)
    plan = found.rules.terms(code, found.day).plan
    accounts = _AVERAGE if plan.average else _POINTS if plan.points else {}
    scale = found.rules.point_value(code, found.year + 1) / WHOLE if plan.points else 1
    for name, held in zip(accounts, rights.balances(found, parts, *accounts.values()), strict=True):
        rows[name] = held * scale
    rows["pension_rate"] *= RATE_UNIT / WHOLE
    return rows


def months(parts: Rows) -> Ints:
    """Of age."""
    return np.asarray(np.rint(12 * parts["age"]), np.int64)


def first_increase(rules: Rulebook, code: str, year: int) -> float:
    """Of a plan's pensions, on the day after the valuation date. NaN if it is not decided."""
    if rules.terms(code, year_end(year)).plan.points:
        return rules.point_value(code, year + 1) / rules.point_value(code, year) - 1
    return Enacted.of(rules, code, year).decided[0].get(Measure.PENSION_INCREASE, nan) / WHOLE


def _irregular(found: Extract, code: str, rows: Members) -> Rows:
    """Where the ledger insures today something other than the plan's formula gives."""
    steps = Steps(rows["female"], rows["months"], found.year - 1)
    today = Enacted.today(found.rules.terms(code, found.day))
    outlook = Outlook(today, Economy((0,), 0, 0, 0), Measures(), steps)
    insured = outlook.insured_salary(rows["salary"], rows["level"])[0]
    differs: Rows = np.abs(insured - rows["insured_salary"]) > FRANC
    differs |= np.abs(outlook.bvg_salary(rows["salary"])[0] - rows["bvg_salary"]) > FRANC
    return differs & (rows["months"] >= 12 * RISK_COVER_AGE)


def pensioners(found: Extract, scenario: Scenario, decided: Floats) -> Pensioners:
    """All pensions in payment, insured or not, raised on each 1 January.

    A waiver of contributions is left out, since the disabled part's own projection has it.
    """
    rows, people, assumed = found.pensions.copy(), scenario.demography, scenario.pension_increase
    rows["waiver"] = 0
    return Pensioners(
        rows,
        found.year,
        people.basis,
        Assumptions.validated(completed({"child_end_age": people.child_end_age})),
        np.ones(len(rows), np.bool_),
        first_increase=np.where(np.isnan(decided), assumed, decided),
        increase=assumed,
    )
