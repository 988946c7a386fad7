"""A member's target pension in a benefit-primacy plan, and what it costs (Witzel 2014, 3.3)."""

from datetime import date
from fractions import Fraction

from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.position import Position
from vorsorge.rules import conversion
from vorsorge.rules.calendar import DAYS_A_YEAR, days, year_start
from vorsorge.rules.money import WHOLE, Money, nearest
from vorsorge.rules.primacy import FIRST_SERVICE_AGE, Outlook

YEAR = WHOLE
"""A year of service, in the unit of its account."""


class Target:
    """As seen from the start of `first`, with the service and the pension earned until then."""

    def __init__(
        self, position: Position, cover: Cover, first: date, service: int, earned: Money
    ) -> None:
        plan, last = cover.terms.plan, position.reference_day
        assert plan.primacy is not None
        self.rule, self.salary, self.earned = plan.primacy, cover.insured_salary, earned
        self.outlook = Outlook.between(first, last, self.rule.interest_pct)
        self.conversion = conversion.rates(plan, position.birth_date, position.sex).plan
        self.per_year = Fraction(self.salary * self.rule.accrual_pct, WHOLE)
        """The pension that one more year of service gives: alpha x L."""

        earliest = year_start(position.birth_date.year + FIRST_SERVICE_AGE)
        self.years_ahead = Fraction(max(days(max(first, earliest), last), 0), DAYS_A_YEAR)
        self.years = Fraction(service, YEAR) + self.years_ahead
        """d*"""
        self.most_years = min(
            Fraction(days(earliest, last), DAYS_A_YEAR),
            Fraction(self.rule.max_pct, self.rule.accrual_pct),
        )

    @property
    def pension(self) -> Fraction:
        """A*"""
        counted = min(self.years, self.most_years)
        if self.rule.salary == "final" or not self.years:
            return counted * self.per_year
        return (self.earned + self.years_ahead * self.per_year) * counted / self.years

    @property
    def capital(self) -> Fraction:
        """K*"""
        return self.pension * WHOLE / self.conversion

    @property
    def missing_years(self) -> Fraction:
        return max(self.most_years - self.years, Fraction())

    def price(self, pension: Fraction) -> Money:
        return nearest(self.outlook.price(pension, self.conversion))

    def years_for(self, amount: Money) -> Fraction:
        """The years that an amount buys (3.3.4), or that a capital stands for (3.3.5)."""
        if not self.per_year:
            return Fraction()
        return self.outlook.pension_for(amount, self.conversion) / self.per_year

    def contribution(self, capital: Money, interest_base: Money) -> Money:
        """SB, a year."""
        at_year_end = capital + interest_base * self.outlook.this_year
        return nearest(self.outlook.contribution(self.capital, at_year_end))
