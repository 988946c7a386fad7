"""The suspense account holds what is unassigned, and the invoices have what went to them."""

from collections.abc import Iterator

from django.db.models import Sum

from vorsorge.books.bank import movements
from vorsorge.books.bank.models import Assignment
from vorsorge.books.billing.models import Settlement
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.rules.language import say
from vorsorge.rules.money import swiss


def check() -> Iterator[str]:
    rest = sum(each.rest for each in movements.unassigned())
    if rest != (booked := -vouchers.balance(AccountRole.SUSPENSE)):
        yield say(
            "{open} of the bank's movements is unassigned, but their account has {booked}",
            open=swiss(rest),
            booked=swiss(booked),
        )
    assigned, settled = (
        set(rows.values_list("invoice").annotate(Sum("amount")))
        for rows in (
            Assignment.objects.exclude(invoice=None),
            Settlement.objects.filter(way=Settlement.Way.BANK),
        )
    )
    for number in sorted({number for number, _ in assigned ^ settled}):
        yield say("the payments of invoice {number} differ from the bank's", number=number)
