"""Workbooks to download."""

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from vorsorge.accounts import fund
from vorsorge.office import exports
from vorsorge.office.exports import Export
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals
from vorsorge.web.staff.forms import WhenForm, year_field
from vorsorge.web.staff.pages import number, page, readers


@allow(Right.READ_FIGURES)
def choose(request: HttpRequest) -> HttpResponseBase:
    user, wanted, current = request.user, request.GET.get("export"), fund.current()
    when = WhenForm(request.GET if wanted == "figures" else None)
    closed = forms.Form(request.GET if wanted == "roll-forward" else None)
    years = [each for each in current.rules.laws if each <= current.closed_through]
    closed.fields["year"] = year_field(years)
    if when.is_valid():
        on, known_at = when.asked
        with refusals(when):
            return _workbook(exports.figures(user, on or timezone.localdate(), known_at))
    if closed.is_valid():
        with refusals(closed):
            return _workbook(exports.roll_forward(user, closed.cleaned_data["year"]))
    return page(request, "exports", when=when, closed=closed, years=years)


@readers
def contributions(request: HttpRequest, employer_id: int) -> HttpResponseBase:
    year = number(request, "year") or timezone.localdate().year
    return _workbook(exports.contributions(request.user, employer_id, year))


def _workbook(export: Export) -> HttpResponseBase:
    return attachment(export.name, export.content, exports.CONTENT_TYPE)
