"""Turns capital into a yearly pension."""

from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import cache
from typing import Final, NamedTuple

from vorsorge.rules.ages import Sex, reference_age_months
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, nearest, pct, percent, swiss
from vorsorge.rules.plan import Plan

# Art. 14 para 2 BVG and Art. 62c BVV 2, by the last birth year that has each rate.
_LEGAL_RATES: Final[Mapping[Sex, Mapping[int, str]]] = {
    "m": {
        1939: "7.2",
        1940: "7.15",
        1942: "7.1",
        1944: "7.05",
        1945: "7",
        1946: "6.95",
        1947: "6.9",
        1948: "6.85",
    },
    "f": {
        1942: "7.2",
        1943: "7.15",
        1944: "7.1",
        1945: "7",
        1946: "6.95",
        1947: "6.9",
        1948: "6.85",
    },
}


@cache
def legal_rate(birth_year: int, sex: Sex) -> Rate:
    """The BVG's conversion rate at the reference age."""
    return pct(
        next((rate for last, rate in _LEGAL_RATES[sex].items() if birth_year <= last), "6.8")
    )


class Rates(NamedTuple):
    """Exact, since a rate between two ages is seldom a round number."""

    plan: Fraction
    """On the whole balance, or with a split only on its extra-mandatory part."""
    mandatory: Fraction
    bvg: Fraction


class Pension(NamedTuple):
    """Yearly amounts."""

    plan: Money = 0
    bvg: Money = 0
    working: str = ""

    @property
    def amount(self) -> Money:
        """The BVG pension is the floor of every benefit (Art. 6 BVG)."""
        return max(self.plan, self.bvg)


def added(pensions: Sequence[Pension]) -> Pension:
    """Each with its own floor."""
    own, bvg = sum(each.amount for each in pensions), sum(each.bvg for each in pensions)
    return Pension(own, bvg, "; ".join(each.working for each in pensions))


def rates(plan: Plan, birth_date: date, sex: Sex, age_months: int | None = None) -> Rates:
    """At an age, by default the reference age.

    The law sets no rate for any other; the plan does.
    """
    rule = plan.retirement
    reference = reference_age_months(birth_date.year, sex, rule.age_rule)
    months = reference if age_months is None else age_months
    legal = legal_rate(birth_date.year, sex) + Fraction(rule.step_pct * (months - reference), 12)

    def from_table(table: Mapping[int, Rate] | None) -> Fraction:
        return legal if not table else _interpolated(table, months, rule.step_pct)

    own = from_table((sex == "f" and rule.women_conversion_pct) or rule.conversion_pct)
    return Rates(own, from_table(rule.mandatory_conversion_pct) if rule.split else own, legal)


def _interpolated(table: Mapping[int, Rate], months: int, step: Rate) -> Fraction:
    """Linear by the month between two ages, and by `step` a year beyond the table's ends."""
    below = max((age for age in table if 12 * age <= months), default=None)
    above = min((age for age in table if 12 * age > months), default=None)
    if below is None or above is None:
        end = min(table) if below is None else below
        return table[end] + Fraction(step * (months - 12 * end), 12)
    share = Fraction(months - 12 * below, 12 * (above - below))
    return table[below] + share * (table[above] - table[below])


def convert(
    rate: Rates, capital: Money, mandatory: Money, bvg_capital: Money, unit: Money
) -> Pension:
    """`mandatory` is the plan's own mandatory part, and `bvg_capital` the shadow account."""
    mandatory = min(mandatory, capital)
    parts = [(capital, rate.plan)]
    if rate.mandatory != rate.plan:
        parts = [(mandatory, rate.mandatory), (capital - mandatory, rate.plan)]
    own = sum(nearest(amount * each / WHOLE, unit) for amount, each in parts)
    bvg = nearest(bvg_capital * rate.bvg / WHOLE, unit)
    products = " + ".join(_product(*part) for part in parts)
    working = say(
        "{products} = {own}; BVG: {bvg_product} = {bvg}",
        products=products,
        own=swiss(own),
        bvg_product=_product(bvg_capital, rate.bvg),
        bvg=swiss(bvg),
    )
    return Pension(own, bvg, working)


def _product(amount: Money, rate: Fraction) -> str:
    return f"{swiss(amount)} x {percent(nearest(rate))}%"
