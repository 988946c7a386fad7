"""Joining the fund, and the money that a member brings."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain.benefits.capital import Part, pay_in, take_out
from vorsorge.accounts.domain.benefits.vested import vested
from vorsorge.accounts.domain.cases.employment import check_placement, warn_if_uninsured
from vorsorge.accounts.domain.cases.past import PAST, past
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Conflict, EmploymentFact, Fact, Rank
from vorsorge.accounts.domain.position import Employment, Ending, Position
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    level,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import add_years
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, swiss

YOUNGEST_ENTRY_AGE: Final = 13  # nobody younger may be employed (Art. 30 ArG)
OLDEST_ENTRY_AGE: Final = 100
ART17_SUMS: Final = ("art17_deposits", "art17_contributions")


class Entered(Fact, frozen=True, tag="entered"):
    rank = Rank.ENTRY

    employment: int
    employer: int
    plan: str
    salary: Money
    level: Rate

    def check(self, walk: Walk) -> None:
        check_entry_age(walk.position.birth_date, walk.day)
        if death := walk.position.records.death:
            raise Conflict(say("the member died on {day}", day=death.on), field="date")
        check_placement(walk, self.plan, self.employer, field="plan")

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.employments[self.employment] = Employment.starting(
            self.employment, self.employer, self.plan, on, self.salary, self.level, version
        )
        if position.records.paid_out:  # what was known then says nothing of the time between
            position.note(paid_out=False, brought_on=None, reported=())

    def follow(self, walk: Walk) -> None:
        """On a re-entry, a vested benefit that the fund still holds comes along (Art. 3 FZG)."""
        new = walk.position.employments[self.employment]
        if walk.terms(new).plan.supplementary:  # in a split solution, all goes to the basic plan
            return
        for old in walk.position.employments.values():
            if old.ending is Ending.EXIT and (due := vested(walk, old)).amount > 0:
                take_out(walk, Kind.MOVE_OUT, Part(old.number, due.amount, due.art18))
                pay_in(walk, new, Kind.MOVE_IN, due.amount, due.art18)


class Deposit(EmploymentFact, frozen=True):
    """An amount that arrives with its mandatory share."""

    amount: Money
    bvg_amount: Money

    def check(self, walk: Walk) -> None:
        super().check(walk)
        plan = walk.terms(self.subject(walk.position)).plan
        if self.bvg_amount and plan.supplementary:
            cause = say("plan {plan} is supplementary, and keeps no BVG capital", plan=plan.code)
            raise Refusal(cause, field="bvg_amount")

    def credit(self, walk: Walk, kind: Kind) -> None:
        pay_in(walk, self.subject(walk.position), kind, self.amount, self.bvg_amount)


class TakenOver(Deposit, frozen=True, tag="taken_over"):
    """Balances from another system. They earn interest from the start of their day.

    Without the two sums of Art. 17 FZG, the whole balance counts as an entry payment.
    """

    rank = Rank.TAKE_OVER

    art17_deposits: Money | None = None
    art17_contributions: Money | None = None

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.TAKE_OVER)
        if self.art17_deposits is not None and self.art17_contributions is not None:
            for account, amount in (
                (Account.ART17_DEPOSITS, self.art17_deposits - self.amount),
                (Account.ART17_SAVINGS, self.art17_contributions),
                (Account.ART17_PAID, self.art17_contributions),
            ):
                walk.deposit(self.subject(walk.position), account, Kind.TAKE_OVER, amount)

    def evolve(self, position: Position, on: date, version: int) -> None:
        estimated = position.records.art17_estimated or self.art17_deposits is None
        position.note(art17_estimated=estimated, brought_on=on)


class TransferReceived(Deposit, frozen=True, tag="transfer_received"):
    """A vested benefit from the former fund (Art. 3 FZG, Art. 11 para 4 BVV 2)."""

    rank = Rank.DEPOSIT

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.TRANSFER_IN)

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(brought_on=on)


def check_entry_age(born: date, day: date) -> None:
    if day < born:
        cause = say("the entry on {day} is before the birth on {born}", day=day, born=born)
        raise Conflict(cause, field="date")
    if not add_years(born, YOUNGEST_ENTRY_AGE) <= day < add_years(born, OLDEST_ENTRY_AGE):
        cause = say(
            "someone born on {born} is not between {youngest} and {oldest} years old at the entry "
            "on {day}",
            born=born,
            youngest=YOUNGEST_ENTRY_AGE,
            oldest=OLDEST_ENTRY_AGE,
            day=day,
        )
        raise Conflict(cause, field="date")


def _enter(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.employer is not None
    assert transaction.plan is not None
    entered = Entered(
        desk.next_employment(),
        transaction.employer,
        transaction.plan,
        transaction.salary or 0,
        WHOLE if transaction.employment_pct is None else level(transaction.employment_pct),
    )
    entered.check(desk.walk)
    warn_if_uninsured(desk, entered.plan, entered.salary, entered.level)
    amount = transaction.amount or 0
    if amount and transaction.bvg_amount is None:
        cause = say("a balance needs its BVG share (Art. 15a BVV 2); write 0 if it has none")
        raise Refusal(cause, field="bvg_amount")
    _check_not_too_late(desk.walk, entered.plan, taken_over=bool(amount))
    balances = [_taken_over(entered.employment, transaction)] if amount else []
    return [entered, *balances, *past(desk, transaction)]


def _check_not_too_late(walk: Walk, plan: str, *, taken_over: bool) -> None:
    """Past the reference age, only who defers an earlier insurance or whom the plan takes."""
    position = walk.entering(plan)
    last = position.reference_day
    if taken_over or walk.rules.terms(plan, walk.day).plan.savings.after_reference_age:
        last = position.latest_retirement
    if walk.day > last:
        cause = say(
            "this member can enter until {last}, when the pension starts (Art. 10 and 13 BVG)",
            last=last,
        )
        raise Refusal(cause, field="date")


def _taken_over(employment: int, transaction: Transaction) -> TakenOver:
    deposits, own = transaction.art17_deposits, transaction.art17_contributions
    if (deposits is None) != (own is None):
        cause = say(
            "the two sums of Art. 17 FZG are known together or not at all; write 0 for none"
        )
        raise Refusal(cause, field="art17_deposits" if deposits is None else "art17_contributions")
    return TakenOver(
        employment, positive(transaction.amount), transaction.bvg_amount or 0, deposits, own
    )


def _take_over(desk: Desk, transaction: Transaction) -> list[Fact]:
    employment = desk.employment(transaction)
    if any(isinstance(each, TakenOver) for each in desk.walk.today):
        desk.warnings.append(say("it adds to the balances already taken over on this day"))
    return [_taken_over(employment.number, transaction)]


def _transfer_in(desk: Desk, transaction: Transaction) -> list[Fact]:
    number = desk.employment(transaction).number
    if elsewhere := desk.walk.position.records.vested_elsewhere:
        warning = say(
            "{elsewhere} is declared as held elsewhere; if this is part of it, "
            "declare what is left, or it reduces the room for a buy-in twice",
            elsewhere=swiss(elsewhere),
        )
        desk.warnings.append(warning)
    return [TransferReceived(number, positive(transaction.amount), transaction.bvg_amount or 0)]


FACTS = (Entered, TakenOver, TransferReceived)
TYPES = (
    TransactionType(
        "entry",
        "A further employment, with take-over balances if `amount` is given",
        Rank.ENTRY,
        _enter,
        required=("employer", "plan", "salary"),
        optional=("employment_pct", "amount", "bvg_amount", *ART17_SUMS, *PAST),
    ),
    TransactionType(
        "take_over",
        "Balances from another system, at the start of the day",
        Rank.TAKE_OVER,
        _take_over,
        required=("amount", "bvg_amount"),
        optional=(*ART17_SUMS, *SELECTORS),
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
