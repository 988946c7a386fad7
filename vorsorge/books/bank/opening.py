"""What the bank account held when the books began, as its earliest statement shows."""

from typing import Final

from django.db.models import Q, Sum

from vorsorge.books import setup
from vorsorge.books.bank import movements
from vorsorge.books.bank.models import Movement
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.rules.calendar import ONE_DAY

SOURCE: Final = "opening"


def adjust() -> None:
    """Due minus done, since a still earlier statement may come later."""
    eve = setup.require().starts_on - ONE_DAY
    statements = movements.statements().filter(closed_on__gte=eve)
    day = statements.values_list("closed_on", flat=True).first()
    if (last_page := statements.filter(closed_on=day).last()) is None:
        return
    # A closing balance holds all of its statement's entries, whatever day they carry.
    held = Q(line__statement__closed_on__lte=day) | Q(line__booked_on__lte=day)
    stated = Movement.objects.filter(held, replaced=False, line__statement__isnull=False)
    due = (last_page.closing or 0) - int(stated.aggregate(all=Sum("amount", default=0))["all"])
    due -= vouchers.balances(AccountRole.BANK, "source").get(SOURCE, 0)
    vouchers.record(
        [Voucher(eve, SOURCE, last_page.pk, AccountRole.BANK, AccountRole.OPENING, due)]
    )
