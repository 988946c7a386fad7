"""What is insured for one employment on one day."""

from datetime import date
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.rules.ages import RISK_COVER_AGE, bvg_age, depends_on_rule, reference_day
from vorsorge.rules.calendar import year_start
from vorsorge.rules.disability import SCALES, by_steps, legal_share
from vorsorge.rules.money import PERCENT, WHOLE, Money, Rate, divide, portion
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms


class Cover(Struct):
    terms: Terms
    age: int
    salary: Money
    level: Rate
    salary_event: int
    until: date
    """The last day on which all this holds, unless a fact intervenes."""
    active: Rate = WHOLE
    bvg_active: Rate = WHOLE
    passive: bool = False
    insured_salary: Money = 0
    credit_rate: Rate = 0
    bvg_salary: Money = 0
    bvg_credit_rate: Rate = 0
    risk_salary: Money = 0
    """The salary on which death and disability are insured."""


class Shares(NamedTuple):
    """Of a full disability pension."""

    plan: Rate = 0
    bvg: Rate = 0


def disability_shares(position: Position, terms: Terms, day: date) -> Shares:
    disability, rule = position.records.disability, terms.plan.disability
    degrees = [each for each in disability.degrees if each[0] <= day] if disability else []
    if not degrees:
        return Shares()
    legal = legal_share(degrees, position.birth_date, day, rule.revision_points * PERCENT)
    if isinstance(rule.scale, dict):
        own = by_steps(rule.scale, degrees[-1][1])
    else:
        own = legal if rule.scale == "law" else SCALES[rule.scale](degrees[-1][1])
    return Shares(own, legal)


def under_its_plan(position: Position, rules: Rulebook, year: int) -> Position:
    """With the age rule of the plan. A person has one reference age, however many plans.

    The oldest running basic plan decides, as it stood when the year began. No version from after
    the year of the reference age moves that age.
    """
    if not (depends_on_rule(position.birth_date) and position.employments):
        return position
    first = year_start(min(year, reference_day(position.birth_date, position.sex).year))
    plans = [
        (each, rules.plan(each.plan, max(first, each.placed_since)))
        for each in position.employments.values()
    ]
    _, plan = max(
        plans,
        key=lambda pair: (
            not pair[1].supplementary,
            pair[0].ended or date.max,
            date.max - pair[0].since,
            pair[0].plan,
        ),
    )
    return replace(position, age_rule=plan.retirement.age_rule)


def cover_on(position: Position, employment: Employment, rules: Rulebook, day: date) -> Cover:
    terms = rules.terms(employment.plan, day)
    age, reference = bvg_age(position.birth_date, day.year), position.reference_day
    cover = Cover(
        terms, age, employment.salary, employment.level, employment.salary_event, terms.last
    )
    if age < RISK_COVER_AGE:
        return cover

    mandatory = day <= reference
    if mandatory:
        cover.until = min(terms.last, reference)
    else:
        latest = position.latest_retirement
        ends = employment.passive or employment.staying_since
        if ends or day > latest or not terms.plan.savings.after_reference_age:
            return cover
        cover.until = min(terms.last, latest)

    salary = _insurable(position, employment, rules, day)
    if position.records.disability is None:
        insured = terms.insured_salary(salary, employment.level)
        bvg_salary = terms.law.coordinated_salary(employment.salary)
    else:
        insured, bvg_salary = _when_disabled(position, employment, cover, salary, day)
    cover.insured_salary = insured
    if employment.saving:
        cover.credit_rate = terms.credit_rate(age, position.sex)
    if mandatory:
        cover.risk_salary = insured
        if not terms.plan.supplementary:
            cover.bvg_salary = bvg_salary
            cover.bvg_credit_rate = employment.saving * terms.law.credit_rate(age, position.sex)
    return cover


def _when_disabled(
    position: Position, employment: Employment, cover: Cover, salary: Money, day: date
) -> tuple[Money, Money]:
    """The insured and the coordinated salary of the passive or the active part."""
    terms, shares = cover.terms, disability_shares(position, cover.terms, day)
    if employment.passive:  # Art. 14 BVV 2
        cover.passive = True
        return (
            portion(employment.balance(Account.FROZEN_SALARY), shares.plan),
            portion(employment.balance(Account.BVG_FROZEN_SALARY), shares.bvg),
        )

    cover.active, cover.bvg_active = WHOLE - shares.plan, WHOLE - shares.bvg
    bvg_salary = employment.salary
    # Until the employer reports a new salary, the old one counts for the active share only.
    assert position.records.disability is not None
    if employment.salary_since < position.records.disability.since:
        salary, bvg_salary = portion(salary, cover.active), portion(bvg_salary, cover.bvg_active)
        cover.salary = salary
    return (
        terms.insured_salary(salary, employment.level, cover.active) if cover.active else 0,
        terms.law.coordinated_salary(bvg_salary, cover.bvg_active) if cover.bvg_active else 0,
    )


def _insurable(position: Position, employment: Employment, rules: Rulebook, day: date) -> Money:
    """The salary, as far as the cap on all of a person's plans lets it count (Art. 79c BVG)."""
    law = rules.law(day.year)
    cap = law.max_insurable_salary
    if cap is None or (len(position.employments) == 1 and employment.salary <= cap):
        return employment.salary
    counted: dict[int, Money] = {}
    for each in (*position.open_employments(), employment):
        insurable = min(each.salary, rules.terms(each.plan, day).ceiling)
        counted[each.employer] = max(insurable, counted.get(each.employer, 0))
    if sum(counted.values()) <= cap:
        return employment.salary
    # Only what lies above the mandatory insurance is cut, and in proportion.
    above = {employer: max(salary - law.upper_limit, 0) for employer, salary in counted.items()}
    over = min(sum(counted.values()) - cap, sum(above.values()))
    return counted[employment.employer] - divide(
        over * above[employment.employer], sum(above.values()) or 1
    )
