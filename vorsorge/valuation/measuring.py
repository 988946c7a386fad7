"""Each member's capital and provisions in one scenario."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

import numpy as np

from vorsorge.rules.money import WHOLE
from vorsorge.valuation import plan_types
from vorsorge.valuation.actives import Actives
from vorsorge.valuation.benefits import benefits
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.pensioners import Pensioners, own_pensions
from vorsorge.valuation.setup import Scenario
from vorsorge.valuation.totals import Totals, centimes

PART_RESULTS: Final = np.dtype(
    [(name, "i8") for name in ("capital", "conversion_loss", "pending", "death", "disability")]
)
"""`death` and `disability` are the sums at risk."""

PENSION_RESULTS: Final = np.dtype(
    [
        ("value", "i8"),  # of the pension and its reversion
        ("offset", "i8"),  # the part of it that a passive part's balance already covers
        ("capital", "i8"),  # their difference, or what the plan type says
        ("own", "?"),  # no insurer pays it
    ]
)


@dataclass(frozen=True)
class Measured:
    parts: Rows
    pensions: Rows
    """Like `parts`, one for each row of the extract."""
    totals: Totals
    """Under "fund", and under "plan:" and each plan's code."""


class Model:
    """A chunk on one basis. The projections are the costly part, and serve every rate."""

    def __init__(self, extract: Extract, scenario: Scenario) -> None:
        self.extract, self.scenario = extract, scenario
        given = (extract.year, scenario.basis, scenario.assumptions)
        self._own = own_pensions(extract.pensions, scenario.assumptions)
        self.pensioners = Pensioners(extract.pensions, *given, self._own)
        self._actives = Actives(extract.parts, benefits(extract), *given)

    def measure(self, rate: float | None = None) -> Measured:
        scenario = self.scenario if rate is None else replace(self.scenario, rate=rate)
        rule, rows = scenario.assumptions.provisions, self.extract.parts
        exposure = self._actives.exposure(scenario.rate)
        parts = np.zeros(len(rows), PART_RESULTS)
        parts["capital"] = rows["vested"]
        parts["conversion_loss"] = centimes(exposure.conversion_loss)
        parts["death"], parts["disability"] = map(centimes, (exposure.death, exposure.disability))
        chance = rows["incapacity"] * rule.incapacity_pct / WHOLE
        parts["pending"] = centimes(exposure.disability * chance)

        measured = Measured(parts, self._pensions(scenario.rate), Totals())
        self._by_plan(measured, scenario)
        capital = measured.pensions["capital"]
        sums = {
            "active_capital": parts["capital"],
            "pensioner_capital": capital,
            "conversion_losses": parts["conversion_loss"],
            "next_conversion_losses": parts["conversion_loss"][rows["to_reference"] <= 1],
            "pending": parts["pending"],
        }
        if rule.target_rate_pct is not None and rule.target_rate_pct / WHOLE < scenario.rate:
            lower = self.pensioner_capital(rule.target_rate_pct / WHOLE)
            sums["rate_cut"] = np.array(lower - capital.sum())
        measured.totals.add("fund", sums | self._actives.claims(exposure))
        return measured

    def pensioner_capital(self, rate: float) -> int:
        parts = np.zeros(len(self.extract.parts), PART_RESULTS)
        measured = Measured(parts, self._pensions(rate), Totals())
        self._by_plan(measured, replace(self.scenario, rate=rate))
        return int(measured.pensions["capital"].sum())

    def _pensions(self, rate: float) -> Rows:
        rows = self.extract.pensions
        results = np.zeros(len(rows), PENSION_RESULTS)
        results["value"], results["own"] = centimes(self.pensioners.values(rate)), self._own
        used_up = np.where(np.isinf(rows["term"]), rows["balance"], 0)
        results["offset"] = np.clip(used_up, 0, results["value"])
        results["capital"] = results["value"] - results["offset"]
        return results

    @cached_property
    def plans(self) -> dict[str, tuple[Rows, Rows]]:
        """Which parts and which pensions belong to each plan."""
        of_parts, of_pensions = self.extract.parts["plan"], self.extract.pensions["plan"]
        # Leavers and survivors count in a plan with a tariff without having a row in it.
        positions, tariffs = self.extract.positions.values(), self.extract.rules.collective
        held = {part.plan for each in positions for part in each.employments.values()} & tariffs
        in_force = {code for code in held if self.extract.rules.terms_in(code, self.extract.year)}
        codes = sorted({*of_parts.tolist(), *of_pensions.tolist(), *in_force})
        return {code: (of_parts == code, of_pensions == code) for code in codes}

    def _by_plan(self, measured: Measured, scenario: Scenario) -> None:
        extract = self.extract
        for code, (parts, pensions) in self.plans.items():
            plan, plan_type = plan_types.type_of(extract.rules, code, extract.year)
            if plan_type:
                rows = extract.parts[parts], extract.pensions[pensions]
                reserves = plan_type.reserves(plan_types.Members(plan, *rows, extract, scenario))
                if reserves.parts is not None:
                    measured.parts["capital"][parts] = centimes(reserves.parts)
                    measured.parts["conversion_loss"][parts] = 0
                if reserves.pensions is not None:
                    own = centimes(reserves.pensions) * self._own[pensions]
                    measured.pensions["capital"][pensions] = own
                measured.totals.add(f"plan:{code}", reserves.sums)
            capital = {
                "active_capital": measured.parts["capital"][parts],
                "pensioner_capital": measured.pensions["capital"][pensions],
            }
            measured.totals.add(f"plan:{code}", capital)
