"""Starting runs and following them."""

from datetime import timedelta
from typing import Any, Final
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from vorsorge.office.fund import files, inputs, overview, plans, questions, runs, starting
from vorsorge.office.roles import Right
from vorsorge.office.rules import Consequences
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.fund import tables
from vorsorge.web.fund.forms import QuestionForm, assumptions_field
from vorsorge.web.fund.pages import once, page, preview_page, readers, step
from vorsorge.web.results import follow, shows
from vorsorge.web.staff.pages import number

_BETWEEN_RUNS: Final = timedelta(seconds=10)
"""The list goes on refreshing for this long, since one run may set off the next."""


@readers
def listing(request: HttpRequest) -> HttpResponse:
    found, now = runs.listing(request.user, after=number(request)), timezone.now()
    busy = any(now - (run.finished_at or now) < _BETWEEN_RUNS for run in found.items)
    return page(request, "runs", page=found, busy=busy, kinds=starting.forms(request.user))


@allow(Right.RUN, Right.VALUE)
def start(request: HttpRequest, kind: str) -> HttpResponse:
    form = QuestionForm(starting.form_of(request.user, kind), request, **_usual(request, kind))
    if kind == questions.IAS19.name:
        form.fields["assumptions"] = assumptions_field()
    if form.is_valid():
        with refusals(form):
            file = form.cleaned_data.get("assumptions")
            document = inputs.read_document(request.user, file) if file else None
            return _started(request, form, document)
    return page(request, "start", form=form, kind=kind)


@allow(Right.RUN)
def recalculate(request: HttpRequest) -> HttpResponse:
    form = QuestionForm(questions.RECALCULATE, request, year=overview.closed_through(request.user))
    if step(request) != "back" and form.is_valid():
        with refusals(form):
            if step(request) == "confirm":
                return _started(request, form)
            return follow(request, starting.preview_recalculation.start(request.user, form.stated))
    return page(request, "recalculate", form=form)


@shows(starting.preview_recalculation)
def _previewed(request: HttpRequest, found: Consequences) -> HttpResponse:
    context = {"preview": found, "affected": plans.affected(request.user, found)}
    return preview_page(request, "recalculate", questions.RECALCULATE, **context)


@allow(Right.READ_FUND, change=(Right.RUN, Right.VALUE))
def show(request: HttpRequest, run_id: int) -> HttpResponse:
    """Posting resumes the run. htmx asks for its progress until it is over."""
    if request.method == "POST":
        return redirect("fund:run", starting.resume(request.user, run_id).id)
    run = runs.get(request.user, run_id)
    if run.has_result:
        return redirect("result", run_id)
    if "HX-Request" in request.headers:
        if run.finished_at:
            return HttpResponseClientRefresh()
        return render(request, "web/progress.html", {"run": run})
    outcome = runs.result(request.user, run_id)
    report = outcome.year_end or outcome.postings
    return page(
        request,
        "run",
        run=run,
        outcome=outcome,
        report=report,
        sections=report and list(tables.of_year(report, balances=bool(outcome.year_end))),
        page=runs.failures(request.user, run_id, after=number(request)),
        for_real=urlencode(outcome.previewed | {"dry_run": ""}),
        may_start=runs.may_start(request.user, run.kind),
    )


@allow(Right.READ_MEMBERS)
@require_POST
def statements(request: HttpRequest, run_id: int) -> HttpResponse:
    return follow(request, files.statements.start(request.user, run_id))


def _started(request: HttpRequest, form: QuestionForm, assumptions: Any = None) -> HttpResponse:
    def write() -> list[int]:
        started = starting.start(request.user, form.about.name, form.stated, assumptions)
        return [run.id for run in started]

    first, *others = once(request, write)
    catches_up = form.stated.get("catch_up") and not form.stated.get("dry_run")
    return redirect("fund:runs") if others or catches_up else redirect("fund:run", first)


def _usual(request: HttpRequest, kind: str) -> dict[str, Any]:
    """What cannot be taken back starts as a preview."""
    today, closed = timezone.localdate(), overview.closed_through(request.user)
    if kind == questions.CLOSE_YEAR.name:
        return {"year": closed + 1 if closed else today.year - 1, "dry_run": True}
    through = today.replace(day=1) - ONE_DAY
    return {"year": closed, "through": through, "dry_run": kind == questions.RESET.name}
