"""How the sub-ledgers write to the journal, and read their accounts back."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Literal, NamedTuple

from django.db import connection, transaction
from django.db.models import Max, Sum
from django.utils import timezone

from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal.models import Closing, Entry
from vorsorge.rules.calendar import add_months
from vorsorge.rules.money import Money


class Voucher(NamedTuple):
    day: date
    source: str
    """A word for the kind of record behind it, such as "invoice"."""
    source_id: int
    debit: AccountRole
    credit: AccountRole
    amount: Money
    """A negative one changes the sides, and zero books nothing."""
    employer: int | None = None
    person: int | None = None
    kind: str = ""


@transaction.atomic(savepoint=False)
def record(vouchers: Iterable[Voucher]) -> None:
    """Each lands in the month of its day or, if that is closed, in the first open one.

    Call it in the transaction that stores the source, whose constraints keep it from a repeat.
    """
    if not (moving := [each for each in vouchers if each.amount and each.debit != each.credit]):
        return
    first_open, now = hold_open_period(), timezone.now()
    entries = [
        Entry(
            period=max(each.day.replace(day=1), first_open),
            day=each.day,
            source=each.source,
            source_id=each.source_id,
            kind=each.kind,
            debit=each.debit if each.amount > 0 else each.credit,
            credit=each.credit if each.amount > 0 else each.debit,
            amount=abs(each.amount),
            employer=each.employer,
            person=each.person,
            recorded_at=now,
        )
        for each in moving
    ]
    Entry.objects.bulk_create(entries, batch_size=2_000)


def first_open_period() -> date:
    closed: date | None = Closing.objects.aggregate(last=Max("period"))["last"]
    return add_months(closed, 1) if closed else setup.require().starts_on


def hold_open_period() -> date:
    """The first open period, which stays open until the transaction ends."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Entry._meta.db_table} IN ROW EXCLUSIVE MODE")
    return first_open_period()


def hold_journal() -> None:
    """Waits for all who have chosen a period, and keeps others out until the transaction ends."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Entry._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")


def balance(role: AccountRole) -> Money:
    """Debits less credits, over all periods."""
    return sum(balances(role, "source").values())


def balances(
    role: AccountRole, by: Literal["employer", "person", "source"]
) -> dict[int | str | None, Money]:
    """Debits less credits, over all periods, without those that come to zero."""
    found: Counter[int | str | None] = Counter()
    for side, sign in (("debit", 1), ("credit", -1)):
        for key, total in (
            Entry.objects.filter(**{side: role}).values_list(by).annotate(Sum("amount"))
        ):
            found[key] += sign * total
    return {key: total for key, total in found.items() if total}
