"""What the accountant and the auditor should know before they rely on the figures."""

from collections.abc import Iterator
from datetime import date
from math import inf

import numpy as np

from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.conversion import Package, neutral_rate
from vorsorge.actuarial.ias19.model import in_year
from vorsorge.actuarial.ias19.outlook import Enacted, rates_by_age, saves_a_balance
from vorsorge.rules import conversion
from vorsorge.rules.calendar import year_end
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, percent
from vorsorge.valuation.ias19.figures import Figures
from vorsorge.valuation.ias19.scenarios import Cases


def warnings(cases: Cases, figures: Figures) -> Iterator[str]:
    setup, year = cases.setup, figures.year
    if figures.sample_basis:
        yield say(
            "The sample basis is not for a real valuation; import the tables that you license."
        )
    if setup.stated_for < year:
        yield say(
            "The assumptions are those of {stated}. The discount rate must follow the market at "
            "the end of {year} (IAS 19.83).",
            stated=setup.stated_for,
            year=year,
        )
    if cases.previous and cases.previous.scenario.method != cases.scenario.method:
        yield say(
            "The method differs from last year's. Its effect is shown with the changes in "
            "financial assumptions; if it is a change of accounting policy, IAS 8 asks for a "
            "restatement."
        )
    changes = setup.assumptions.expected_changes
    if changes and changes.document.date > year_end(year):
        yield say(
            "The document for the expected changes is dated {day}, after the end of the reporting "
            "period (principle 4).",
            day=changes.document.date,
        )
    yield from _back_loaded(cases, figures)
    yield from _incompatible(cases, figures)
    yield from _overdue(cases, figures)
    yield from _recovery(cases)


def _stated_rate(cases: Cases, code: str, year: int) -> float:
    """At 65."""
    plan = cases.rules.plan(code, year_end(year))
    return float(conversion.rates(plan, date(year - 65, 1, 1), "m").plan / WHOLE)


def _back_loaded(cases: Cases, figures: Figures) -> Iterator[str]:
    """Whether later service earns materially more is the employer's judgement, so it may elect."""
    if cases.scenario.method.attribution != "formula":
        return
    for code in figures.plans:
        enacted = Enacted.of(cases.rules, code, figures.year)
        rates = rates_by_age(enacted.plan.savings.credits_pct or enacted.law)
        if saves_a_balance(enacted.plan) and (np.diff(rates[rates > 0]) > 0).any():
            yield say(
                "The credits of plan {plan} rise with age, and are attributed by its formula. If "
                "later service earns materially more, IAS 19.70 asks for a straight line.",
                plan=code,
            )


def _incompatible(cases: Cases, figures: Figures) -> Iterator[str]:
    """Principle 3: a lower conversion rate leaves more to credit, so both cannot be low."""
    scenario, measures, year = cases.scenario, cases.setup.measures, figures.year + 1
    money = cases.setup.assumptions.financial
    least, bound = max(
        (figures.applied.expected.rate, say("the discount rate")),
        (money.minimum_interest_pct, say("the minimum rate")),
    )
    for code in figures.plans:
        stated = rate = _stated_rate(cases, code, year)
        if code in measures.plans and measures.conversion:
            rate = min(rate, measures.conversion[-1][1])
        if measures.recovery and code in measures.recovery.plans:
            rate -= measures.recovery.conversion_cut
        if rate >= stated or cases.rules.plan(code, year_end(year)).types:
            continue
        enacted = Enacted.of(cases.rules, code, figures.year)
        credited = enacted.lasting_interest(money.credit_rate_pct, money.minimum_interest_pct)
        if credited < least:
            yield say(
                "Plan {plan} is assumed to lower its conversion rate to {rate:.2%} and to credit "
                "{credited}%, less than {bound} of {least}%. These assumptions may not be "
                "compatible (principle 3, IAS 19.75).",
                plan=code,
                rate=rate,
                credited=percent(credited),
                bound=bound,
                least=percent(least),
            )
        spouse = cases.rules.plan(code, year_end(year)).death.spouse_pct / WHOLE
        package = Package(spouse=spouse, child=0, increase=scenario.pension_increase)
        people = Lives.of(["m", "f"], 65, year)
        neutral = neutral_rate(scenario.demography.basis, people, scenario.discount, package).mean()
        if rate < neutral:
            yield say(
                "Plan {plan} is assumed to lower its conversion rate to {rate:.2%}, below the "
                "{neutral:.2%} that costs nothing at the discount rate. Such gains are compatible "
                "only with a higher credit rate (principle 3, IAS 19.75).",
                plan=code,
                rate=rate,
                neutral=neutral,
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
                missed[code] = say(
                    "The valuation of {year} assumed that plan {plan} would convert at {rate:.2%} "
                    "by {due}. That cut has not happened: the plan states {stated:.2%}. Review "
                    "the assumption.",
                    year=earlier.valuation.year,
                    plan=code,
                    rate=rate,
                    due=due,
                    stated=stated,
                )
        earlier = earlier.previous
    # It is reported up to the year in which the assumption is dropped, whose loss it explains.
    years = filter(None, (cases, cases.previous))
    assumed = {code for each in years for code in each.setup.measures.plans}
    yield from (missed[code] for code in sorted(missed.keys() & assumed))


def _recovery(cases: Cases) -> Iterator[str]:
    if (coverage := cases.setup.coverage) is None:
        return
    lowest, years = min(coverage.ratios), len(coverage.ratios) - 1
    if coverage.first_deficit is None:
        yield say(
            "No recovery measures count: the coverage ratio is at least {lowest:.1%} within "
            "{years} years (principle 8).",
            lowest=lowest,
            years=years,
        )
    elif cases.setup.measures.recovery is None:
        yield say(
            "No recovery measures count: every plan is fully insured, or does not provide for them "
            "with recovery.permitted (principle 6)."
        )
    if coverage.near_the_cliff:
        yield say(
            "The lowest coverage ratio, {lowest:.1%} within {years} years, is near the cliff at "
            "100%. A small change would switch the recovery measures on or off; consider a longer "
            "horizon.",
            lowest=lowest,
            years=years,
        )
