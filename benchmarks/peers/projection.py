"""The obligation and service cost of active members, here and in `heavylight`.

Both sides start from the same tables of annuities, which do not grow with the fund. Each is timed
in processor seconds, at the best of three runs.
"""

from collections.abc import Callable, Iterator
from datetime import date
from time import process_time
from typing import Any, Final

import numpy as np

from benchmarks.peers.table import Comparison, Setting
from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.ias19 import obligation
from vorsorge.actuarial.ias19.cohorts import Cohorts, Leg, cohort_keys
from vorsorge.actuarial.ias19.model import MEMBERS, Demography, Economy, Measures, Members, Method
from vorsorge.actuarial.ias19.obligation import Case, Scenario
from vorsorge.actuarial.ias19.outlook import Enacted, Outlook
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules.documents import read_toml
from vorsorge.rules.rulebook import Rulebook

YEAR: Final = 2025
PEER_BLOCKS: Final = (2_500, 5_000, 10_000)
"""The peer is tried with each, and counts with its fastest."""

_COLUMNS: Final = (
    "employed",
    "salary",
    "level",
    "balance",
    "shadow",
    "art17_deposits",
    "art17_own",
)
_RULES: Final = """
code = "p"
name = "Enveloping"
valid_from = 1985-01-01
salary = { ceiling = { pct = "200", of = "upper_limit" }, deduction_by_level = true }
risk = { contribution_pct = { 18 = "1", 40 = "3" } }
disability = { basis = "greater", salary_pct = "40", lifelong = false }
death = { spouse_pct = "70", capital = "balance_if_no_pension", capital_salary_pct = "100" }
[savings]
credits_pct = { 25 = "9", 35 = "12", 45 = "17", 55 = "21" }
employee_share_pct = "40"
interest_pct = {}
[retirement]
conversion_pct = { 60 = "4.65", 65 = "5.4" }
earliest_age = 60
capital_max_pct = "100"
"""


def compare(setting: Setting) -> Iterator[Comparison]:
    from benchmarks.peers.light_model import Light, Plain  # the peer may not be installed

    rules, members = Rulebook().with_plan(read_toml(_RULES)), _members(setting.members)
    case = Case(Enacted.of(rules, "p", YEAR), _scenario())
    tables = case.scenario.cohorts(YEAR, obligation.cohorts_of(members))
    basis = _basis(rules, case, tables)

    def ours() -> Floats:
        found = obligation.value(members, {"": case})[""].members
        return np.stack([found["dbo"], found["service_cost"]])

    def given(rows: Members) -> dict[str, Any]:
        cohort = np.searchsorted(tables.keys, cohort_keys(rows["female"], rows["months"]))
        data = {name: rows[name].copy() for name in _COLUMNS}
        data |= {"cohort": cohort, "last": tables.steps.last[cohort]}
        data["age"] = rows["months"] // 12 + 1
        retires = basis["retiring"][:, np.unique(cohort)].any(axis=1)
        count = int(data["last"].max()) + 1
        return {"data": data, "basis": basis | {"anyone_retires": retires}, "steps": count}

    def at_once() -> Floats:
        model, whole = Light(agg_function=None), given(members)
        model.__dict__.update(whole, data={name: each[:1] for name, each in whole["data"].items()})
        model.results()
        model.ClearOptimize()
        model.__dict__.update(whole)
        return model.results()

    def in_blocks(size: int) -> Floats:
        found, order = np.zeros((2, len(members))), np.argsort(members["months"])
        for rows in np.array_split(order, -(-len(order) // size)):
            model = Plain(**given(members[rows]))
            found[:, rows] = model.results()
            model.__dict__.clear()  # its caches refer to it, and would wait for the collector
        return found

    expected = ours()
    for found in (at_once(), in_blocks(PEER_BLOCKS[0])):
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=0.01)
    seconds, blocks = _best(ours), min(_best(in_blocks, size) for size in PEER_BLOCKS)
    for way, theirs in (("memory-optimised", _best(at_once)), ("in blocks by age", blocks)):
        yield Comparison("IAS 19 projection", f"heavylight, {way}", seconds, theirs, 2, 4)


def _best(work: Callable[..., object], *arguments: object) -> float:
    def timed() -> float:
        started = process_time()
        work(*arguments)
        return process_time() - started

    return min(timed() for _ in range(3))


def _scenario() -> Scenario:
    return Scenario(
        discount=(0.012,),
        pension_increase=0.005,
        economy=Economy((0.02,), limit_growth=0.01, credit_rate=0.0175, minimum_rate=0.01),
        demography=Demography(sample_basis(), ((61, 0.1), (63, 0.2)), lump_sum=0.3),
        measures=Measures(("p",), ((2032, 0.045),)),
        method=Method(negative_benefits=True),
    )


def _members(count: int) -> Members:
    """From 20 to 63, evenly."""
    random, rows = np.random.default_rng(19), np.zeros(count, MEMBERS)
    rows["months"], rows["female"] = random.integers([[240], [0]], [[768], [2]], (2, count))
    rows["employed"] = random.random(count) * (rows["months"] / 12 - 20)
    rows["salary"], rows["saving"] = random.uniform(20_000_00, 250_000_00, count), True
    rows["level"] = random.choice([0.6, 0.8, 1], count)
    rows["balance"] = (
        rows["salary"] * random.uniform(0.02, 0.12, count) * (rows["months"] / 12 - 19)
    )
    for name, most in (("shadow", 0.9), ("art17_deposits", 0.6), ("art17_own", 0.4)):
        rows[name] = rows["balance"] * random.uniform(0.1, most, count)
    rows["mandatory"] = rows["shadow"]
    return rows


def _basis(rules: Rulebook, case: Case, tables: Cohorts) -> dict[str, Any]:
    """What an actuary would load into the peer: parameters, and tables by step and cohort."""
    scenario, steps, terms = case.scenario, tables.steps, rules.terms("p", date(YEAR + 1, 1, 1))
    outlook, law = Outlook(case.plan, scenario.economy, scenario.measures, steps), terms.law
    credits_, risk = terms.plan.savings.credits_pct, terms.plan.risk.contribution_pct
    employee = 0.4 * outlook.scale(credits_) + 0.5 * outlook.scale(risk)
    early = sum(rate * (steps.bvg_age == age) for age, rate in scenario.demography.early_retirement)
    bvg = law.entry_threshold, law.upper_limit, law.coordination_deduction
    return {
        **{leg.name: tables.value(leg, scenario.discount) for leg in Leg},
        **tables.rates._asdict(),
        "length": steps.length,
        "time": steps.time,
        "retiring": np.where(
            steps.t < steps.last, early * outlook.may_retire(steps), steps.t == steps.last
        ),
        "credit": outlook.scale(credits_)[steps.bvg_age] * steps.length,
        "bvg_credit": outlook.scale(None)[steps.bvg_age] * steps.length,
        "employee_rate": employee[steps.bvg_age] * steps.length,
        "employee_rates_since_birth": np.append(0, employee.cumsum()),
        "surcharge": 1 + np.clip(0.04 * (steps.bvg_age - 20), 0, 1),
        "conversion": outlook.at_end.plan,
        "bvg": outlook.at_end.bvg,
        "reference_conversion": outlook.at_reference.plan,
        "reference_bvg": outlook.at_reference.bvg,
        "interest": outlook.interest.plan.ravel(),
        "bvg_interest": outlook.interest.shadow.ravel(),
        "limits": floats([terms.threshold, terms.ceiling, terms.deduction, terms.minimum]),
        "bvg_limits": floats([*bvg, law.min_coordinated_salary]),
        "salary_growth": 1 + scenario.economy.salary_growth[0],
        "limit_growth": 1 + scenario.economy.limit_growth,
        "discount": 1 + scenario.discount[0],
        "lump_sum": scenario.demography.lump_sum,
        "employee_share": 0.4,
        "disability_pension": 0.4,
        "spouse": 0.7,
        "child": 0.2,
    }
