"""What becomes of a payment: the bank debits it, it comes back, or it is cancelled."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Final

from django.db import transaction
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone

from vorsorge.accounts.store import bulk
from vorsorge.books.bank.models import Message
from vorsorge.books.payments import entries, payables
from vorsorge.books.payments.models import Item, Payable, Payment, PaymentFile
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss

Status = Payment.Status

_TIME_TO_DEBIT: Final = timedelta(days=3)


def missing() -> QuerySet[Payment]:
    """The bank's statements have passed their day without them, so nobody may have been paid."""
    through: date | None = Message.objects.aggregate(last=Max("closed_on"))["last"]
    sent = Payment.objects.filter(status=Status.SENT)
    return sent.filter(execute_on__lte=through - _TIME_TO_DEBIT) if through else sent.none()


def named(end_to_end_id: str = "", batch_id: str = "", message_id: str = "") -> QuerySet[Payment]:
    """The payments that a bank means by the most exact of its ids. None, if they are not ours."""
    if end_to_end_id and end_to_end_id != "NOTPROVIDED":
        return Payment.objects.filter(end_to_end_id=end_to_end_id)
    if batch_id and batch_id != "NOTPROVIDED":
        return Payment.objects.filter(batch_id=batch_id)
    return Payment.objects.filter(file__message_id=message_id)


@transaction.atomic
def confirm(meant: QuerySet[Payment], amount: Money, day: date) -> list[Payment]:
    """Book a debit of these payments. Returns those that it confirms: none, if it is a repeat."""
    payables.lock()
    if not (live := list(meant.exclude(status=Status.CANCELLED).order_by("pk"))):
        raise Refusal(say("no payment has these ids, or it was cancelled"))
    waiting = [each for each in live if each.debited_on is None]
    if amount not in (_total(live), _total(waiting)):
        raise _other_amount(amount, _total(waiting or live))
    for chunk in bulk.chunked(each.pk for each in waiting):
        Payment.objects.filter(pk__in=chunk).update(debited_on=day)
        Payment.objects.filter(pk__in=chunk, status=Status.SENT).update(status=Status.DEBITED)
    entries.debited(waiting, day)
    return waiting


@transaction.atomic
def reopen(payment_id: int, amount: Money, day: date) -> Payment:
    """Book a return. It is owed again, and held until its details have been looked at."""
    payables.lock()
    payment = Payment.objects.get(pk=payment_id)
    if payment.undone_on:
        raise Refusal(say("this payment has come back or was cancelled already"))
    if not 0 < amount <= payment.amount:
        raise _other_amount(amount, payment.amount)
    _undo([payment], Status.RETURNED, day, suspect=True)
    entries.returned(payment, day, charges=payment.amount - amount)
    return Payment.objects.get(pk=payment_id)


def cancellable(file_id: int, payment_id: int | None = None) -> list[Payment]:
    """A file's payments or one of them, if the bank has carried out none."""
    chosen = Payment.objects.filter(file=file_id).exclude(status=Status.CANCELLED).order_by("pk")
    if not (payments := list(chosen.filter(pk=payment_id) if payment_id else chosen)):
        raise Refusal(say("no payment has these ids, or it was cancelled"))
    if any(each.status != Status.SENT for each in payments):
        raise Refusal(say("the bank has carried this out, so it cannot be cancelled"))
    return payments


@transaction.atomic
def cancel(file_id: int, payment_id: int | None = None) -> list[Payment]:
    """For what the bank has rejected. One payment alone was rejected for its details."""
    payables.lock()
    payments, today = cancellable(file_id, payment_id), timezone.localdate()
    _undo(payments, Status.CANCELLED, today, suspect=bool(payment_id))
    entries.cancelled(payments, today)
    if not Payment.objects.filter(file=file_id).exclude(status=Status.CANCELLED).exists():
        PaymentFile.objects.filter(pk=file_id).update(cancelled_at=timezone.now())
    return payments


def _undo(payments: Sequence[Payment], status: str, day: date, *, suspect: bool) -> None:
    since = timezone.now() if suspect else None
    for chunk in bulk.chunked(each.pk for each in payments):
        Payment.objects.filter(pk__in=chunk).update(
            status=status, undone_on=day, suspect_since=since
        )
        Item.objects.filter(payment__in=chunk).update(live=False)
        lines = Payable.objects.filter(payment__in=chunk)
        claims = Payable.objects.filter(source=OuterRef("source"), amount__lt=0, cancelled=False)
        lines.filter(Exists(claims), fact__isnull=False).update(creditor=None)  # it was reversed
        lines.update(payment=None)


def _total(payments: Sequence[Payment]) -> Money:
    return sum(each.amount for each in payments)


def _other_amount(stated: Money, ordered: Money) -> Refusal:
    return Refusal(
        say(
            "the bank states {stated}, but {ordered} was ordered",
            stated=swiss(stated),
            ordered=swiss(ordered),
        )
    )
