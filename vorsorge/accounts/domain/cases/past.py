"""What another system or a former fund knows of a member's past."""

from collections.abc import Iterator
from datetime import date
from typing import Final

from msgspec.structs import asdict, replace

from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.records import CivilStatus, Past, Transfer
from vorsorge.accounts.domain.transactions import (
    Desk,
    Transaction,
    TransactionType,
)
from vorsorge.rules.calendar import add_years
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money, swiss

PAST: Final = (
    "original_entry_date",
    "benefit_at_50",
    "civil_status",
    "marriage_date",
    "benefit_at_marriage",
    "withdrawal_date",
    "withdrawn",
    "withdrawn_bvg",
    "benefit_before_withdrawal",
    "pledged",
    "buy_in_date",
    "bought_in",
    "divorce_gap",
    "divorce_gap_bvg",
)
"""The fields in which a transaction states the past."""

_KNOWN: Final = {
    Kind.HOME_WITHDRAWAL: phrase(
        "the home withdrawal of {amount} on {day} is known already, and counts once"
    ),
    Kind.BUY_IN: phrase("the buy in of {amount} on {day} is known already, and counts once"),
}
_NEEDS: Final = (
    ("benefit_at_marriage", "marriage_date"),
    ("withdrawn", "withdrawal_date"),
    ("withdrawal_date", "withdrawn"),
    ("withdrawn_bvg", "withdrawn"),
    ("bought_in", "buy_in_date"),
    ("buy_in_date", "bought_in"),
    ("divorce_gap", "divorce_gap_bvg"),
    ("divorce_gap_bvg", "divorce_gap"),
)


class PastStated(Fact, frozen=True, tag="past_stated"):
    """It moves no money. What it leaves out stays as it was, and so perhaps unknown."""

    rank = Rank.TAKE_OVER

    original_entry: date | None = None
    benefit_at_50: Money | None = None
    civil_status: CivilStatus | None = None
    married_on: date | None = None
    benefit_at_marriage: Money | None = None
    pledged: Money | None = None
    divorce_gap: Money | None = None
    bvg_divorce_gap: Money | None = None
    transfers: tuple[Transfer, ...] = ()
    withdrawn: Money | None = None
    """With `bought_in`, as stated: 0 says that there was none. `transfers` has the details."""
    bought_in: Money | None = None

    def evolve(self, position: Position, on: date, version: int) -> None:
        records, unmarried = position.records, self.civil_status not in (None, CivilStatus.MARRIED)
        if unmarried or self.married_on not in (None, records.married_on):
            position.note(married_on=None, benefit_at_marriage=None)
        stated = {name: value for name, value in asdict(self).items() if value is not None}
        stated["reported"] = records.reported_with(*(each for each in Past if each in stated))
        stated["transfers"] = _merged(records.transfers, self.transfers)
        if self.original_entry and self.original_entry < on:
            stated["brought_on"] = records.brought_on or on
        for name in (Past.WITHDRAWN, Past.BOUGHT_IN):
            stated.pop(name, None)
        position.note(**stated)


def _same(one: Transfer, other: Transfer) -> bool:
    return (one.on, one.kind, one.amount) == (other.on, other.kind, other.amount)


def _merged(known: tuple[Transfer, ...], stated: tuple[Transfer, ...]) -> tuple[Transfer, ...]:
    """A transfer that is stated again counts once, and only what was unknown of it is filled in.

    Each row of a split solution repeats the person's past, and so does the next fund on a re-entry.
    """
    merged = list(known)
    for new in stated:
        if old := next((each for each in merged if _same(each, new)), None):
            merged[merged.index(old)] = replace(
                old,
                bvg_amount=new.bvg_amount if old.bvg_amount is None else old.bvg_amount,
                benefit_before=old.benefit_before or new.benefit_before,
            )
        else:
            merged.append(new)
    return tuple(sorted(merged, key=lambda each: each.on))


def past(desk: Desk, transaction: Transaction) -> list[Fact]:
    stated = {name: value for name in PAST if (value := getattr(transaction, name)) is not None}
    if not stated:
        return []
    born = desk.walk.position.birth_date
    for name, value in stated.items():
        if isinstance(value, date) and not born < value <= transaction.date:
            cause = say(
                "{value} is not between the birth on {born} and {day}",
                value=value,
                born=born,
                day=transaction.date,
            )
            raise Refusal(cause, field=name)
    for name, needs in _NEEDS:
        if stated.get(name) and needs not in stated:
            raise Refusal(say("{name} needs a value here", name=name), field=needs)

    # Exports write 0 for someone who is not yet 50, which must not stand for the later amount.
    under_50 = transaction.date <= (fiftieth := add_years(born, 50))
    if under_50 and transaction.benefit_at_50:
        cause = say("the member turns 50 only on {fiftieth}", fiftieth=fiftieth)
        raise Refusal(cause, field="benefit_at_50")
    transfers = tuple(_transfers(transaction))
    desk.warnings += [
        say(_KNOWN[each.kind], amount=swiss(each.amount), day=each.on)
        for each in transfers
        if any(_same(each, known) for known in desk.walk.position.records.transfers)
    ]
    married = transaction.marriage_date and transaction.civil_status in (None, CivilStatus.MARRIED)
    return [
        PastStated(
            transaction.original_entry_date,
            None if under_50 else transaction.benefit_at_50,
            CivilStatus.MARRIED if married else transaction.civil_status,
            transaction.marriage_date if married else None,
            transaction.benefit_at_marriage if married else None,
            transaction.pledged,
            transaction.divorce_gap,
            0 if transaction.divorce_gap == 0 else transaction.divorce_gap_bvg,
            transfers,
            transaction.withdrawn,
            transaction.bought_in,
        )
    ]


def _transfers(stated: Transaction) -> Iterator[Transfer]:
    if stated.withdrawal_date:  # one that is repaid in full still starts the five years
        details = stated.withdrawn_bvg, stated.benefit_before_withdrawal or None
        yield Transfer(
            stated.withdrawal_date, Kind.HOME_WITHDRAWAL, stated.withdrawn or 0, *details
        )
    if stated.bought_in and stated.buy_in_date:
        yield Transfer(stated.buy_in_date, Kind.BUY_IN, stated.bought_in)


def _state_past(desk: Desk, transaction: Transaction) -> list[Fact]:
    if not (facts := past(desk, transaction)):
        raise Refusal(say("give at least one of {keyword}", keyword=", ".join(PAST)))
    return facts


FACTS = (PastStated,)
TYPES = (
    TransactionType(
        "past",
        "What a former fund reports of the member's past",
        Rank.TAKE_OVER,
        _state_past,
        optional=PAST,
    ),
)
