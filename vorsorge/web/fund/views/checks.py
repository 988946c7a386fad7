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
from vorsorge.web.results import follow, shows
from vorsorge.web.staff.pages import posted


@allow(Right.READ_FIGURES)
def comparison(request: HttpRequest) -> HttpResponse:
    form = DayForm(posted(request), initial={"on": timezone.localdate()})
    if form.is_valid():
        with refusals(form):
            return follow(request, checks.compare.start(request.user, form.cleaned_data["on"]))
    return page(request, "comparison", here="comparison", form=form)


@shows(checks.compare)
def _compared(request: HttpRequest, found: checks.Comparison) -> HttpResponse:
    return page(
        request,
        "comparison",
        here="comparison",
        form=DayForm(initial={"on": found.on}),
        found=found,
    )


@allow(Right.READ_MEMBERS)
def verify(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return follow(request, checks.verify.start(request.user))
    return page(request, "verify", here="verify")


@shows(checks.verify)
def _verified(request: HttpRequest, found: checks.Verified) -> HttpResponse:
    return page(request, "verify", here="verify", found=found)


@allow(Right.RUN)
@require_POST
def rebuild(request: HttpRequest) -> HttpResponse:
    return follow(request, checks.rebuild.start(request.user))


@shows(checks.rebuild)
def _rebuilt(request: HttpRequest, found: checks.Verified) -> HttpResponse:
    return page(request, "verify", here="verify", found=found, rebuilt=True)
