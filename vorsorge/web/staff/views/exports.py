"""Workbooks to download."""

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.views.decorators.http import require_POST

from vorsorge.accounts import fund
from vorsorge.office import exports
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.results import follow
from vorsorge.web.staff.forms import WhenForm, year_field
from vorsorge.web.staff.pages import number, page


@allow(Right.READ_FIGURES)
def choose(request: HttpRequest) -> HttpResponseBase:
    user, wanted, current = request.user, request.POST.get("export"), fund.current()
    when = WhenForm(request.POST if wanted == "figures" else None)
    closed = forms.Form(request.POST if wanted == "roll-forward" else None)
    years = [each for each in current.rules.laws if each <= current.closed_through]
    closed.fields["year"] = year_field(years)
    if when.is_valid():
        on, known_at = when.asked
        with refusals(when):
            return follow(
                request, exports.figures.start(user, on or timezone.localdate(), known_at)
            )
    if closed.is_valid():
        with refusals(closed):
            return follow(request, exports.roll_forward.start(user, closed.cleaned_data["year"]))
    return page(request, "exports", when=when, closed=closed, years=years)


@allow(Right.READ_MEMBERS)
@require_POST
def contributions(request: HttpRequest, employer_id: int) -> HttpResponseBase:
    year = number(request, "year") or timezone.localdate().year
    return follow(request, exports.contributions.start(request.user, employer_id, year))
