"""The page of an errand: its progress while it lasts, and then its report or its file."""

from collections.abc import Callable
from typing import Any, Final, TypeVar

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from vorsorge.office import background, errands
from vorsorge.office.errands import Errand
from vorsorge.office.fund import runs
from vorsorge.office.roles import Role
from vorsorge.rules.errors import Refusal
from vorsorge.tasks.errands import order_of
from vorsorge.tasks.models import Run
from vorsorge.web.access import allow

R = TypeVar("R")
Presenter = Callable[[HttpRequest, R], HttpResponse]

_PRESENTERS: Final[dict[str, Presenter[Any]]] = {}


def shows(errand: Errand[..., R]) -> Callable[[Presenter[R]], Presenter[R]]:
    """Marks the function that makes a page of an errand's report. A file needs none."""
    return lambda presenter: _PRESENTERS.setdefault(errand.path, presenter)


def arguments(request: HttpRequest) -> dict[str, Any]:
    """For a presenter: what its errand was started with, as JSON values."""
    assert request.resolver_match is not None
    return order_of(
        errands.readable(request.user, request.resolver_match.kwargs["run_id"])
    ).arguments


def follow(request: HttpRequest, run_id: int) -> HttpResponse:
    """For the view that has started an errand. A short one is answered as if it were no run.

    So its refusal is raised here, for the view to show in its form.
    """
    run = background.wait_briefly(run_id)
    if cause := errands.failure_of(run):
        raise Refusal(cause)
    has_file = run.status == Run.Status.DONE and errands.file_name(request.user, run_id)
    return redirect("result_file" if has_file else "result", run_id)


@allow(*Role)
def show(request: HttpRequest, run_id: int) -> HttpResponse:
    """Posting resumes it."""
    run = errands.readable(request.user, run_id)
    if request.method == "POST":
        background.launch(run)
        return redirect("result", run_id)
    context: dict[str, Any] = {"run": runs.get(request.user, run_id)}
    if "HX-Request" in request.headers:
        over = context["run"].finished_at
        return (
            HttpResponseClientRefresh() if over else render(request, "web/progress.html", context)
        )
    if context["run"].finished_at:
        try:
            context["file"] = errands.file_name(request.user, run_id)
            if (errand := errands.of(run)) and errand.path in _PRESENTERS:
                return _PRESENTERS[errand.path](request, errand.report(request.user, run_id))
        except Refusal as refusal:
            context["failure"] = str(refusal)
    return render(request, "web/result.html", context)


@allow(*Role, change=())
def download(request: HttpRequest, run_id: int) -> FileResponse:
    name, file = errands.file(request.user, run_id)
    return FileResponse(file, as_attachment=True, filename=name)
