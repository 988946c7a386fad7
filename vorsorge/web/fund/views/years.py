"""The reports of closed years, and sharing a surplus."""

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from vorsorge.office import exports
from vorsorge.office.fund import questions, surplus, years
from vorsorge.office.roles import Right
from vorsorge.web import formats
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals
from vorsorge.web.fund import tables
from vorsorge.web.fund.forms import QuestionForm
from vorsorge.web.fund.pages import once, page, preview_page, readers, step
from vorsorge.web.results import follow, shows


@readers
def listing(request: HttpRequest) -> HttpResponse:
    return page(request, "years", years=years.listing(request.user))


@readers
def report(request: HttpRequest, year: int) -> HttpResponse:
    found = years.report(request.user, year)
    return page(request, "year", report=found, sections=list(tables.of_year(found)))


@readers
def seal(request: HttpRequest, year: int) -> FileResponse:
    return attachment(*years.seal_file(request.user, year), "text/plain")


@allow(Right.READ_FIGURES)
@require_POST
def workbook(request: HttpRequest, year: int) -> HttpResponse:
    return follow(request, exports.roll_forward.start(request.user, year))


@allow(Right.BOOK)
def share_surplus(request: HttpRequest) -> HttpResponse:
    form = QuestionForm(questions.SURPLUS, request)
    if step(request) != "back" and form.is_valid():
        with refusals(form):
            if step(request) != "confirm":
                return follow(request, surplus.preview.start(request.user, form.stated))
            run_id = once(request, lambda: surplus.share.start(request.user, form.stated))
            return follow(request, run_id)
    return page(request, "surplus", form=form)


@shows(surplus.preview)
def _previewed(request: HttpRequest, found: surplus.Shared) -> HttpResponse:
    return preview_page(request, "surplus", questions.SURPLUS, preview=found)


@shows(surplus.share)
def _shared(request: HttpRequest, found: surplus.Shared) -> HttpResponse:
    done = _("%(amount)s is credited to the members' accounts.")
    messages.success(request, done % {"amount": formats.chf(found.amount)})
    return redirect("fund:years")
