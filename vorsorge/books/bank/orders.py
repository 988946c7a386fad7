"""What staff decide about a movement."""

from collections.abc import Mapping
from typing import NamedTuple

from vorsorge.books.bank import assigning, movements
from vorsorge.books.bank.models import Assignment
from vorsorge.books.billing import locking
from vorsorge.books.payments import outcomes
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


class Order(NamedTuple):
    """It names one of `invoice`, `person`, `account`, `payment` and `refund_to`."""

    amount: Money | None = None
    """Without a sign. By default all that is left."""
    invoice: int | None = None
    person: int | None = None
    deposit: str | None = None
    bvg_amount: Money | None = None
    account: str | None = None
    payment: str | None = None
    """The id of one of the fund's payments, batches or files."""
    refund_to: Mapping[str, str] | None = None


def carry_out(movement_id: int, order: Order, actor: str) -> Assignment:
    targets = order.invoice, order.person, order.account, order.payment, order.refund_to
    if sum(map(bool, targets)) != 1:
        raise Refusal(say("name one invoice, member, account, payment or refund"))
    if (order.deposit and not order.person) or (order.bvg_amount is not None and not order.deposit):
        raise Refusal(say("a deposit needs its member, and a BVG share its deposit"))
    with locking.receivables(actor) as writer:
        movement, amount = movements.numbered(movement_id), order.amount
        if order.invoice:
            return assigning.to_invoice(writer, movement, order.invoice, amount)
        if order.person:
            deposit = order.person, order.deposit, amount, order.bvg_amount
            return assigning.to_member(writer, movement, *deposit)
        if order.account:
            return assigning.to_account(writer, movement, order.account, amount)
        if order.refund_to:
            return assigning.to_refund(writer, movement, order.refund_to, amount)
        return assigning.to_payment(writer, movement, _ids(order.payment or ""), amount)


def undo(assignment_id: int, actor: str) -> Assignment:
    with locking.receivables(actor) as writer:
        return assigning.undo(writer, assignment_id)


def _ids(name: str) -> tuple[str, str, str]:
    for ids in ((name, "", ""), ("", name, ""), ("", "", name)):
        if outcomes.named(*ids).exists():
            return ids
    raise Refusal(say("no payment has these ids, or it was cancelled"), field="payment")
