"""Which open payables go out together, and what they come to. No query."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from vorsorge.books.payments.models import Category, Kind, Payable, Reason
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
    offset: Money = 0
    """What it pays towards a claim, which is a bundle of its own."""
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
        return _total(self.lines) - self.offset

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
    return line.amount < 0 or line.reason in (Reason.REPAID, Reason.WAIVED, Reason.OFFSET)


def pooled(lines: Iterable[Payable]) -> list[list[Payable]]:
    """Those that may be set against each other. What a court has awarded stands apart."""
    pools: defaultdict[tuple[object, ...], list[Payable]] = defaultdict(list)
    for line in lines:
        own = line.pk if line.category == Category.REFUND else line.person
        awarded = line.kind in (Kind.DIVORCE, Kind.SHARE_TRANSFER)
        pools[line.category, own, awarded and line.kind].append(line)
    return list(pools.values())


def bundled(lines: Iterable[Payable], offsets: Mapping[int, Money]) -> list[Bundle]:
    """Without those that cancel out. `offsets` has each payee's limit for a month."""
    found: list[Bundle] = []
    for pool in pooled(lines):
        if pool[0].category == Category.PENSION:
            found += _sparing_the_pension(pool, offsets.get(pool[0].person or 0, 0))
        else:
            found += map(Bundle, _one_by_one(pool))
    return [each for each in found if each.gross]


def _sparing_the_pension(lines: list[Payable], limit: Money) -> list[Bundle]:
    """A claim takes all of a back-payment, but of the running pension only the limit."""
    standing = _not_cancelled_out(lines)
    months = {each.month for each in standing if each.reason == Reason.DUE}
    running = [each for each in lines if each.month in months]
    rest = [each for each in lines if each.month not in months]
    offset = limit * len(months)
    if offset >= min(-_total(rest), _total(running)):
        return [Bundle(lines)]
    return [Bundle(running, offset), Bundle(rest)]


def _not_cancelled_out(lines: list[Payable]) -> list[Payable]:
    by_source: Counter[str] = Counter()
    for line in lines:
        by_source[line.source] += line.amount
    return [each for each in lines if by_source[each.source]]


def _total(lines: Iterable[Payable]) -> Money:
    return sum(each.amount for each in lines)


def _one_by_one(lines: list[Payable]) -> Iterator[list[Payable]]:
    """Each payout has its own creditor. A claim is taken from its own, else from the oldest."""
    lines = _not_cancelled_out(lines)
    offset = [each for each in lines if is_adjustment(each)]
    for line in (each for each in lines if not is_adjustment(each)):
        if _total(offset) < 0:
            offset.append(line)
        else:
            yield [line]
    if offset:
        yield offset
