"""Assigns a new movement by its references. What is in any doubt stays unassigned, and says why."""

from django.db.models import Q

from vorsorge.accounts.store.writer import Writer
from vorsorge.books.bank import assigning, movements
from vorsorge.books.bank.models import Assignment, Movement
from vorsorge.books.bank.notices import Nature
from vorsorge.books.billing import terms
from vorsorge.books.billing.models import Invoice
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.books.payments import outcomes
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking
from vorsorge.rules.money import Money, swiss


@speaking(ENGLISH)
def book(writer: Writer, movement: Movement, text: str) -> str:
    """Returns why some of it is unassigned, if it is."""
    movement.rest = movement.amount
    ids = movement.end_to_end_id, movement.batch_id, movement.message_id
    # A payer may use any id, so a credit is the fund's own payment only if it is marked a return.
    leaves = movement.amount < 0 and movement.nature == Nature.ORDINARY
    returns = movement.amount > 0 and movement.nature == Nature.REVERSAL
    if (leaves or returns) and any(ids) and outcomes.named(*ids).exists():
        try:
            assigning.to_payment(writer, movement, ids, in_suspense=False)
        except Refusal as refusal:
            to_suspense(movement, movement.amount)
            return str(refusal)
        return ""
    to_suspense(movement, movement.amount)
    try:
        return _assign(writer, movement, text)
    except Refusal as refusal:
        return str(refusal)


def to_suspense(movement: Movement, amount: Money) -> None:
    sides = AccountRole.BANK, AccountRole.SUSPENSE
    vouchers.record([Voucher(movement.line.booked_on, "bank", movement.pk, *sides, amount)])


def _assign(writer: Writer, movement: Movement, text: str) -> str:
    if movement.nature == Nature.CHARGES:
        assigning.to_account(writer, movement, AccountRole.BANK_CHARGES)
        return ""
    if movement.nature == Nature.REVERSAL:
        assigning.cancel_out(writer, movement, _original(movement))
        return ""
    if not movement.line.itemised:
        return say("the bank gives no details; a camt.054 may bring them")
    if movement.amount < 0:
        return say("it is none of the fund's payments")
    references = [movement.reference] if movement.reference else terms.references_in(text)
    if not references:
        return say("it has no reference")
    numbers = list(Invoice.objects.filter(reference__in=references).values_list("pk", flat=True))
    if len(numbers) != 1:
        return say("it names several invoices") if numbers else say("no invoice has this reference")
    if excess := movement.amount - assigning.to_invoice(writer, movement, numbers[0]).amount:
        return say(
            "invoice {number} is overpaid by {amount}", number=numbers[0], amount=swiss(excess)
        )
    return ""


def _original(reversal: Movement) -> Movement:
    cancelled = movements.standing().filter(target=Assignment.Target.REVERSAL).values("movement")
    earlier = movements.every().filter(
        ~Q(pk__in=cancelled),
        amount=-reversal.amount,
        line__booked_on__lte=reversal.line.booked_on,
    )
    # Many payers share an end-to-end id such as "1", so it counts only where nothing else is given.
    names = ("bank_reference", "reference" if reversal.reference else "end_to_end_id")
    for name in names:
        if value := getattr(reversal, name):
            found = list(earlier.filter(**{name: value}).order_by("-pk")[:2])
            if len(found) == 1 or (found and name == "reference"):
                return found[0]
    raise Refusal(say("it takes back or returns a movement that is not known"))
