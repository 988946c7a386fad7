"""What the views for the whole fund share."""

from collections.abc import Callable
from typing import Any, Final
from uuid import uuid4

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from vorsorge.office import idempotency
from vorsorge.office.forms import Form
from vorsorge.office.roles import Right
from vorsorge.web import results
from vorsorge.web.access import allow
from vorsorge.web.fund.forms import QuestionForm

readers: Final = allow(Right.READ_FUND, change=())


def page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"fund/{name}.html", context | {"once": uuid4()})


def preview_page(request: HttpRequest, name: str, about: Form, **context: Any) -> HttpResponse:
    """The result of a preview's run, with the entries to confirm at the route of the same name."""
    form = QuestionForm(about, request, results.arguments(request)["stated"])
    form.full_clean()
    return page(request, name, form=form, action=reverse(f"fund:{name}"), **context)


def step(request: HttpRequest) -> str:
    """Of a change: `preview` it, `confirm` it, or go `back` to its form."""
    return request.POST.get("step", "preview")


def once(request: HttpRequest, write: Callable[[], Any]) -> Any:
    """A second click on a form gets the first one's answer, which is a JSON value."""
    sent = {key: each for key, each in request.POST.items() if key != "csrfmiddlewaretoken"}
    key = request.POST.get("once") or str(uuid4())
    return idempotency.once(request.user, key, [request.path, sent], write).answer
