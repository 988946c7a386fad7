"""Leaving the fund, or staying in it after a dismissal."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits.capital import close_savings
from vorsorge.accounts.domain.benefits.vested import vested
from vorsorge.accounts.domain.cases.employment import SalarySet
from vorsorge.accounts.domain.chart import AT_EXIT, Account, Kind
from vorsorge.accounts.domain.events import Conflict, EmploymentFact, Fact, Rank
from vorsorge.accounts.domain.position import Employment, Ending, Position
from vorsorge.accounts.domain.tally import for_days
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY, add_years, year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import percent, swiss

_STAYING_BEGAN: Final = date(2021, 1, 1)
_AT_MOST: Final = phrase(
    "the plan continues at most the last salary of {salary} (Art. 47a paras 2 and 7 BVG)"
)
_EXACTLY: Final = phrase(
    "the plan continues exactly the last salary of {salary} (Art. 47a paras 2 and 7 BVG)"
)


class Leaving(EmploymentFact, frozen=True):
    """Ends an employment, or a part of it, at the end of its day."""

    def check(self, walk: Walk) -> None:
        employment = self.check_meaning(walk.position)
        if employment.ended:
            cause = say("the employment has ended on {day}", day=employment.ended)
            raise Conflict(cause, field="date")


class Exited(Leaving, frozen=True, tag="exited"):
    rank = Rank.EXIT

    def move(self, walk: Walk) -> None:
        employment = self.subject(walk.position)
        final_interest(walk, employment)
        benefit = vested(walk, employment)
        for account, amount in zip(AT_EXIT, benefit[:3], strict=True):
            working = benefit.working if account is Account.EXIT_ART17 else ""
            walk.set(employment, account, Kind.DETERMINED, amount, working)
        if scheme := schemes.of(walk, employment):
            scheme.note_exit()
        if benefit.amount > 0:  # an overdrawn account becomes a claim
            walk.set(employment, Account.PLAN, Kind.TOP_UP, benefit.amount, benefit.working)
        close_savings(walk, employment)
        walk.settle()

    def evolve(self, position: Position, on: date, version: int) -> None:
        self.subject(position).end(on, Ending.EXIT)
        position.note(last_leaving=on)


def final_interest(walk: Walk, employment: Employment) -> None:
    """In plans that say so, whoever leaves before 31 December keeps the interim rate."""
    walk.credit(employment)
    terms = walk.terms(employment)
    tally = walk.accrual(employment).interest.get((Account.PLAN, Kind.INTEREST))
    rule = terms.plan
    if (
        tally
        and rule.savings.leavers_keep_interim
        and not rule.types
        and walk.day < year_end(walk.day.year)
    ):
        interim = for_days(tally.base_days, terms.interim_interest, 1, tally.unit, tally.year_days)
        working = say(
            "leavers keep the interim rate of {rate}%", rate=percent(terms.interim_interest)
        )
        walk.deposit(employment, Account.PLAN, Kind.INTEREST, interim - tally.taken, working)


class PaymentInstructed(EmploymentFact, frozen=True, tag="payment_instructed"):
    """The fund has what it needs to pay. Default interest starts 30 days later."""

    rank = Rank.INSTRUCTION

    def check(self, walk: Walk) -> None:
        if not self.subject(walk.position).ended:
            raise Refusal(say("there is no exit by this day"), field="date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment = self.subject(position)
        employment.instructed = employment.instructed or on


class InsuranceContinued(EmploymentFact, frozen=True, tag="insurance_continued"):
    """From its day on, a dismissed member pays all contributions (Art. 47a BVG)."""

    rank = Rank.CONDITIONS

    saving: bool

    def check(self, walk: Walk) -> None:
        super().check(walk)
        position = walk.position
        age = walk.terms(self.subject(position)).plan.exit.stay_from_age
        first = max(add_years(position.birth_date, age) + ONE_DAY, _STAYING_BEGAN)
        if not first <= walk.day <= position.reference_day:
            cause = say(
                "insurance can be continued after a dismissal from the age of {age}: "
                "for this member from {first} to {reference_day} (Art. 47a BVG)",
                age=age,
                first=first,
                reference_day=position.reference_day,
            )
            raise Refusal(cause, field="date")

    def move(self, walk: Walk) -> None:
        walk.credit(self.subject(walk.position))

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment = self.subject(position)
        employment.staying_since, employment.saving = employment.staying_since or on, self.saving


class ReservationMade(Fact, frozen=True, tag="reservation_made"):
    """A health reservation. What it is about is personal, and is not recorded here."""

    rank = Rank.CONDITIONS

    until: date

    def check(self, walk: Walk) -> None:
        employments = walk.position.open_employments()
        if not employments:
            raise Refusal(say("the member is not insured on {day}", day=walk.day), field="date")
        # It runs from the entry, whenever it is made, and a take-over is no new entry.
        entry = max(each.since for each in employments)
        if entry == min(each.since for each in walk.position.employments.values()):
            entry = walk.position.records.original_entry or entry
        last = add_years(entry, 5) - ONE_DAY
        if not walk.day <= self.until <= last:
            cause = say(
                "a reservation lasts five years at most (Art. 14 FZG, Art. 331c OR): "
                "it must end by {last}, and not before it is made",
                last=last,
            )
            raise Refusal(cause, field="end_date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(reservation_until=max(self.until, position.records.reservation_until or on))


def _exit(desk: Desk, transaction: Transaction) -> list[Fact]:
    if transaction.date > desk.walk.position.reference_day:
        desk.warnings.append(say("the member is past the reference age; is this not a retirement?"))
    if desk.walk.position.records.pledged:
        warning = say("the pledgee must be told of the change of fund (Art. 9 para 3 WEFV)")
        desk.warnings.append(warning)
    return [Exited(each.number) for each in desk.job(transaction)]


def _instruct(desk: Desk, transaction: Transaction) -> list[Fact]:
    left = desk.matching(desk.walk.position.employments.values(), transaction)
    facts: list[Fact] = [
        PaymentInstructed(each.number)
        for each in left
        if each.ended and each.balance(Account.PLAN) > 0
    ]
    if not facts:
        cause = say(
            "no vested benefit is due on {day}; "
            "instructions that came before the exit are dated on the exit",
            day=transaction.date,
        )
        raise Refusal(cause, field="date")
    return facts


def _stay(desk: Desk, transaction: Transaction) -> list[Fact]:
    facts: list[Fact] = []
    for employment in desk.job(transaction):
        facts.append(InsuranceContinued(employment.number, transaction.saving is not False))
        if transaction.amount not in (None, employment.salary):
            lower = desk.walk.terms(employment).plan.exit.stay_on_lower_salary
            if not lower or positive(transaction.amount) > employment.salary:
                cause = say(_AT_MOST if lower else _EXACTLY, salary=swiss(employment.salary))
                raise Refusal(cause, field="amount")
            facts.append(SalarySet(employment.number, positive(transaction.amount)))
    return facts


def _reserve(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.end_date is not None
    return [ReservationMade(transaction.end_date)]


FACTS = (Exited, PaymentInstructed, InsuranceContinued, ReservationMade)
TYPES = (
    TransactionType(
        "exit",
        "The last insured day; the vested benefit falls due",
        Rank.EXIT,
        _exit,
        (),
        SELECTORS,
    ),
    TransactionType(
        "payment_details",
        "The day on which the fund had all it needs to pay a vested benefit",
        Rank.INSTRUCTION,
        _instruct,
        optional=SELECTORS,
    ),
    TransactionType(
        "stay_insured",
        "The first day of insurance continued after a dismissal, in place of an exit",
        Rank.CONDITIONS,
        _stay,
        optional=("saving", "amount", *SELECTORS),
    ),
    TransactionType(
        "health_reservation",
        "A reservation on the benefits above the legal minimum, until `end_date`",
        Rank.CONDITIONS,
        _reserve,
        required=("end_date",),
    ),
)
