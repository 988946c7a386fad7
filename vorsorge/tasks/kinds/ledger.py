"""The runs that post what is due: monthly crediting, the year-end and a recalculation."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.db.models import Q, QuerySet

from vorsorge.accounts import fund, rule_changes, year_end
from vorsorge.accounts.crediting import Settled, settle_members
from vorsorge.accounts.domain.settlement import Horizon
from vorsorge.accounts.models import ClosedYear, Head
from vorsorge.accounts.reports import Report
from vorsorge.accounts.store.writer import Writer, writing
from vorsorge.rules.language import say
from vorsorge.tasks.jobs import Job, Result, Span


class Settle(Job[Report], frozen=True):
    def empty(self) -> Report:
        return Report()

    def horizon(self, dry_run: bool) -> Horizon:
        return Horizon()

    def reopens(self) -> int | None:
        return None

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Report]:
        settled = self._settle(span.within, actor, dry_run)
        return Result(Report.of_postings(settled.outcomes.values()), settled.failures)

    def _settle(self, within: Q, actor: str, dry_run: bool, *, keep: bool = True) -> Settled:
        with _writer(actor, dry_run) as writer:
            rules, horizon = fund.current().rules, self.horizon(dry_run)
            return settle_members(
                self.members(within), rules, horizon, writer, self.reopens(), keep=keep
            )


class Credit(Settle, frozen=True, tag="credit"):
    through: date

    def __str__(self) -> str:
        return say("Crediting through {day}", day=self.through)

    def members(self, within: Q) -> QuerySet[Head]:
        return year_end.unclosed(self.through.year).filter(within)

    def horizon(self, dry_run: bool) -> Horizon:
        return Horizon(credited_through=self.through)


class CloseYear(Settle, frozen=True, tag="close_year"):
    year: int

    def __str__(self) -> str:
        return say("Year-end {year}", year=self.year)

    def members(self, within: Q) -> QuerySet[Head]:
        return year_end.unclosed(self.year).filter(within)

    def horizon(self, dry_run: bool) -> Horizon:
        return Horizon(self.year, interim_allowed=dry_run)

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Report]:
        # A real run reports from the stored roll-forwards, at its end.
        settled, report = self._settle(span.within, actor, dry_run, keep=dry_run), Report()
        for outcome in settled.outcomes.values():
            report.add_member(line for line in outcome.lines if line.year == self.year)
        return Result(report, settled.failures)

    def conclude(self, total: Result[Report], actor: str, dry_run: bool) -> Result[Report]:
        failures = total.failures if dry_run else year_end.conclude(self.year, actor)
        total.report.merge(Report.of_closed(ClosedYear.objects.filter(year=self.year)))
        return Result(total.report, failures)


class Recalculate(Settle, frozen=True, tag="recalculate"):
    scope: dict[str, int]
    """The plans to work through again, each from a year on."""
    rules_version: int
    """Tells it from an unfinished run for an earlier change, whose done chunks are out of date."""

    def __str__(self) -> str:
        return say("Recalculation from {year}", year=self.reopens())

    def members(self, within: Q) -> QuerySet[Head]:
        return rule_changes.affected(self.scope, within)

    def reopens(self) -> int:
        return min(self.scope.values())


@contextmanager
def _writer(actor: str, dry_run: bool) -> Iterator[Writer | None]:
    if dry_run:
        yield None
    else:
        with writing(actor) as writer:
            yield writer
