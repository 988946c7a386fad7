"""Money that came in and has to go back."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction

from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments import creditors, entries, payables
from vorsorge.books.payments.models import Category, Kind, Payable, Reason
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


@transaction.atomic
def refund(
    key: str,
    amount: Money,
    day: date,
    held_on: AccountRole,
    actor: str,
    *,
    employer: int | None = None,
    person: int | None = None,
    creditor: Mapping[str, str] | None = None,
) -> Payable:
    """Make it payable out of the account that holds it. The same `key` again changes nothing.

    Without a creditor it is held until staff have stated one.
    """
    if amount <= 0:
        raise Refusal(say("the amount must be above zero"), field="amount")
    payables.lock()
    if made := Payable.objects.filter(source=f"refund/{key}").order_by("pk").first():
        return made
    line = Payable(
        source=f"refund/{key}",
        category=Category.REFUND,
        kind=Kind.REFUND,
        reason=Reason.DUE,
        employer=employer,
        person=person,
        amount=amount,
        due_on=day,
        creditor=creditors.create(creditor, actor) if creditor else None,
    )
    payables.add([line], actor)
    vouchers.record([entries.made_payable(line, day, held_on)])
    return line
