"""Where a member stands on a day.

Facts alone decide everything here but the balances, and postings alone decide those. So a position
can be replayed without any rule.
"""

from datetime import date
from enum import StrEnum
from typing import Any, Final, Self

from msgspec import Struct, field
from msgspec.structs import replace

from vorsorge.accounts.domain.chart import PREMIUMS, Account
from vorsorge.accounts.domain.records import Records
from vorsorge.rules import ages
from vorsorge.rules.ages import AgeRule, Sex
from vorsorge.rules.calendar import ONE_DAY, month_end
from vorsorge.rules.money import Money, Rate


class Holder(Struct, omit_defaults=True, kw_only=True):
    """Has accounts: an employment, a dependant, or the member as a person."""

    number: int = 0
    person: int = 0
    plan: str = ""
    employer: int = 0
    balances: dict[Account, Money] = {}

    def balance(self, account: Account) -> Money:
        return self.balances.get(account, 0)

    @property
    def pension(self) -> Money:
        """The yearly amount that is paid."""
        return self.balance(Account.PENSION) - self.balance(Account.PENSION_CUT)

    def add(self, account: Account, amount: Money) -> None:
        if account in PREMIUMS:
            return
        if balance := self.balances.get(account, 0) + amount:
            self.balances[account] = balance
        else:
            self.balances.pop(account, None)

    def copy(self) -> Self:
        holder = replace(self)
        holder.balances = self.balances.copy()
        return holder


class Ending(StrEnum):
    EXIT = "exit"
    RETIREMENT = "retirement"
    DEATH = "death"
    RECOVERY = "recovery"
    TAKEN_OVER = "taken_over"
    """It ended before the pensioner came into this ledger."""


class Employment(Holder, kw_only=True):
    """One job insured in one plan. The passive part of employment n has the number -n."""

    since: date
    placed_since: date
    """The first day in this plan with this employer."""
    salary: Money
    level: Rate
    salary_event: int
    """The number of the event that set the salary."""
    salary_since: date
    former_salary: Money = 0
    """Until the day before `salary_since`."""
    salary_when_able: Money = 0
    """The salary when an incapacity to work began, on which its risks stay insured."""
    leave_until: date | None = None
    staying_since: date | None = None
    """The first day of insurance continued after a dismissal (Art. 47a BVG)."""
    saving: bool = True
    ended: date | None = None
    ending: Ending | None = None
    instructed: date | None = None
    """The day on which the fund had all that it needs to pay the vested benefit."""

    @classmethod
    def starting(
        cls, number: int, employer: int, plan: str, on: date, salary: Money, level: Rate, event: int
    ) -> "Employment":
        return cls(
            number=number,
            employer=employer,
            plan=plan,
            since=on,
            placed_since=on,
            salary=salary,
            level=level,
            salary_event=event,
            salary_since=on,
        )

    @property
    def passive(self) -> bool:
        return self.number < 0

    def on_leave(self, day: date) -> bool:
        return self.leave_until is not None and day <= self.leave_until

    def end(self, on: date, ending: Ending) -> None:
        self.ended, self.ending = on, ending


class Relation(StrEnum):
    SPOUSE = "spouse"
    PARTNER = "partner"
    EX_SPOUSE = "ex_spouse"
    CHILD = "child"
    SUPPORTED = "supported"
    PARENT = "parent"
    SIBLING = "sibling"
    HEIR = "heir"


SELF: Final = -1
"""Stands for the stream's own person, as the survivor of someone who is not in this ledger."""


class Dependant(Holder, kw_only=True):
    relation: Relation
    birth_date: date
    sex: Sex | None = None
    since: date
    married_on: date | None = None
    """Of an ex-spouse, whose `since` is the day of the divorce."""
    until: date | None = None
    """The end of a child's education, or of the maintenance awarded to an ex-spouse."""
    award: Money = 0
    share: Rate = 0
    """Of a death benefit, as the member designated it."""
    granted: date | None = None
    """The start of a pension that was taken over, and so is not worked out here."""
    granted_here: date | None = None
    settled: bool = False
    """Has no further claim to a pension."""
    full_orphan: bool = False
    shares_pension: bool = False
    """Draws a lifelong part of the member's pension (Art. 124a ZGB)."""
    ended: date | None = None


class Position(Struct, omit_defaults=True):
    birth_date: date
    sex: Sex
    employments: dict[int, Employment] = {}
    dependants: dict[int, Dependant] = {}
    own: Holder = field(default_factory=Holder)
    records: Records = Records()
    age_rule: AgeRule = ages.USUAL_AGES
    """The plan's. Since replay knows no plan, only a walk sets it, on a copy of its own."""

    @property
    def reference_day(self) -> date:
        return ages.reference_day(self.birth_date, self.sex, self.age_rule)

    @property
    def reference_age_months(self) -> int:
        return ages.reference_age_months(self.birth_date.year, self.sex, self.age_rule)

    @property
    def latest_retirement(self) -> date:
        return self.last_day_at(12 * ages.LATEST_RETIREMENT_AGE)

    def last_day_at(self, age_months: int) -> date:
        return ages.last_day_at(self.birth_date, age_months, self.age_rule)

    def age_in_months(self, day: date) -> int:
        return ages.age_in_months(self.birth_date, day, self.age_rule)

    @property
    def survivors_from(self) -> date | None:
        """Art. 22 para 1 BVG. A pensioner's last month is paid in full (Art. 38 BVG)."""
        if (death := self.records.death) is None:
            return None
        last = month_end(death.on) if death.of_pensioner else death.on
        return max(last, death.salary_until or last) + ONE_DAY

    def at_rest(self, year: int) -> bool:
        """From this year on, nothing will accrue or change until a new fact is booked."""
        for each in self.employments.values():
            if each.ended is None:
                return False
        live = (Account.PLAN, Account.SHADOW, Account.PENSION)
        if any(holder.balance(account) for holder in self.holders() for account in live):
            return False
        return self.survivors_from is None or self.survivors_from.year < year

    def holders(self) -> list[Holder]:
        return [*self.employments.values(), *self.dependants.values(), self.own]

    def holder(self, employment: int, dependant: int) -> Holder | None:
        if dependant:
            return self.dependants.get(dependant)
        return self.employments.get(employment) if employment else self.own

    def open_employments(self) -> list[Employment]:
        """The active parts that have not ended."""
        return [each for each in self.employments.values() if not each.ended and not each.passive]

    def passive_parts(self) -> list[Employment]:
        return [each for each in self.employments.values() if not each.ended and each.passive]

    def balance(self, account: Account) -> Money:
        """Over all employments."""
        return sum(employment.balance(account) for employment in self.employments.values())

    def note(self, **changes: Any) -> None:
        self.records = replace(self.records, **changes)

    def copy(self) -> "Position":
        """A position that can change without changing this one."""
        return Position(
            self.birth_date,
            self.sex,
            {number: each.copy() for number, each in self.employments.items()},
            {person: each.copy() for person, each in self.dependants.items()},
            self.own.copy(),
            self.records,
            self.age_rule,
        )
