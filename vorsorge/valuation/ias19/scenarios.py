"""The cases of a valuation: its own, the sensitivities, and the steps from last year's."""

from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Final, NamedTuple

import numpy as np
from msgspec import structs

from vorsorge.actuarial.basis import SEXES, Basis, Quantity
from vorsorge.actuarial.curves import LAST_AGE, Curve
from vorsorge.actuarial.ias19.model import Demography, Economy, Measures, Method, Path, in_year
from vorsorge.actuarial.ias19.obligation import Scenario
from vorsorge.actuarial.ias19.outlook import Enacted
from vorsorge.actuarial.payments import discount_factors
from vorsorge.rules.language import phrase
from vorsorge.rules.money import WHOLE
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import bases, ledger
from vorsorge.valuation.ias19.setup import Setup, path
from vorsorge.valuation.models import Valuation

APPLIED: Final = "applied"
WITHOUT: Final = "without"
"""The same but for Risk Sharing 2.0."""

SHIFT: Final = 0.005
CONVERSION_SHIFT: Final = 0.0025
SENSITIVITIES: Final = {
    "discount_up": phrase("Discount rate 0.5 points higher"),
    "discount_down": phrase("Discount rate 0.5 points lower"),
    "salary_up": phrase("Salary growth 0.5 points higher"),
    "salary_down": phrase("Salary growth 0.5 points lower"),
    "credit_rate_up": phrase("Interest credited 0.5 points higher"),
    "credit_rate_down": phrase("Interest credited 0.5 points lower"),
    "conversion_up": phrase("Conversion rate 0.25 points higher"),
    "conversion_down": phrase("Conversion rate 0.25 points lower"),
    "life_expectancy_up": phrase("Life expectancy at 65 one year longer"),
    "life_expectancy_down": phrase("Life expectancy at 65 one year shorter"),
}

STEPS: Final = ("experience", "demographic", "financial", "conversion", "amendments")
"""Each case has last year's inputs, but for those of this and the earlier steps."""


class Terms(StrEnum):
    CURRENT = "current"
    OLD = "old"
    CONVERTED = "converted"
    """The old, with the current rates wherever Risk Sharing 2.0 had made them an assumption."""


class Point(NamedTuple):
    terms: Terms
    scenario: Scenario


@dataclass(frozen=True)
class Cases:
    valuation: Valuation

    @cached_property
    def setup(self) -> Setup:
        return Setup.of(self.valuation)

    @cached_property
    def scenario(self) -> Scenario:
        people, money = self.setup.assumptions.demographic, self.setup.assumptions.financial
        method, growth = self.setup.assumptions.method, path(money.salary_growth_pct)
        terms, spots = zip(*path(money.discount_pct), strict=True)
        turnover = None if people.turnover_pct is None else path(people.turnover_pct)
        return Scenario(
            discount=tuple(np.interp(range(1, terms[-1] + 1), terms, spots).tolist()),
            pension_increase=money.pension_increase_pct / WHOLE,
            economy=Economy(
                tuple(in_year(growth, age, growth[0][1]) for age in range(growth[-1][0] + 1)),
                money.limit_growth_pct / WHOLE,
                money.credit_rate_pct / WHOLE,
                money.minimum_interest_pct / WHOLE,
            ),
            demography=Demography(
                _adjusted(bases.load(self.setup.basis), turnover, people.disability_pct / WHOLE),
                path(people.early_retirement_pct),
                people.lump_sum_pct / WHOLE,
                people.child_end_age,
            ),
            measures=self.setup.measures,
            method=Method(method.attribution, method.risk_sharing_1, method.vested_floor),
        )

    @cached_property
    def previous(self) -> "Cases | None":
        found = self.setup.previous_valuation()
        return Cases(found) if found else None

    @cached_property
    def rules(self) -> Rulebook:
        """Without what had not been decided at the year's end."""
        rules = ledger.rules_at(self.valuation.rules_version)
        last = self.setup.assumptions.decided_through or date.max.year
        plans = {
            code: {day: each for day, each in versions.items() if day.year <= last}
            for code, versions in rules.plans.items()
        }
        return replace(
            rules,
            plans={code: versions for code, versions in plans.items() if versions},
            decisions={key: rate for key, rate in rules.decisions.items() if key[1] <= last},
        )

    @cached_property
    def variants(self) -> tuple[str, ...]:
        years = filter(None, (self, self.previous))
        shared = any(each.setup.assumptions.shares_risk for each in years)
        return (APPLIED, WITHOUT) if shared else (APPLIED,)

    @cached_property
    def points(self) -> dict[str, Point]:
        """By the variant, the sensitivity, or "variant/step". Many are alike."""
        shifted = _shifted(self.scenario, self.valuation.year + 1)
        found = {name: Point(Terms.CURRENT, scenario) for name, scenario in shifted.items()}
        for variant in self.variants:
            found[variant] = Point(Terms.CURRENT, self._of(variant))
            if self.previous:
                steps = zip(STEPS, self._steps(self.previous, variant), strict=True)
                found |= {f"{variant}/{name}": point for name, point in steps}
        return found

    def enacted(self, code: str) -> dict[Terms, Enacted]:
        now = Enacted.of(self.rules, code, self.valuation.year)
        if self.previous is None or self._old_rules is None:
            return {Terms.CURRENT: now}
        old, assumed = Enacted.of(self._old_rules, code, now.year), self.previous.setup.measures
        raised = code in assumed.plans and bool(assumed.credits or assumed.employee_risk)
        converted = old.converting_as(now, contributions=raised)
        return {Terms.CURRENT: now, Terms.OLD: old, Terms.CONVERTED: converted}

    @property
    def amended(self) -> list[str]:
        """The plans whose versions are not those that last year's valuation knew."""
        old = self.previous.rules.plans if self.previous else {}
        return sorted(code for code, now in self.rules.plans.items() if old.get(code, now) != now)

    @cached_property
    def _old_rules(self) -> Rulebook | None:
        """Today's law and board rates with last year's plans. None if no plan has changed."""
        plans = {**self.rules.plans, **(self.previous.rules.plans if self.previous else {})}
        return None if plans == self.rules.plans else replace(self.rules, plans=plans)

    def _of(self, variant: str) -> Scenario:
        return self.scenario if variant == APPLIED else replace(self.scenario, measures=Measures())

    def _steps(self, previous: "Cases", variant: str) -> list[Point]:
        """An amendment is measured on the new assumptions (IAS 19.99)."""
        now, before = self._of(variant), previous._of(variant)
        before = replace(before, discount=_a_year_later(before.discount))
        assumed = replace(now, measures=before.measures, method=before.method)
        old = converted = Terms.OLD if self._old_rules else Terms.CURRENT
        if self._old_rules and variant == APPLIED and previous.setup.assumptions.shares_risk:
            converted = Terms.CONVERTED
        return [
            Point(old, before),
            Point(old, replace(before, demography=now.demography)),
            Point(old, assumed),
            Point(converted, assumed),
            Point(Terms.CURRENT, assumed),
        ]


def _a_year_later(discount: tuple[float, ...]) -> tuple[float, ...]:
    """The curve that comes true if the forward rates do."""
    if len(discount) == 1:
        return discount
    factors = discount_factors(discount)
    return tuple(((factors[1] / factors[2:]) ** (1 / np.arange(1, len(factors) - 1)) - 1).tolist())


def _shifted(base: Scenario, year: int) -> dict[str, Scenario]:
    economy, found = base.economy, dict[str, Scenario]()
    for direction, sign in (("up", 1), ("down", -1)):
        shift, basis = sign * SHIFT, _longer_lived(base.demography.basis, sign, year)
        economies = {
            "salary": structs.replace(
                economy, salary_growth=tuple(each + shift for each in economy.salary_growth)
            ),
            "credit_rate": structs.replace(
                economy,
                credit_rate=max(economy.credit_rate + shift, 0),
                minimum_rate=max(economy.minimum_rate + shift, 0),
            ),
            "conversion": structs.replace(economy, conversion_shift=sign * CONVERSION_SHIFT),
        }
        changed = {name: replace(base, economy=each) for name, each in economies.items()} | {
            "discount": replace(base, discount=tuple(each + shift for each in base.discount)),
            "life_expectancy": replace(base, demography=replace(base.demography, basis=basis)),
        }
        found |= {f"{name}_{direction}": each for name, each in changed.items()}
    return found


@lru_cache(maxsize=4)
def _adjusted(basis: Basis, turnover: Path | None, disability: float) -> Basis:
    """With the employer's own experience. Nobody recovers from a disability."""
    curves = dict(basis.curves)
    for sex in SEXES:
        curves[Quantity.RECOVERY, sex] = Curve(0, np.zeros(LAST_AGE + 1))
        given = curves[Quantity.DISABILITY, sex]
        scaled = np.minimum(given.values * disability, 1)
        curves[Quantity.DISABILITY, sex] = replace(given, values=scaled)
        if turnover is not None:
            rates = [
                in_year(turnover, age, turnover[0][1] if turnover else 0)
                for age in range(LAST_AGE + 1)
            ]
            curves[Quantity.TURNOVER, sex] = Curve(0, np.array(rates))
    return replace(basis, curves=curves)


@lru_cache(maxsize=8)
def _longer_lived(basis: Basis, years: int, year: int) -> Basis:
    return basis.longer_lived(years, year)
