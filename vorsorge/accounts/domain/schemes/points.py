"""A member of a points plan (Schaetzle and Deprez 1961; its formulas are in brackets).

Points are kept in hundredths, so at one franc a point they read like centimes.
"""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.figures import EmploymentFigures, PointsFigures
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.schemes.base import Scheme, Worked, figure, years_between
from vorsorge.rules.ages import bvg_age
from vorsorge.rules.calendar import DAYS_A_YEAR, ONE_DAY, year_end, year_parts
from vorsorge.rules.collective import Points
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, divide, nearest, portion, swiss
from vorsorge.rules.terms import Terms


def in_points(amount: Money, value: Rate) -> int:
    """(10)"""
    return divide(amount * WHOLE, value)


def in_francs(points: int, terms: Terms) -> Worked:
    """(5)"""
    amount = portion(points, terms.point_value, terms.plan.rounding)
    working = say(
        "{points} points x {value} = {amount}",
        points=swiss(points),
        value=shown(terms.point_value),
        amount=swiss(amount),
    )
    return Worked(amount, working)


def shown(value: Rate) -> str:
    """A point value, with two to six decimals."""
    francs, rest = divmod(value, WHOLE)
    return f"{francs}.{f'{rest:06d}'.rstrip('0'):0<2}"


def yearly_credit(rule: Points, employment: Employment, age: int) -> Fraction:
    """The pension that a year's contribution earns at this age."""
    if age not in rule.tariff.ages[:-1]:
        return Fraction()
    contribution = employment.balance(Account.CONTRIBUTION_POINTS)
    credit, _, pension_value, *_ = rule.tariff.at(age)
    if rule.entries == 1:
        return contribution * credit / 1000  # (36)
    # The sum of (28) over all layers, since the premium is the sum of their other parts (34, 35).
    return (contribution - employment.balance(Account.PREMIUM_POINTS)) / pension_value


class PointsScheme(Scheme):
    waives = False

    @property
    def rule(self) -> Points:
        assert self.terms.plan.points is not None
        return self.terms.plan.points

    @classmethod
    def accruing(
        cls, employment: Employment, cover: Cover, savings: tuple[Money, Rate]
    ) -> Iterator[tuple[Account, int, Rate]]:
        assert cover.terms.plan.points is not None
        if all(savings):
            credit = yearly_credit(cover.terms.plan.points, employment, cover.age)
            yield Account.ACCRUED_POINTS, nearest(credit), WHOLE

    @property
    def has_rights(self) -> bool:
        accounts = Account.ACCRUED_POINTS, Account.CONTRIBUTION_POINTS, Account.PREMIUM_POINTS
        return any(map(self.balance, accounts))

    def review(self) -> None:
        """A change of the contribution in points is a layer, at this age's premium (33, 35)."""
        cover, value, walk = self.walk.cover(self.employment), self.terms.point_value, self.walk
        if cover.age >= self.rule.tariff.ages[-1] or walk.day > walk.position.reference_day:
            return
        francs = portion(cover.insured_salary, cover.credit_rate)
        layer = in_points(francs, value) - self.balance(Account.CONTRIBUTION_POINTS)
        share = self.rule.tariff.at(cover.age)[1]
        working = say(
            "a contribution of {francs} at {value} a point",
            francs=swiss(francs),
            value=shown(value),
        )
        walk.deposit(self.employment, Account.CONTRIBUTION_POINTS, Kind.LAYER, layer, working)
        working = say(
            "{layer} x {share} / 1000 at age {age}",
            layer=swiss(layer),
            share=figure(share),
            age=cover.age,
        )
        premium = nearest(layer * share / 1000)
        walk.deposit(self.employment, Account.PREMIUM_POINTS, Kind.LAYER, premium, working)

    def reserve(self, last: date) -> Worked:
        """In points (38)."""
        pension, survivors, annuity = self._present_values(last)
        accrued, spouse = self.accrued(last), self._spouse_share * self.projected
        premium = self.balance(Account.PREMIUM_POINTS)
        if last >= self.walk.position.reference_day:
            annuity = Fraction()
        working = (
            f"{swiss(accrued)} x {figure(pension)} + {swiss(nearest(spouse))} x "
            f"{figure(survivors)} - {swiss(premium)} x {figure(annuity)}"
        )
        return Worked(nearest(accrued * pension + spouse * survivors - premium * annuity), working)

    def worth(self, last: date) -> Worked:
        reserve = self.reserve(last)
        francs = in_francs(max(reserve.amount, 0), self.terms)
        working = say(
            "the reserve {reserve} = {in_francs}", reserve=reserve.working, in_francs=francs.working
        )
        return Worked(francs.amount, working)

    def price(self) -> Fraction:
        pension, survivors, _ = self._present_values(self.now)
        return pension + self._spouse_share * survivors

    def add_pension(self, kind: Kind, pension: Fraction, working: str) -> None:
        value = self.terms.point_value
        points = nearest(pension * WHOLE / value)
        working = say("{working} / {value} a point", working=working, value=shown(value))
        self.walk.deposit(self.employment, Account.ACCRUED_POINTS, kind, points, working)

    def missing_pension(self) -> Fraction:
        position, tariff = self.walk.position, self.rule.tariff
        now, full = self._age(min(self.now, position.reference_day)), Fraction()
        for age, row in zip(tariff.ages, tariff.rows, strict=True):
            lived = min(max(now - age, Fraction()), Fraction(1))
            full += lived * self.terms.credit_rate(age, position.sex) * row[0]
        full *= Fraction(self.walk.cover(self.employment).insured_salary, 1000 * WHOLE)
        return full - Fraction(self.accrued(self.now) * self.terms.point_value, WHOLE)

    def accrued(self, last: date) -> int:
        """If the last contribution goes on until then, at the same point value."""
        position, ahead = self.walk.position, Fraction()
        for year, days in year_parts(self.now + ONE_DAY, min(last, position.reference_day)):
            age = bvg_age(position.birth_date, year)
            ahead += yearly_credit(self.rule, self.employment, age) * days
        return self.balance(Account.ACCRUED_POINTS) + nearest(ahead / DAYS_A_YEAR)

    @property
    def projected(self) -> int:
        """The old-age pension (37)."""
        return self.accrued(self.walk.position.reference_day)

    def earned(self, last: date) -> Worked:
        return in_francs(max(self.accrued(last), 0), self.terms)

    def insured(self) -> tuple[Worked, Worked]:
        return self.earned(self.now), in_francs(max(self.projected, 0), self.terms)

    def describe(self, figures: EmploymentFigures) -> None:
        figures.points = found = PointsFigures(
            shown(self.terms.point_value),
            pension=self.balance(Account.PENSION_POINTS),
            spouse_pension=self.balance(Account.SPOUSE_POINTS),
            orphan_pension=self.balance(Account.ORPHAN_POINTS),
        )
        if self.has_rights and not self.employment.passive:
            found.contribution = self.balance(Account.CONTRIBUTION_POINTS)
            found.survivors_premium = self.balance(Account.PREMIUM_POINTS)
            found.disability_pension = self.accrued(self.now)
            found.projected_pension = self.projected
            found.spouse_pension = portion(self.projected, self.terms.plan.death.spouse_pct)
            found.orphan_pension = portion(self.projected, self.terms.plan.death.orphan_pct)
            found.reserve = self.reserve(self.now).amount

    @property
    def _spouse_share(self) -> Fraction:
        return Fraction(self.terms.plan.death.spouse_pct, WHOLE)

    def _age(self, day: date) -> Fraction:
        """At the end of a day. The tariff's year of age is the calendar year."""
        return years_between(year_end(self.walk.position.birth_date.year - 1), day)

    def _present_values(self, day: date) -> tuple[Fraction, ...]:
        return self.rule.tariff.at(self._age(day))[2:]
