"""What staff have settled with a payee: the offsetting of claims, and where a share goes."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.utils import timezone

from vorsorge.accounts.store import bulk
from vorsorge.books.payments import payables
from vorsorge.books.payments.models import Arrangement, Examined, Payable
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


def of(people: Collection[int]) -> dict[int, Arrangement]:
    """By person, for those who have one."""
    return {
        each.person: each
        for chunk in bulk.chunked(people)
        for each in Arrangement.objects.filter(person__in=chunk).order_by("pk")
    }


@transaction.atomic
def record(
    person: int, monthly_offset: Money | None, share_paid_from: date | None, actor: str
) -> Arrangement:
    """What is None stays as it is."""
    if monthly_offset is None and share_paid_from is None:
        raise Refusal(say("give a monthly amount or a day"), field="monthly_offset")
    if monthly_offset is not None and monthly_offset < 0:
        raise Refusal(say("the amount cannot be below zero"), field="monthly_offset")
    if share_paid_from and share_paid_from.day != 1:
        raise Refusal(say("give the first day of a month"), field="share_paid_from")
    payables.lock()
    before = of([person]).get(person, Arrangement())
    if share_paid_from:  # the next run compares all their months again
        Examined.objects.filter(
            stream__in=Payable.objects.filter(person=person).values("stream")
        ).update(through=None)
    return Arrangement.objects.create(
        person=person,
        monthly_offset=before.monthly_offset if monthly_offset is None else monthly_offset,
        share_paid_from=share_paid_from or before.share_paid_from,
        recorded_at=timezone.now(),
        actor=actor,
    )
