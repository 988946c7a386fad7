"""Open bundles and payments as commands, pages and the API show them."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Literal

from django.db.models import Count
from msgspec import Struct
from msgspec.structs import replace

from vorsorge.books.payments import filing, wording
from vorsorge.books.payments.bundles import Bundle
from vorsorge.books.payments.models import Category, Item, Payable, Payment, PaymentFile, Reason
from vorsorge.members.models import Employer, Person
from vorsorge.rules.money import Money, Rate


class Payee(Struct):
    """A person, or for a refund an employer."""

    name: str
    member_id: int | None = None
    ahv_number: str | None = None


class PayableLine(Struct):
    id: int
    benefit: str
    label: str
    reason: Reason
    """A `correction` is a back-payment, or if negative a claim."""
    month: date | None
    yearly: Money | None
    """The yearly pension. The lines of a whole month come to a twelfth of it."""
    event: int | None
    """The number of the payout in the member's history."""
    amount: Money

    @classmethod
    def of(cls, line: Payable) -> "PayableLine":
        about = line.kind, wording.kind(line.kind), Reason(line.reason), line.month, line.yearly
        return cls(line.pk, *about, line.fact, line.amount)


class OpenItem(Struct, kw_only=True):
    """Payables that make one payment, or a claim."""

    id: int
    """That of its last line, by which a creditor is stated."""
    state: Literal["ready", "later", "held", "claim"]
    category: Category
    purpose: str
    payee: Payee | None
    gross: Money
    offset: Money
    """What a claim takes from the lines. `gross` is what is left."""
    tax: Money
    due_on: date
    hold: str | None
    returned_payment_id: int | None
    """The payment to release, if that is the hold."""
    creditor: str | None
    iban: str | None
    lines: list[PayableLine]


class PaymentMade(Struct, kw_only=True):
    id: int
    file_id: int
    end_to_end_id: str
    category: Category
    purpose: str
    payee: Payee | None
    execute_on: date
    gross: Money
    tax_pct: Rate
    tax: Money
    amount: Money
    status: Payment.Status
    debited_on: date | None
    undone_on: date | None
    """The day on which it came back or was cancelled."""
    lines: list[PayableLine]

    @property
    def taxed_on(self) -> date:
        return self.undone_on if self.undone_on and self.tax < 0 else self.execute_on


class FileMade(Struct, kw_only=True):
    id: int
    message_id: str
    month: date | None
    """Of the pension run that made it."""
    payments: int
    amount: Money
    unconfirmed: int
    """Payments of which the bank has reported nothing yet."""
    cancelled: bool
    sha256: str
    created_at: datetime


def open_items(today: date, person: int | None = None) -> list[OpenItem]:
    bundles = sorted(filing.waiting(today, person), key=lambda each: each.lead.pk)
    payees = _payees([each.lead for each in bundles])
    return [
        OpenItem(
            id=each.lead.pk,
            state=_state(each, today),
            category=Category(each.lead.category),
            purpose=wording.purpose(each.lead),
            payee=payees.get((each.lead.person, each.lead.employer)),
            gross=each.gross,
            offset=each.offset,
            tax=each.tax,
            due_on=each.due_on,
            hold=each.hold or None,
            returned_payment_id=each.suspect,
            creditor=each.party.name if each.party else None,
            iban=each.party.iban if each.party else None,
            lines=[*map(PayableLine.of, each.lines)],
        )
        for each in bundles
    ]


def open_item(payable_id: int, today: date) -> OpenItem | None:
    """The one that this payable leads."""
    if (line := Payable.objects.filter(pk=payable_id).first()) is None:
        return None
    return next((each for each in open_items(today, line.person) if each.id == payable_id), None)


def payments(rows: Sequence[Payment]) -> list[PaymentMade]:
    payees, lines = _payees(rows), {each.pk: list[PayableLine]() for each in rows}
    for item in (
        Item.objects.filter(payment__in=lines).select_related("payable").order_by("payable")
    ):
        lines[item.payment_id].append(PayableLine.of(item.payable))
    return [
        PaymentMade(
            id=each.pk,
            file_id=each.file_id,
            end_to_end_id=each.end_to_end_id,
            category=Category(each.category),
            purpose=wording.purpose(each),
            payee=payees.get((each.person, each.employer)),
            execute_on=each.execute_on,
            gross=each.gross,
            tax_pct=each.tax_rate,
            tax=each.tax,
            amount=each.amount,
            status=Payment.Status(each.status),
            debited_on=each.debited_on,
            undone_on=each.undone_on,
            lines=lines[each.pk],
        )
        for each in rows
    ]


def withheld(rows: Sequence[Payment], first: date) -> list[PaymentMade]:
    """Of `withholding.withheld`. One from before the period was undone in it, so it is negative."""
    return [
        replace(each, gross=-each.gross, tax=-each.tax, amount=-each.amount)
        if each.execute_on < first
        else each
        for each in payments(rows)
    ]


def files(chosen: Sequence[PaymentFile]) -> list[FileMade]:
    sent = Payment.objects.filter(file__in=chosen, status=Payment.Status.SENT)
    unconfirmed = dict(sent.values_list("file").annotate(Count("pk")))
    return [
        FileMade(
            id=each.pk,
            message_id=each.message_id,
            month=each.month,
            payments=each.count,
            amount=each.total,
            unconfirmed=unconfirmed.get(each.pk, 0),
            cancelled=bool(each.cancelled_at),
            sha256=each.sha256,
            created_at=each.created_at,
        )
        for each in chosen
    ]


def _state(bundle: Bundle, today: date) -> Literal["ready", "later", "held", "claim"]:
    if bundle.gross < 0:
        return "claim"
    return "held" if bundle.hold else "ready" if filing.is_ready(bundle, today) else "later"


def _payees(rows: Sequence[Payable | Payment]) -> Mapping[tuple[int | None, int | None], Payee]:
    people = Person.objects.in_bulk({each.person for each in rows if each.person})
    employers = Employer.objects.in_bulk({each.employer for each in rows if each.employer})
    found = {}
    for row in rows:
        if who := people.get(row.person):
            name = f"{who.last_name}, {who.first_name}"
            found[row.person, row.employer] = Payee(name, who.pk, who.ahv_number)
        elif employer := employers.get(row.employer):
            found[row.person, row.employer] = Payee(employer.name)
    return found
