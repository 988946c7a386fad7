"""Derives the journal from the events again, and compares."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from django.db.models import Exists, F, Max, OuterRef, Sum

from vorsorge.books import setup
from vorsorge.books.journal import journalising, periods, reconciling
from vorsorge.books.journal.models import Batch, Closing, Entry, Reading
from vorsorge.books.journal.rules import Key
from vorsorge.rules.language import say
from vorsorge.rules.money import swiss


def check() -> Iterator[str]:
    settings = setup.require()
    yield from _batches(settings.starts_on)
    yield from _closings()
    for each in reconciling.now():
        if each.difference:
            yield say(
                "the account {name} differs from the members' balances by {amount}",
                name=settings.headings()[each.account].number,
                amount=swiss(each.difference),
            )


def _batches(starts_on: date) -> Iterator[str]:
    derived = Entry.objects.filter(source=journalising.SOURCE)
    for batch in list(Batch.objects.order_by("pk").values_list("pk", flat=True)):
        booked: Counter[Key] = Counter()
        for entry in derived.filter(source_id=batch):
            booked[journalising.key_of(entry)] += entry.amount
        if dict(booked) != journalising.summed(journalising.items_of(batch, starts_on)):
            yield say("the entries of batch {number} differ from its events", number=batch)
    if stray := derived.filter(~Exists(Batch.objects.filter(pk=OuterRef("source_id")))).first():
        yield say("entry {number} has no events behind it", number=stray.pk)

    read = Reading.objects.values("stream").annotate(
        events=Sum(F("through") - F("after")), last=Max("through")
    )
    if count := read.exclude(events=F("last")).count():
        yield say("members whose events were skipped or journalised twice: {count}", count=count)


def _closings() -> Iterator[str]:
    for each in Closing.objects.order_by("period"):
        if periods.sealed(each.period) != (each.totals, each.entries, each.digest):
            yield say("the closed period {name} has been changed", name=f"{each.period:%Y-%m}")
