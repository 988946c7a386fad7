"""Joining the fund, and the money that a member brings."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain.cases.employment import check_placement, warn_if_uninsured
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Conflict, EmploymentFact, Fact, Rank
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    bvg_share,
    level,
    not_negative,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import add_years
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import WHOLE, Money, Rate

YOUNGEST_ENTRY_AGE: Final = 13  # nobody younger may be employed (Art. 30 ArG)
OLDEST_ENTRY_AGE: Final = 100


class Entered(Fact, frozen=True, tag="entered"):
    rank = Rank.ENTRY

    employment: int
    employer: int
    plan: str
    salary: Money
    level: Rate

    def check(self, walk: Walk) -> None:
        check_entry_age(walk.position.birth_date, walk.day)
        check_placement(walk, self.plan, self.employer, field="plan")

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.employments[self.employment] = Employment(
            self.employment, self.employer, self.plan, on, on, self.salary, self.level, version
        )


class Deposit(EmploymentFact, frozen=True):
    """An amount that arrives with its mandatory share."""

    amount: Money
    bvg_amount: Money

    def credit(self, walk: Walk, kind: Kind) -> None:
        employment = self.subject(walk.position)
        walk.deposit(employment, Account.PLAN, kind, self.amount)
        walk.deposit(employment, Account.SHADOW, kind, self.bvg_amount)


class TakenOver(Deposit, frozen=True, tag="taken_over"):
    """Balances from another system. They earn interest from the start of their day."""

    rank = Rank.TAKE_OVER

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.TAKE_OVER)


class TransferReceived(Deposit, frozen=True, tag="transfer_received"):
    """A vested benefit from the former fund (Art. 3 FZG, Art. 11 para 4 BVV 2)."""

    rank = Rank.DEPOSIT

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.TRANSFER_IN)


def check_entry_age(born: date, day: date) -> None:
    if day < born:
        raise Conflict(f"the entry on {day} is before the birth on {born}", field="date")
    if not add_years(born, YOUNGEST_ENTRY_AGE) <= day < add_years(born, OLDEST_ENTRY_AGE):
        raise Conflict(
            f"someone born on {born} is not between {YOUNGEST_ENTRY_AGE} and {OLDEST_ENTRY_AGE} "
            f"years old at the entry on {day}",
            field="date",
        )


def _enter(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.employer is not None
    assert transaction.plan is not None
    entered = Entered(
        desk.next_employment(),
        transaction.employer,
        transaction.plan,
        not_negative(transaction.salary, "salary"),
        WHOLE if transaction.employment_pct is None else level(transaction.employment_pct),
    )
    entered.check(desk.walk)
    warn_if_uninsured(desk, entered.plan, entered.salary, entered.level)
    amount, share = not_negative(transaction.amount), bvg_share(transaction)
    if amount and transaction.bvg_amount is None:
        raise Refusal(
            "a balance needs its BVG share (Art. 15a BVV 2); write 0 if it has none",
            field="bvg_amount",
        )
    return [entered, TakenOver(entered.employment, amount, share)] if amount else [entered]


def _take_over(desk: Desk, transaction: Transaction) -> list[Fact]:
    number = desk.employment(transaction).number
    return [TakenOver(number, positive(transaction.amount), bvg_share(transaction))]


def _transfer_in(desk: Desk, transaction: Transaction) -> list[Fact]:
    number = desk.employment(transaction).number
    return [TransferReceived(number, positive(transaction.amount), bvg_share(transaction))]


FACTS = (Entered, TakenOver, TransferReceived)
TYPES = (
    TransactionType(
        "entry",
        "A further employment, with take-over balances if `amount` is given",
        Rank.ENTRY,
        _enter,
        required=("employer", "plan", "salary"),
        optional=("employment_pct", "amount", "bvg_amount"),
    ),
    TransactionType(
        "take_over",
        "Balances from another system, at the start of the day",
        Rank.TAKE_OVER,
        _take_over,
        required=("amount", "bvg_amount"),
        optional=SELECTORS,
    ),
    TransactionType(
        "transfer_in",
        "A vested benefit brought in, with its BVG share",
        Rank.DEPOSIT,
        _transfer_in,
        required=("amount", "bvg_amount"),
        optional=SELECTORS,
    ),
)
