"""What is insured for one employment on one day."""

from datetime import date
from typing import Final

from msgspec import Struct

from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.rules.ages import RISK_COVER_AGE, bvg_age, last_day_at
from vorsorge.rules.money import Money, Rate, divide
from vorsorge.rules.terms import Terms

LATEST_RETIREMENT_AGE: Final = 70  # Art. 13 para 2 and Art. 33b BVG


class Cover(Struct, frozen=True):
    terms: Terms
    age: int
    salary: Money
    level: Rate
    salary_event: int
    until: date
    """The last day on which all this holds, unless a fact intervenes."""
    insured_salary: Money = 0
    credit_rate: Rate = 0
    bvg_salary: Money = 0
    bvg_credit_rate: Rate = 0
    risk_salary: Money = 0
    """The salary on which death and disability are insured."""


def cover_on(position: Position, employment: Employment, terms: Terms, day: date) -> Cover:
    age, sex, law = bvg_age(position.birth_date, day.year), position.sex, terms.law
    given = (terms, age, employment.salary, employment.level, employment.salary_event)
    if age < RISK_COVER_AGE:
        return Cover(*given, terms.last)

    insured = terms.insured_salary(_insurable(position, employment, terms), employment.level)
    rate = terms.credit_rate(age, sex)
    if day <= (reference_day := position.reference_day):
        bvg_salary, bvg_rate = law.coordinated_salary(employment.salary), law.credit_rate(age, sex)
        until = min(terms.last, reference_day)
        return Cover(*given, until, insured, rate, bvg_salary, bvg_rate, insured)

    latest = last_day_at(position.birth_date, 12 * LATEST_RETIREMENT_AGE)
    if terms.plan.savings.after_reference_age and day <= latest:
        return Cover(*given, min(terms.last, latest), insured, rate)
    return Cover(*given, terms.last)


def _insurable(position: Position, employment: Employment, terms: Terms) -> Money:
    """The salary, cut in proportion if all the member's salaries exceed the cap (Art. 79c BVG)."""
    cap, total = terms.law.max_insurable_salary, employment.salary
    if len(position.employments) > 1:
        total = sum({each.employer: each.salary for each in position.open_employments()}.values())
    if cap is None or total <= cap:
        return employment.salary
    return divide(employment.salary * cap, total)
