"""Journalises pensioners' capital and technical provisions, from the statutory valuations."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from typing import Final

from django.db import transaction

from vorsorge.books import setup
from vorsorge.books.chart import AccountRole as Role
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.models import Entry
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.rules.calendar import year_end
from vorsorge.rules.money import Money
from vorsorge.valuation.models import Conclusion

SOURCE: Final = "valuation"

CHANGES: Final = {
    Role.PENSIONER_CAPITAL: Role.PENSIONER_CHANGE,
    Role.PROVISIONS: Role.PROVISION_CHANGE,
}


def latest(until: datetime | None = None) -> dict[int, Conclusion]:
    """By year, from the one before the books start."""
    found = Conclusion.objects.filter(valuation__year__gte=setup.require().starts_on.year - 1)
    if not (found := found.filter(finished_at__lte=until) if until else found).exists():
        return {}
    from vorsorge.valuation.setup import KIND  # with numpy, which slows a command's start

    ordered = found.filter(valuation__kind=KIND).order_by("valuation__year", "pk")
    return {each.valuation.year: each for each in ordered.select_related("valuation")}


def waiting() -> list[Voucher]:
    """What the latest valuations give, less what is booked."""
    booked: Counter[tuple[date, str, str]] = Counter()
    for each in Entry.objects.filter(source=SOURCE):
        booked[each.day, each.debit, each.credit] += each.amount
        booked[each.day, each.credit, each.debit] -= each.amount
    return [
        due._replace(amount=rest)
        for due in _due()
        if (rest := due.amount - booked[due.day, due.debit, due.credit])
    ]


@transaction.atomic
def journalise() -> int:
    """The number of entries. A repeat finds nothing new."""
    if not waiting():
        return 0
    vouchers.hold_journal()  # a second run waits here, and then sees what the first has booked
    vouchers.record(found := waiting())
    return len(found)


def _due() -> Iterator[Voucher]:
    """The earliest valuation is an opening balance, and each later one a change."""
    starts_on, before = setup.require().starts_on, None
    for year, conclusion in latest().items():
        day, after = max(year_end(year), starts_on), _amounts(conclusion)
        for role, change in CHANGES.items():
            opening, moved = (0, after[role] - before[role]) if before else (after[role], 0)
            yield Voucher(day, SOURCE, conclusion.pk, Role.OPENING, role, opening)
            yield Voucher(day, SOURCE, conclusion.pk, change, role, moved)
        before = after


def _amounts(conclusion: Conclusion) -> dict[Role, Money]:
    from vorsorge.valuation import provisions, storage  # with numpy

    capital = storage.read(conclusion.figures["capital"], provisions.Capital)
    return {Role.PENSIONER_CAPITAL: capital.pensioners, Role.PROVISIONS: capital.provisions}
