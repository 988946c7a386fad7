"""What staff ask the ledger to book, before it has been checked and turned into facts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeAlias

from msgspec import Struct

from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import WHOLE, Money, Rate, percent, swiss


class Transaction(Struct, frozen=True, omit_defaults=True, gc=False):
    """One row of a transactions file. Its type says which of the other fields it uses."""

    type: str
    date: date
    reference: str | None = None
    amount: Money | None = None
    bvg_amount: Money | None = None
    degree_pct: Rate | None = None
    employment_pct: Rate | None = None
    end_date: "Day | None" = None
    employer: int | None = None
    plan: str | None = None
    new_employer: int | None = None
    new_plan: str | None = None
    birth_date: "Day | None" = None
    sex: Sex | None = None
    salary: Money | None = None
    reverses: str | None = None


Day: TypeAlias = date  # inside the class, `date` is the field


class Desk:
    """What a decision may look at, and where it leaves its remarks."""

    def __init__(self, walk: Walk, next_employment: Callable[[], int]) -> None:
        self.walk = walk
        self.next_employment = next_employment
        self.warnings: list[str] = []

    def job(self, transaction: Transaction) -> list[Employment]:
        """The open employments with the one employer that is meant: several in a split solution."""
        running = self.walk.position.open_employments()
        if not running:
            raise Refusal(f"the member is not insured on {transaction.date}", field="date")
        for field in ("employer", "plan"):
            if (wanted := getattr(transaction, field)) is not None:
                running = [each for each in running if getattr(each, field) == wanted]
                if not running:
                    raise Refusal(
                        f"the member is not insured with this {field} on {transaction.date}",
                        field=field,
                    )
        if len({each.employer for each in running}) > 1:
            raise Refusal(
                f"the member has several employers on {transaction.date}; name the one meant",
                field="employer",
            )
        return running

    def employment(self, transaction: Transaction) -> Employment:
        """The one employment that is meant."""
        running = self.job(transaction)
        if len(running) > 1:
            plans = " and ".join(sorted(each.plan for each in running))
            raise Refusal(f"the member is insured in {plans}; name the one meant", field="plan")
        return running[0]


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


def positive(amount: Money | None, field: str = "amount") -> Money:
    if amount is None or amount <= 0:
        raise Refusal(f"{swiss(amount or 0)} is not above zero", field=field)
    return amount


def not_negative(amount: Money | None, field: str = "amount") -> Money:
    if amount is not None and amount < 0:
        raise Refusal(f"{swiss(amount)} is negative", field=field)
    return amount or 0


def level(rate: Rate | None, field: str = "employment_pct") -> Rate:
    if rate is None or not 0 < rate <= WHOLE:
        raise Refusal(f"{percent(rate or 0)}% is not above 0 and at most 100", field=field)
    return rate


def bvg_share(transaction: Transaction) -> Money:
    """The mandatory part of an amount, which every fund must pass on (Art. 15a BVV 2)."""
    share, total = not_negative(transaction.bvg_amount, "bvg_amount"), transaction.amount or 0
    if share > total:
        raise Refusal(
            f"the BVG share of {swiss(share)} is above the total of {swiss(total)}",
            field="bvg_amount",
        )
    return share
