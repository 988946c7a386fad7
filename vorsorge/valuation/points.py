"""The reserve of a points plan (Schaetzle and Deprez 1961, III f), in hundredths of a point."""

import numpy as np

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.schemes.points import shown
from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.points import Bases
from vorsorge.rules.calendar import year_end
from vorsorge.rules.collective import Points
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE, portion
from vorsorge.rules.plan import Plan
from vorsorge.valuation import rights
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.pensioners import Pensioners
from vorsorge.valuation.plan_types import (
    ABOVE_VESTED,
    Members,
    PlanType,
    Reserves,
    Statement,
    Whole,
)
from vorsorge.valuation.sections import Cell, Column, Section, money_columns
from vorsorge.valuation.setup import Scenario
from vorsorge.valuation.totals import centimes, rounded

BUFFERS = phrase("Fluctuation and equalisation reserves of points plans")
REPRICING = phrase("New point values from 1 January")


def _rule(plan: Plan) -> Points:
    assert plan.points is not None
    return plan.points


def active_reserves(extract: Extract, plan: Plan, parts: Rows) -> Floats:
    """Formula 38 with its loading. A disabled member's part counts with the pensions instead."""
    rule = _rule(plan)
    accounts = Account.ACCRUED_POINTS, Account.CONTRIBUTION_POINTS, Account.PREMIUM_POINTS
    accrued, contribution, premium = rights.balances(extract, parts, *accounts)
    credit, _, *values = np.array(rule.tariff.rows, np.float64).T
    ages, bases = floats(rule.tariff.ages), Bases(rule.tariff.ages[0], *values)
    per_point, paying = credit / 1000, contribution
    if rule.entries == 2:
        per_point, paying = 1 / bases.pension, contribution - premium

    age = extract.year + 1.0 - parts["birth_year"]
    earned_by = np.concatenate([[0], per_point[:-1].cumsum()])
    now, then = (np.interp(each, ages, earned_by) for each in (age, age + parts["to_reference"]))
    spouse = (accrued + paying * (then - now)) * plan.death.spouse_pct / WHOLE
    due = premium * (parts["to_reference"] > 0)
    reserve = bases.reserve(np.clip(age, ages[0], ages[-1]), accrued, spouse, due)
    loaded = np.maximum(reserve, 0) * (1 + rule.reserve_loading_pct / WHOLE)
    return floats(centimes(loaded * (parts["number"] > 0)))


def pension_reserves(extract: Extract, plan: Plan, scenario: Scenario) -> Floats:
    """Of the pensions that run in points, on the fund's basis and at the plan's own rate."""
    terms, rows = extract.rules.terms(plan.code, extract.day), extract.pensions
    own = rows[(rows["plan"] == plan.code) & (rows["number"] != 0)]
    for row in np.flatnonzero(own["number"] < 0):  # the spouse's pension is not of what runs
        position = extract.positions[int(own["stream"][row])]
        part = position.employments[int(own["number"][row])]
        base = variable.survivor_base(position, part, terms, extract.day).amount
        own["spouse_share"][row] *= max(base / own["amount"][row], 1)

    # A dependant's row holds the pensions of all the member's plans together.
    family = rows[rows["number"] == 0]
    family["amount"] = [
        variable.drawn(extract.positions[stream], person, terms)
        for stream, person in family[["stream", "person"]].tolist()
    ]
    rows = np.concatenate([own, family[family["amount"] > 0]])
    if not len(rows):
        return np.zeros(0)
    given = extract.year, scenario.basis, scenario.assumptions, np.ones(len(rows), np.bool_)
    francs = Pensioners(rows, *given).values(_rule(plan).interest_pct / WHOLE)
    return floats(centimes(francs * WHOLE / terms.point_value))


class PointsType(PlanType):
    def covers(self, plan: Plan) -> bool:
        return plan.points is not None

    def reserves(self, members: Members) -> Reserves:
        extract, plan = members.extract, members.plan
        points = active_reserves(extract, plan, members.parts)
        value = extract.rules.terms(plan.code, extract.day).point_value / WHOLE
        vested = members.parts["vested"]
        sums = {
            "active": points,
            "above_vested": np.maximum(centimes(points * value) - vested, 0),
            "pensions": pension_reserves(extract, plan, members.scenario),
        }
        return Reserves(parts=vested, sums=sums)

    def statement(self, whole: Whole) -> Statement:
        rule, code = _rule(whole.plan), whole.plan.code
        value = whole.rules.terms(code, year_end(whole.year)).point_value
        reset = whole.rules.resets.get((code, whole.year))
        buffers = rule.fluctuation_reserve_points, rule.equalisation_reserve_points
        buffers = (reset.fluctuation, reset.equalisation) if reset else buffers
        points = {
            say("Active members, with the loading"): rounded(whole.sums["active"]),
            say("Pensions, at the plan's technical rate"): rounded(whole.sums["pensions"]),
            say("Fluctuation reserve"): buffers[0],
            say("Equalisation reserve"): buffers[1],
        }
        points[say("Total")] = sum(points.values())
        new = reset.value if reset else value
        rows: list[list[Cell]] = [
            [label, amount, portion(amount, value), portion(amount, new)]
            for label, amount in points.items()
        ]
        titles = (
            say("Points"),
            say("CHF at {value}", value=shown(value)),
            say("CHF at {new} from 1 January", new=shown(new)),
        )
        columns = [Column(say("Reserve")), *money_columns(*titles)]
        text = [
            say(
                "In the balance sheet the pensions count at the fund's technical rate, and those "
                "of dependants under the member's basic plan."
            )
        ]
        text += (
            []
            if reset
            else [say("The point value has not been reset for {year}.", year=whole.year)]
        )
        section = Section(
            say("Plan {plan}: reserves in points", plan=code), columns, rows, [len(rows) - 1], text
        )
        items = {
            ABOVE_VESTED: rounded(whole.sums["above_vested"]),
            BUFFERS: portion(sum(buffers), value),
            REPRICING: portion(points[say("Total")], new - value),
        }
        return Statement(items, [section])


PLAN_TYPES = (PointsType(),)
