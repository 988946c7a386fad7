"""Where a member stands on a day.

Facts alone decide everything here but the balances, and postings alone decide those. So a position
can be replayed without any rule.
"""

from copy import copy
from datetime import date

from msgspec import Struct

from vorsorge.accounts.domain.chart import PREMIUMS, Account
from vorsorge.rules.ages import Sex, reference_day
from vorsorge.rules.money import Money, Rate


class Employment(Struct, omit_defaults=True):
    """One job insured in one plan, with its accounts."""

    number: int
    employer: int
    plan: str
    since: date
    placed_since: date
    """The first day in this plan with this employer."""
    salary: Money
    level: Rate
    salary_event: int
    """The number of the event that set the salary."""
    leave_until: date | None = None
    balances: dict[Account, Money] = {}

    def balance(self, account: Account) -> Money:
        return self.balances.get(account, 0)

    def add(self, account: Account, amount: Money) -> None:
        if account in PREMIUMS:
            return
        if balance := self.balances.get(account, 0) + amount:
            self.balances[account] = balance
        else:
            self.balances.pop(account, None)

    def on_leave(self, day: date) -> bool:
        return self.leave_until is not None and day <= self.leave_until


class Position(Struct, omit_defaults=True):
    birth_date: date
    sex: Sex
    employments: dict[int, Employment] = {}

    @property
    def reference_day(self) -> date:
        return reference_day(self.birth_date, self.sex)

    @property
    def at_rest(self) -> bool:
        """Nothing will accrue or change until a new fact is booked."""
        return not self.employments

    def open_employments(self) -> list[Employment]:
        return list(self.employments.values())

    def balance(self, account: Account) -> Money:
        return sum(employment.balance(account) for employment in self.employments.values())

    def copy(self) -> "Position":
        """A position that can change without changing this one."""
        position = copy(self)
        position.employments = {number: copy(each) for number, each in self.employments.items()}
        for employment in position.employments.values():
            employment.balances = employment.balances.copy()
        return position
