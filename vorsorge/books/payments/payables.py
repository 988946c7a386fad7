"""Adding payables, and finding the open ones."""

from collections.abc import Sequence

from django.db.models import Max, QuerySet
from django.utils import timezone

from vorsorge.accounts.store import bulk
from vorsorge.books.payments.models import Desk, Payable


def lock() -> None:
    """Until the transaction ends, nobody else files, cancels or settles a payable."""
    Desk.objects.bulk_create([Desk(pk=1)], ignore_conflicts=True)
    Desk.objects.select_for_update().get(pk=1)


def open_ones() -> QuerySet[Payable]:
    return Payable.objects.filter(payment=None, cancelled=False)


def add(lines: Sequence[Payable], actor: str) -> None:
    """Those without a number get the next of their source. That needs the lock."""
    last: dict[str, int] = {}
    for sources in bulk.chunked({each.source for each in lines if not each.number}):
        made = Payable.objects.filter(source__in=sources).values_list("source")
        last.update(made.annotate(Max("number")))
    now = timezone.now()
    for line in lines:
        if not line.number:
            line.number = last[line.source] = last.get(line.source, 0) + 1
        line.created_at, line.actor = now, actor
    Payable.objects.bulk_create(lines, batch_size=1_000)
