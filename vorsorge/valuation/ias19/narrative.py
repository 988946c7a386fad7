"""The parts of the note that are told in words. They follow the plans and the elections."""

from collections.abc import Iterator
from datetime import date
from typing import Final

from vorsorge.actuarial.ias19.model import Path, Recovery
from vorsorge.rules import conversion
from vorsorge.rules.calendar import year_end
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import PERCENT, Money, percent
from vorsorge.rules.plan import Plan
from vorsorge.valuation.ias19.assumptions import RecoveryMeasures
from vorsorge.valuation.ias19.figures import Figures
from vorsorge.valuation.ias19.scenarios import Cases
from vorsorge.valuation.ias19.setup import Setup
from vorsorge.valuation.sections import Cell, Column, Section, shown

_FRAMEWORK: Final = (
    phrase(
        "Employees are insured for old age, disability and death with a Swiss pension fund under "
        "the Federal Act on Occupational Pensions (BVG). The fund is legally separate from the "
        "employer. Its board, on which employer and employees are equally represented, sets the "
        "benefits and the investment strategy. Both sides contribute, the employer at least half."
    ),
    phrase(
        "The plans are defined benefit plans, since the law guarantees a minimum interest, a "
        "conversion rate and the vested benefit. The employer bears investment, interest and "
        "longevity risk: if the fund has a statutory deficit, it may have to pay recovery "
        "contributions, at least as much as the employees (Art. 65d BVG)."
    ),
)
_ATTRIBUTION: Final = {
    "straight_line": phrase(
        "As savings credits rise with age, the benefits of savings plans are attributed on a "
        "straight line from the entry, wherever that gives more than the plan's formula does. "
        "Capital that a member brought in counts in full (IAS 19.70)."
    ),
    "formula": phrase("Benefits are attributed to service by the plans' formulas (IAS 19.70)."),
}
_FLOORS: Final = {
    "individual": phrase("No active member's obligation is below that member's vested benefit."),
    "total": phrase(
        "The obligation for active members is in total not below their vested benefits."
    ),
    "none": phrase("The vested benefits are no floor for the obligation."),
}
_ROLES: Final = {"expert": phrase("expert"), "board": phrase("board"), "other": phrase("other")}


def plans(cases: Cases, figures: Figures) -> Section:
    rows = list[list[Cell]]()
    for code, count in figures.plans.items():
        plan = cases.rules.plan(code, year_end(figures.year))
        rate = conversion.rates(plan, date(figures.year - 65, 1, 1), "m").plan
        rows.append(
            [plan.name, _kind(plan), count, None if plan.collective else float(rate / PERCENT)]
        )
    columns = [
        *map(Column, (say("Plan"), say("Type"))),
        Column(say("Employments"), "count"),
        Column(say("Conversion rate at 65"), "percent"),
    ]
    text = [*map(say, _FRAMEWORK), *_amendments(cases, figures)]
    return Section(say("The plans and their risks (IAS 19.139)"), columns, rows, text=text)


def _amendments(cases: Cases, figures: Figures) -> Iterator[str]:
    if (year := figures.applied.year) is None:
        return
    if amended := ", ".join(code for code in cases.amended if code in figures.plans):
        yield say(
            "Plans amended since last year's valuation: {names}. The past service cost is "
            "{amount} (IAS 19.139(c)).",
            names=amended,
            amount=chf(year.past_service_cost),
        )
    else:
        yield say("No plan was amended since last year's valuation (IAS 19.139(c)).")


def _kind(plan: Plan) -> str:
    if plan.primacy:
        final = plan.primacy.salary == "final"
        return say("Pension on the final salary") if final else say("Pension on the average salary")
    if plan.collective:
        return (
            say("Pension in points") if plan.points else say("Pension on an average contribution")
        )
    traits = [say("split rates")] * plan.retirement.split + [say("on top")] * plan.supplementary
    return ", ".join([say("Retirement savings"), *traits])


def asset_ceiling(cases: Cases) -> str:
    setup = cases.setup
    stated = setup.own_amounts and setup.assumptions.accounts.plan_assets is not None
    shared = setup.employer and not stated
    origin = say("The fund's assets are shared among its employers by their statutory capital.")
    limit = (
        say(
            "The fund refunds no surplus. One is recognised up to the contribution reserves, and "
            "the present value of each year's service cost beyond the employer's contributions "
            "(IFRIC 14)."
        )
        if setup.economic_benefit is None
        else say(
            "The fund refunds no surplus. One is recognised up to the economic benefit that the "
            "employer has determined (IAS 19.64)."
        )
    )
    return f"{origin} {limit}" if shared else limit


def investments(setup: Setup) -> Iterator[str]:
    """What only the employer can state. A gap is shown, so that nobody reads it as nil."""
    stated = setup.assumptions.accounts
    own, used = (
        chf(amount) if setup.own_amounts and amount is not None else say("not stated")
        for amount in (stated.employer_instruments, stated.used_by_employer)
    )
    yield say(
        "The employer's own transferable financial instruments among the plan assets: {own}. "
        "Property that it occupies, and other assets that it uses: {used} (IAS 19.143).",
        own=own,
        used=used,
    )
    strategy = stated.matching_strategy or say("not stated") + "."
    yield say("Asset-liability matching (IAS 19.146): {strategy}", strategy=strategy)


def chf(amount: Money) -> str:
    return f"CHF {shown(amount, 'money', whole_francs=True)}"


def method(cases: Cases) -> Section:
    chosen = cases.scenario.method
    contributions = (
        say(
            "Employee contributions that rise with age are attributed to service as negative "
            "benefits (IAS 19.93(a), Risk Sharing 1.0)."
        )
        if chosen.negative_benefits
        else say(
            "Employee contributions reduce the service cost of the year in which they are paid."
        )
    )
    text = [
        say(
            "Each member is projected by the projected unit credit method, with exit, death, "
            "disability and retirement as decrements, and with the BVG minimum as the floor of "
            "every benefit in every year."
        ),
        f"{say(_ATTRIBUTION[chosen.attribution])} {contributions} {say(_FLOORS[chosen.floor])}",
        say(
            "The service cost includes interest to the end of its year. Net interest is the "
            "opening discount rate on the opening net liability. Amendments are measured at the "
            "year's end."
        ),
    ]
    return Section(say("Method"), text=text)


def risk_sharing(cases: Cases) -> Iterator[Section]:
    setup, year = cases.setup, cases.valuation.year
    measures, coverage = setup.measures, setup.coverage
    if changes := setup.assumptions.expected_changes:
        paths: dict[str, Path] = {
            say("Conversion rate at the reference age"): measures.conversion,
            say("Savings credits higher by"): measures.credits,
            say("Employees' risk contribution higher by"): measures.employee_risk,
        }
        rows: list[list[Cell]] = [
            [label, str(since), 100 * rate] for label, path in paths.items() for since, rate in path
        ]
        document = changes.document
        text = [
            say(
                "These changes to {names} are assumed, and not yet decided. They rest on "
                '"{title}" of {day} by {author} ({role}), which states: {statement}',
                names=", ".join(measures.plans),
                title=document.title,
                day=f"{document.date:%d.%m.%Y}",
                author=document.author,
                role=say(_ROLES[document.role]),
                statement=document.statement,
            ),
            say(
                "A cut in the conversion rate is therefore a change in assumptions, and goes "
                "through other comprehensive income, as the first application does."
            ),
        ]
        columns = [
            *map(Column, (say("Expected change"), say("From the year"))),
            Column(say("Rate"), "percent"),
        ]
        yield Section(say("Risk Sharing 2.0: expected changes"), columns, rows, text=text)
    if (rule := setup.assumptions.recovery) and coverage:
        text = [
            say(
                "The assets are expected to earn {expected:.2%} a year, and the liabilities need "
                "{required:.2%}, of which {additional:.2%} is for their expected strengthening. "
                "Employer reserves with a waiver of use count as assets, and so are used first.",
                expected=coverage.expected_return,
                required=coverage.required_return,
                additional=coverage.additional_return,
            ),
            say("No recovery measures are assumed."),
        ]
        if found := measures.recovery:
            practice = say("Past practice: {practice}", practice=rule.past_practice)
            text[1:] = " ".join(_measures(rule, found)), practice
        rows = [[str(year + n), 100 * ratio] for n, ratio in enumerate(coverage.ratios)]
        columns = [Column(say("End of")), Column(say("Statutory coverage ratio"), "percent")]
        yield Section(say("Risk Sharing 2.0: recovery measures"), columns, rows, text=text)


def _measures(rule: RecoveryMeasures, found: Recovery) -> Iterator[str]:
    first, last = found.first_year, found.first_year + found.years - 1
    when = say("From {first} to {last}", first=first, last=last)
    yield say(
        "{when}, the interest credited in {names} is assumed to be at most {rate}%.",
        when=when if last > first else say("In {year}", year=first),
        names=", ".join(found.plans),
        rate=percent(rule.interest_pct),
    )
    if cut := rule.interest_cut_pct:
        yield say(
            "The BVG part then earns {cut} points less than the minimum rate.", cut=percent(cut)
        )
    if cut := rule.conversion_cut_pct:
        yield say("The conversion rates fall by {cut} points for good.", cut=percent(cut))
    yield say("Recovery contributions count only when they are paid.")
