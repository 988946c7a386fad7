"""What staff ask the ledger to book, before it has been checked and turned into facts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Final, TypeAlias

from msgspec import Struct

from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Dependant, Employment, Ending, Relation
from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import Sex
from vorsorge.rules.calendar import add_years
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE, Money, Rate, percent, swiss

Day: TypeAlias = date  # inside `Transaction`, `date` is the field


class Destination(StrEnum):
    FUND = "fund"
    ACCOUNT = "account"
    """A vested-benefit account or policy."""
    SUBSTITUTE = "substitute"
    CASH = "cash"


class Ground(StrEnum):
    """For a cash payment (Art. 5 para 1 FZG)."""

    EMIGRATION = "emigration"
    SELF_EMPLOYMENT = "self_employment"
    SMALL_AMOUNT = "small_amount"


class PensionType(StrEnum):
    OLD_AGE = "old_age"
    DISABILITY = "disability"
    SPOUSE = "spouse"
    PARTNER = "partner"
    EX_SPOUSE = "ex_spouse"
    ORPHAN = "orphan"


class Transaction(Struct, frozen=True, omit_defaults=True, gc=False):
    """One row of a transactions file. Its type says which of the other fields it uses."""

    type: str
    date: Day
    reference: str | None = None
    amount: Money | None = None
    bvg_amount: Money | None = None
    degree_pct: Rate | None = None
    reverses: str | None = None
    start_date: Day | None = None
    end_date: Day | None = None

    employer: int | None = None
    plan: str | None = None
    new_employer: int | None = None
    new_plan: str | None = None
    salary: Money | None = None
    employment_pct: Rate | None = None
    birth_date: Day | None = None
    sex: Sex | None = None
    event: int | None = None

    destination: Destination | None = None
    ground: Ground | None = None
    eu_insured: bool | None = None
    consent: bool | None = None
    saving: bool | None = None
    own_property: bool | None = None
    cooperative: bool | None = None
    reserved: bool | None = None
    accident: bool | None = None
    age: int | None = None
    capital_pct: Rate | None = None

    civil_status: CivilStatus | None = None
    relation: Relation | None = None
    relative: int | None = None
    relative_birth_date: Day | None = None
    relative_sex: Sex | None = None

    pillar_3a: Money | None = None
    vested_elsewhere: Money | None = None
    benefits_drawn: Money | None = None
    arrival_date: Day | None = None

    pension_type: PensionType | None = None
    pension: Money | None = None
    bvg_pension: Money | None = None
    bvg_salary: Money | None = None

    art17_deposits: Money | None = None
    art17_contributions: Money | None = None
    original_entry_date: Day | None = None
    benefit_at_50: Money | None = None
    marriage_date: Day | None = None
    benefit_at_marriage: Money | None = None
    withdrawal_date: Day | None = None
    withdrawn: Money | None = None
    withdrawn_bvg: Money | None = None
    benefit_before_withdrawal: Money | None = None
    pledged: Money | None = None
    buy_in_date: Day | None = None
    bought_in: Money | None = None
    divorce_gap: Money | None = None
    divorce_gap_bvg: Money | None = None


_ENDINGS: Final = {
    Ending.EXIT: phrase("exit on {day}"),
    Ending.RETIREMENT: phrase("retirement on {day}"),
    Ending.DEATH: phrase("death on {day}"),
    Ending.RECOVERY: phrase("recovery on {day}"),
    Ending.TAKEN_OVER: phrase("taken over on {day}"),
}


class Desk:
    """What a decision may look at, and where it leaves its remarks."""

    def __init__(self, walk: Walk, next_employment: Callable[[], int]) -> None:
        self.walk = walk
        self.next_employment = next_employment
        self.warnings: list[str] = []

    @staticmethod
    def matching(employments: Iterable[Employment], transaction: Transaction) -> list[Employment]:
        """Those with the transaction's employer and plan, in an order that booking cannot
        change.
        """
        found = (
            each
            for each in employments
            if transaction.employer in (None, each.employer)
            and transaction.plan in (None, each.plan)
        )
        return sorted(found, key=lambda each: (each.passive, each.since, each.plan, each.employer))

    def insured(self, transaction: Transaction) -> list[Employment]:
        """The open employments that the transaction does not exclude."""
        position = self.walk.position
        if not (running := position.open_employments()):
            last = max(
                position.employments.values(), key=lambda each: each.ended or date.min, default=None
            )
            cause = say("the member is not insured on {day}", day=transaction.date)
            if last and last.ending:
                cause += f" ({say(_ENDINGS[last.ending], day=last.ended)})"
            raise Refusal(cause, field="date")
        if not (found := self.matching(running, transaction)):
            day = transaction.date
            if transaction.employer in (None, *(each.employer for each in running)):
                cause = say("the member is not insured with this plan on {day}", day=day)
                raise Refusal(cause, field="plan")
            cause = say("the member is not insured with this employer on {day}", day=day)
            raise Refusal(cause, field="employer")
        return found

    def job(self, transaction: Transaction) -> list[Employment]:
        """The open employments with the one employer that is meant: several in a split solution."""
        running = self.insured(transaction)
        if len({each.employer for each in running}) > 1:
            cause = say(
                "the member has several employers on {day}; name the one meant",
                day=transaction.date,
            )
            raise Refusal(cause, field="employer")
        return running

    def employment(self, transaction: Transaction) -> Employment:
        """The one employment that is meant: in a split solution, by default the basic one."""
        running = self.job(transaction)
        basic = [each for each in running if not self.walk.terms(each).plan.supplementary]
        if len(running := basic or running) > 1:
            plans = say(" and ").join(sorted(each.plan for each in running))
            cause = say("the member is insured in {names}; name the one meant", names=plans)
            raise Refusal(cause, field="plan")
        return running[0]

    def dependant(self, transaction: Transaction) -> Dependant:
        if transaction.relative not in self.walk.position.dependants:
            cause = say(
                "this person is not recorded as the member's dependant by {day}",
                day=transaction.date,
            )
            raise Refusal(cause, field="relative")
        return self.walk.position.dependants[transaction.relative]

    def warn_of_tax_on_buy_ins(self) -> None:
        for bought in self.walk.position.records.of_kind(Kind.BUY_IN)[-1:]:
            if self.walk.day < add_years(bought.on, 3):
                warning = say(
                    "capital taken within three years of the buy-in of {day} may cost its tax "
                    "deduction",
                    day=bought.on,
                )
                self.warnings.append(warning)


@dataclass(frozen=True)
class TransactionType:
    name: str
    summary: str
    rank: Rank
    decide: Callable[[Desk, Transaction], Sequence[Fact]] | None
    """None for reversals and corrections, which change the history instead of adding to it."""
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


SELECTORS = ("employer", "plan")
"""The fields that say which employment is meant, if a member has several."""


RELATIVE = ("relative", "relative_birth_date")


def positive(amount: Money | None, field: str = "amount") -> Money:
    if amount is None or amount <= 0:
        raise Refusal(say("{amount} is not above zero", amount=swiss(amount or 0)), field=field)
    return amount


def level(rate: Rate | None, field: str = "employment_pct") -> Rate:
    if rate is None or not 0 < rate <= WHOLE:
        cause = say("{rate}% is not above 0 and at most 100", rate=percent(rate or 0))
        raise Refusal(cause, field=field)
    return rate
