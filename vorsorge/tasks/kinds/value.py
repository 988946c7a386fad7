"""The statutory valuation as a run: by command, and by night once its year is ready."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Final

from django.db import transaction
from django.utils import timezone

from vorsorge.accounts import fund
from vorsorge.accounts.models import FUND_STREAM
from vorsorge.accounts.year_end import first_open_year
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money
from vorsorge.tasks import operations, runs, schedule
from vorsorge.tasks.dispatch import Watcher, complete, launch
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.models import Run
from vorsorge.valuation import concluding, ledger, setup, statutory, storage
from vorsorge.valuation.extract import extract
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.totals import Totals

CHUNKS_AT_ONCE: Final = 10
"""A projection costs as much for a thousand members as for many, so a valuation's chunks are
large.
"""


class Valuing(Job[Totals], frozen=True):
    valuation: int
    year: int

    def empty(self) -> Totals:
        return Totals()

    def stored(self) -> Valuation:
        return Valuation.objects.get(pk=self.valuation)

    def _value(self, found: ledger.YearEnd, keep: Span | None = None) -> Result[Totals]:
        valuation = self.stored()
        chunk = extract(found, ledger.rules_at(valuation.rules_version))
        if chunk.failures:
            return Result(Totals(), dict(chunk.failures))
        try:
            totals, arrays = statutory.value(valuation, chunk)
        except Refusal as refusal:  # such as a basis that lacks an age: no one member's fault
            return Result(Totals(), {FUND_STREAM: str(refusal)})
        if keep:
            storage.keep(valuation, keep.first, keep.last, arrays)
        return Result(totals)


class Value(Valuing, frozen=True, tag="value"):
    def __str__(self) -> str:
        return say("Valuation {year}", year=self.year)

    def spans(self, after: int) -> Iterator[Span]:
        small = super().spans(after)
        while joined := list(islice(small, CHUNKS_AT_ONCE)):
            yield Span(joined[0].first, joined[-1].last, sum(each.members for each in joined))

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Totals]:
        return self._value(ledger.read(span.within, self.year), keep=span)

    def conclude(self, total: Result[Totals], actor: str, dry_run: bool) -> Result[Totals]:
        if total.failures:
            return total
        try:
            storage.conclude(self.stored(), concluding.figures(self.stored(), total.report))
        except Refusal as refusal:
            return Result(total.report, {FUND_STREAM: str(refusal)})
        return total


class Repeat(Valuing, frozen=True, tag="value_again"):
    """Works a stored valuation out again, from the events that it read. It stores nothing."""

    def __str__(self) -> str:
        return say("Repeat of valuation {number}", number=self.valuation)

    def spans(self, after: int) -> Iterator[Span]:
        pieces = self.stored().pieces.filter(first__gt=after).order_by("first")
        return map(Span._make, pieces.values_list(*Span._fields))

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Totals]:
        (piece,) = storage.pieces(self.stored(), span[:2])
        return self._value(statutory.read_again(self.stored(), piece["people"]))


def value(year: int | None, assets: Money | None, actor: str, watch: Watcher | None = None) -> Run:
    """By default the last closed year, on its recorded assets."""
    year = year or fund.current().closed_through
    if not year:
        raise Refusal(say("no year is closed yet; `vorsorge close-year YEAR` comes first"))
    operations.finish_recalculations(watch)
    return complete(plan(year, assets, actor), watch)


def repeat(valuation: Valuation, actor: str, watch: Watcher | None = None) -> Run:
    return complete(runs.plan(Repeat(valuation.pk, valuation.year), actor), watch)


@transaction.atomic
def plan(year: int, assets: Money | None, actor: str) -> Run:
    """An interrupted valuation with the same inputs and rules is taken up."""
    prepared = setup.prepare(year, assets, actor)
    for run in runs.unfinished().filter(kind="value", job__year=year):
        begun = Valuation.objects.get(pk=run.job["valuation"])
        if (setup.Setup.of(begun), begun.rules_version) == (prepared, fund.current().version):
            return runs.plan(Value(begun.pk, year), actor)
    return runs.plan(Value(storage.begin(setup.KIND, year, prepared, actor).pk, year), actor)


def waits_for(today: date) -> list[str] | None:
    """What keeps last year from being valued. None if there is nothing to value."""
    year, first = today.year - 1, first_open_year()
    has_begun = first is not None and (first <= year or fund.current().closed_through > 0)
    if not has_begun or storage.concluded(setup.KIND).filter(year=year).exists():
        return None
    return setup.obstacles(year) + schedule.running_corrections()


schedule.WAITING[phrase("The valuation")] = waits_for


@schedule.nightly(5, 15)
def value_old_year() -> str:
    today = timezone.localdate()
    name, obstacles = f"Valuation {today.year - 1}", waits_for(today)
    if obstacles is None:
        return f"{name} has nothing to value"
    if obstacles:
        return schedule.waiting(name, obstacles)
    try:
        launch(plan(today.year - 1, None, schedule.ACTOR))
    except Refusal as refusal:
        return schedule.waiting(name, [str(refusal)])
    return f"{name} has started"
