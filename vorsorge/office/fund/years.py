"""The reports of closed years: as they stand with all corrections, and as they were issued."""

from datetime import datetime

from django.db.models import QuerySet, Sum
from msgspec import Struct

from vorsorge.accounts import fund, year_end
from vorsorge.accounts.domain.rollforward import RollForward
from vorsorge.accounts.models import ClosedYear
from vorsorge.accounts.reports import Group, Report
from vorsorge.accounts.seals import sealing
from vorsorge.members import employers
from vorsorge.office import access
from vorsorge.office.access import User
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.tasks import runs
from vorsorge.tasks.models import Run


class YearTotal(Struct):
    year: int
    contributions: Money
    interest: Money
    closing: Money
    bvg_closing: Money
    pensions: Money


class EmployerLine(Struct):
    employer_name: str
    members: int
    figures: RollForward


class PlanLines(Struct):
    plan: str
    members: int
    figures: RollForward
    employers: list[EmployerLine]


class Issue(Struct):
    run_id: int
    issued_at: datetime


class YearReport(Struct):
    year: int
    members: int
    """Each person once, though someone with two employers is in two lines."""
    total: RollForward
    plans: list[PlanLines]
    interim_plans: list[str] = []
    """In a preview: those at the interim rate, since the board has not decided."""
    issues: list[Issue] = []
    """The year-ends that have reported this year, the latest first."""
    seal: str | None = None
    """The digest of the ledger when the year was closed, for the auditor to keep."""


def listing(user: User) -> list[YearTotal]:
    """The earliest first."""
    access.require(user, Right.READ_FUND)
    closed = ClosedYear.objects.filter(year__lte=fund.current().closed_through)
    sums = closed.values_list("year").annotate(*map(Sum, YearTotal.__struct_fields__[1:]))
    return [YearTotal(*map(int, row)) for row in sums.order_by("year")]


def report(user: User, year: int) -> YearReport:
    """With all later corrections."""
    access.require(user, Right.READ_FUND)
    current = fund.current()
    if not min(current.rules.laws) <= year <= current.closed_through:
        raise access.Missing
    found = presented(year, Report.of_closed(ClosedYear.objects.filter(year=year)))
    found.issues = [
        Issue(key, at) for key, at in _issues(year).values_list("pk", "finished_at") if at
    ]
    return _sealed(found)


def issued(user: User, year: int, known_at: datetime | None = None) -> YearReport:
    """As it was issued: the latest, or the last by a moment."""
    access.require(user, Right.READ_FUND)
    issues = _issues(year).filter(finished_at__lte=known_at) if known_at else _issues(year)
    if year not in fund.current().rules.laws or (run := issues.first()) is None:
        raise access.Missing
    return of_run(run)


def of_run(run: Run) -> YearReport:
    found = presented(run.job["year"], runs.result_of(run).report)
    if run.dry_run:
        found.interim_plans = year_end.plans_without_rate(found.year)
    elif run.status == Run.Status.DONE and run.finished_at:
        found.issues = [Issue(run.pk, run.finished_at)]
        return _sealed(found)
    return found


def seal_file(user: User, year: int) -> tuple[str, bytes]:
    """Its name and content, which is ids and hashes alone."""
    access.require(user, Right.READ_FUND)
    if (seal := sealing.of_year(year)) is None:
        raise access.Missing
    return seal.file_name, b"".join(sealing.file_of(seal))


def _sealed(found: YearReport) -> YearReport:
    if seal := sealing.of_year(found.year):
        found.seal = seal.digest
    return found


def presented(year: int, found: Report) -> YearReport:
    names, plans = employers.names(), []
    for code, groups in sorted(found.groups.items()):
        whole = sum(groups.values(), Group())
        lines = [
            EmployerLine(names[key], each.members, each.figures) for key, each in groups.items()
        ]
        lines.sort(key=lambda line: line.employer_name.casefold())
        plans.append(PlanLines(code, whole.members, whole.figures, lines))
    return YearReport(year, found.members, found.total, plans)


def _issues(year: int) -> QuerySet[Run]:
    closings = Run.objects.filter(kind="close_year", dry_run=False, status=Run.Status.DONE)
    return closings.filter(job__year=year).order_by("-finished_at")
