"""Stored valuations of both kinds, point values, and what they all rest on."""

from itertools import groupby
from operator import attrgetter

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from vorsorge.office.access import Missing
from vorsorge.office.fund import files, ias19, inputs, questions, starting, tariffs, valuations
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals
from vorsorge.web.fund import charts, tables
from vorsorge.web.fund.forms import PersonForm, QuestionForm
from vorsorge.web.fund.pages import page, readers
from vorsorge.web.results import follow


@readers
def listing(request: HttpRequest) -> HttpResponse:
    found = valuations.listing(request.user)
    latest = [each for each in found if not each.superseded]
    drawn = charts.coverage(latest), charts.capital(latest)
    return page(request, "valuations", valuations=found, charts=drawn)


@readers
def show(request: HttpRequest, valuation_id: int) -> HttpResponse:
    found = valuations.get(request.user, valuation_id)
    drawn = charts.capital_by_age(found), charts.payments(found.summary.year, found.cash_flows)
    return page(request, "valuation", found=found, valuation=found.summary, charts=drawn)


@readers
def pdf(request: HttpRequest, valuation_id: int) -> FileResponse:
    export = files.pdf(request.user, valuation_id)
    return attachment(export.name, export.content, "application/pdf")


@allow(Right.READ_FIGURES)
@require_POST
def workbook(request: HttpRequest, valuation_id: int) -> HttpResponse:
    return follow(request, files.workbook.start(request.user, valuation_id))


@allow(Right.VALUE)
@require_POST
def repeat(request: HttpRequest, valuation_id: int) -> HttpResponse:
    return redirect("fund:run", starting.repeat(request.user, valuation_id).id)


@readers
def ias19_listing(request: HttpRequest) -> HttpResponse:
    found = ias19.listing(request.user)
    return page(request, "ias19_list", valuations=found, charts=[charts.obligation(found)])


@readers
def ias19_note(request: HttpRequest, valuation_id: int) -> HttpResponse:
    found = ias19.get(request.user, valuation_id)
    drawn = [charts.payments(found.summary.year, found.cash_flows)]
    return page(request, "ias19", found=found, valuation=found.summary, charts=drawn)


@allow(Right.READ_FIGURES)
def projection(request: HttpRequest, valuation_id: int) -> HttpResponse:
    valuation = ias19.get(request.user, valuation_id).summary
    form, found = PersonForm(request.GET or None), None
    if form.is_valid():
        try:
            with refusals(form):
                found = ias19.projection(request.user, valuation_id, form.cleaned_data["person"])
        except Missing as missing:
            form.add_error("person", str(missing))
    sections = [half for each in found.sections for half in tables.halves(each)] if found else []
    return page(
        request, "projection", valuation=valuation, form=form, found=found, sections=sections
    )


@readers
def point_values(request: HttpRequest) -> HttpResponse:
    by_plan = [
        list(each) for _plan, each in groupby(tariffs.resets(request.user), attrgetter("plan"))
    ]
    return page(request, "points", plans=[(each, charts.point_values(each)) for each in by_plan])


@allow(Right.READ_FUND, change=Right.VALUE)
def assets(request: HttpRequest) -> HttpResponse:
    form = QuestionForm(questions.ASSETS, request, year=timezone.localdate().year - 1)
    if form.is_valid():
        with refusals(form):
            is_new = inputs.record_assets(request.user, form.stated)
            messages.success(request, _("Recorded.") if is_new else _("This is recorded already."))
            return redirect("fund:assets")
    return page(request, "assets", form=form, records=inputs.assets(request.user))


@readers
def assumptions(request: HttpRequest) -> HttpResponse:
    found = inputs.assumptions(request.user)
    return page(request, "assumptions", assumptions=found, bases=inputs.bases(request.user))


@readers
def template(request: HttpRequest, kind: str) -> FileResponse:
    text = inputs.template(request.user, kind)
    return attachment(f"{kind}.toml", text.encode(), "application/toml")
