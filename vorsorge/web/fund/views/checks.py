"""Checks over all members. They take a while in a large fund, so none starts by itself."""

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from vorsorge.office.fund import checks
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.fund.forms import DayForm
from vorsorge.web.fund.pages import page


@allow(Right.READ_FIGURES)
def comparison(request: HttpRequest) -> HttpResponse:
    form, found = DayForm(request.GET or None, initial={"on": timezone.localdate()}), None
    if form.is_valid():
        with refusals(form):
            found = checks.compare(request.user, form.cleaned_data["on"])
    return page(request, "comparison", form=form, found=found)


@allow(Right.READ_MEMBERS)
def verify(request: HttpRequest) -> HttpResponse:
    found = checks.verify(request.user) if request.method == "POST" else None
    return page(request, "verify", found=found)


@allow(Right.RUN)
@require_POST
def rebuild(request: HttpRequest) -> HttpResponse:
    return page(request, "verify", found=checks.rebuild(request.user), rebuilt=True)
