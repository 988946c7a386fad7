from datetime import date
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from vorsorge.books.bank.orders import Order
from vorsorge.office.access import User
from vorsorge.office.books import bank, refunds
from vorsorge.office.books.bank import BankAssignment, BankMovement
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money, chf
from vorsorge.web.api.inputs import Amount, Id, Input, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import copied, each_of, page_of
from vorsorge.web.api.resources.approvals import Approval
from vorsorge.web.api.resources.payments import Creditor

api = Router("Bank")


class AssignedMovement(BankMovement):
    assignments: list[BankAssignment]


class BankStatement(Struct):
    id: int
    identifier: str
    sequence: int | None
    opened_on: date
    opening: Money
    closed_on: date
    closing: Money


class Undoing(Struct):
    approval: Approval | None
    """For a deposit. Until it is approved, nothing is undone."""


class BankMovements(Paged, kw_only=True):
    unassigned: bool | None = None


class NewAssignment(Input, kw_only=True):
    """Give one of `invoice`, `member_id`, `account` and `payment`."""

    amount: Amount | None = None
    """Without a sign. By default all that is left, or all that is open of the invoice."""
    invoice: Id | None = None
    member_id: Id | None = None
    deposit: str | None = None
    """A type of transaction to book, such as `transfer_in`. None for one that is booked."""
    bvg_amount: Amount | None = None
    account: str | None = None
    """Such as `other_income`."""
    payment: str | None = None
    """The id of one of the fund's payments, batches or files."""


class NewRefund(Creditor, kw_only=True):
    amount: Amount | None = None
    """By default all that is left."""


@api.get("bank/movements/", Right.READ_MEMBERS)
def list_bank_movements(user: User, query: BankMovements) -> Page[BankMovement]:
    """The newest comes first. They come from an upload of the kind `bank`."""
    return bank.listing(user, **query.filters(), **query.page)


@api.get("bank/movements/<int:movement_id>/", Right.READ_MEMBERS)
def get_bank_movement(user: User, movement_id: int) -> AssignedMovement:
    found = bank.get(user, movement_id)
    return AssignedMovement(**asdict(found.movement), assignments=found.assignments)


@api.create("bank/movements/<int:movement_id>/assignments/", Right.BOOK)
def assign_bank_movement(user: User, movement_id: int, body: NewAssignment) -> AssignedMovement:
    amounts = {"amount": _money(body.amount), "bvg_amount": _money(body.bvg_amount)}
    stated: dict[str, Any] = body.stated("member_id") | amounts
    bank.assign(user, movement_id, Order(person=body.member_id, **stated))
    return get_bank_movement(user, movement_id)


@api.create("bank/movements/<int:movement_id>/refunds/", Right.BOOK)
def refund_bank_movement(user: User, movement_id: int, body: NewRefund) -> Approval:
    """Proposes to pay a credit back."""
    creditor = body.stated("amount")
    return Approval.of(refunds.of_movement(user, movement_id, _money(body.amount), creditor))


@api.post("bank/assignments/<int:assignment_id>/undo/", Right.BOOK)
def undo_bank_assignment(user: User, assignment_id: int) -> Undoing:
    approval = bank.undo(user, assignment_id)
    return Undoing(Approval.of(approval) if approval else None)


@api.get("bank/statements/", Right.READ_MEMBERS)
def list_bank_statements(user: User, query: Paged) -> Page[BankStatement]:
    """The latest comes first."""
    page = page_of(list(bank.statements(user)), query, lambda each: each.pk)
    return each_of(page, lambda each: copied(BankStatement, each))


@api.get("bank/gaps/", Right.READ_MEMBERS)
def list_bank_gaps(user: User) -> Page[str]:
    """Missing statements, and notified amounts that their day's statement lacks."""
    return Page(bank.gaps(user))


def _money(amount: str | None) -> Money | None:
    return None if amount is None else chf(amount)
