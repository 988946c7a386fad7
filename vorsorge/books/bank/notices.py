"""What a bank reports, whatever the format. Credits are positive, and debits negative."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from vorsorge.rules.money import Money


class Nature(StrEnum):
    ORDINARY = "ordinary"
    CHARGES = "charges"
    """The bank's own fees and interest."""
    REVERSAL = "reversal"
    """It takes back an earlier movement, or returns a payment."""


class Item(Struct, frozen=True, kw_only=True):
    """One transaction."""

    amount: Money
    nature: Nature = Nature.ORDINARY
    bank_reference: str = ""
    reference: str = ""
    """The creditor's, from the QR-bill."""
    end_to_end_id: str = ""
    batch_id: str = ""
    message_id: str = ""
    party: str = ""
    iban: str = ""
    text: str = ""


class Booking(Struct, frozen=True, kw_only=True):
    """One line of the account. Its items add up to it."""

    bank_reference: str
    booked_on: date
    value_on: date
    items: tuple[Item, ...]
    itemised: bool = True
    """False for a total, whose transactions another message may bring."""

    @property
    def amount(self) -> Money:
        return sum(each.amount for each in self.items)


class Balance(Struct, frozen=True):
    on: date
    amount: Money


class Notice(Struct, frozen=True, kw_only=True):
    """A statement, which has balances, or a notification, which has none."""

    id: str
    iban: str
    currency: str
    sequence: int | None = None
    opening: Balance | None = None
    closing: Balance | None = None
    bookings: tuple[Booking, ...] = ()
    pending: int = 0
    """The entries that the bank has not booked, and that are left out."""
