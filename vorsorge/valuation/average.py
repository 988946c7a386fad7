"""Average-contribution plans in the statutory valuation (Steiner 1978, sections 5, 6 and 10)."""

from collections.abc import Mapping
from typing import Final

import numpy as np

from vorsorge.accounts.domain.chart import AT_EXIT, Account
from vorsorge.accounts.domain.position import Ending
from vorsorge.accounts.domain.schemes.average import RATE_UNIT
from vorsorge.actuarial import steiner_balance as balance
from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.steiner import AverageFund, Factors, Method
from vorsorge.rules.collective import Average
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE
from vorsorge.rules.plan import Plan
from vorsorge.valuation import rights
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.plan_types import (
    ABOVE_VESTED,
    Members,
    PlanType,
    Reserves,
    Statement,
    Whole,
)
from vorsorge.valuation.sections import Cell, Column, Section
from vorsorge.valuation.totals import centimes, rounded

STRENGTHENING: Final = phrase("Strengthening for entry gains")
HELD: Final = phrase("Less its part that the vested benefits hold")

_LABELS: Final = {
    Method.UNADJUSTED: phrase("Unadjusted, on the average contribution"),
    Method.FLOORED: phrase("Floored at zero"),
    Method.BOUND: phrase("Entry gains permanently bound"),
    Method.NATURAL: phrase("On the natural contribution"),
    Method.LINEAR: phrase("Entry gains released linearly"),
    "retrospective": phrase("Retrospective"),
    "vested": phrase("Vested benefits"),
}
_STRENGTHENED_BY: Final = {
    Method.UNADJUSTED: phrase("unadjusted, on the average contribution"),
    Method.FLOORED: phrase("floored at zero"),
    Method.BOUND: phrase("entry gains permanently bound"),
    Method.NATURAL: phrase("on the natural contribution"),
    Method.LINEAR: phrase("entry gains released linearly"),
}
_MONEY: Final = [Column(""), Column("CHF", "money")]


def _rule(plan: Plan) -> Average:
    assert plan.average is not None
    return plan.average


def _fund(rule: Average, rates: Floats | None = None) -> AverageFund:
    """With each member's own pension rate, or else with the plan's for new entrants."""
    factors = Factors(floats(rule.bases.ages), *np.array(rule.bases.rows, np.float64).T)
    base, step = rule.base_rate_pct / WHOLE, rule.rate_step_pct / WHOLE
    return AverageFund(
        factors,
        rule.contribution_pct / WHOLE,
        base_rate=base if rates is None else rates,
        rate_step=step if rates is None else 0,
        buy_in_age=rule.buy_in_age,
        buy_in_step=rule.buy_in_step_pct / WHOLE,
    )


def member_reserves(extract: Extract, plan: Plan, parts: Rows) -> dict[str, Floats]:
    """By every method, in centimes. Who has no pension rate, or is disabled, has their benefit."""
    rule = _rule(plan)
    rate, salary, bought = rights.balances(extract, parts, *rights.AVERAGE)
    rated = (rate > 0) & (parts["number"] > 0)
    fund = _fund(rule, np.where(rated, rate * RATE_UNIT / WHOLE, 1))
    first, last = rule.bases.ages[0], rule.bases.ages[-1]
    age = np.maximum(last - parts["to_reference"], first)
    entry = np.maximum(age - parts["service"], first)

    extra = bought * fund.factors.at(age)[1]
    found = {str(method): salary * fund.reserve(entry, age, method) + extra for method in Method}
    found[Method.FLOORED] = np.maximum(found[Method.UNADJUSTED], 0)
    saved = fund.retrospective(entry, age, rule.interest_pct / WHOLE)
    found["retrospective"] = salary * saved + extra
    found = {name: np.where(rated, each, parts["vested"]) for name, each in found.items()}
    is_new = rated & (parts["service"].round(3) <= 1) & (parts["service"] > 0)
    found["entry_gain"] = is_new * balance.entry_gains(fund, entry, salary)
    return {name: floats(centimes(each)) for name, each in found.items()}


def _exit_losses(extract: Extract, code: str) -> balance.ExitLosses:
    left = [
        (max(map(each.balance, AT_EXIT)), each.balance(Account.EXIT_RESERVE))
        for position in extract.positions.values()
        for each in position.employments.values()
        if each.ending is Ending.EXIT and each.plan == code
        if each.ended and each.ended.year == extract.year
    ]
    return balance.ExitLosses.of(*floats(left).reshape(-1, 2).T)


class AverageType(PlanType):
    def covers(self, plan: Plan) -> bool:
        return plan.average is not None

    def reserves(self, members: Members) -> Reserves:
        found = member_reserves(members.extract, members.plan, members.parts)
        losses = _exit_losses(members.extract, members.plan.code)._asdict()
        sums = {**found, **losses, "vested": members.parts["vested"]}
        return Reserves(parts=members.parts["vested"], sums=sums)

    def statement(self, whole: Whole) -> Statement:
        rule, sums, code = _rule(whole.plan), whole.sums, whole.plan.code
        reserve = sums[Method.UNADJUSTED]
        step = whole.year - rule.phase_in_from + 1 if rule.phase_in_from else 1
        phase = balance.phased_share(step, rule.phase_in_years)
        strengthening = rounded((sums[rule.strengthening] - reserve) * phase)
        test = balance.Compatibility(reserve, strengthening, sums["vested"])
        items = {
            ABOVE_VESTED: max(rounded(reserve - sums["vested"]), 0),
            STRENGTHENING: strengthening,
            HELD: -min(rounded(test.needed), strengthening),
        }

        limit = _fund(rule).limit_age()
        text = [
            say("The limit age is {limit:.2f}.", limit=limit)
            if limit
            else say("No entry age brings a gain."),
            say(
                "The plan needs the unadjusted reserve and {share:g}% of the strengthening by "
                "the method: {method}.",
                share=100 * phase,
                method=say(_STRENGTHENED_BY[Method(rule.strengthening)]),
            ),
            say("Together they cover all vested benefits, so the exit scale is compatible.")
            if test.holds
            else say(
                "Together they do not cover the vested benefits, so the exit scale is not "
                "compatible; the balance sheet holds the vested benefits."
            ),
        ]
        rows: list[list[Cell]] = [
            [label, rounded(sums[name]), rounded(sums[name] - reserve)]
            for name, label in _LABELS.items()
        ]
        columns = [
            Column(say("Method")),
            Column(say("Reserve"), "money"),
            Column(say("Difference"), "money"),
        ]
        sections = [
            Section(say("Plan {plan}: reserves by method", plan=code), columns, rows, text=text),
            _sources(code, sums, whole.assets.available if whole.assets else None),
        ]
        return Statement(items, sections)


def _sources(code: str, sums: Mapping[str, float], assets: int | None) -> Section:
    known = {
        say("Entry gains of the year, with the buy-ins"): sums["entry_gain"],
        say("Exits of the year: negative reserves annulled"): -sums["annulled"],
        say("Exits of the year: reserves freed, less benefits"): -sums["unreserved"],
    }
    rows: list[list[Cell]] = [[label, rounded(amount)] for label, amount in known.items()]
    title = say("Plan {plan}: sources of surplus", plan=code)
    if assets is None:
        return Section(
            title, _MONEY, rows, text=[say("The surplus itself needs the plan's own assets.")]
        )
    surplus = assets - sums[Method.UNADJUSTED] - sums["pensioner_capital"]
    rest = balance.surplus_sources(surplus, known)["carried_forward_and_risk"]
    rows.append([say("Carried forward, and gains from interest and risk"), rounded(rest)])
    rows.append([say("Surplus before the strengthening"), rounded(surplus)])
    return Section(title, _MONEY, rows, totals=[len(rows) - 1])


PLAN_TYPES = (AverageType(),)
