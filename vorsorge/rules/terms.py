"""A plan and the law, resolved to plain numbers for a stretch of one year."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from vorsorge.rules.ages import Sex
from vorsorge.rules.collective import FIRST_POINT_VALUE
from vorsorge.rules.law import LawYear, coordinate, shrunk
from vorsorge.rules.measures import RECOVERY, Measure
from vorsorge.rules.money import WHOLE, Money, Rate, portion
from vorsorge.rules.plan import Heading, Plan


@dataclass(frozen=True, slots=True)
class Terms:
    """Everything that holds for a plan from `first` to `last`."""

    first: date
    last: date
    plan: Plan
    law: LawYear
    decided: Mapping[Measure, Rate]
    interest: Rate
    interim: bool
    """The board has yet to set the year's rate, and `interest` stands in for it."""
    interim_interest: Rate
    shadow_interest: Rate
    mandatory_interest: Rate | None
    """None unless the plan keeps a mandatory part of its own."""
    art17_interest: Rate
    threshold: Money
    ceiling: Money
    deduction: Money
    minimum: Money
    collective: bool
    point_value: Rate

    @classmethod
    def of(
        cls,
        plan: Plan,
        law: LawYear,
        decided: Mapping[Measure, Rate],
        first: date,
        last: date,
        point_value: Rate = FIRST_POINT_VALUE,
    ) -> "Terms":
        savings, salary = plan.savings, plan.salary
        if not plan.recovery.permitted:
            decided = {key: rate for key, rate in decided.items() if key not in RECOVERY}
        if plan.points:  # its pensions follow the point value alone
            decided = {k: rate for k, rate in decided.items() if k is not Measure.PENSION_INCREASE}
        minimum = law.minimum_interest_pct
        shadow = max(minimum - decided.get(Measure.INTEREST_CUT, 0), 0)
        standing_in = (
            shadow if savings.interim_interest_pct is None else savings.interim_interest_pct
        )
        interim = Measure.INTEREST not in decided and savings.interest_pct is not None
        interest = decided.get(Measure.INTEREST, standing_in if interim else shadow)
        if technical := plan.primacy or plan.collective:
            interest, interim = technical.interest_pct, False

        art17 = minimum
        if plan.recovery.lowers_art17 and any(decided.get(each) for each in RECOVERY):
            art17 = shadow if technical else min(minimum, interest)  # Art. 6 para 2 FZV
        mandatory = decided.get(Measure.MANDATORY_INTEREST, shadow)
        return cls(
            first,
            last,
            plan,
            law,
            decided,
            interest=interest,
            interim=interim,
            interim_interest=standing_in,
            shadow_interest=shadow,
            mandatory_interest=mandatory if savings.separate_mandatory else None,
            art17_interest=art17,
            threshold=salary.threshold.under(law),
            ceiling=salary.ceiling.under(law),
            deduction=salary.deduction.under(law),
            minimum=salary.minimum.under(law),
            collective=plan.collective is not None,
            point_value=point_value,
        )

    def insured_salary(self, salary: Money, level: Rate, active: Rate = WHOLE) -> Money:
        """What the plan insures of an annual salary, earned at this level of employment."""
        insured = coordinate(salary, *self.limits(salary, level, active), self.minimum)
        return min(insured, salary)  # Art. 1 para 2 BVG

    def limits(self, salary: Money, level: Rate, active: Rate) -> tuple[Money, Money, Money]:
        """The threshold, the ceiling and the deduction. `active` is the share not disabled."""
        rule = self.plan.salary
        threshold, ceiling, deduction = shrunk(
            (self.threshold, self.ceiling, self.deduction), active
        )
        if level < active:  # the limits shrink to the smaller of the two, not by both
            threshold = portion(self.threshold, level) if rule.threshold_by_level else threshold
            ceiling = portion(self.ceiling, level) if rule.ceiling_by_level else ceiling
            deduction = portion(self.deduction, level) if rule.deduction_by_level else deduction
        if rule.deduction_max_pct != WHOLE:
            deduction = min(deduction, portion(salary, rule.deduction_max_pct))
        return threshold, ceiling, deduction

    def credit_rate(self, age: int, sex: Sex) -> Rate:
        if self.collective:
            average, points = self.plan.average, self.plan.points
            if average:
                return average.contribution_pct * (age >= average.bases.ages[0])
            if points and age not in points.tariff.ages[:-1]:
                return 0
        credits_pct = self.plan.savings.credits_pct
        return self.law.credit_rate(age, sex) if credits_pct is None else credits_pct.at(age)

    def or_minimum(self, rate: Rate | None) -> Rate:
        """A plan's rate that may be stated as "law"."""
        return self.law.minimum_interest_pct if rate is None else rate

    def substance(self) -> tuple[object, ...]:
        """All that can change an amount: not names, nor the rates of other years."""
        rules = {key: value for key, value in self.plan if key not in Heading.model_fields}
        rules["savings"] = dict(self.plan.savings, interest_pct=None)
        law = dict(self.law, source=None)
        return self.first, self.last, self.decided, self.interim, self.point_value, rules, law
