"""What the ledger asks of a plan type with a tariff.

The member's rights are accounts of their own, and the balance is what they are worth on an exit.
Contributions and interest reach the balance as in any plan; a revaluation makes up the difference.
So vested benefits, withdrawals, divorces and payouts need to know nothing of tariffs.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Final, NamedTuple

from vorsorge.accounts.domain.chart import AT_EXIT, Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.figures import EmploymentFigures
from vorsorge.accounts.domain.position import Employment
from vorsorge.rules.calendar import DAYS_A_YEAR, ONE_DAY, day_number
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE, Money, Rate, divide, nearest, percent, swiss
from vorsorge.rules.terms import Terms

if TYPE_CHECKING:
    from vorsorge.accounts.domain.walk import Walk


_LATE: Final = phrase("{working}, plus {rate}% a year for {years} years = {amount}")
_EARLY: Final = phrase("{working}, less {rate}% a year for {years} years = {amount}")


class Worked(NamedTuple):
    amount: Money
    working: str


def years_between(day: date, later: date) -> Fraction:
    """From the end of one day to the end of another."""
    return Fraction(day_number(later) - day_number(day), DAYS_A_YEAR)


def figure(value: Fraction) -> str:
    return f"{float(value):.4f}".rstrip("0").rstrip(".")


class Scheme(ABC):
    """One employment's rights, where a walk stands. Its answers need the accruals credited."""

    waives: ClassVar[bool]
    """Whether the fund goes on contributing for a disabled member."""

    def __init__(self, walk: "Walk", employment: Employment, terms: Terms) -> None:
        self.walk, self.employment, self.terms = walk, employment, terms
        self.balance = employment.balance
        self.now = walk.next_day - ONE_DAY
        """The last day that has accrued."""

    @classmethod
    @abstractmethod
    def accruing(
        cls, employment: Employment, cover: Cover, savings: tuple[Money, Rate]
    ) -> Iterator[tuple[Account, int, Rate]]:
        """The rights that build up day by day, each with its yearly base and rate."""

    @property
    @abstractmethod
    def has_rights(self) -> bool:
        """Until it has, the balance is an ordinary one."""

    @abstractmethod
    def review(self) -> None:
        """Follow a new entry or a changed cover. Safe to call on any morning."""

    @abstractmethod
    def worth(self, last: date) -> Worked:
        """On an exit at the end of that day, before the legal minimum."""

    @abstractmethod
    def price(self) -> Fraction:
        """What a franc more of yearly pension costs today."""

    @abstractmethod
    def add_pension(self, kind: Kind, pension: Fraction, working: str) -> None:
        """Raise the old-age pension by so many centimes, or lower it."""

    @abstractmethod
    def missing_pension(self) -> Fraction:
        """What a member who had entered at the youngest age would have more."""

    @abstractmethod
    def earned(self, last: date) -> Worked:
        """The pension from the reference age that the time until that day earns."""

    @abstractmethod
    def insured(self) -> tuple[Worked, Worked]:
        """The full disability pension, and the pension from which the survivors' are derived."""

    @abstractmethod
    def describe(self, figures: EmploymentFigures) -> None: ...

    def buy(self, kind: Kind, amount: Money) -> None:
        """A deposit buys pension, and a withdrawal costs it, but no more than there is."""
        self.walk.credit(self.employment)
        if amount < 0:
            amount = max(amount, -self.worth(self.now).amount)
        price = self.price()
        self.add_pension(kind, amount / price, f"{swiss(amount)} / {figure(price)}")

    def gap(self) -> Worked:
        missing, price = max(self.missing_pension(), Fraction()), self.price()
        cost = nearest(missing * price, self.terms.plan.rounding)
        working = say(
            "a missing pension of {missing} x {price} = {cost}",
            missing=swiss(nearest(missing)),
            price=figure(price),
            cost=swiss(cost),
        )
        return Worked(cost, working)

    def old_age(self, last: date) -> Worked:
        """For a retirement at the end of that day."""
        assert self.terms.plan.collective is not None
        pension, rate = self.earned(last), self.terms.plan.collective.early_pct
        if not (late := years_between(self.walk.position.reference_day, last)):
            return pension
        amount = nearest(pension.amount * (1 + late * rate / WHOLE), self.terms.plan.rounding)
        working = say(
            _LATE if late > 0 else _EARLY,
            working=pension.working,
            rate=percent(rate),
            years=figure(abs(late)),
            amount=swiss(amount),
        )
        return Worked(amount, working)

    def old_age_for(self, capital: Money) -> Worked:
        """Today's pension, for the part of the balance that is neither cashed nor left to grow."""
        pension, worth = self.old_age(self.now), self.worth(self.now).amount
        if capital >= worth:
            return pension
        amount = divide(pension.amount * capital, worth, self.terms.plan.rounding)
        share = say(
            "{capital} of {worth} gives {amount}",
            capital=swiss(capital),
            worth=swiss(worth),
            amount=swiss(amount),
        )
        return Worked(amount, f"{pension.working}; {share}")

    def risks(self, cover: Cover) -> tuple[Worked, Worked]:
        """Like `insured`, for the cover that counts. It may outlast an exit."""
        if self.employment.on_leave(self.walk.day) and not cover.risk_salary:
            return (Worked(0, say("no cover during unpaid leave")),) * 2
        if not self.employment.ended:
            return self.insured()
        benefit = max(*map(self.balance, AT_EXIT), 1)
        held = Fraction(min(max(self.balance(Account.PLAN), 0), benefit), benefit)
        working = say(
            "as insured at the exit, for the {share}% of its benefit still held",
            share=figure(100 * held),
        )
        return (
            Worked(nearest(self.balance(Account.EXIT_DISABILITY) * held), working),
            Worked(nearest(self.balance(Account.EXIT_SURVIVOR_BASE) * held), working),
        )

    def note_exit(self) -> None:
        accounts = Account.EXIT_DISABILITY, Account.EXIT_SURVIVOR_BASE
        for account, pension in zip(accounts, self.insured(), strict=True):
            self.walk.set(self.employment, account, Kind.DETERMINED, *pension)
