"""The runs that journalise the ledger's new events, and that gather a year's legal reports."""

from django.db.models import Q, QuerySet
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.accounts.models import Head
from vorsorge.books import setup
from vorsorge.books.journal import journalising, valued
from vorsorge.books.reports import notices, yearly
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import launch
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.models import Run
from vorsorge.tasks.schedule import ACTOR, nightly, waiting


class Journalised(Struct):
    members: int = 0
    entries: int = 0

    def merge(self, other: "Journalised") -> None:
        self.members += other.members
        self.entries += other.entries


class Journalise(Job[Journalised], frozen=True, tag="journalise"):
    def __str__(self) -> str:
        return say("Journalising")

    def empty(self) -> Journalised:
        return Journalised()

    def members(self, within: Q) -> QuerySet[Head]:
        return journalising.behind(within)

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Journalised]:
        done = journalising.journalise(span.within, actor)
        notices.follow(done.vouchers)
        return Result(Journalised(done.members, len(done.vouchers)))

    def conclude(
        self, total: Result[Journalised], actor: str, dry_run: bool
    ) -> Result[Journalised]:
        total.report.entries += valued.journalise()
        return total


class LegalReports(Job[yearly.Sums], frozen=True, tag="legal_reports"):
    year: int
    closed: bool
    """Whether the ledger's year was closed, so that the board's interest is in the figures."""

    def __str__(self) -> str:
        return say("Legal reports {year}", year=self.year)

    def empty(self) -> yearly.Sums:
        return yearly.Sums()

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[yearly.Sums]:
        return Result(yearly.gather(self.year, span.within))


def plan_journalising(actor: str) -> Run:
    setup.require()
    return runs.plan(Journalise(), actor)


def plan_reports(year: int, actor: str) -> Run:
    yearly.check(year)
    return runs.plan(LegalReports(year, year <= fund.current().closed_through), actor)


def reports_of(year: int) -> QuerySet[Run]:
    """The finished runs, the latest last."""
    return Run.objects.filter(
        kind="legal_reports", status=Run.Status.DONE, job__year=year
    ).order_by("pk")


def bases_of(run: Run) -> yearly.GuaranteeBases:
    found = yearly.bases(run.job["year"], runs.result_of(run).report)
    if not run.job["closed"]:
        found.notes.append(say("The year was still open, so its interest may be provisional."))
    return found


@nightly(5, 45)
def journalise() -> str:
    if setup.current() is None or not (journalising.behind().exists() or valued.waiting()):
        return "There is nothing to journalise"
    launch(plan_journalising(ACTOR))
    return f"{Journalise()} has started"


@nightly(5, 55)
def gather_legal_reports() -> str:
    """Once for the January list, and once more when the year is closed."""
    year = timezone.localdate().year - 1
    job = LegalReports(year, year <= fund.current().closed_through)
    if setup.current() is None or reports_of(year).filter(job__closed=job.closed).exists():
        return f"{job} are not due"
    try:
        launch(plan_reports(year, ACTOR))
    except Refusal as refusal:
        return waiting(str(job), [str(refusal)])
    return f"{job} have started"
