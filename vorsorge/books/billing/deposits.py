"""Books members' money in the ledger, and bills a buy-in."""

from datetime import date, timedelta

from django.db import transaction

from vorsorge.accounts.booking import Booking
from vorsorge.accounts.domain import catalogue
from vorsorge.accounts.domain.state import reversed_versions
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.models import Receipt
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.writer import Writer
from vorsorge.books import setup
from vorsorge.books.billing import invoicing, locking, receivables
from vorsorge.books.billing.invoicing import Payer
from vorsorge.books.billing.models import Invoice
from vorsorge.rules.calendar import year_end
from vorsorge.rules.money import Money


def may_be_the_same(one: Money, other: Money) -> bool:
    """Within 5%, since a benefit earns interest between its notice and its payment."""
    return 20 * abs(one - other) <= max(one, other)


def book(writer: Writer, person: int, stated: Transaction, *, dry_run: bool = False) -> None:
    """Raises the ledger's refusal, and then leaves nothing behind."""
    booking = Booking(writer)
    values = {"amount": stated.amount or 0, "bvg_amount": stated.bvg_amount or 0}
    for fault in catalogue.value_faults(values) + catalogue.faults(stated, booking.fund.rules):
        raise fault
    with transaction.atomic():
        for _, refusal in booking.book([Request(0, person, stated)]).refusals:
            raise refusal
        transaction.set_rollback(dry_run)


def bill_buy_in(person: int, amount: Money, on: date, actor: str) -> Invoice:
    """For an amount that the ledger would take that day. The same again gives the same bill."""
    with locking.receivables(actor) as writer:
        invoicing.check(on, on)
        book(writer, person, Transaction("buy_in", on, amount=amount), dry_run=True)
        stated = {"kind": Invoice.Kind.BUY_IN, "issued_on": on, "amount": amount}
        if same := receivables.invoices().filter(person=person, open=amount, **stated).first():  # type: ignore[misc]
            return same
        # A buy-in counts for the tax of the year in which it arrives.
        due_on = min(on + timedelta(days=setup.require().billing.days_to_pay), year_end(on.year))
        return invoicing.create(writer, Payer(person=person), through=on, due_on=due_on, **stated)


def take_back(writer: Writer, person: int, reference: str) -> None:
    """Reverse a deposit, unless staff have done so in the ledger."""
    receipt = Receipt.objects.get(reference=reference, named=True)
    history = streams.history(streams.events([person])[person])
    if not reversed_versions(history).issuperset(receipt.events):
        reversal = Transaction("reversal", writer.today, f"{reference}-undone", reverses=reference)
        book(writer, person, reversal)
