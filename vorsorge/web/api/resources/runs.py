from typing import Any, Literal

from msgspec import Struct

from vorsorge.office import errands
from vorsorge.office.access import User
from vorsorge.office.fund import files, questions, runs, starting
from vorsorge.office.fund.runs import RunState
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right, Role
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import OfYear, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import AnyFile, File
from vorsorge.web.api.resources.consequences import Consequences
from vorsorge.web.api.resources.transactions import typed

api = Router("Runs")

_PLAIN = (
    questions.CREDIT,
    questions.CLOSE_YEAR,
    questions.RECALCULATE,
    questions.STATEMENTS,
    questions.VALUE,
    questions.RESET,
)
NewRun = inputs.one_of("Run", _PLAIN) | inputs.of_fields(
    "Ias19Run",
    questions.IAS19.fields,
    ("assumptions", dict[str, Any] | None, None),
    tag=questions.IAS19.name,
    doc="`assumptions` has the keys of the TOML file. By default they are those recorded.",
)


class Started(Struct):
    run_id: int
    """Of the first of `runs`."""
    runs: list[RunState]
    """One, but for an IAS 19 valuation of each employer."""

    @classmethod
    def of(cls, *started: RunState) -> "Started":
        return cls(started[0].id, list(started))

    @classmethod
    def by(cls, user: User, run_id: int) -> "Started":
        return cls.of(runs.get(user, run_id))


class Runs(Paged, kw_only=True):
    type: str | None = None
    status: Literal["running", "done", "failed"] | None = None


@api.get("runs/", Right.READ_FUND)
def list_runs(user: User, query: Runs) -> Page[RunState]:
    """The newest comes first."""
    return runs.listing(user, kind=query.type, status=query.status, **query.page)


@api.start("runs/", Right.RUN, Right.VALUE)
def start_run(user: User, body: NewRun) -> Started:  # type: ignore[valid-type]
    """Actuaries and administrators start valuations and resets, and the others all the rest.

    A year-end that catches up answers with its first year's run. Each later year gets its own.
    """
    kind, stated = typed(body)
    assumptions = stated.pop("assumptions", None)
    return Started.of(*starting.start(user, kind, stated, assumptions))


@api.start("runs/recalculation-preview/", Right.RUN)
def preview_recalculation(user: User, body: OfYear) -> Started:
    """Whose closed years today's rules would change, from this year on."""
    return Started.by(user, starting.preview_recalculation.start(user, body.stated()))


@api.get("runs/recalculation-preview/<int:run_id>/", Right.RUN)
def get_recalculation_preview(user: User, run_id: int) -> Consequences:
    return Consequences.of(starting.preview_recalculation.report(user, run_id))


@api.get("runs/<int:run_id>/", *Role)
def get_run(user: User, run_id: int) -> RunState:
    """Members and employers get only those that they have started."""
    return runs.get(user, run_id)


@api.get("runs/<int:run_id>/file/", *Role)
def download_run_file(user: User, run_id: int) -> AnyFile:
    """Of an export that is over. It is kept for 7 days."""
    return File(*errands.file(user, run_id))


@api.get("runs/<int:run_id>/result/", Right.READ_FUND)
def get_run_result(user: User, run_id: int) -> runs.Outcome:
    return runs.result(user, run_id)


@api.get("runs/<int:run_id>/failures/", Right.READ_FIGURES)
def list_run_failures(user: User, run_id: int, query: Paged) -> Page[runs.Failure]:
    """They are known once the run is over."""
    return runs.failures(user, run_id, **query.page)


@api.start("runs/<int:run_id>/statements/", Right.READ_MEMBERS)
def export_statements(user: User, run_id: int) -> Started:
    """Of a run of the type `statements` that is over. The new run's file is a zip of the PDFs."""
    return Started.by(user, files.statements.start(user, run_id))


@api.start("runs/<int:run_id>/resume/", Right.RUN, Right.VALUE)
def resume_run(user: User, run_id: int) -> Started:
    """For one that was interrupted. For one that is at work or over, nothing changes."""
    return Started.of(starting.resume(user, run_id))
