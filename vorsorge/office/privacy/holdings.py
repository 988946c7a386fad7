"""The one list of the rows that belong to a person. The export and the erasure both follow it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Final, TypeAlias

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User
from django.db.models import Model, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from vorsorge.accounts.models import Receipt
from vorsorge.books.bank.models import Assignment, Remittance
from vorsorge.books.billing.models import Charge, Invoice, Paper
from vorsorge.books.journal.models import Entry, Late
from vorsorge.books.payments import creditors
from vorsorge.books.payments.models import (
    Arrangement,
    Creditor,
    FileContent,
    Item,
    Payable,
    Payment,
    TaxRate,
)
from vorsorge.books.payroll.models import Proposal
from vorsorge.books.reports.models import IssuedNotice, Listed, Notice, OutOfContact
from vorsorge.members.models import BankAccount, Contact, FormerIdentity, Person
from vorsorge.office.labels import Label
from vorsorge.office.models import (
    AccessRecord,
    Approval,
    IdempotencyRecord,
    MemberRequest,
    Token,
    WorkCheck,
)
from vorsorge.statements.models import Document

Ids: TypeAlias = Collection[int]


@dataclass(frozen=True)
class Holding:
    name: str
    title: Label
    model: type[Model]
    link: str | Callable[[Ids], Q]
    """The lookup that leads to the person, or a filter."""
    shown: str = ""
    """The columns of the export."""
    deleted: bool = True
    blanked: tuple[str, ...] = ()
    """In a row that stays, since others refer to it."""

    def rows(self, ids: Ids) -> QuerySet[Any]:
        link = Q(**{f"{self.link}__in": ids}) if isinstance(self.link, str) else self.link(ids)
        return self.model._base_manager.filter(link)


def payables_about(ids: Ids) -> QuerySet[Payable]:
    return Payable.objects.filter(Q(person__in=ids) | Q(stream__in=ids) | Q(child__in=ids))


def _in_payment_file(ids: Ids) -> Q:
    return Q(file__in=Item.objects.filter(payable__in=payables_about(ids)).values("payment__file"))


def _on_invoice(ids: Ids) -> Q:
    charged = Charge.objects.filter(stream__in=ids).values("invoice")
    return Q(invoice__person__in=ids) | Q(invoice__in=charged)


def _paid_for(ids: Ids) -> Q:
    return Q(pk__in=Payable.objects.filter(person__in=ids).values("creditor"))


def _paid_in(ids: Ids) -> Q:
    assigned = Assignment.objects.filter(Q(person__in=ids) | Q(invoice__person__in=ids))
    return Q(movement__in=assigned.values("movement"))


def _referring(ids: Ids) -> Q:
    """A relative is named in the references of the member, whose time is over as well."""
    members = Person.objects.filter(relatives__in=ids).values("pk")
    return Q(stream__in=ids) | Q(stream__in=members)


def _approving(ids: Ids) -> Q:
    """The erasure's own approval stays, as its record."""
    standing = (Approval.Status.WAITING, Approval.Status.APPROVED)
    return Q(person__in=ids) & ~Q(kind=Approval.Kind.ERASURE, status__in=standing)


_LOGIN: Final = _("Login")
_ADDRESS: Final = "street house_number postcode town country"

# fmt: off
HOLDINGS: Final = (
    Holding("former_identities", _("Former names"), FormerIdentity, "person",
            "ahv_number last_name first_name replaced_at"),
    Holding("contacts", _("Contact"), Contact, "person",
            f"recorded_at care_of {_ADDRESS} email language"),
    Holding("bank_accounts", _("Bank details"), BankAccount, "person",
            "recorded_at iban holder bic"),
    Holding("out_of_contact", _("Out of contact"), OutOfContact, "person", "recorded_at"),
    Holding("logins", _LOGIN, User, "profile__person", "email date_joined last_login",
            deleted=False, blanked=("email", "password", "first_name", "last_name")),
    Holding("logins", _LOGIN, EmailAddress, "user__profile__person"),
    Holding("logins", _LOGIN, Authenticator, "user__profile__person"),
    Holding("logins", _LOGIN, IdempotencyRecord, "profile__person"),
    Holding("tokens", _("API tokens"), Token, "profile__person", "name created_at last_used_at"),
    Holding("approvals", _("Approvals"), Approval, _approving,
            "proposed_at kind content status decided_at reason"),
    Holding("requests", _("Requests"), MemberRequest, "person",
            "sent_at kind content note status decided_at reason"),
    Holding("references", _("References"), Receipt, _referring),
    Holding("declarations", _("Declarations"), Proposal, "person",
            "particulars reported amended_particulars amended state decided_at reason"),
    Holding("documents", _("Documents"), Document, "person", "issued_at kind on language"),
    Holding("charges", _("Contributions"), Charge, "stream",
            "first last plan employee_share employer_share", deleted=False),
    Holding("invoices", _("Invoices"), Invoice, "person",
            "issued_on number kind amount reference", deleted=False),
    Holding("invoice_pdfs", _("Invoices' PDFs"), Paper, _on_invoice),
    Holding("remittances", _("Texts of bank movements"), Remittance, _paid_in, "party iban text"),
    Holding("payables", _("Benefits"), Payable, "person", "due_on kind amount", deleted=False),
    Holding("payments", _("Payments"), Payment, "person",
            "execute_on kind gross tax amount status", deleted=False),
    Holding("creditors", _("Creditors"), Creditor, _paid_for,
            f"name {_ADDRESS} iban bic reference message",
            deleted=False, blanked=tuple(creditors.FIELDS)),
    Holding("payment_files", _("Payment files"), FileContent, _in_payment_file),
    Holding("tax_rates", _("Withholding tax"), TaxRate, "person", "valid_from category rate"),
    Holding("arrangements", _("Arrangement"), Arrangement, "person",
            "recorded_at monthly_offset share_paid_from"),
    Holding("notices", _("Notices"), Notice, "person", "day recipient amount office estate status",
            deleted=False, blanked=("office", "estate")),
    Holding("notices", _("Notices"), IssuedNotice, "notice__person"),
    Holding("central_office", _("Reports to the Central Office"), Listed, "stream", "year"),
    Holding("work_list", _("Work list"), WorkCheck, "stream"),
    Holding("work_list", _("Work list"), Late, "stream"),
    Holding("journal", _("Journal"), Entry, "person", "day debit credit amount", deleted=False),
    Holding("access_log", _("Access log"), AccessRecord, "person", "at role action topic",
            deleted=False),
)
# fmt: on
