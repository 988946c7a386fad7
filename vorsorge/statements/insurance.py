"""A statement's figures by plan, by age of retirement and by risk, from the ledger's own rules."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from vorsorge.accounts.domain import standing
from vorsorge.accounts.domain.benefits import invalidity, old_age, prospects, survivors
from vorsorge.accounts.domain.charges import relief, yearly_split
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.figures import EmploymentFigures, Figures, PointsFigures, Status
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules import conversion
from vorsorge.rules.ages import LATEST_RETIREMENT_AGE
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.money import WHOLE, nearest, portion
from vorsorge.statements.data import Conversion, Detail, Pair, Part, Prospect, Risks, Shared


def running(walk: Walk) -> list[Employment]:
    """The parts that still insure something. A full disability leaves the active part empty."""
    position = walk.position
    active = [each for each in position.open_employments() if not invalidity.is_total(walk, each)]
    return active + [
        each
        for each in position.passive_parts()
        if standing.of_employment(walk, each).status not in (Status.RETIRED, Status.EXITED)
    ]


def part(walk: Walk, employment: Employment, employers: Mapping[int, str]) -> Part:
    position, cover = walk.position, walk.cover(employment)
    terms, plan = cover.terms, cover.terms.plan
    savings = walk.accrual(employment).savings(position, cover, walk.next_day)
    split = {} if employment.passive else yearly_split(employment, cover, savings)
    saved, insured = portion(*savings), cover.insured_salary
    earliest = old_age.window(walk, employment)[0]
    return Part(
        employer=employers[employment.employer],
        plan=plan.code,
        plan_name=plan.name,
        since=employment.since,
        passive=employment.passive,
        supplementary=plan.supplementary,
        plan_type="".join(plan.types),
        salary=cover.salary,
        employment_pct=employment.level,
        insured_salary=insured,
        risk_salary=cover.risk_salary,
        bvg_salary=cover.bvg_salary,
        savings_pct=savings[1] if savings[0] == insured else saved * WHOLE // (insured or WHOLE),
        contributions={name: Shared(each.employee, each.employer) for name, each in split.items()},
        relief_pct=0 if employment.passive else relief(position, terms, walk.day),
        balance=employment.balance(Account.PLAN),
        interest_pct=terms.interest,
        mandatory_interest_pct=terms.mandatory_interest,
        projection_interest_pct=prospects.projection(walk, employment, walk.day).interest,
        earliest_age_months=position.age_in_months(earliest),
        reference_age_months=position.reference_age_months,
        details=list(_details(standing.of_employment(walk, employment))),
    )


def _details(figures: EmploymentFigures) -> Iterator[Detail]:
    """A new type of plan adds its lines here, and their labels to `wording.DETAILS`."""
    if figures.mandatory_balance is not None:
        yield Detail("mandatory_balance", "money", figures.mandatory_balance)
    if primacy := figures.primacy:
        yield Detail("target_pension", "money", primacy.target_pension)
        yield Detail("years_acquired", "number", round(primacy.years_acquired * WHOLE))
        yield Detail("years", "number", round(primacy.years * WHOLE))
    if average := figures.average:
        yield Detail("pension_rate", "rate", average.pension_rate_pct)
        yield Detail("years_acquired", "number", round(average.years * WHOLE))
        yield Detail("bought_pension", "money", average.bought_pension)
    if points := figures.points:
        yield _point_value(points)
        yield Detail("contribution_points", "money", points.contribution)
        yield Detail("accrued_points", "money", points.disability_pension)
        yield Detail("projected_points", "money", points.projected_pension)


def pension_details(figures: Figures) -> Iterator[Detail]:
    for each in figures.employments:
        if each.points and each.points.pension:
            yield Detail("pension_points", "money", each.points.pension)
            yield _point_value(each.points)


def _point_value(points: PointsFigures) -> Detail:
    return Detail("point_value", "number", int(Decimal(points.point_value) * WHOLE))


def retirements(walk: Walk, parts: Sequence[Employment], figures: Figures) -> list[Prospect]:
    """At the reference age or today, then at each earlier birthday that all the plans allow."""
    if not parts:
        return []
    position = walk.position
    last = max(position.reference_day, walk.day)
    ordinary = _prospect(walk, parts, last)
    ordinary.pension = compared(figures, "projected_pension")
    if any(each.passive for each in parts):
        return [ordinary]
    first = max(walk.next_day, *(old_age.window(walk, each)[0] for each in parts))
    ages = range((position.reference_age_months - 1) // 12, 57, -1)
    days = (position.last_day_at(12 * age) for age in ages)
    return [ordinary, *(_prospect(walk, parts, day) for day in days if day >= first)]


def _prospect(walk: Walk, parts: Sequence[Employment], last: date) -> Prospect:
    born, sex = walk.position.birth_date, walk.position.sex
    months = walk.position.age_in_months(last)
    ahead = [prospects.projection(walk, each, last) for each in parts]
    rates = [
        conversion.rates(walk.terms(each).plan, born, sex, min(months, 12 * LATEST_RETIREMENT_AGE))
        for each in parts
    ]
    if any(each.passive or walk.terms(each).plan.collective for each in parts):
        rates = []
    return Prospect(
        months,
        last + ONE_DAY,
        sum((Pair(each.balance, each.bvg_balance) for each in ahead), Pair()),
        sum((Pair(each.pension.amount, each.pension.bvg) for each in ahead), Pair()),
        [Conversion(nearest(each.plan), nearest(each.mandatory)) for each in rates],
    )


def risks(walk: Walk, parts: Sequence[Employment], figures: Figures) -> Risks:
    found = Risks(
        disability=compared(figures, "disability_pension"),
        spouse=compared(figures, "spouse_pension"),
        orphan=compared(figures, "child_pension"),
    )
    for each in parts:
        plan, cover = walk.terms(each).plan, prospects.risk_cover(walk, each, walk.day)
        if found.disability and not each.passive:
            child = prospects.derived(
                prospects.full_disability_pension(walk, each, cover),
                plan.disability.child_pct,
                prospects.BVG_CHILD_SHARE,
                plan.rounding,
            )
            found.disabled_child += Pair(child.amount, child.bvg)
    always, unless_pension = survivors.death_capital(walk, parts)
    found.capital, found.capital_without_pension = always, always + unless_pension
    return found


def compared(figures: Figures, name: str) -> Pair:
    bvg = next((each.bvg for each in figures.comparison if each.benefit == name), 0)
    return Pair(getattr(figures, name), bvg)
