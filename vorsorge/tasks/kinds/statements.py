"""The run that issues a year's annual statements, or its tax certificates."""

from collections.abc import Iterator
from typing import Final

from django.db.models import Q
from msgspec import Struct

from vorsorge.members.models import Person
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.statements import issuing
from vorsorge.statements.data import Kind
from vorsorge.tasks import runs
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.models import Run

CHUNK_SIZE: Final = 200
"""Fewer than in other runs, since on SQLite every other writer waits for a chunk."""


class Counts(Struct):
    issued: int = 0
    corrected: int = 0
    unchanged: int = 0

    def merge(self, other: "Counts") -> None:
        self.issued += other.issued
        self.corrected += other.corrected
        self.unchanged += other.unchanged


class Statements(Job[Counts], frozen=True, tag="statements"):
    year: int
    certificates: bool = False
    language: str | None = None
    refresh: bool = False
    pensions: bool = False

    def __str__(self) -> str:
        if self.pensions:
            return say("Pension certificates {year}", year=self.year)
        if self.certificates:
            return say("Buy-in certificates {year}", year=self.year)
        return say("Statements {year}", year=self.year)

    @property
    def order(self) -> issuing.Order:
        kind = Kind.BUY_IN if self.certificates else Kind.ANNUAL
        kind = Kind.PENSIONS if self.pensions else kind
        return issuing.Order(kind, year_end(self.year), self.language, self.refresh)

    def empty(self) -> Counts:
        return Counts()

    def spans(self, after: int) -> Iterator[Span]:
        """Of people, since a widow's pension is in the stream of her late husband."""
        everyone = Person.objects.order_by("pk").values_list("pk", flat=True)
        while ids := list(everyone.filter(pk__gt=after)[:CHUNK_SIZE]):
            yield Span(ids[0], after := ids[-1], len(ids))

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Counts]:
        among = Q(pk__range=(span.first, span.last))
        done = issuing.issue_all(among, self.order, actor, dry_run=dry_run)
        corrected = sum(each.edition > 1 for each in done.new)
        counts = Counts(len(done.new) - corrected, corrected, len(done.unchanged))
        return Result(counts, done.failures)


def plan(job: Statements, actor: str) -> Run:
    """Then `dispatch.launch` starts it, or `dispatch.complete` waits for it."""
    if job.pensions and job.certificates:
        raise Refusal(say("choose one kind of certificate"), field="pensions")
    issuing.check(job.order)
    if correcting := runs.unfinished_recalculations().first():
        raise Refusal(
            say(
                "{job} has not finished; `vorsorge resume` finishes it", job=runs.job_of(correcting)
            )
        )
    return runs.plan(job, actor)
