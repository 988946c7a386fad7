"""The pension run: what each month entitles to, minus what was made payable for it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import TypeAlias

from django.db import transaction
from django.db.models import Count, Max, Min, OuterRef, Subquery, Sum
from msgspec import Struct

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain import instalments
from vorsorge.accounts.domain.instalments import Benefit, Instalment, Pension
from vorsorge.accounts.models import Head, StoredEvent
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.streams import HeadRow
from vorsorge.books import setup
from vorsorge.books.journal import vouchers
from vorsorge.books.payments import claims, days, entries, payables, share_transfers
from vorsorge.books.payments.models import (
    Arrangement,
    Category,
    Examined,
    Payable,
    PensionRun,
    Reason,
)
from vorsorge.rules.calendar import add_months, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

Key: TypeAlias = tuple[date, Pension]


class Totals(Struct):
    lines: int = 0
    pensions: Money = 0
    """For the month of the run."""
    back_payments: Money = 0
    claims: Money = 0

    def merge(self, other: "Totals") -> None:
        for name in self.__struct_fields__:
            setattr(self, name, getattr(self, name) + getattr(other, name))

    def count(self, line: Payable) -> None:
        self.lines += 1
        if line.reason == Reason.DUE:
            self.pensions += line.amount
        elif line.amount > 0:
            self.back_payments += line.amount
        else:
            self.claims -= line.amount


def last_month() -> date | None:
    """The latest whose run has finished."""
    month: date | None = PensionRun.objects.aggregate(last=Max("month"))["last"]
    return month


def awaits_run(first: date, last: date) -> bool:
    """Whether someone has a pension in one of these months that no run has reached."""
    if (reached := last_month()) and reached >= last:
        return False
    first = max(first, add_months(reached, 1)) if reached else first
    rules, firsts = fund.current().rules, list(days.months(first, last))
    return any(
        each.amount
        for chunk in streams.in_chunks(streams.member_heads())
        if (concerned := sorted(_concerned(chunk)))
        for stream, state in reading.states_on(concerned, first, None).items()
        for each in instalments.by_month(stream, state, rules, firsts)
    )


def check_month(month: date, today: date) -> None:
    starts_on = setup.require().starts_on
    setup.holder()
    if month < starts_on:
        cause = say("the books start on {day}; earlier pensions are not paid here", day=starts_on)
    elif month > add_months(today, 1):
        cause = say("pensions can be paid up to next month")
    elif (last := last_month()) and month < last:
        cause = say(
            "this month's pensions were part of a later run, the last being that of {name}; "
            "what is still open goes into the next file `vorsorge payments send`",
            name=f"{last:%Y-%m}",
        )
    else:
        fund.current().rules.law(month.year)
        return
    raise Refusal(cause, field="month")


@transaction.atomic
def make_payable(ids: Sequence[int], month: date, actor: str) -> tuple[Totals, dict[int, str]]:
    """For a chunk of streams, through this month. Returns the failures too, by stream."""
    settings, rules = setup.require(), fund.current().rules
    heads = _concerned(ids)
    since = _first_months(heads, settings.starts_on)
    due_on = days.pay_day(month, settings.payments.pension_day)
    asked = Arrangement.objects.exclude(share_paid_from=None).order_by("pk")
    paid_from = {each.person: each.share_paid_from for each in asked if each.share_paid_from}
    horizon = month.replace(month=12) if month.month == share_transfers.MONTH else month
    lines, failures = list[Payable](), dict[int, str]()
    for first in sorted(set(since.values())):
        group = [stream for stream, day in since.items() if day == first]
        done, firsts = _done(group, first, month), list(days.months(first, horizon))
        for stream, state in reading.states_on(group, first, None).items():
            monthly = instalments.by_month(stream, state, rules, firsts)
            found = share_transfers.applied(monthly, state, rules, paid_from, settings.starts_on)
            try:
                due = {(each.month, each.pension): each for each in found if each.month <= month}
            except Refusal as refusal:
                failures[stream] = str(refusal)
            else:
                lines += _differences(stream, due, done[stream], month, due_on)
    payables.add(lines, actor)
    vouchers.record(
        entries.made_payable(each, month, entries.EXPENSES[each.kind]) for each in lines
    )
    claims.take_back_waivers(lines, actor)
    Examined.objects.bulk_create(
        [Examined(key, heads[key].version, month) for key in since if key not in failures],
        update_conflicts=True,
        unique_fields=["stream"],
        update_fields=["version", "through"],
    )
    totals = Totals()
    for line in lines:
        totals.count(line)
    return totals, failures


def _concerned(ids: Sequence[int]) -> dict[int, HeadRow]:
    """With those that once were, since a retirement may have been reversed."""
    known = set(Examined.objects.filter(streams.among(ids)).values_list("stream", flat=True))
    heads = streams.heads(Head.objects.filter(streams.among(ids)))
    paid = Payable.objects.filter(stream__in=heads.keys() - known, month__isnull=False)
    known.update(filter(None, paid.values_list("stream", flat=True).distinct()))
    return {
        stream: head
        for stream, head in heads.items()
        if stream in known
        or not head.is_current
        or instalments.may_have_any(streams.state(head, ()))
    }


def _first_months(heads: Mapping[int, HeadRow], starts_on: date) -> dict[int, date]:
    """From when each stream is compared: its open years, and any that a new event is dated into.

    It locks the streams' marks, so a second run waits and then sees this one's lines.
    """
    Examined.objects.bulk_create(map(Examined, heads), ignore_conflicts=True)
    marks = Examined.objects.filter(streams.among(heads)).order_by("stream").select_for_update()
    examined = {each.stream: each for each in marks}
    grown = [key for key, each in examined.items() if 0 < each.version != heads[key].version]
    touched, found = _earliest_news(grown), {}
    for stream, mark in examined.items():
        years = [heads[stream].open_year, touched.get(stream)]
        if mark.through is None:
            found[stream] = starts_on
        elif any(years):
            year = min(add_months(mark.through, 1).year, *filter(None, years))
            found[stream] = max(year_start(year), starts_on)
    return found


def _earliest_news(ids: Collection[int]) -> dict[int, int]:
    mark = Subquery(Examined.objects.filter(stream=OuterRef("stream")).values("version"))
    new = StoredEvent.objects.filter(streams.among(ids), version__gt=mark)
    return {key: day.year for key, day in new.values_list("stream").annotate(Min("value_date"))}


def _done(
    ids: Collection[int], first: date, last: date
) -> Mapping[int, dict[Key, tuple[Money, int]]]:
    """By stream, month and pension: the sum and the number of the lines so far."""
    found: defaultdict[int, dict[Key, tuple[Money, int]]] = defaultdict(dict)
    made = Payable.objects.filter(streams.among(ids), month__range=(first, last))
    grouped = made.values_list("stream", "month", "person", "kind", "child")
    for stream, month, payee, kind, child, total, count in grouped.annotate(
        Sum("amount"), Count("pk")
    ):
        found[stream][month, Pension(payee, Benefit(kind), child or 0)] = int(total), count
    return found


def _differences(
    stream: int,
    due: Mapping[Key, Instalment],
    done: Mapping[Key, tuple[Money, int]],
    run: date,
    due_on: date,
) -> Iterator[Payable]:
    for key in sorted(due.keys() | done.keys()):
        month, pension, yearly, owed = due.get(key, Instalment(*key, 0, 0))
        so_far, count = done.get(key, (0, 0))
        if amount := owed - so_far:
            is_transfer = pension.benefit is Benefit.SHARE_TRANSFER
            yield Payable(
                source="/".join(map(str, ("pension", stream, f"{month:%Y-%m}", *pension))),
                number=count + 1,
                category=Category.CAPITAL if is_transfer else Category.PENSION,
                kind=pension.benefit.value,
                reason=Reason.DUE if month == run and not count else Reason.CORRECTION,
                person=pension.payee,
                stream=stream,
                child=pension.dependant or None,
                month=month,
                yearly=yearly,
                run=run,
                amount=amount,
                due_on=due_on,
            )
