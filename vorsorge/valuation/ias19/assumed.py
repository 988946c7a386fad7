"""The note's table of actuarial assumptions (IAS 19.144)."""

from collections.abc import Mapping, Sequence
from typing import Final

from vorsorge.rules.language import phrase, retell, say
from vorsorge.rules.money import Rate, percent
from vorsorge.valuation.ias19.figures import Figures
from vorsorge.valuation.ias19.scenarios import Cases
from vorsorge.valuation.sections import Cell, Column, Section

_LIVES: Final = {
    "men_at_65": phrase("Life expectancy of men at 65"),
    "men_at_65_in_20_years": phrase("Life expectancy of men at 65 in 20 years"),
    "women_at_65": phrase("Life expectancy of women at 65"),
    "women_at_65_in_20_years": phrase("Life expectancy of women at 65 in 20 years"),
}
_FROM_AGE: Final = phrase("{rate}% from {age}")
_AT_AGE: Final = phrase("{rate}% at {age}")


def section(cases: Cases, years: Sequence[Figures]) -> Section:
    """`years` are this year's figures, and last year's if it was valued."""
    both = filter(None, (cases, cases.previous))
    found = [_lines(*each) for each in zip(both, years, strict=True)]
    columns = [Column(say("Assumption")), *(Column(str(each.year)) for each in years)]
    rows: list[list[Cell]] = [[key, *(each[key] for each in found)] for key in found[0]]
    basis = say("Basis: {basis}.", basis=retell(years[0].basis))
    text = [" ".join([basis, *map(retell, years[0].basis_notes)])]
    return Section(say("Actuarial assumptions (IAS 19.144)"), columns, rows, text=text)


def _lines(cases: Cases, figures: Figures) -> dict[str, str]:
    money, people = cases.setup.assumptions.financial, cases.setup.assumptions.demographic
    turnover, discount = people.turnover_pct, percent(figures.applied.expected.rate)
    return {
        say("Discount rate"): (
            say("{rate}% (curve)", rate=discount) if len(money.discount_pct) > 1 else f"{discount}%"
        ),
        say("Salary growth"): _rates(money.salary_growth_pct),
        say("Growth of the AHV limits"): f"{percent(money.limit_growth_pct)}%",
        say("Interest credited to balances"): f"{percent(money.credit_rate_pct)}%",
        say("BVG minimum interest"): f"{percent(money.minimum_interest_pct)}%",
        say("Pension increase"): f"{percent(money.pension_increase_pct)}%",
        say("Lump sums at retirement"): f"{percent(people.lump_sum_pct)}%",
        say("Early retirement"): _rates(people.early_retirement_pct, _AT_AGE),
        say("Turnover"): say("by the basis") if turnover is None else _rates(turnover),
        say("Disability"): say("{rate}% of the basis", rate=percent(people.disability_pct)),
        **{
            say(label): say("{years:.2f} years", years=figures.life_expectancy[name])
            for name, label in _LIVES.items()
        },
    }


def _rates(table: Mapping[int, Rate], step: str = _FROM_AGE) -> str:
    return ", ".join(
        say(step, rate=percent(rate), age=age) if age else f"{percent(rate)}%"
        for age, rate in sorted(table.items())
    ) or say("none")
