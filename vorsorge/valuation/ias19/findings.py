"""What the accountant and the auditor should know before they rely on the figures."""

from collections.abc import Iterator
from datetime import date
from math import inf

from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.conversion import Package, neutral_rate
from vorsorge.actuarial.ias19.model import in_year
from vorsorge.rules import conversion
from vorsorge.rules.calendar import year_end
from vorsorge.rules.money import WHOLE
from vorsorge.valuation.ias19.figures import Figures
from vorsorge.valuation.ias19.scenarios import Cases


def warnings(cases: Cases, figures: Figures) -> Iterator[str]:
    setup, year = cases.setup, figures.year
    if figures.sample_basis:
        yield "The sample basis is not for a real valuation; import the tables that you license."
    if setup.stated_for < year:
        yield (
            f"The assumptions are those of {setup.stated_for}. The discount rate must follow the "
            f"market at the end of {year} (IAS 19.83)."
        )
    if cases.previous and cases.previous.scenario.method != cases.scenario.method:
        yield (
            "The method differs from last year's. Its effect is shown with the changes in "
            "financial "
            "assumptions; if it is a change of accounting policy, IAS 8 asks for a restatement."
        )
    changes = setup.assumptions.expected_changes
    if changes and changes.document.date > year_end(year):
        yield (
            f"The document for the expected changes is dated {changes.document.date}, after the "
            "end of the reporting period (principle 4)."
        )
    yield from _incompatible(cases, figures)
    yield from _overdue(cases, figures)
    yield from _recovery(cases)


def _stated_rate(cases: Cases, code: str, year: int) -> float:
    """At 65."""
    plan = cases.rules.plan(code, year_end(year))
    return float(conversion.rates(plan, date(year - 65, 1, 1), "m").plan / WHOLE)


def _incompatible(cases: Cases, figures: Figures) -> Iterator[str]:
    """Principle 3: a lower conversion rate leaves more to credit, so both cannot be low."""
    scenario, measures, year = cases.scenario, cases.setup.measures, figures.year + 1
    discount, credited = figures.applied.expected.rate / WHOLE, scenario.economy.credit_rate
    for code in figures.plans:
        stated = rate = _stated_rate(cases, code, year)
        if code in measures.plans and measures.conversion:
            rate = min(rate, measures.conversion[-1][1])
        if measures.recovery and code in measures.recovery.plans:
            rate -= measures.recovery.conversion_cut
        if rate >= stated or cases.rules.plan(code, year_end(year)).types:
            continue
        assumed = f"Plan {code} is assumed to lower its conversion rate to {rate:.2%}"
        if credited < discount:
            yield (
                f"{assumed} and to credit {credited:.2%}, less than the discount rate of "
                f"{discount:.2%}. These assumptions may not be compatible (principle 3, IAS 19.75)."
            )
        spouse = cases.rules.plan(code, year_end(year)).death.spouse_pct / WHOLE
        package = Package(spouse=spouse, child=0, increase=scenario.pension_increase)
        people = Lives.of(["m", "f"], 65, year)
        neutral = neutral_rate(scenario.demography.basis, people, scenario.discount, package).mean()
        if rate < neutral:
            yield (
                f"{assumed}, below the {neutral:.2%} that costs nothing at the discount rate. Such "
                "gains are compatible only with a higher credit rate (principle 3, IAS 19.75)."
            )


def _overdue(cases: Cases, figures: Figures) -> Iterator[str]:
    """A cut that is announced and put off again and again lowers the obligation for nothing."""
    due, missed = figures.year + 1, dict[str, str]()
    earlier: Cases | None = cases
    while earlier:
        measures = earlier.setup.measures
        rate = in_year(measures.conversion, due, inf)
        for code in set(measures.plans) & set(figures.plans):
            if (stated := _stated_rate(cases, code, due)) > rate + 1e-9:
                missed[code] = (
                    f"The valuation of {earlier.valuation.year} assumed that plan {code} would "
                    f"convert at {rate:.2%} by {due}. That cut has not happened: the plan states "
                    f"{stated:.2%}. Review the assumption."
                )
        earlier = earlier.previous
    # Once no cut is assumed any more, the review has taken place.
    yield from (missed[code] for code in sorted(missed) if code in cases.setup.measures.plans)


def _recovery(cases: Cases) -> Iterator[str]:
    if (coverage := cases.setup.coverage) is None:
        return
    lowest = f"{min(coverage.ratios):.1%} within {len(coverage.ratios) - 1} years"
    if coverage.first_deficit is None:
        yield f"No recovery measures count: the coverage ratio is at least {lowest} (principle 8)."
    elif cases.setup.measures.recovery is None:
        yield (
            "No recovery measures count: every plan is fully insured, or does not provide for them "
            "with recovery.permitted (principle 6)."
        )
    if coverage.near_the_cliff:
        yield (
            f"The lowest coverage ratio, {lowest}, is near the cliff at 100%. A small change would "
            "switch the recovery measures on or off; consider a longer horizon."
        )
