"""A plan and the law, resolved to plain numbers for a stretch of one year."""

from dataclasses import dataclass
from datetime import date

from vorsorge.rules.ages import Sex
from vorsorge.rules.law import LawYear, coordinate
from vorsorge.rules.money import WHOLE, Money, Rate, portion
from vorsorge.rules.plan import Heading, Plan


@dataclass(frozen=True, slots=True)
class Terms:
    """Everything that holds for a plan from `first` to `last`."""

    first: date
    last: date
    plan: Plan
    law: LawYear
    interest: Rate
    interim: bool
    """The board has yet to set the year's rate, and `interest` stands in for it."""
    threshold: Money
    ceiling: Money
    deduction: Money
    minimum: Money

    @classmethod
    def of(
        cls, plan: Plan, law: LawYear, board_rate: Rate | None, first: date, last: date
    ) -> "Terms":
        savings, salary = plan.savings, plan.salary
        interim = board_rate is None and savings.interest_pct is not None
        rate = savings.interim_interest_pct if interim else board_rate
        return cls(
            first,
            last,
            plan,
            law,
            interest=law.minimum_interest_pct if rate is None else rate,
            interim=interim,
            threshold=salary.threshold.under(law),
            ceiling=salary.ceiling.under(law),
            deduction=salary.deduction.under(law),
            minimum=salary.minimum.under(law),
        )

    def insured_salary(self, salary: Money, level: Rate) -> Money:
        """What the plan insures of an annual salary, earned at this level of employment."""
        return coordinate(salary, *self.limits(salary, level), self.minimum)

    def limits(self, salary: Money, level: Rate) -> tuple[Money, Money, Money]:
        """The threshold, the ceiling and the deduction that apply to this salary."""
        rule = self.plan.salary
        threshold, ceiling, deduction = self.threshold, self.ceiling, self.deduction
        if level != WHOLE:
            threshold = portion(threshold, level) if rule.threshold_by_level else threshold
            ceiling = portion(ceiling, level) if rule.ceiling_by_level else ceiling
            deduction = portion(deduction, level) if rule.deduction_by_level else deduction
        if rule.deduction_max_pct != WHOLE:
            deduction = min(deduction, portion(salary, rule.deduction_max_pct))
        return threshold, ceiling, deduction

    def credit_rate(self, age: int, sex: Sex) -> Rate:
        credits_pct = self.plan.savings.credits_pct
        return self.law.credit_rate(age, sex) if credits_pct is None else credits_pct.at(age)

    def substance(self) -> tuple[object, ...]:
        """All that can change an amount: not names, nor the rates of other years."""
        rules = {key: value for key, value in self.plan if key not in Heading.model_fields}
        rules["savings"] = dict(self.plan.savings, interest_pct=None, interim_interest_pct=None)
        law = dict(self.law, source=None)
        return self.first, self.last, self.interest, self.interim, rules, law
