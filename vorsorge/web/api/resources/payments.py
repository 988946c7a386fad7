from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from vorsorge.books.payments.lists import FileMade, OpenItem, PaymentMade
from vorsorge.office.access import User
from vorsorge.office.books import payment_changes as changes
from vorsorge.office.books import payments
from vorsorge.office.books.payments import Arranged, WithholdingRate
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.web.api.inputs import Amount, Id, Input, OfYear, Paged, Percent, Reason
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File
from vorsorge.web.api.resources.approvals import Approval
from vorsorge.web.api.resources.runs import Started

api = Router("Payments")

_FILE = "payment-files/<int:file_id>/"


class OpenItems(Paged, kw_only=True):
    state: Literal["ready", "later", "held", "claim"] | None = None


class NewPensionRun(Input, kw_only=True):
    month: Annotated[str, Meta(pattern="^[0-9]{4}-[0-9]{2}$", examples=["2026-03"])]


class Creditor(Input, kw_only=True):
    name: str
    street: str | None = None
    house_number: str | None = None
    postcode: str
    town: str
    country: str | None = None
    """Its two letters; by default CH."""
    iban: str
    bic: str | None = None
    """For an account abroad."""
    reference: str | None = None
    """The QR reference for a QR-IBAN, and else a creditor reference if there is one."""
    message: str | None = None


class NewCreditor(Creditor, kw_only=True):
    amount: Amount | None = None
    """The part for this one of two vested-benefit accounts."""


class Cancellation(Reason, kw_only=True):
    payment_id: Id | None = None
    """Without it, the whole file."""


class ClaimSettlement(Input, kw_only=True):
    category: Literal["pension", "capital"]
    how: Literal["repaid", "waived"]
    amount: Amount | None = None
    """By default all of it."""


class NewWithholdingRates(Input, kw_only=True):
    pension_tax_pct: Percent | None = None
    capital_tax_pct: Percent | None = None
    valid_from: date | None = None
    """By default today."""


class WithholdingPeriod(Input, kw_only=True):
    first: date
    last: date


class Withheld(Paged, kw_only=True):
    first: date
    last: date


class NewArrangement(Input, kw_only=True):
    monthly_offset: Amount | None = None
    """The most that a claim may take from a month's pension."""
    share_paid_from: date | None = None
    """The first of the month from which a shared pension goes to the person (Art. 22e FZG)."""


@api.get("payables/", Right.READ_MEMBERS)
def list_payables(user: User, query: OpenItems) -> Page[OpenItem]:
    """What is ready, held or overpaid, as it would be paid."""
    return payments.overview(user, state=query.state, **query.page).page


@api.create("payables/<int:payable_id>/creditor/", Right.BOOK)
def propose_creditor(user: User, payable_id: int, body: NewCreditor) -> Approval:
    """It holds once a second person has approved it."""
    return Approval.of(changes.propose_creditor(user, payable_id, body.stated()))


@api.start("pension-runs/", Right.RUN)
def start_pension_run(user: User, body: NewPensionRun) -> Started:
    """It ends with the month's payment file. A month that has one keeps it."""
    return Started.by(user, payments.start_run(user, body.month))


@api.get("payment-files/", Right.READ_MEMBERS)
def list_payment_files(user: User, query: Paged) -> Page[FileMade]:
    """The newest comes first."""
    return payments.files(user, **query.page)


@api.start("payment-files/", Right.RUN)
def make_payment_file(user: User) -> Started:
    """Between two pension runs, of all that is ready. The run fails if nothing is."""
    return Started.by(user, payments.send.start(user))


@api.get(f"{_FILE}payments/", Right.READ_MEMBERS)
def list_file_payments(user: User, file_id: int, query: Paged) -> Page[PaymentMade]:
    return payments.in_file(user, file_id, **query.page)


@api.get(f"{_FILE}xml/", Right.READ_MEMBERS)
def download_payment_file(user: User, file_id: int) -> Annotated[File, "application/xml"]:
    """As pain.001.001.09, the same bytes each time."""
    return File(*payments.download(user, file_id))


@api.create(f"{_FILE}cancellation/", Right.BOOK)
def propose_cancellation(user: User, file_id: int, body: Cancellation) -> Approval:
    """For what the bank has rejected. Once approved, its payables are open again."""
    return Approval.of(changes.propose_cancelling(user, file_id, body.payment_id, body.reason))


@api.create("payments/<int:payment_id>/release/", Right.BOOK)
def release_payment(user: User, payment_id: int) -> Approval:
    """Once approved, a payment that the bank could not make goes out again unchanged."""
    return Approval.of(changes.propose_release(user, payment_id))


@api.get("members/<int:member_id>/payments/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def list_member_payments(user: User, member_id: int, query: OfYear) -> Page[PaymentMade]:
    return Page(payments.to_person(user, member_id, query.year))


@api.create("members/<int:member_id>/claim-settlements/", Right.BOOK)
def propose_claim_settlement(user: User, member_id: int, body: ClaimSettlement) -> Approval:
    """For pensions paid too much, or a payout that was reversed after it went out."""
    return Approval.of(changes.propose_settlement(user, member_id, body.stated()))


@api.get("members/<int:member_id>/withholding-rates/", Right.READ_MEMBERS)
def list_withholding_rates(user: User, member_id: int) -> Page[WithholdingRate]:
    """The latest comes first."""
    return Page(payments.rates(user, member_id))


@api.create("members/<int:member_id>/withholding-rates/", Right.BOOK)
def propose_withholding_rates(user: User, member_id: int, body: NewWithholdingRates) -> Approval:
    return Approval.of(changes.propose_rates(user, member_id, body.stated()))


@api.get("members/<int:member_id>/payment-arrangement/", Right.READ_MEMBERS)
def get_payment_arrangement(user: User, member_id: int) -> Arranged:
    return payments.arrangement(user, member_id)


@api.create("members/<int:member_id>/payment-arrangement/", Right.BOOK)
def propose_payment_arrangement(user: User, member_id: int, body: NewArrangement) -> Approval:
    """What is left out stays as it is."""
    return Approval.of(changes.propose_arrangement(user, member_id, body.stated()))


@api.get("withholding-tax/", Right.READ_MEMBERS)
def list_withheld(user: User, query: Withheld) -> Page[PaymentMade]:
    """The payments of a period that bore tax. An earlier one that was undone in it is negative."""
    return payments.withheld(user, query.first, query.last, **query.page)[0]


@api.start("exports/withholding-tax/", Right.READ_MEMBERS)
def export_withheld(user: User, body: WithholdingPeriod) -> Started:
    """The run's file is a workbook."""
    return Started.by(user, payments.export_withheld.start(user, body.first, body.last))
