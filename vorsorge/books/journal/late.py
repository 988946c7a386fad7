"""Benefits that are booked into the time before the books, which staff must settle by hand."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Final

from django.db.models import Sum

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Cause, Posted
from vorsorge.accounts.models import StoredEvent
from vorsorge.accounts.store import codec, streams
from vorsorge.books import setup
from vorsorge.books.journal import rules, vouchers
from vorsorge.books.journal.models import Entry, Late
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money, swiss

What = Late.What

_PAID_OUT: Final = (Kind.PAYOUT, Kind.HOME_WITHDRAWAL, Kind.DIVORCE_OUT)
_TEXTS: Final[Mapping[str, str]] = {
    What.PAYOUTS: phrase("payouts before {day} have changed by {amount}, which is not paid here"),
    What.PENSIONS: phrase(
        "pensions before {day} have changed by {amount} a year; those months are not paid here"
    ),
}


def note(stretches: Mapping[int, tuple[int, int]], starts_on: date, today: date) -> None:
    """Of the events that are being journalised. Until the first invoice or run, all is history."""
    used = Entry.objects.filter(source__in=("invoice", "payable", "payment")).order_by("pk")
    if (since := used.values_list("recorded_at", flat=True).first()) is None:
        return
    rows = StoredEvent.objects.filter(
        streams.among(stretches),
        type=codec.type_of(Posted),
        value_date__lt=starts_on,
        recorded_at__gt=since,
    ).values_list("stream", "version", "type", "schema_version", "payload")
    found: Counter[tuple[int, str]] = Counter()
    for stream, version, type_, schema_version, payload in rows:
        after, through = stretches[stream]
        if after < version <= through:
            posted = codec.decode(type_, schema_version, payload)
            assert isinstance(posted, Posted)
            found.update({(stream, what): amount for what, amount in _changes(posted).items()})
    Late.objects.bulk_create(
        Late(stream=stream, what=what, amount=amount, noted_on=today)
        for (stream, what), amount in found.items()
        if amount
    )


def standing() -> Iterator[tuple[int, str]]:
    """By member, until the period in which it was noted is closed."""
    rows = Late.objects.filter(noted_on__gte=vouchers.first_open_period())
    sums = rows.values_list("stream", "what").annotate(Sum("amount")).order_by("stream", "what")
    starts_on = setup.require().starts_on
    for stream, what, amount in sums:
        if amount:
            yield stream, say(_TEXTS[what], day=starts_on, amount=swiss(int(amount)))


def _changes(posted: Posted) -> Mapping[str, Money]:
    """Without the runs that finish the old system's last year."""
    found: Counter[str] = Counter()
    if posted.cause in (Cause.CREDIT, Cause.YEAR_END):
        return found
    for account, amounts in posted.amounts.items():
        for kind, amount in amounts.items():
            if account in rules.BALANCES and kind in _PAID_OUT:
                found[What.PAYOUTS] -= amount
            elif account in (Account.PENSION, Account.PENSION_CUT):
                found[What.PENSIONS] += amount if account is Account.PENSION else -amount
    return found
