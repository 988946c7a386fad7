"""A member of an average-contribution fund (Steiner 1978, sections 3 and 9)."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from math import floor
from typing import Final

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.figures import AverageFigures, EmploymentFigures
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.schemes.base import Scheme, Worked, figure, years_between
from vorsorge.accounts.domain.target import YEAR
from vorsorge.rules.calendar import DAYS_A_YEAR, ONE_DAY
from vorsorge.rules.collective import Average
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE, Money, Rate, divide, nearest, percent, portion, swiss

RATE_UNIT: Final[Rate] = 100
"""The pension rate is kept in hundredths of a percent."""


def age_on(position: Position, rule: Average, day: date) -> Fraction:
    """At the end of a day. It counts back from the reference age, where the bases end."""
    ages = rule.bases.ages
    age = ages[-1] - years_between(day, position.reference_day)
    return min(max(age, Fraction(ages[0])), Fraction(ages[-1]))


def years_served(employment: Employment) -> Fraction:
    """To the day, so that the account's rounding cannot miss an anniversary."""
    return Fraction(divide(employment.balance(Account.SERVICE) * DAYS_A_YEAR, YEAR), DAYS_A_YEAR)


class AverageScheme(Scheme):
    waives = True

    @property
    def rule(self) -> Average:
        assert self.terms.plan.average is not None
        return self.terms.plan.average

    @classmethod
    def accruing(
        cls, employment: Employment, cover: Cover, savings: tuple[Money, Rate]
    ) -> Iterator[tuple[Account, int, Rate]]:
        if employment.balance(Account.PENSION_RATE) and all(savings):
            yield Account.SERVICE, YEAR, WHOLE
            yield Account.PAID_IN, *savings

    @property
    def has_rights(self) -> bool:
        return bool(self.balance(Account.PENSION_RATE))

    def review(self) -> None:
        cover, position = self.walk.cover(self.employment), self.walk.position
        if self.walk.day > position.reference_day:
            return
        salary = cover.insured_salary if cover.credit_rate else 0
        rise = salary - self.balance(Account.RATED_SALARY)
        if not self.has_rights:
            if salary:
                self._join(salary)
        elif rise > 0:
            self._raise(rise)
        elif rise < 0 and not position.records.incapacity:  # Art. 8 para 3 BVG
            self._lower(rise)

    def worth(self, last: date) -> Worked:
        rule, age, served = self.rule, self._age(last), self._served(last)
        bought, (annuity, benefits) = self.balance(Account.BOUGHT_PENSION), rule.bases.at(age)
        contribution = self._contribution
        if served <= rule.exit_scale_years:
            paid = self.balance(Account.PAID_IN) + contribution * (served - self._served(self.now))
            surcharge = rule.exit_surcharge_pct * floor(served)
            scale = paid * (WHOLE + surcharge) / WHOLE
            how = say(
                "contributions of {paid} + {surcharge}%",
                paid=swiss(nearest(paid)),
                surcharge=percent(surcharge),
            )
        else:
            scale = self._reserve(age)
            how = say(
                "the reserve {promised} x {benefits} - {contribution} x {annuity}",
                promised=swiss(nearest(self._promised)),
                benefits=figure(benefits),
                contribution=swiss(nearest(contribution)),
                annuity=figure(annuity),
            )
        acquired = self._acquired(last) * benefits
        amount = max(nearest(max(scale, acquired) + bought * benefits, self.terms.plan.rounding), 0)
        working = say(
            "after {served} years, {how} = {scale}, at least {acquired} (Art. 16 FZG)",
            served=figure(served),
            how=how,
            scale=swiss(nearest(scale)),
            acquired=swiss(nearest(acquired)),
        )
        if bought:
            working = say(
                "{working}; with the pension bought, {bought} x {benefits}",
                working=working,
                bought=swiss(bought),
                benefits=figure(benefits),
            )
        return Worked(amount, working)

    def price(self) -> Fraction:
        return self.rule.bases.at(self._age(self.now))[1]

    def add_pension(self, kind: Kind, pension: Fraction, working: str) -> None:
        if self.has_rights:  # else the balance waits for the entry
            self._deposit(Account.BOUGHT_PENSION, kind, nearest(pension), working)

    def missing_pension(self) -> Fraction:
        full = Fraction(self.balance(Account.RATED_SALARY) * self._rate(self.rule.bases.ages[0]))
        return full / WHOLE - self._promised - self.balance(Account.BOUGHT_PENSION)

    def earned(self, last: date) -> Worked:
        return self._pension(self._acquired(last))

    def insured(self) -> tuple[Worked, Worked]:
        return (self._pension(self._promised),) * 2

    def describe(self, figures: EmploymentFigures) -> None:
        if self.has_rights:
            served = self._served(self.now)
            figures.average = AverageFigures(
                entry_age=round(float(self._age(self.now) - served), 4),
                years=round(float(served), 4),
                pension_rate_pct=self.balance(Account.PENSION_RATE) * RATE_UNIT,
                paid_in=self.balance(Account.PAID_IN),
                bought_pension=self.balance(Account.BOUGHT_PENSION),
            )

    def note_exit(self) -> None:
        """The valuation shows what an exit has cost beyond the reserve."""
        super().note_exit()
        reserve = Fraction(self.balance(Account.PLAN))
        if self.has_rights:
            reserve = self._reserve(self._age(self.now))
            reserve += self.balance(Account.BOUGHT_PENSION) * self.price()
        self.walk.set(self.employment, Account.EXIT_RESERVE, Kind.DETERMINED, nearest(reserve))

    def _reserve(self, age: Fraction) -> Fraction:
        """On the average contribution (1)."""
        annuity, benefits = self.rule.bases.at(age)
        return self._promised * benefits - self._contribution * annuity

    @property
    def _contribution(self) -> Fraction:
        return Fraction(self.balance(Account.RATED_SALARY) * self.rule.contribution_pct, WHOLE)

    @property
    def _promised(self) -> Fraction:
        rate = self.balance(Account.PENSION_RATE) * RATE_UNIT
        return Fraction(self.balance(Account.RATED_SALARY) * rate, WHOLE)

    def _acquired(self, last: date) -> Fraction:
        """The promised pension, by the years served of those possible (Art. 16 para 2 FZG)."""
        left, served = self.rule.bases.ages[-1] - self._age(last), self._served(last)
        return self._promised * served / (served + left) if left else self._promised

    def _pension(self, regular: Fraction) -> Worked:
        salary, bought = self.balance(Account.RATED_SALARY), self.balance(Account.BOUGHT_PENSION)
        amount = max(nearest(regular + bought, self.terms.plan.rounding), 0)
        steps = [f"{swiss(salary)} x {percent(self.balance(Account.PENSION_RATE) * RATE_UNIT)}%"]
        if regular != self._promised:
            share = figure(regular / self._promised)
            steps.append(say("x {share} of the possible years", share=share))
        steps += [say("+ {bought} bought", bought=swiss(bought))] * bool(bought)
        return Worked(amount, f"{' '.join(steps)} = {swiss(amount)}")

    def _age(self, day: date) -> Fraction:
        return age_on(self.walk.position, self.rule, day)

    def _served(self, last: date) -> Fraction:
        return years_served(self.employment) + self._age(last) - self._age(self.now)

    def _rate(self, entry_age: Fraction | int) -> Rate:
        return nearest(
            Fraction(self.rule.base_rate_pct - self.rule.rate_step_pct * entry_age), RATE_UNIT
        )

    def _join(self, salary: Money) -> None:
        """What the member brings pays for a late entry first, and the rest buys pension."""
        self.walk.credit(self.employment)
        rule, brought, entry = self.rule, self.balance(Account.PLAN), self._age(self._entered())
        served = self._age(self.now) - entry
        working = (
            f"{percent(rule.base_rate_pct)}% - {percent(rule.rate_step_pct)}% x {figure(entry)}"
        )
        self._deposit(
            Account.PENSION_RATE, Kind.DETERMINED, self._rate(entry) // RATE_UNIT, working
        )
        self._deposit(Account.RATED_SALARY, Kind.DETERMINED, salary)
        self._deposit(Account.SERVICE, Kind.TAKE_OVER, nearest(served * YEAR))

        late = max(entry - rule.buy_in_age, Fraction())
        buy_in = nearest(salary * late * rule.buy_in_step_pct / WHOLE, self.terms.plan.rounding)
        if served:  # taken over: the contributions of those years, as far as the balance has them
            paid = buy_in + salary * served * rule.contribution_pct / WHOLE
            held = Fraction(brought * WHOLE, WHOLE + rule.exit_surcharge_pct * floor(served))
            self._deposit(Account.PAID_IN, Kind.TAKE_OVER, nearest(min(paid, held)))
        else:
            working = say(
                "buy-in: {salary} x {rate}% x {late}",
                salary=swiss(salary),
                rate=percent(rule.buy_in_step_pct),
                late=figure(late),
            )
            self._deposit(Account.PAID_IN, Kind.ENTRY_PREMIUM, buy_in, working)
            if brought:
                working = say(
                    "{working}, less the {brought} brought in",
                    working=working,
                    brought=swiss(brought),
                )
            own = self._charge(max(buy_in - max(brought, 0), 0), working)
            self._deposit(Account.ART17_DEPOSITS, Kind.ENTRY_PREMIUM, own)
        self._keep(self.balance(Account.PLAN), phrase("{amount} of the balance / {price}"))

    def _entered(self) -> date:
        """The last day before the membership, which may have begun in another system."""
        position, today = self.walk.position, self.walk.day
        first = min(each.since for each in position.employments.values())
        original = position.records.original_entry
        taken_over = original and first == today and self.balance(Account.PLAN) > 0
        return min(original - ONE_DAY, self.now) if original and taken_over else self.now

    def _raise(self, rise: Money) -> None:
        self._deposit(Account.RATED_SALARY, Kind.DETERMINED, rise)
        self.walk.credit(self.employment)
        rule = self.rule
        if self._age(self.now) > rule.back_payment_age and self._served(self.now) >= 1:
            amount = portion(rise, rule.back_payment_pct, self.terms.plan.rounding)
            working = say(
                "back-payment: a rise of {rise} x {rate}%",
                rise=swiss(rise),
                rate=percent(rule.back_payment_pct),
            )
            self._deposit(Account.PAID_IN, Kind.BACK_PAYMENT, amount, working)
            own = self._charge(amount, working)
            for account in (Account.ART17_SAVINGS, Account.ART17_PAID):
                self._deposit(account, Kind.BACK_PAYMENT, own)

    def _lower(self, fall: Money) -> None:
        """The share of the rights that the salary loses becomes a paid-up pension."""
        self.walk.credit(self.employment)
        before = self.worth(self.now).amount
        paid = divide(self.balance(Account.PAID_IN) * fall, self.balance(Account.RATED_SALARY))
        self._deposit(Account.PAID_IN, Kind.DETERMINED, paid)
        self._deposit(Account.RATED_SALARY, Kind.DETERMINED, fall)
        self._keep(before, phrase("{amount} freed by the lower salary / {price}"))

    def _keep(self, amount: Money, sentence: str) -> None:
        """Let the rights be worth this much."""
        rest, price = amount - self.worth(self.now).amount, self.price()
        working = say(sentence, amount=swiss(rest), price=figure(price))
        self.add_pension(Kind.DETERMINED, rest / price, working)

    def _charge(self, amount: Money, working: str) -> Money:
        """Shared and invoiced like the ordinary contributions. Returns the employee's part."""
        plan = self.terms.plan
        own = portion(amount, plan.savings.employee_share_pct, plan.rounding)
        other = Kind.IN_PLACE if self.employment.staying_since else Kind.EMPLOYER
        share = say(
            "{working}, of which {share}%",
            working=working,
            share=percent(plan.savings.employee_share_pct),
        )
        self._deposit(Account.PLAN, Kind.EMPLOYEE, own, share)
        rest = say("{working}, less the employee's part", working=working)
        self._deposit(Account.PLAN, other, amount - own, rest)
        if other is Kind.IN_PLACE:
            self._deposit(Account.ART17_DEPOSITS, other, amount - own)
        return own

    def _deposit(self, account: Account, kind: Kind, amount: int, working: str = "") -> None:
        self.walk.deposit(self.employment, account, kind, amount, working)
