"""Following runs: their progress, whom they failed for, and what they came to."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Final

from django.db.models import Q, Sum
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec import Struct

from vorsorge.accounts.models import FUND_STREAM
from vorsorge.office import access, access_log, errands, paging
from vorsorge.office.access import Identity, User
from vorsorge.office.fund import questions, tariffs, years
from vorsorge.office.fund.tariffs import PointReset
from vorsorge.office.fund.years import YearReport
from vorsorge.office.labels import Label
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.documents import as_stored
from vorsorge.rules.language import retell
from vorsorge.rules.money import plain
from vorsorge.tasks import runs as stored
from vorsorge.tasks.errands import KIND as ERRAND
from vorsorge.tasks.errands import failures_of, progress_of
from vorsorge.tasks.kinds import ias19, reset, value
from vorsorge.tasks.kinds.ledger import CloseYear, Credit, Settle
from vorsorge.tasks.kinds.statements import Counts, Statements
from vorsorge.tasks.models import Chunk, Run
from vorsorge.valuation import concluding, ledger

RIGHT_FOR: Final[Mapping[str, Right]] = {
    **dict.fromkeys(("credit", "close_year", "recalculate", "statements"), Right.RUN),
    **dict.fromkeys(
        ("value", "value_again", "reset_point_value", "ias19", "ias19_again"), Right.VALUE
    ),
}
LABELS: Final[Mapping[str, Label]] = {
    "credit": questions.CREDIT.label,
    "close_year": questions.CLOSE_YEAR.label,
    "recalculate": questions.RECALCULATE.label,
    "statements": questions.STATEMENTS.label,
    "invoices": gettext_lazy("Invoices"),
    "value": questions.VALUE.label,
    "value_again": gettext_lazy("Repeat of a statutory valuation"),
    "reset_point_value": questions.RESET.label,
    "journalise": gettext_lazy("Journalising"),
    "legal_reports": gettext_lazy("Legal reports"),
    "ias19": questions.IAS19.label,
    "ias19_again": gettext_lazy("Repeat of an IAS 19 valuation"),
}
_OF_A_RESET: Final = ("assets", "fluctuation", "equalisation")


class RunState(Struct):
    id: int
    kind: str
    title: str
    """The kind with its year, day or plan, in the user's language."""
    year: int | None
    dry_run: bool
    status: str
    """`running`, `done` or `failed`."""
    done: int
    total: int
    """In people."""
    failure_count: int
    started_by: str
    started_at: datetime
    finished_at: datetime | None
    has_result: bool
    """Whether it yields a report or a file of its own, and the user may read that."""


class Failure(Struct):
    identity: Identity | None
    """None if it is no one member's fault."""
    cause: str


class Outcome(Struct):
    """What a run came to. Each kind has one of these, and a run that is not over has none."""

    year_end: YearReport | None = None
    postings: YearReport | None = None
    """What crediting or a recalculation has posted, without opening and closing balances."""
    statements: Counts | None = None
    reset: PointReset | None = None
    valuation_id: int | None = None
    differences: list[str] | None = None
    """With `valuation_id`: the stored figures that a repeat has not confirmed."""
    previewed: dict[str, str] = {}
    """Of a dry run: what to state to `starting.start` in order to book it."""


def may_start(user: User, kind: str) -> bool:
    return access.may(user, RIGHT_FOR.get(kind, Right.RUN))


def may_resume(user: User, run: Run) -> bool:
    return may_start(user, run.kind) or (run.kind == ERRAND and errands.may_read(user, run))


def listing(
    user: User,
    *,
    kind: str | None = None,
    status: str | None = None,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[RunState]:
    access.require(user, Right.READ_FUND)
    rows = Run.objects.filter(Q(kind=kind) | Q(kind=ERRAND, job__name=kind) if kind else Q())
    rows = rows.filter(Q(status=status) if status else Q())
    page = paging.newest_first(rows.defer("result"), after, size)
    return Page(_states(user, page.items), page.next)


def get(user: User, run_id: int) -> RunState:
    """Members and employers get their own errands only."""
    if not access.may(user, Right.READ_FUND):
        errands.readable(user, run_id)
    return _states(user, [access.one(Run.objects.defer("result"), run_id)])[0]


def result(user: User, run_id: int) -> Outcome:
    access.require(user, Right.READ_FUND)
    run = access.one(Run.objects.all(), run_id)
    if run.status == Run.Status.RUNNING:
        return Outcome()
    outcome = _outcome(run)
    outcome.previewed = _stated(run) if run.dry_run else {}
    return outcome


def _stated(run: Run) -> dict[str, str]:
    match stored.job_of(run):
        case Credit(through):
            return {"through": f"{through:%d.%m.%Y}"}
        case reset.ResetPointValue(asked):
            amounts = {key: plain(getattr(asked, key)) for key in _OF_A_RESET}
            correct = {"correct": "yes"} if asked.corrects else {}
            return {"plan": asked.plan, "year": str(asked.year)} | amounts | correct
    return {"year": str(_year(run))}


def _outcome(run: Run) -> Outcome:
    job, report = stored.job_of(run), stored.result_of(run).report
    match job:
        case CloseYear():
            return Outcome(year_end=years.of_run(run))
        case Settle():
            return Outcome(postings=years.presented(_year(run) or 0, report))
        case Statements():
            return Outcome(statements=report)
        case _ if run.failures:
            return Outcome()
        case reset.ResetPointValue(asked, version):
            rules = ledger.rules_at(version)
            found = tariffs.presented(rules, asked.plan, asked.year, job.outcome(report))
            return Outcome(reset=found)
        case ias19.Reproject():
            differences = ias19.differences(job.stored(), run)
            return Outcome(valuation_id=job.valuation, differences=differences)
        case value.Repeat():
            valuation = job.stored()
            again = as_stored(concluding.figures(valuation, report))
            kept = valuation.conclusion.figures
            differences = sorted(key for key in kept if again[key] != kept[key])
            return Outcome(valuation_id=job.valuation, differences=differences)
        case value.Value():
            return Outcome(valuation_id=job.valuation)
    return Outcome()


def failures(
    user: User, run_id: int, *, after: int | None = None, size: int = paging.SIZE
) -> Page[Failure]:
    """They are known once the run is over."""
    access.require(user, Right.READ_FIGURES)
    run = access.one(Run.objects.defer("result"), run_id)
    found = failures_of(run) if run.kind == ERRAND else run.failures
    causes = sorted((int(key), cause) for key, cause in found.items())
    rest = [each for each in causes if after is None or each[0] > after]
    shown = rest[: paging.bounded(size)]
    # Other runs read events alone, which hold no name. A statement's failure may quote one.
    if run.kind == questions.STATEMENTS.name and not access.may(user, Right.READ_MEMBERS):
        shown = [(key, _("The statement could not be issued.")) for key, _cause in shown]
    if run.kind == ERRAND and not errands.may_read(user, run):
        shown = [
            (key, _("The cause is shown to those who may read the result.")) for key, _c in shown
        ]
    return Page(named(user, shown), shown[-1][0] if len(rest) > len(shown) else None)


def named(user: User, causes: Sequence[tuple[int, str]]) -> list[Failure]:
    """Causes by stream, with each person as the user may know them."""
    ids = {key for key, _cause in causes} - {FUND_STREAM}
    known = {key: Identity(key) for key in ids} | access.identities(user, ids)
    return [Failure(known.get(key), retell(cause)) for key, cause in causes]


def _states(user: User, rows: Sequence[Run]) -> list[RunState]:
    chunks = Chunk.objects.filter(run__in=[run.pk for run in rows]).values_list("run")
    sums = chunks.annotate(ready=Sum("members", filter=Q(done=True), default=0), all=Sum("members"))
    progress = {key: (done, total) for key, done, total in sums}
    progress |= {
        run.pk: progress_of(run.pk) for run in rows if run.kind == ERRAND and not run.finished_at
    }
    names = access_log.user_names(user, (run.actor for run in rows))
    return [
        RunState(
            run.pk,
            run.job["name"] if run.kind == ERRAND else run.kind,
            _title(run),
            _year(run),
            run.dry_run,
            str(run.status),
            *progress.get(run.pk, (0, 0)),
            len(run.failures),
            names[run.actor],
            run.started_at,
            run.finished_at,
            run.kind == ERRAND and errands.may_read(user, run),
        )
        for run in rows
    ]


def _year(run: Run) -> int | None:
    if "through" in run.job:
        return date.fromisoformat(run.job["through"]).year
    if "scope" in run.job:
        return min(run.job["scope"].values(), default=None)
    year: int | None = run.job.get("asked", run.job).get("year")
    return year


def _title(run: Run) -> str:
    if run.kind == ERRAND:
        return str(known.title if (known := errands.of(run)) else run.job["name"])
    if "through" in run.job:
        day = f"{date.fromisoformat(run.job['through']):%d.%m.%Y}"
        return _("Crediting through %(day)s") % {"day": day}
    if "month" in run.job:
        month = f"{date.fromisoformat(run.job['month']):%m.%Y}"
        return _("Pension run %(month)s") % {"month": month}
    if run.job.get("pensions"):
        return _("Pension certificates %(year)s") % {"year": _year(run)}
    if "scope" in run.job:
        return _("Recalculation from %(year)s") % {"year": _year(run)}
    label = _("Buy-in certificates") if run.job.get("certificates") else LABELS.get(run.kind)
    space = ", " if str(label)[-1].isdigit() else " "  # "IAS 19 2025" would read as one number
    title = space.join(str(each) for each in (label or run.kind, _year(run)) if each)
    return f"{title}, {run.job['asked']['plan']}" if "asked" in run.job else title
