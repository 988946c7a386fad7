"""What staff decide about open payables: to whom they go, and that they go again."""

from collections.abc import Mapping
from copy import copy

from django.db import transaction

from vorsorge.books.payments import capital, creditors, payables
from vorsorge.books.payments.models import Category, Kind, Payable, Payment
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss


@transaction.atomic
def instruct(
    payable_id: int, stated: Mapping[str, str], actor: str, amount: Money | None = None
) -> Payable:
    """Name the creditor. With an `amount`, the rest becomes a payable for a second account."""
    payables.lock()
    capital.catch_up()
    line = payables.open_ones().filter(pk=payable_id, amount__gt=0).first()
    if line is None or line.category == Category.PENSION:
        raise Refusal(
            say("no capital or refund is open under the number {number}", number=payable_id)
        )
    creditor = creditors.create(stated, actor)
    if amount is not None and amount != line.amount:
        line = _split(line, amount, actor)
    line.creditor = creditor
    line.save(update_fields=["creditor"])
    return line


def _split(line: Payable, amount: Money, actor: str) -> Payable:
    parts = Payable.objects.filter(source=line.source, cancelled=False, amount__gt=0)
    if line.kind != Kind.ACCOUNT or parts.count() > 1:
        cause = say("only a vested benefit can be split, between two accounts (Art. 12 FZV)")
        raise Refusal(cause, field="amount")
    if not 0 < amount < line.amount:
        cause = say("give an amount above zero and up to {amount}", amount=swiss(line.amount))
        raise Refusal(cause, field="amount")
    first, second = copy(line), copy(line)
    for part, share in ((first, amount), (second, line.amount - amount)):
        part.pk, part.number, part.amount, part.creditor = None, 0, share, None
    Payable.objects.filter(pk=line.pk).update(cancelled=True)
    payables.add([first, second], actor)
    return first


@transaction.atomic
def release(payment_id: int) -> Payment:
    """Its details were looked at and are right, so what it paid may go out again."""
    payables.lock()
    suspect = Payment.objects.filter(pk=payment_id, suspect_since__isnull=False)
    if not suspect.update(suspect_since=None):
        raise Refusal(say("payment {number} holds nothing up", number=payment_id))
    return Payment.objects.get(pk=payment_id)
