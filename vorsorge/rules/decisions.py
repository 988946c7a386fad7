"""What a board may decide."""

from collections.abc import Iterator

from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.measures import (
    HIGHEST,
    LONGEST_INTEREST_CUT_YEARS,
    RECOVERY,
    RECOVERY_BEGAN,
    Measure,
)
from vorsorge.rules.money import WHOLE, Rate, pct, percent
from vorsorge.rules.plan import MINIMUM_PLAN, Plan
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms


def check_decision(plan: Plan, measure: Measure, rate: Rate) -> None:
    if rate > HIGHEST[measure]:
        cause = say(
            "{rate} is above the highest {keyword} of {limit}",
            rate=percent(rate),
            keyword=measure,
            limit=percent(HIGHEST[measure]),
        )
        if measure is Measure.INTEREST_CUT:
            cause = say("{cause} (Art. 65d para 4 BVG)", cause=cause)
        raise Refusal(cause)
    if measure is Measure.INTEREST and plan.code == MINIMUM_PLAN:
        raise Refusal(
            say("{plan} always earns the legal minimum; extend it to set a rate", plan=MINIMUM_PLAN)
        )
    if measure is Measure.INTEREST and plan.types:
        cause = say(
            "plan {plan} earns the technical rate that its [{name}] section states",
            plan=plan.code,
            name=plan.types[0],
        )
        raise Refusal(cause)
    if measure is Measure.PENSION_INCREASE and plan.points:
        cause = say(
            "the pensions of plan {plan} follow `vorsorge reset-point-value` alone", plan=plan.code
        )
        raise Refusal(cause)
    if measure is Measure.MANDATORY_INTEREST and not plan.savings.separate_mandatory:
        cause = say(
            "plan {plan} has no mandatory part of its own (savings.separate_mandatory)",
            plan=plan.code,
        )
        raise Refusal(cause)
    if measure in RECOVERY and rate and not plan.recovery.permitted:
        cause = say(
            "recovery measures need a basis in the plan "
            "(Art. 65d para 2 BVG), and plan {plan} does not set recovery.permitted",
            plan=plan.code,
        )
        raise Refusal(cause)


def check_recovery(rules: Rulebook) -> None:
    """Art. 65d para 4 BVG: less than the minimum rate only as a last resort, and not for long."""
    for code in rules.plans:
        cut_years = 0
        for year in sorted(rules.laws):
            decided = [terms.decided for terms in rules.terms_in(code, year)]
            cut, charged = (
                any(each.get(measure) for each in decided)
                for measure in (Measure.INTEREST_CUT, Measure.RECOVERY_CONTRIBUTION)
            )
            cut_years = cut_years + 1 if cut else 0
            if (cut or charged) and year < RECOVERY_BEGAN:
                cause = say(
                    "Art. 65d BVG has allowed recovery measures only since {year}",
                    year=RECOVERY_BEGAN,
                )
                raise Refusal(cause)
            if cut and not charged:
                cause = say(
                    "plan {plan} may go below the minimum rate in {year} only if recovery "
                    "contributions are charged and are not enough (Art. 65d para 4 BVG)",
                    plan=code,
                    year=year,
                )
                raise Refusal(cause)
            if cut_years > LONGEST_INTEREST_CUT_YEARS:
                cause = say(
                    "plan {plan} may stay below the minimum rate for {years} years at most, "
                    "so not in {year} (Art. 65d para 4 BVG)",
                    plan=code,
                    years=LONGEST_INTEREST_CUT_YEARS,
                    year=year,
                )
                raise Refusal(cause)


def shortcomings(terms: Terms) -> Iterator[str]:
    """Where a plan may fall short of the law. Whether it does for anyone, `compare` shows."""
    plan, law = terms.plan, terms.law
    if plan.savings.employee_share_pct > pct(50):
        yield say(
            "employees pay more than half of the savings; the employer must pay half of all "
            "(Art. 66 BVG)"
        )
    implied = plan.points and plan.points.implied_spouse_share()
    if implied and abs(implied * WHOLE - plan.death.spouse_pct) > pct(1):
        yield say(
            "the tariff pays for a spouse's pension of {implied}%, "
            "but death.spouse_pct is {stated}",
            implied=round(100 * implied),
            stated=percent(plan.death.spouse_pct),
        )
    if plan.supplementary:
        return
    salaries = (law.entry_threshold + 1, law.max_ahv_pension, law.upper_limit)
    if not plan.types and any(
        terms.insured_salary(salary, WHOLE) * terms.credit_rate(age, "m")
        < law.coordinated_salary(salary) * law.credit_rate(age, "m")
        for salary in salaries
        for age in range(25, 66)
    ):
        yield say(
            "at some salaries or ages the plan saves less than the law; "
            "the shadow account sets the floor"
        )
