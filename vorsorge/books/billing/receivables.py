"""What is open of each invoice, what settles it, and what is overdue."""

from collections.abc import Mapping
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.db.models import F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from vorsorge.books.billing import locking, terms
from vorsorge.books.billing.models import Invoice, Settlement
from vorsorge.books.chart import AccountRole
from vorsorge.books.payments import refunds
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss


class State(StrEnum):
    OPEN = "open"
    OVERDUE = "overdue"
    SETTLED = "settled"
    CREDIT = "credit"
    """The fund owes it."""
    LAPSED = "lapsed"
    """The bill for a buy-in was not paid in time. A later payment is still tried."""


class Arrear(NamedTuple):
    invoice: Invoice
    pay_by: date | None
    """The last day that Art. 66 BVG gives an employer."""
    report_on: date | None

    def text(self, on: date) -> str:
        invoice = self.invoice
        parts = [
            say(
                "{amount} of invoice {number} has been overdue since {day}",
                amount=swiss(invoice.open),
                number=invoice.number,
                day=invoice.due_on,
            )
        ]
        if self.pay_by and on > self.pay_by:
            parts.append(say("the law's last day was {day} (Art. 66 para 4 BVG)", day=self.pay_by))
        if self.report_on and on > self.report_on:
            parts.append(say("the supervisor must be told now (Art. 58a BVV 2)"))
        elif self.report_on:
            parts.append(
                say(
                    "the supervisor must be told if it is unpaid after {day} (Art. 58a BVV 2)",
                    day=self.report_on,
                )
            )
        return "; ".join(parts)


def invoices(on: date = date.max) -> QuerySet[Invoice]:
    """Each with what is `open` at the end of a day."""
    settled = Settlement.objects.filter(invoice=OuterRef("number"), day__lte=on).values("invoice")
    total = Subquery(settled.annotate(total=Sum("amount")).values("total"))
    rows = Invoice.objects.filter(issued_on__lte=on).select_related("employer", "person")
    return rows.annotate(open=F("amount") - Coalesce(total, 0))  # type: ignore[no-redef]


def state(invoice: Invoice, today: date) -> State:
    if not invoice.open:
        return State.SETTLED
    if invoice.open < 0:
        return State.CREDIT
    if invoice.due_on >= today:
        return State.OPEN
    return State.LAPSED if invoice.kind == Invoice.Kind.BUY_IN else State.OVERDUE


def numbered(number: int) -> Invoice:
    if (found := invoices().filter(number=number).first()) is None:
        raise Refusal(say("there is no invoice {number}", number=number), field="invoice")
    return found


def arrears(on: date) -> list[Arrear]:
    """The oldest first."""
    overdue = invoices(on).filter(kind=Invoice.Kind.CONTRIBUTIONS, open__gt=0, due_on__lt=on)  # type: ignore[misc]
    return [
        Arrear(each, terms.legal_deadline(each.through), terms.report_day(each.due_on))
        if each.employer_id
        else Arrear(each, None, None)
        for each in overdue.order_by("due_on", "number")
    ]


def debtor(invoice: Invoice) -> tuple[int | None, int | None]:
    """The employer and the person under which the journal keeps it."""
    if invoice.person_id and invoice.kind == Invoice.Kind.CONTRIBUTIONS:
        return invoice.charges.values_list("employer", flat=True).first(), invoice.person_id
    return invoice.employer_id, invoice.person_id


def set_off(new: Invoice) -> None:
    """Open credit notes reduce a new invoice, and a new credit note reduces what is overdue.

    It leaves other invoices alone, since their QR-bills are likely to be paid as they stand.
    """
    others = _open_beside(new)
    if new.amount < 0:
        others = others.filter(due_on__lt=new.issued_on)
    rest, sign = abs(new.amount), 1 if new.amount > 0 else -1
    for other in others:
        if (part := min(rest, -sign * other.open)) > 0:
            rest -= part
            _set_off(new, other, sign * part, new.issued_on)


def set_off_deduction(number: int, day: date) -> None:
    """A payer who has taken credit notes off an invoice is not in arrears with it."""
    invoice = numbered(number)
    notes = [each for each in _open_beside(invoice) if each.open < 0]
    for taken in (notes, *([each] for each in notes)):
        if invoice.open == -sum(each.open for each in taken):
            for note in taken:
                _set_off(invoice, note, -note.open, max(day, note.issued_on))
            return


def _open_beside(invoice: Invoice) -> QuerySet[Invoice]:
    payer = {"employer": invoice.employer_id, "person": invoice.person_id}
    return invoices().filter(kind=invoice.kind, **payer).exclude(open=0).order_by("number")  # type: ignore[misc]


def _set_off(one: Invoice, other: Invoice, amount: Money, day: date) -> None:
    for this, that, part in ((one, other, amount), (other, one, -amount)):
        this.settlements.create(
            way=Settlement.Way.SET_OFF, counterpart=that.number, day=day, amount=part
        )


def refund(number: int, amount: Money, creditor: Mapping[str, str], actor: str) -> None:
    """Pay back what is open of a credit note."""
    with locking.receivables(actor) as writer:
        note = numbered(number)
        if not 0 < amount <= -note.open:
            cause = say("{amount} can be refunded", amount=swiss(max(-note.open, 0)))
            raise Refusal(cause, field="amount")
        employer, person = debtor(note)
        payable = refunds.refund(
            f"invoice-{number}-{note.settlements.count()}",
            amount,
            writer.today,
            AccountRole.RECEIVABLE,
            actor,
            employer=employer,
            person=person,
            creditor=creditor,
        )
        note.settlements.create(
            way=Settlement.Way.REFUND, counterpart=payable.pk, day=writer.today, amount=-amount
        )
