"""Invoices: all of them for staff, and for an employer or a member their own."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.books.bank import movements
from vorsorge.books.billing import invoicing, receivables
from vorsorge.books.billing.invoicing import Line
from vorsorge.books.billing.models import Invoice
from vorsorge.books.billing.receivables import Arrear, State
from vorsorge.members import employer_details
from vorsorge.members.models import EmployerDetails
from vorsorge.office import access, details, paging, shelf
from vorsorge.office.access import CHANGED, READ, Identity, Missing, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.exports import Export
from vorsorge.office.labels import Label
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.statements import deductions, invoices

READERS: Final = (Right.READ_MEMBERS, Right.OWN_STAFF, Right.OWN_ACCOUNT)
EMPLOYER_FIELDS: Final[Mapping[str, Label]] = {
    name: details.CONTACT_FIELDS.get(name)
    or {
        "uid": _("UID"),
        "contract_number": _("Contract number"),
        "frequency": _("Invoiced"),
        "days_to_pay": _("Days to pay"),
    }[name]
    for name in employer_details.FIELDS
}


class InvoiceSummary(Struct):
    number: int
    kind: Invoice.Kind
    title: str
    payer: str
    employer_id: int | None
    member_id: int | None
    through: date
    issued_on: date
    due_on: date
    amount: Money
    """Negative for a credit note."""
    open: Money
    state: State
    reference: str

    @classmethod
    def of(cls, row: Invoice) -> "InvoiceSummary":
        return cls(
            row.number,
            Invoice.Kind(row.kind),
            deductions.title(row),
            row.payer,
            row.employer_id,
            row.person_id,
            row.through,
            row.issued_on,
            row.due_on,
            row.amount,
            row.open,
            receivables.state(row, timezone.localdate()),
            row.reference,
        )


class InvoiceRun(Struct):
    through: date
    employer_id: int | None
    dry_run: bool
    invoices: list[InvoiceSummary]


@dataclass(frozen=True)
class OpenMoney:
    """The work list's part."""

    arrears: list[tuple[Arrear, str]]
    unassigned: int


def listing(
    user: User,
    *,
    employer_id: int | None = None,
    member_id: int | None = None,
    only_open: bool = False,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[InvoiceSummary]:
    """The newest first."""
    filters = {"employer": employer_id, "person": member_id}
    rows = _visible(user).filter(**{key: value for key, value in filters.items() if value})
    page = paging.newest_first(rows.exclude(open=0) if only_open else rows, after, size)  # type: ignore[misc]
    _log(user, Topic.LIST, *(each.person_id for each in page.items))
    return Page([InvoiceSummary.of(each) for each in page.items], page.next)


def get(user: User, number: int) -> Invoice:
    invoice = access.one(_visible(user), number)
    _log(user, Topic.STATEMENT, invoice.person_id)
    return invoice


def lines(user: User, number: int) -> list[tuple[Identity, Line]]:
    found = deductions.lines(get(user, number))
    _log(user, Topic.SALARIES, *(person.pk for person, _line in found))
    return [(Identity.of(person), line) for person, line in found]


def pdf(user: User, number: int) -> Export:
    invoice = _handed_out(user, number)
    return Export(invoices.file_name(invoice), invoices.pdf(invoice))


def workbook(user: User, number: int) -> Export:
    """An employer's payroll deductions."""
    if not (invoice := _handed_out(user, number)).employer_id:
        raise Missing
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        deductions.write(invoice, path := Path(scratch) / invoices.file_name(invoice, "xlsx"))
        return Export(path.name, path.read_bytes())


def _check(user: User, through: date, employer_id: int | None, dry_run: bool) -> None:
    invoicing.check(through, timezone.localdate())
    if employer_id:
        access.employer(user, employer_id)


@errand("issue_invoices", _("Invoices"), Right.RUN, check=_check, writes=True)
def issue(user: User, through: date, employer_id: int | None, dry_run: bool) -> InvoiceRun:
    actor, today = access.require(user, Right.RUN).actor, timezone.localdate()
    issued = invoices.issue(through, today, actor, employer_id, dry_run=dry_run)
    return InvoiceRun(through, employer_id, dry_run, [InvoiceSummary.of(each) for each in issued])


@transaction.atomic
def bill_buy_in(user: User, person_id: int, amount: Money) -> Invoice:
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    bill = invoices.bill_buy_in(person.pk, amount, timezone.localdate(), profile.actor)
    access.log(profile, CHANGED, Topic.STATEMENT, [person.pk], f"invoice {bill.number}")
    return bill


def open_money(user: User) -> OpenMoney:
    access.require(user, Right.READ_MEMBERS)
    overdue = receivables.arrears(today := timezone.localdate())
    _log(user, Topic.LIST, *(each.invoice.person_id for each in overdue))
    return OpenMoney([(each, each.text(today)) for each in overdue], movements.unassigned().count())


def employer_history(user: User, employer_id: int) -> list[EmployerDetails]:
    """The latest first."""
    return list(access.employer(user, employer_id).details.order_by("-pk"))


def change_employer(user: User, employer_id: int, stated: Mapping[str, str]) -> EmployerDetails:
    actor = access.require(user, Right.BOOK).actor
    return employer_details.change(access.employer(user, employer_id).pk, stated, actor)


def _visible(user: User) -> QuerySet[Invoice]:
    profile, rows = access.require(user, *READERS), receivables.invoices()
    if access.may(user, Right.READ_MEMBERS):
        return rows
    return rows.filter(employer=profile.employer_id, person=profile.person_id)


def _handed_out(user: User, number: int) -> Invoice:
    invoice = access.one(_visible(user), number)
    profile = access.require(user, *READERS)
    access.log(profile, READ, Topic.EXPORT, [invoice.person_id], f"invoice {number}")
    return invoice


def _log(user: User, topic: Topic, *people: int | None) -> None:
    access.log(access.require(user, *READERS), READ, topic, filter(None, people))
