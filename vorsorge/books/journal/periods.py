"""Booking periods are months. They close in order, and for good."""

import re
from collections import defaultdict
from datetime import date, datetime
from hashlib import sha256
from typing import Final, NamedTuple, TypeAlias

from django.db.models import Count, Exists, OuterRef, QuerySet, Sum
from msgspec import Struct

from vorsorge.accounts import year_end
from vorsorge.accounts.models import StoredEvent
from vorsorge.accounts.store.writer import writing
from vorsorge.books import profile, setup
from vorsorge.books.journal import journalising, valued, vouchers
from vorsorge.books.journal.models import Closing, Entry
from vorsorge.books.payments import pensions
from vorsorge.rules.calendar import add_months, month_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking
from vorsorge.rules.money import Money

Totals: TypeAlias = dict[str, list[Money]]
"""By account: its debits and its credits."""

COLUMNS: Final = (
    *("id", "period", "day", "source", "source_id", "kind"),
    *("debit", "credit", "amount", "employer", "person"),
)


class Months(NamedTuple):
    """The first days of the first and the last."""

    first: date
    last: date

    @classmethod
    def of(cls, text: str) -> "Months":
        if not (found := re.fullmatch(r"((?:19|20|21)\d\d)(?:-(0?[1-9]|1[0-2]))?", text, re.A)):
            cause = say("{value!r} is neither a month such as 2025-03 nor a year", value=text)
            raise Refusal(cause, field="period")
        year = int(found[1])
        return cls(date(year, int(found[2] or 1), 1), date(year, int(found[2] or 12), 1))

    def __str__(self) -> str:
        return f"{self.last:%Y-%m}" if self.first == self.last else str(self.last.year)

    def entries(self) -> QuerySet[Entry]:
        return Entry.objects.filter(period__range=self)


class Period(Struct):
    month: str
    entries: int
    amount: Money
    """Of all debits, and so of all credits."""
    closed_at: datetime | None


def listing(today: date) -> list[Period]:
    """From the start of the books until today, and any later one that has entries."""
    month, found = setup.require().starts_on, {}
    while month <= today:
        found[month], month = Period(f"{month:%Y-%m}", 0, 0, None), add_months(month, 1)
    for each in Closing.objects.defer("headings"):
        amount = sum(debit for debit, _ in each.totals.values())
        found[each.period] = Period(f"{each.period:%Y-%m}", each.entries, amount, each.closed_at)
    open_entries = Entry.objects.filter(period__gte=vouchers.first_open_period())
    for month, *sums in open_entries.values_list("period").annotate(Count("id"), Sum("amount")):
        found[month] = Period(f"{month:%Y-%m}", sums[0], sums[1], None)
    return [found[month] for month in sorted(found)]


def totals(months: Months) -> Totals:
    """Of closed periods as they were stored, so that the work does not grow with the years."""
    stored = dict(Closing.objects.filter(period__range=months).values_list("period", "totals"))
    found = added_up(months.entries().filter(period__gt=max(stored, default=date.min)))
    for each in stored.values():
        for role, (debit, credit) in each.items():
            before = found.get(role, [0, 0])
            found[role] = [before[0] + debit, before[1] + credit]
    return found


def added_up(entries: QuerySet[Entry]) -> Totals:
    found: defaultdict[str, list[Money]] = defaultdict(lambda: [0, 0])
    for debit, credit, amount in entries.values_list("debit", "credit").annotate(Sum("amount")):
        found[debit][0] += amount
        found[credit][1] += amount
    return dict(found)


def sealed(month: date) -> tuple[Totals, int, str]:
    """A period's totals, the number of its entries, and their digest."""
    entries, digest, count = Entry.objects.filter(period=month), sha256(), 0
    for row in entries.order_by("id").values_list(*COLUMNS).iterator():
        digest.update(("\t".join(map(str, row)) + "\n").encode())
        count += 1
    return added_up(entries), count, digest.hexdigest()


def headings() -> dict[str, list[str]]:
    """In the fund's own language, whoever asks."""
    fund = profile.current()
    with speaking(fund.language if fund else ENGLISH):
        return {role: list(each) for role, each in setup.require().headings().items()}


def obstacles(month: date, today: date) -> list[str]:
    found, last = [], month_end(month)
    if month < (starts_on := setup.require().starts_on):
        return [say("the books start on {day}", day=starts_on)]
    if today <= last:
        return [say("the period lasts until {day}", day=last)]
    year = month.year - (month.month < 12)
    if year >= starts_on.year - 1 and year_end.unclosed(year).exists():
        cause = say("the year-end {year} has yet to credit its interest", year=year)
        found.append(cause)
    events = StoredEvent.objects.filter(
        stream=OuterRef("stream"), version__gt=OuterRef("read"), value_date__lte=last
    )
    if count := journalising.behind().filter(Exists(events)).count():
        found.append(
            say("members with events that are not yet in the journal: {count}", count=count)
        )
    if pensions.awaits_run(vouchers.first_open_period(), month):
        found.append(
            say("pensions are due, and the run of {name} is missing", name=f"{month:%Y-%m}")
        )
    return found


def warnings(month: date) -> list[str]:
    """What does not keep it from closing, since a fund may have its valuations made elsewhere."""
    years = range(vouchers.first_open_period().year, add_months(month, 1).year)
    known = valued.latest() if years else {}
    return [
        say(
            "{year} has no statutory valuation. Once December is closed, its changes in "
            "pensioners' capital and technical provisions can only enter a later year.",
            year=year,
        )
        for year in years
        if year not in known
    ]


def close(month: date, actor: str, *, dry_run: bool = False) -> list[date]:
    """With the open periods before it. Returns those that it has closed."""
    with writing(actor, exclusive=True, dry_run=dry_run) as writer:
        vouchers.hold_journal()
        if Closing.objects.filter(period=month).exists():
            return []
        if causes := obstacles(month, writer.today):
            heading = say("{name} cannot be closed:", name=f"{month:%Y-%m}")
            raise Refusal(f"{heading} {'; '.join(causes)}")
        valued.journalise()
        closed, each, chart = [], vouchers.first_open_period(), headings()
        while each <= month:
            sums, count, digest = sealed(each)
            Closing.objects.create(
                period=each,
                headings=chart,
                totals=sums,
                entries=count,
                digest=digest,
                closed_at=writer.now,
                actor=actor,
            )
            closed.append(each)
            each = add_months(each, 1)
    return closed
