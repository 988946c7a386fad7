"""Which open payables go out together, and what they come to. No query."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from vorsorge.books.payments.models import Category, Payable, Reason
from vorsorge.members.postal import Address
from vorsorge.rules.money import Money, Rate, portion


class Party(NamedTuple):
    """Whom the bank is to pay."""

    name: str
    address: Address
    iban: str
    bic: str = ""
    reference: str = ""
    message: str = ""


@dataclass
class Bundle:
    """Payables that make one payment or, if they come to less than nothing, a claim."""

    lines: list[Payable]
    execute_on: date = date.min
    party: Party | None = None
    tax_rate: Rate = 0
    hold: str = ""
    """Why it cannot go out, in the reader's language."""
    suspect: int | None = None
    """The earlier payment that the bank could not make, if that is the hold."""
    language: str = ""

    @property
    def lead(self) -> Payable:
        """The line that says what the payment is for, and to whom it goes."""
        return self.lines[-1]

    @cached_property
    def gross(self) -> Money:
        return sum(each.amount for each in self.lines)

    @property
    def tax(self) -> Money:
        return portion(self.gross, self.tax_rate)

    @property
    def amount(self) -> Money:
        return self.gross - self.tax

    @property
    def due_on(self) -> date:
        return max(each.due_on for each in self.lines)


def is_adjustment(line: Payable) -> bool:
    """A claim, or what settles one."""
    return line.amount < 0 or line.reason in (Reason.REPAID, Reason.WAIVED)


def bundled(lines: Iterable[Payable]) -> list[Bundle]:
    """Without those that cancel out."""
    groups: defaultdict[tuple[str, int | None], list[Payable]] = defaultdict(list)
    for line in lines:
        own = line.pk if line.category == Category.REFUND else line.person
        groups[line.category, own].append(line)
    found = (
        Bundle(each)
        for (category, _), group in groups.items()
        for each in (_one_by_one(group) if category == Category.CAPITAL else [group])
    )
    return [each for each in found if each.gross]


def _one_by_one(lines: list[Payable]) -> Iterator[list[Payable]]:
    """Each payout has its own creditor. A claim is taken from the oldest ones."""
    offset = [each for each in lines if is_adjustment(each)]
    for line in (each for each in lines if not is_adjustment(each)):
        if sum(each.amount for each in offset) < 0:
            offset.append(line)
        else:
            yield [line]
    if offset:
        yield offset
