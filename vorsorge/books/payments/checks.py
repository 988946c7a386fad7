"""Payables, payments and files against each other, the ledger and the journal."""

from collections.abc import Iterator

from django.db.models import Count, F, Q, QuerySet, Sum

from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments import capital, filing, payables
from vorsorge.books.payments.models import (
    Category,
    FileContent,
    Item,
    Payable,
    Payment,
    PaymentFile,
)
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss


def check() -> Iterator[str]:
    yield from _accounts()
    for source in capital.differing():
        yield say("the payables of {name} differ from the payout in the ledger", name=source)
    files = PaymentFile.objects.annotate(
        held=Count("payments"), paid=Sum("payments__amount", default=0)
    )
    for file in files.exclude(held=F("count"), paid=F("total")):
        yield say("payment file {number} differs from its payments", number=file.pk)
    live = Payment.objects.filter(undone_on=None).annotate(paid=Sum("payables__amount", default=0))
    wrong = set(live.exclude(paid=F("gross")).values_list("end_to_end_id", flat=True))
    stray = Item.objects.filter(live=True).exclude(payable__payment=F("payment"))
    for name in sorted(wrong.union(stray.values_list("payment__end_to_end_id", flat=True))):
        yield say("payment {name} differs from its payables", name=name)
    for stored in FileContent.objects.select_related("file").iterator(chunk_size=1):
        if not filing.is_intact(stored.file, bytes(stored.content)):
            yield say("payment file {number} was altered; restore a backup", number=stored.pk)


def _accounts() -> Iterator[str]:
    """The journal books payouts from the ledger, perhaps later, so they are left out here."""
    refunds = Q(category=Category.REFUND)
    payouts = _sum(Payable.objects.filter(fact__isnull=False, cancelled=False))
    in_transit = Payment.objects.filter(debited_on=None).exclude(status=Payment.Status.CANCELLED)
    for role, expected in (
        (AccountRole.BENEFITS_PAYABLE, _sum(payables.open_ones().exclude(refunds)) - payouts),
        (AccountRole.REFUNDS_PAYABLE, _sum(payables.open_ones().filter(refunds))),
        (AccountRole.IN_TRANSIT, _sum(in_transit)),
        (AccountRole.WITHHOLDING_TAX, _sum(Payment.objects.filter(undone_on=None), "tax")),
    ):
        sources = vouchers.balances(role, "source")
        if (booked := -sources.get("payable", 0) - sources.get("payment", 0)) != expected:
            yield say(
                "{account}: the payments come to {expected}, but the journal has {booked}",
                account=say(role.label),
                expected=swiss(expected),
                booked=swiss(booked),
            )


def _sum(rows: QuerySet[Payable] | QuerySet[Payment], column: str = "amount") -> Money:
    return int(rows.aggregate(total=Sum(column, default=0))["total"])
