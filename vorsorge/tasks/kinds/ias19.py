"""The IAS 19 valuation as a run, and the services that start it."""

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.db.models import Q, QuerySet

from vorsorge.accounts import fund
from vorsorge.accounts.models import FUND_STREAM, ClosedYear, Head, Placement
from vorsorge.rules.documents import Stated, as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.tasks import operations, runs
from vorsorge.tasks.dispatch import Watcher, complete
from vorsorge.tasks.jobs import Result, Span
from vorsorge.tasks.kinds.value import Repeat, Value
from vorsorge.tasks.models import Run
from vorsorge.valuation import ledger, statutory, storage
from vorsorge.valuation.extract import extract
from vorsorge.valuation.ias19 import cash, concluding, measuring, setup
from vorsorge.valuation.ias19.funding import Funding
from vorsorge.valuation.ias19.scenarios import Cases
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.totals import Totals


class Project(Value, frozen=True, tag="ias19"):
    employer: int

    def __str__(self) -> str:
        return f"IAS 19 valuation {self.year}"

    def members(self, within: Q) -> QuerySet[Head]:
        return super().members(self._whose(within))

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Totals]:
        return _measure(self.stored(), ledger.read(self._whose(span.within), self.year), span)

    def conclude(self, total: Result[Totals], actor: str, dry_run: bool) -> Result[Totals]:
        try:
            if not total.failures:
                storage.conclude(self.stored(), concluding.figures(self.stored(), total.report))
        except Refusal as refusal:
            total.failures[FUND_STREAM] = str(refusal)
        return total

    def _whose(self, within: Q) -> Q:
        if self.employer == setup.ALL:
            return within
        placed = Placement.objects.filter(within, employer=self.employer)
        return within & Q(stream__in=placed.values("stream"))


class Reproject(Repeat, frozen=True, tag="ias19_again"):
    def __str__(self) -> str:
        return f"Repeat of IAS 19 valuation {self.valuation}"

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Totals]:
        (piece,) = storage.pieces(self.stored(), span[:2])
        found = statutory.read_again(self.stored(), piece["people"])
        return _measure(self.stored(), found, span, dict(piece["cash"].tolist()))


def _measure(
    valuation: Valuation, found: ledger.YearEnd, span: Span, kept: Mapping[str, float] | None = None
) -> Result[Totals]:
    """A repeat has the year's cash that was `kept`, and stores nothing."""
    cases, chunk = Cases(valuation), extract(found, ledger.rules_at(valuation.rules_version))
    if chunk.failures:
        return Result(Totals(), dict(chunk.failures))
    moved = kept or {}
    if kept is None and cases.previous:
        moved = cash.moved(chunk, span.within, cases.setup.employer)
    try:
        totals, arrays = measuring.measure(cases, chunk, moved)
    except Refusal as refusal:
        return Result(Totals(), {FUND_STREAM: str(refusal)})
    if kept is None:
        storage.keep(valuation, span.first, span.last, arrays)
    return Result(totals)


def value(
    year: int | None,
    actor: str,
    employers: Sequence[int] = (setup.ALL,),
    assumptions: Stated | None = None,
    *,
    trial: bool = False,
    watch: Watcher | None = None,
) -> list[Run]:
    """Plan the valuations, and wait for their end."""
    operations.finish_recalculations(watch)
    return [complete(run, watch) for run in plan(year, actor, employers, assumptions, trial=trial)]


@transaction.atomic
def plan(
    year: int | None,
    actor: str,
    employers: Sequence[int] = (setup.ALL,),
    assumptions: Stated | None = None,
    *,
    trial: bool = False,
) -> list[Run]:
    """A run for each reporting entity, to `launch`. By default for the last closed year.

    The `assumptions` are stored too, unless it is a trial: as the employer's own if there is just
    one, else as the fund's.
    """
    year = year or fund.current().closed_through
    if not year:
        raise Refusal(say("no year is closed yet; `vorsorge close-year YEAR` comes first"))
    owner = employers[0] if len(employers) == 1 else setup.ALL
    given = None if assumptions is None else setup.given(assumptions, year, owner)
    funding, kind = Funding(year), setup.TRIAL if trial else setup.KIND
    prepared = [setup.prepare(funding, each, actor, given) for each in employers]
    if assumptions is not None and not trial:
        setup.record_assumptions(assumptions, year, actor, owner)
    return [
        runs.plan(Project(_begun(kind, year, each, actor).pk, year, each.employer), actor)
        for each in prepared
    ]


def _begun(kind: str, year: int, prepared: setup.Setup, actor: str) -> Valuation:
    """An interrupted valuation with the same inputs and rules is taken up."""
    waiting = runs.unfinished().filter(kind="ias19", job__year=year).values_list("job", flat=True)
    same = Valuation.objects.filter(kind=kind, rules_version=fund.current().version)
    for each in same.filter(pk__in=[job["valuation"] for job in waiting]):
        if setup.Setup.of(each) == prepared:
            return each
    return storage.begin(kind, year, prepared, actor)


def employers_in(year: int | None) -> list[int]:
    """Those with figures for a year, by default the last closed one."""
    lines = _lines(year or fund.current().closed_through)
    return sorted(lines.values_list("employer", flat=True).distinct())


def _lines(year: int) -> QuerySet[ClosedYear]:
    return ClosedYear.objects.filter(year__in=(year - 1, year))


def valuation_of(run: Run) -> Valuation:
    return Valuation.objects.get(pk=run.job["valuation"])


def repeat(valuation: Valuation, actor: str, watch: Watcher | None = None) -> Run:
    return complete(runs.plan(Reproject(valuation.pk, valuation.year), actor), watch)


def differences(valuation: Valuation, repeated: Run) -> list[str]:
    """The stored figures that a finished repeat has not confirmed."""
    again = as_stored(concluding.figures(valuation, runs.result_of(repeated).report))
    return sorted(key for key, kept in valuation.conclusion.figures.items() if again[key] != kept)
