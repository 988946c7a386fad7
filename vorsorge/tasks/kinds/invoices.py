"""The monthly run that invoices the contributions, once they are credited."""

from datetime import date
from typing import Final

from django.db.models import Q, QuerySet
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts.models import Head
from vorsorge.books import setup
from vorsorge.books.billing import collecting
from vorsorge.rules.calendar import ONE_DAY, month_end
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money
from vorsorge.statements import invoices
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import launch
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.kinds.ledger import Credit
from vorsorge.tasks.models import Run
from vorsorge.tasks.schedule import ACTOR, WAITING, nightly, running_corrections, waiting

_NAME: Final = phrase("Invoices")


class Billed(Struct):
    invoices: int = 0
    amount: Money = 0

    def merge(self, other: "Billed") -> None:
        self.invoices += other.invoices
        self.amount += other.amount


class Invoices(Job[Billed], frozen=True, tag="invoices"):
    """Its chunks collect the postings. The invoices follow at its end, in one transaction."""

    year: int
    month: int

    def __str__(self) -> str:
        return say("Invoices through {day}", day=self.through)

    @property
    def through(self) -> date:
        return month_end(date(self.year, self.month, 1))

    def empty(self) -> Billed:
        return Billed()

    def members(self, within: Q) -> QuerySet[Head]:
        return collecting.behind().filter(within)

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Billed]:
        collecting.collect(list(self.members(span.within).values_list("stream", flat=True)), actor)
        return Result(Billed())

    def conclude(self, total: Result[Billed], actor: str, dry_run: bool) -> Result[Billed]:
        if total.failures:
            return total
        issued = invoices.issue(self.through, timezone.localdate(), actor, dry_run=dry_run)
        return Result(Billed(len(issued), sum(each.amount for each in issued)))


def _last_month(today: date) -> Invoices:
    through = today.replace(day=1) - ONE_DAY
    return Invoices(through.year, through.month)


def waits_for(today: date) -> list[str] | None:
    """None if there is nothing to invoice."""
    job, books = _last_month(today), setup.current()
    done = Run.objects.filter(dry_run=False, status=Run.Status.DONE)
    invoiced = done.filter(kind="invoices", job__year=job.year, job__month=job.month)
    if books is None or job.through < books.starts_on or invoiced.exists():
        return None
    if done.filter(kind="credit", job__through=job.through.isoformat()).exists():
        return running_corrections()
    return [say("{job} has not finished", job=Credit(job.through))]


WAITING[_NAME] = waits_for


@nightly(4, 45)
def invoice_month() -> str:
    today = timezone.localdate()
    job, obstacles = _last_month(today), waits_for(today)
    if obstacles is None:
        return f"{job} has nothing to do"
    if obstacles:
        return waiting(str(job), obstacles)
    launch(runs.plan(job, ACTOR))
    return f"{job} has started"
