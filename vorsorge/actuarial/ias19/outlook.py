"""A plan and the law in each year to come: as enacted, then as assumed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Final, NamedTuple, Self

import numpy as np

from vorsorge.actuarial.arrays import Flags, Floats, Ints, floats
from vorsorge.actuarial.ias19.cohorts import Steps
from vorsorge.actuarial.ias19.model import Economy, Measures, Path
from vorsorge.rules import conversion
from vorsorge.rules.ages import LATEST_RETIREMENT_AGE, OLDEST_AGE, Scale
from vorsorge.rules.calendar import year_end
from vorsorge.rules.law import LawYear
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import WHOLE, Rate
from vorsorge.rules.plan import Plan
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms

MOST_STEPS: Final = 66


@dataclass(frozen=True, eq=False)
class Enacted:
    """The formal terms of a plan (IAS 19.87), with the versions that are decided but not begun."""

    year: int
    versions: Sequence[Plan]
    version: Ints
    """Of each step: the one in force at the end of its year."""
    law: LawYear
    """Next year's if it is known, else that of the valuation date."""
    decided: Sequence[Mapping[Measure, Rate]]
    """By the board, for the first steps."""
    board_sets_interest: bool

    @classmethod
    def of(cls, rules: Rulebook, code: str, year: int) -> Self:
        begins = {day.year for versions in rules.plans.values() for day in versions}
        firsts = sorted({year + 1} | {each for each in begins if each > year})
        today, years = rules.terms(code, year_end(year)), range(year + 1, year + 1 + MOST_STEPS)
        return cls(
            year,
            [rules.plan(code, year_end(first)) for first in firsts],
            np.searchsorted(firsts, years, side="right") - 1,
            rules.laws.get(year + 1, today.law),
            [rules.terms(code, year_end(y)).decided if y in rules.laws else {} for y in years],
            today.plan.savings.interest_pct is not None or Measure.INTEREST in today.decided,
        )

    @classmethod
    def today(cls, terms: Terms) -> Self:
        """As seen a year earlier, so that these terms are those of the first step."""
        steps = np.zeros(MOST_STEPS, np.int64)
        return cls(terms.law.year - 1, [terms.plan], steps, terms.law, [{}] * MOST_STEPS, False)

    @property
    def plan(self) -> Plan:
        """Next year's."""
        return self.versions[0]

    def lasting_interest(self, credit_rate: Rate, minimum_rate: Rate) -> Rate:
        """On the members' capital, after the decided years and without recovery measures."""
        if not saves_a_balance(self.plan):
            return _technical_rate(self.plan)
        return credit_rate if self.board_sets_interest else minimum_rate

    def converting_as(self, other: "Enacted", *, contributions: bool) -> "Enacted":
        """With the conversion rates of other terms, and if asked their contribution rates."""
        if not saves_a_balance(self.plan):
            return self

        def mixed(own: Plan, new: Plan) -> Plan:
            others = ("earliest_age", "capital_max_pct", "child_pct")
            kept = {key: getattr(own.retirement, key) for key in others}
            rule = new.retirement.model_copy(update=kept)
            rates = {"savings": new.savings, "risk": new.risk} if contributions else {}
            return own.model_copy(update={"retirement": rule, **rates})

        both = np.stack([self.version, other.version], axis=1)
        pairs, version = np.unique(both, axis=0, return_inverse=True)
        versions = [mixed(self.versions[own], other.versions[new]) for own, new in pairs]
        return replace(self, versions=versions, version=version.ravel())


class Conversion(NamedTuple):
    plan: Floats
    mandatory: Floats
    bvg: Floats

    def own(self, capital: Floats, mandatory: Callable[[], Floats]) -> Floats:
        """The plan's pension, before the law's floor. Only split rates need the mandatory part."""
        capital = np.maximum(capital, 0)
        if np.array_equal(self.mandatory, self.plan):
            return capital * self.plan
        return capital * self.plan + np.clip(mandatory(), 0, capital) * (self.mandatory - self.plan)


class Interest(NamedTuple):
    plan: Floats
    shadow: Floats
    mandatory: Floats
    """By which the mandatory part grows."""
    on_mandatory: Floats
    """What the plan's balance earns on that part."""
    art17: Floats


class Outlook:
    """For the steps of some members. What is the same for all of them is a column.

    What depends on sex and age alone is worked out for each cohort, and then spread.
    """

    def __init__(
        self, enacted: Enacted, economy: Economy, measures: Measures, steps: Steps
    ) -> None:
        self.enacted, self.economy, self.steps = enacted, economy, steps
        self.plan, self.years = enacted.plan, enacted.year + 1 + steps.t
        self._version = enacted.version[steps.t]
        self._cohorts, self._column = steps.by_cohort
        # A promised pension does not depend on the conversion rate or on the interest credited.
        self._saves = saves_a_balance(self.plan)
        self.measures = measures if self._saves and self.plan.code in measures.plans else Measures()
        recovery = measures.recovery
        self._recovery = recovery if recovery and self.plan.code in recovery.plans else None

    def each(self, read: Callable[[Plan], float]) -> Floats:
        return floats([read(plan) for plan in self.enacted.versions])[self._version]

    def rate(self, read: Callable[[Plan], Rate]) -> Floats:
        return self.each(read) / WHOLE

    def by_age(self, read: Callable[[Plan], Scale | None]) -> Floats:
        scales = np.stack([self.scale(read(plan)) for plan in self.enacted.versions])
        return self._spread(scales[self._version, np.minimum(self._cohorts.bvg_age, OLDEST_AGE)])

    def growth(self, interest: Floats) -> Floats:
        """Of 1, until the end of each step."""
        return self._spread(floats(np.cumprod(1 + interest * self._cohorts.length, axis=0)))

    def scale(self, scale: Scale | None) -> Floats:
        """By age. None stands for the law's credits."""
        return rates_by_age(scale or self.enacted.law)

    def assumed(self, path: Path, before: float = 0.0) -> Floats:
        begun = np.searchsorted([since for since, _ in path], self.years, side="right")
        return floats([before, *(value for _, value in path)])[begun]

    @cached_property
    def index(self) -> Floats:
        """Of the AHV pension, and so of all the law's limits."""
        return floats((1 + self.economy.limit_growth) ** (self.years - self.enacted.law.year))

    def insured_salary(self, salary: Floats, level: Floats) -> Floats:
        law = self.enacted.law

        def limit(name: str) -> Floats:
            """One that is a share of a legal figure follows it. One in francs stays."""
            follows = self.each(lambda plan: getattr(plan.salary, name).figure is not None)
            amount = self.each(lambda plan: getattr(plan.salary, name).under(law))
            by_level = self.each(lambda plan: getattr(plan.salary, f"{name}_by_level", False)) > 0
            share = np.where(by_level, np.minimum(level, 1), 1) if by_level.any() else 1
            return floats(amount * self.index**follows * share)

        if cap := law.max_insurable_salary:
            salary = np.minimum(salary, cap * self.index)
        threshold, ceiling, deduction, least = map(
            limit, ("threshold", "ceiling", "deduction", "minimum")
        )
        deduction = np.minimum(deduction, salary * self.rate(lambda p: p.salary.deduction_max_pct))
        return np.minimum(_coordinated(salary, threshold, ceiling, deduction, least), salary)

    def bvg_salary(self, salary: Floats) -> Floats:
        law = self.enacted.law
        limits = law.entry_threshold, law.upper_limit, law.coordination_deduction
        indexed = (each * self.index for each in (*limits, law.min_coordinated_salary))
        return _coordinated(salary, *indexed) * (not self.plan.supplementary)

    @cached_property
    def interest(self) -> Interest:
        """What the board has decided goes before every assumption (principle 10)."""
        law, recovery = self.enacted.law, self._recovery
        known = self.years == law.year
        minimum = np.where(known, law.minimum_interest_pct / WHOLE, self.economy.minimum_rate)
        recovering, cut = np.zeros_like(known), 0.0
        if recovery:
            since = self.years - recovery.first_year
            recovering, cut = (since >= 0) & (since < recovery.years), recovery.interest_cut
        shadow = np.maximum(minimum - self._decided(Measure.INTEREST_CUT, cut * recovering), 0)

        own = shadow
        if self.enacted.board_sets_interest:
            own = np.full_like(shadow, self.economy.credit_rate)
        if recovery:
            own = np.where(recovering, np.minimum(own, recovery.interest), own)
        own = self._decided(Measure.INTEREST, own)
        if not self._saves:
            own = self.rate(_technical_rate)

        separate = self.each(lambda plan: plan.savings.separate_mandatory) > 0
        mandatory = np.where(separate, self._decided(Measure.MANDATORY_INTEREST, shadow), shadow)
        charged = self._decided(Measure.RECOVERY_CONTRIBUTION, 0 * minimum) > 0
        lowered = (recovering | charged) & (self.each(lambda p: p.recovery.lowers_art17) > 0)
        art17 = np.where(lowered, np.minimum(minimum, own) if self._saves else shadow, minimum)
        return Interest(own, shadow, mandatory, np.where(separate, mandatory, own), art17)

    @cached_property
    def at_reference(self) -> Conversion:
        """The rates for the reference age, under the terms of each step."""
        return Conversion(*map(self._spread, self._conversion(self._cohorts.reference / 12)))

    @cached_property
    def at_end(self) -> Conversion:
        """For a retirement at the end of each step."""
        age = np.minimum(self._cohorts.end_age, LATEST_RETIREMENT_AGE)
        return Conversion(*map(self._spread, self._conversion(age)))

    def may_retire(self, steps: Steps) -> Flags:
        earliest = self.each(lambda plan: plan.retirement.earliest_age or 63)  # Art. 13 BVG
        return steps.end_age >= earliest

    def _spread(self, by_cohort: Floats) -> Floats:
        return by_cohort.take(self._column, axis=1)

    def _conversion(self, age: Floats) -> Conversion:
        own, mandatory, legal = self._stated(age)
        if not self._saves:
            return Conversion(own, mandatory, legal)
        change = np.full(self.years.shape, self.economy.conversion_shift)
        if self.measures.conversion:
            stated = self._stated(self._cohorts.reference / 12).plan
            change = change + np.minimum(self.assumed(self.measures.conversion, 1) - stated, 0)
        if recovery := self._recovery:
            change = change - recovery.conversion_cut * (self.years >= recovery.first_year)
        enveloping = 1 - self.each(lambda plan: plan.retirement.split)
        return Conversion(own + change, mandatory + change * enveloping, legal)

    def _stated(self, age: Floats) -> Conversion:
        steps = self._cohorts
        first, *later = (stated_conversion(plan, steps, age) for plan in self.enacted.versions)
        found = [np.broadcast_to(each, steps.length.shape) for each in first]
        for number, rates in enumerate(later, 1):
            pairs = zip(rates, found, strict=True)
            found = [np.where(self._version == number, new, old) for new, old in pairs]
        return Conversion(*found)

    def _decided(self, measure: Measure, otherwise: Floats) -> Floats:
        decided = self.enacted.decided[: self.steps.count]
        rates = floats([[each.get(measure, np.nan)] for each in decided]) / WHOLE
        return np.where(np.isnan(rates), otherwise, rates)


def saves_a_balance(plan: Plan) -> bool:
    return not plan.types


@lru_cache(maxsize=256)
def rates_by_age(source: Scale | LawYear) -> Floats:
    if isinstance(source, Scale):
        return floats(source.rates) / WHOLE
    return floats([source.credit_rate(age, "m") for age in range(OLDEST_AGE + 1)]) / WHOLE


def _technical_rate(plan: Plan) -> Rate:
    rule = plan.primacy or plan.collective
    return rule.interest_pct if rule else 0


def stated_conversion(plan: Plan, steps: Steps, age: Floats) -> Conversion:
    """`conversion.rates` on arrays."""
    rule, first = plan.retirement, int(steps.born.min())
    by_cohort = [
        [conversion.legal_rate(born, "m"), conversion.legal_rate(born, "f")]
        for born in range(first, int(steps.born.max()) + 1)
    ]
    at_reference = floats(by_cohort)[steps.born - first, steps.female.astype(int)]
    legal = floats(at_reference + rule.step_pct * (age - steps.reference / 12)) / WHOLE

    def read(table: Mapping[int, Rate] | None) -> Floats:
        if not table:
            return legal
        ages, rates = zip(*sorted(table.items()), strict=True)
        beyond = age - np.clip(age, ages[0], ages[-1])
        return floats(np.interp(age, ages, rates) + rule.step_pct * beyond) / WHOLE

    own = read(rule.conversion_pct)
    if rule.women_conversion_pct:
        own = np.where(steps.female, read(rule.women_conversion_pct), own)
    return Conversion(own, read(rule.mandatory_conversion_pct) if rule.split else own, legal)


def _coordinated(
    salary: Floats, threshold: Floats, ceiling: Floats, deduction: Floats, least: Floats
) -> Floats:
    return floats(np.maximum(np.minimum(salary, ceiling) - deduction, least) * (salary > threshold))
