"""Paying back a credit or a credit note, which waits for a second person."""

from collections.abc import Mapping
from typing import Final

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from vorsorge.books.bank import movements, orders
from vorsorge.books.bank.orders import Order
from vorsorge.books.billing import receivables
from vorsorge.books.payments import creditors
from vorsorge.office import access, proposals
from vorsorge.office.access import User
from vorsorge.office.books.payment_changes import CREDITOR_FIELDS
from vorsorge.office.labels import Label
from vorsorge.office.models import Approval, Profile
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money, chf, plain, swiss

_LABELS: Final[Mapping[str, Label]] = {
    "movement": _("Bank movement"),
    "invoice": _("Credit note"),
    "amount": _("Amount"),
    **CREDITOR_FIELDS,
    "came_from": _("The money came from"),
}


def of_movement(
    user: User, movement_id: int, amount: Money | None, creditor: Mapping[str, str]
) -> Approval:
    profile = access.require(user, Right.BOOK)
    movement = access.one(movements.every(), movement_id)
    words = movements.words(movement)
    about = {"movement": str(movement.pk), "came_from": f"{words.party} {words.iban}".strip()}
    return _propose(profile, about, movement.rest if amount is None else amount, creditor)


def of_credit_note(user: User, number: int, creditor: Mapping[str, str]) -> Approval:
    profile, note = access.require(user, Right.BOOK), access.one(receivables.invoices(), number)
    return _propose(profile, {"invoice": str(note.number)}, -note.open, creditor)


def carry_out(approval: Approval, profile: Profile) -> None:
    _refund(approval.content, profile.actor)


def summary(approval: Approval) -> list[tuple[Label, str]]:
    """Also of the undoing of a deposit, and empty for the other kinds."""
    if approval.kind not in (Approval.Kind.REFUND, Approval.Kind.UNDOING):
        return []
    texts = approval.content | {"amount": f"CHF {swiss(chf(approval.content['amount']))}"}
    return [(label, texts[name]) for name, label in _LABELS.items() if texts.get(name)]


def _propose(
    profile: Profile, about: dict[str, str], amount: Money, creditor: Mapping[str, str]
) -> Approval:
    content = about | {"amount": plain(amount)} | creditors.checked(creditor)
    with transaction.atomic():
        _refund(content, profile.actor)
        transaction.set_rollback(True)
    return proposals.propose(profile, Approval.Kind.REFUND, content, {})


def _refund(content: Mapping[str, str], actor: str) -> None:
    amount, creditor = chf(content["amount"]), {name: content[name] for name in creditors.FIELDS}
    if "invoice" in content:
        receivables.refund(int(content["invoice"]), amount, creditor, actor)
    else:
        orders.carry_out(int(content["movement"]), Order(amount, refund_to=creditor), actor)
