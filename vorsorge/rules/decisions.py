"""What a board may decide."""

from collections.abc import Iterator

from vorsorge.rules.errors import Refusal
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
        article = " (Art. 65d para 4 BVG)" if measure is Measure.INTEREST_CUT else ""
        raise Refusal(
            f"{percent(rate)} is above the highest {measure} of "
            f"{percent(HIGHEST[measure])}{article}"
        )
    if measure is Measure.INTEREST and plan.code == MINIMUM_PLAN:
        raise Refusal(f"{MINIMUM_PLAN} always earns the legal minimum; extend it to set a rate")
    if measure is Measure.INTEREST and plan.types:
        raise Refusal(
            f"plan {plan.code} earns the technical rate that its [{plan.types[0]}] section states"
        )
    if measure is Measure.PENSION_INCREASE and plan.points:
        raise Refusal(f"the pensions of plan {plan.code} follow `vorsorge reset-point-value` alone")
    if measure is Measure.MANDATORY_INTEREST and not plan.savings.separate_mandatory:
        raise Refusal(
            f"plan {plan.code} has no mandatory part of its own (savings.separate_mandatory)"
        )
    if measure in RECOVERY and rate and not plan.recovery.permitted:
        raise Refusal(
            "recovery measures need a basis in the plan (Art. 65d para 2 BVG), and plan "
            f"{plan.code} does not set recovery.permitted"
        )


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
                raise Refusal(
                    f"Art. 65d BVG has allowed recovery measures only since {RECOVERY_BEGAN}"
                )
            if cut and not charged:
                raise Refusal(
                    f"plan {code} may go below the minimum rate in {year} only if recovery "
                    "contributions are charged and are not enough (Art. 65d para 4 BVG)"
                )
            if cut_years > LONGEST_INTEREST_CUT_YEARS:
                raise Refusal(
                    f"plan {code} may stay below the minimum rate for {LONGEST_INTEREST_CUT_YEARS} "
                    f"years at most, so not in {year} (Art. 65d para 4 BVG)"
                )


def shortcomings(terms: Terms) -> Iterator[str]:
    """Where a plan may fall short of the law. Whether it does for anyone, `compare` shows."""
    plan, law = terms.plan, terms.law
    if plan.savings.employee_share_pct > pct(50):
        yield (
            "employees pay more than half of the savings; the employer must pay half of all "
            "(Art. 66 BVG)"
        )
    implied = plan.points and plan.points.implied_spouse_share()
    if implied and abs(implied * WHOLE - plan.death.spouse_pct) > pct(1):
        yield (
            f"the tariff pays for a spouse's pension of {round(100 * implied)}%, but "
            f"death.spouse_pct is {percent(plan.death.spouse_pct)}"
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
        yield (
            "at some salaries or ages the plan saves less than the law; the shadow account sets "
            "the floor"
        )
