"""What the plans insure for each part, on arrays. A test holds it to the figures of `show`."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from vorsorge.actuarial.arrays import Floats
from vorsorge.rules import conversion
from vorsorge.rules.ages import OLDEST_AGE, Sex
from vorsorge.rules.money import WHOLE
from vorsorge.rules.terms import Terms
from vorsorge.valuation import rights
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract


@dataclass(frozen=True)
class Benefits:
    """Yearly amounts in centimes, by part."""

    accrued_pension: Floats
    """From today's balances, at the conversion rates of the reference age."""
    disability_pension: Floats
    credit: Floats
    """Next year's savings credit."""
    spouse_share: Floats
    orphan_share: Floats
    death_capital: Floats
    """Beyond the balance."""
    lifelong: Floats
    """1 where the disability pension is paid for life, else 0."""


def benefits(extract: Extract) -> Benefits:
    parts, names = extract.parts, Benefits.__dataclass_fields__
    columns = np.zeros((len(names), len(parts)))
    for code in np.unique(parts["plan"]):
        terms, in_plan = extract.rules.terms(str(code), extract.day), parts["plan"] == code
        for female in (False, True):
            if (chosen := in_plan & (parts["female"] == female)).any():
                found = _of_plan(parts[chosen], terms, "f" if female else "m", extract.year)
                if terms.collective:
                    own = rights.disability_pensions(extract, terms, parts[chosen])
                    found = replace(found, disability_pension=own * (parts["number"][chosen] > 0))
                for column, name in zip(columns, names, strict=True):
                    column[chosen] = getattr(found, name)
    return Benefits(*columns)


def _of_plan(parts: Rows, terms: Terms, sex: Sex, year: int) -> Benefits:
    plan, ones, salary = terms.plan, np.ones(len(parts)), parts["risk_salary"]
    cohorts, cohort = np.unique(parts["birth_year"], return_inverse=True)
    by_cohort = [conversion.rates(plan, date(int(born), 1, 1), sex) for born in cohorts]
    own, mandatory, legal = (np.array(by_cohort, float) / WHOLE)[cohort].T

    def pensions(credits_: Floats, bvg_credits: Floats) -> tuple[Floats, Floats]:
        capital = np.maximum(parts["balance"] + credits_, 0)
        split = np.clip(parts["mandatory"] + bvg_credits, 0, capital)
        floor = np.maximum(parts["shadow"] + bvg_credits, 0) * legal
        return split * mandatory + (capital - split) * own, floor

    ages = range(OLDEST_AGE + 1)
    scale = np.array([terms.credit_rate(age, sex) for age in ages]) / WHOLE
    bvg_scale = np.array([terms.law.credit_rate(age, sex) for age in ages]) / WHOLE
    first = np.minimum(year + 1 - parts["birth_year"], OLDEST_AGE)

    def to_come(rates: Floats) -> Floats:
        """The sum of the credit rates until the reference age, the last year pro rata."""
        since_birth = np.concatenate([[0], rates.cumsum()])
        at_end = np.interp(first + parts["to_reference"], range(len(since_birth)), since_birth)
        summed: Floats = (at_end - since_birth[first]) * parts["saving"]
        return summed

    pension, floor = pensions(
        salary * to_come(scale), parts["bvg_risk_salary"] * to_come(bvg_scale)
    )
    rule, of_salary = plan.disability, salary * (plan.disability.salary_pct / WHOLE)
    if rule.basis == "target" and plan.primacy:
        accrual, most = plan.primacy.accrual_pct / WHOLE, plan.primacy.max_pct / WHOLE
        earned = np.minimum(parts["service"] * accrual, most)
        ahead = np.minimum(parts["to_reference"] * accrual, most - earned)
        past = parts["earned_pension"] if plan.primacy.salary == "average" else salary * earned
        pension = past + salary * ahead
    elif rule.basis != "capital":
        pension = np.maximum(of_salary, pension) if rule.basis == "greater" else of_salary
    return Benefits(
        accrued_pension=np.maximum(*pensions(0 * ones, 0 * ones)),
        disability_pension=np.maximum(pension, floor) * (parts["number"] > 0),
        credit=parts["insured_salary"] * scale[first] * parts["saving"],
        spouse_share=ones * plan.death.spouse_pct / WHOLE,
        orphan_share=ones * plan.death.orphan_pct / WHOLE,
        death_capital=salary * (plan.death.capital_salary_pct / WHOLE),
        lifelong=ones * rule.lifelong,
    )
