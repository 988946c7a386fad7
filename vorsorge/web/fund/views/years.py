"""The reports of closed years, and sharing a surplus."""

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from vorsorge.office import exports
from vorsorge.office.fund import questions, surplus, years
from vorsorge.office.roles import Right
from vorsorge.web import formats
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals
from vorsorge.web.fund import tables
from vorsorge.web.fund.forms import QuestionForm
from vorsorge.web.fund.pages import once, page, readers, step


@readers
def listing(request: HttpRequest) -> HttpResponse:
    return page(request, "years", years=years.listing(request.user))


@readers
def report(request: HttpRequest, year: int) -> HttpResponse:
    found = years.report(request.user, year)
    return page(request, "year", report=found, sections=list(tables.of_year(found)))


@allow(Right.READ_FIGURES)
def workbook(request: HttpRequest, year: int) -> FileResponse:
    export = exports.roll_forward(request.user, year)
    return attachment(export.name, export.content, exports.CONTENT_TYPE)


@allow(Right.BOOK)
def share_surplus(request: HttpRequest) -> HttpResponse:
    form = QuestionForm(questions.SURPLUS, request)
    if step(request) != "back" and form.is_valid():
        with refusals(form):
            if step(request) != "confirm":
                found = surplus.preview(request.user, form.stated)
                return page(request, "surplus", form=form, preview=found)
            amount = once(request, lambda: surplus.share(request.user, form.stated).amount)
            done = _("%(amount)s is credited to the members' accounts.")
            messages.success(request, done % {"amount": formats.chf(amount)})
            return redirect("fund:years")
    return page(request, "surplus", form=form)
