from datetime import date
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from vorsorge.books.billing import models
from vorsorge.books.billing.terms import Occasion
from vorsorge.members import employer_details
from vorsorge.office.access import Identity, User
from vorsorge.office.books import billing, refunds
from vorsorge.office.books.billing import READERS, InvoiceRun, InvoiceSummary
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money, chf
from vorsorge.web.api.inputs import Amount, Id, Input, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File, Pdf, Workbook, copied, each_of, page_of
from vorsorge.web.api.resources.approvals import Approval
from vorsorge.web.api.resources.payments import Creditor
from vorsorge.web.api.resources.runs import Started

api = Router("Invoices")


class InvoiceLine(Struct):
    """It shows no balance and no health data."""

    member: Identity
    occasion: Occasion
    first: date
    last: date
    employee_share: Money
    """On an employer's invoice, the payroll deduction."""
    employer_share: Money


class Settlement(Struct):
    way: models.Settlement.Way
    day: date
    amount: Money
    """Negative where a payment was taken back."""


class Invoice(InvoiceSummary):
    lines: list[InvoiceLine]
    settlements: list[Settlement]


class Arrear(Struct):
    invoice: InvoiceSummary
    pay_by: date | None
    """The last day that Art. 66 BVG gives an employer."""
    report_on: date | None
    """If it is unpaid after this day, the supervisor must be told (Art. 58a BVV 2)."""
    text: str


class EmployerDetails(Struct):
    """Where the last three are empty, the fund's default holds."""

    uid: str
    contract_number: str
    street: str
    house_number: str
    postcode: str
    town: str
    country: str
    language: str
    frequency: str
    days_to_pay: str


class EmployerChange(Input, kw_only=True):
    """A field that is left out stays as it is, and an empty one is cleared."""

    uid: str | None = None
    contract_number: str | None = None
    street: str | None = None
    house_number: str | None = None
    postcode: str | None = None
    town: str | None = None
    country: str | None = None
    language: Literal["", "de", "fr", "it", "en"] | None = None
    frequency: Literal["", "monthly", "quarterly", "yearly"] | None = None
    days_to_pay: str | None = None


class Invoices(Paged, kw_only=True):
    employer_id: Id | None = None
    member_id: Id | None = None
    only_open: bool | None = None


class NewInvoiceRun(Input, kw_only=True):
    through: date
    employer_id: Id | None = None
    """Only this one, through the day, whatever its rhythm."""
    dry_run: bool | None = None


class NewBuyInBill(Input, kw_only=True):
    amount: Amount


@api.get("invoices/", *READERS)
def list_invoices(user: User, query: Invoices) -> Page[InvoiceSummary]:
    """The newest comes first. Employers and members find only their own."""
    return billing.listing(user, **query.filters(), **query.page)


@api.start("invoices/runs/", Right.RUN)
def issue_invoices(user: User, body: NewInvoiceRun) -> Started:
    """Invoices what is credited through a day and not yet invoiced."""
    run = billing.issue.start(user, body.through, body.employer_id, bool(body.dry_run))
    return Started.by(user, run)


@api.get("invoices/runs/<int:run_id>/", Right.RUN)
def get_invoice_run(user: User, run_id: int) -> InvoiceRun:
    return billing.issue.report(user, run_id)


@api.get("invoices/<int:invoice_number>/", *READERS)
def get_invoice(user: User, invoice_number: int) -> Invoice:
    found, lines = billing.get(user, invoice_number), billing.lines(user, invoice_number)
    return Invoice(
        **asdict(InvoiceSummary.of(found)),
        lines=[copied(InvoiceLine, line, member=who) for who, line in lines],
        settlements=[copied(Settlement, each) for each in found.settlements.order_by("pk")],
    )


@api.get("invoices/<int:invoice_number>/pdf/", *READERS)
def download_invoice(user: User, invoice_number: int) -> Pdf:
    """As it was issued."""
    return File.of(billing.pdf(user, invoice_number))


@api.get("invoices/<int:invoice_number>/deductions/", Right.READ_MEMBERS, Right.OWN_STAFF)
def download_deductions(user: User, invoice_number: int) -> Workbook:
    return File.of(billing.workbook(user, invoice_number))


@api.create("invoices/<int:invoice_number>/refunds/", Right.BOOK)
def refund_credit_note(user: User, invoice_number: int, body: Creditor) -> Approval:
    """Proposes to pay back what is open of it."""
    return Approval.of(refunds.of_credit_note(user, invoice_number, body.stated()))


@api.create("members/<int:member_id>/buy-in-bills/", Right.BOOK)
def bill_buy_in(user: User, member_id: int, body: NewBuyInBill) -> InvoiceSummary:
    """Within today's room. Its payment books the buy-in."""
    return InvoiceSummary.of(billing.bill_buy_in(user, member_id, chf(body.amount)))


@api.get("work/arrears/", Right.READ_MEMBERS)
def list_arrears(user: User, query: Paged) -> Page[Arrear]:
    """The oldest comes first."""
    page = page_of(billing.open_money(user).arrears, query, lambda each: each[0].invoice.number)
    return each_of(
        page,
        lambda each: copied(
            Arrear, each[0], invoice=InvoiceSummary.of(each[0].invoice), text=each[1]
        ),
    )


@api.get("employers/<int:employer_id>/details/", Right.READ_MEMBERS, Right.OWN_STAFF)
def get_employer_details(user: User, employer_id: int) -> EmployerDetails:
    latest = next(iter(billing.employer_history(user, employer_id)), None)
    return EmployerDetails(**employer_details.as_text(latest))


@api.patch("employers/<int:employer_id>/details/", Right.BOOK)
def change_employer_details(user: User, employer_id: int, body: EmployerChange) -> EmployerDetails:
    changed = billing.change_employer(user, employer_id, body.stated())
    return EmployerDetails(**employer_details.as_text(changed))
