"""Open payables, payment files, withholding tax, and a person's payments."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from vorsorge.books import setup
from vorsorge.books.payments.lists import FileMade
from vorsorge.office import background
from vorsorge.office.books import payment_changes as changes
from vorsorge.office.books import payments
from vorsorge.office.models import Approval
from vorsorge.office.roles import Right
from vorsorge.rules.calendar import year_end, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.tasks.models import Run
from vorsorge.web import results
from vorsorge.web.access import allow
from vorsorge.web.books import payment_forms
from vorsorge.web.books.payment_forms import CancelForm, MonthForm, PeriodForm
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals, sentence
from vorsorge.web.navigation import Entry
from vorsorge.web.portal.common import chosen_year, submitted, years_so_far
from vorsorge.web.staff.pages import bookers, number, posted, readers
from vorsorge.web.staff.views.member import person_of


def _page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"books/payments/{name}.html", {"tab": name, **context})


def _proposed(request: HttpRequest, approval: Approval) -> HttpResponse:
    messages.success(request, _("This now waits for a second person. Nothing is booked yet."))
    return redirect("staff:approval", approval.pk)


@allow(Right.READ_MEMBERS, change=Right.RUN)
def overview(request: HttpRequest) -> HttpResponseBase:
    if setup.current() is None:
        return _page(request, "open")
    month, send = MonthForm(submitted(request, "run")), forms.Form(submitted(request, "send"))
    if month.is_valid():
        with refusals(month):
            return _follow_run(request, month.cleaned_data["month"])
    if send.is_valid():
        with refusals(send):
            return results.follow(request, payments.send.start(request.user))
    found = payments.overview(request.user, after=number(request))
    month.initial["month"] = f"{found.next_month:%m.%Y}"
    return _page(request, "open", overview=found, page=found.page, month=month, send=send)


def _follow_run(request: HttpRequest, month: str) -> HttpResponse:
    run = background.wait_briefly(payments.start_run(request.user, month))
    if run.status != Run.Status.DONE:
        return redirect("fund:run", run.pk)
    messages.success(request, _("The pension run is done."))
    return redirect("books:payment_files")


@results.shows(payments.send)
def _sent(request: HttpRequest, made: FileMade) -> HttpResponse:
    return redirect("books:payment_file", made.id)


@allow(Right.READ_MEMBERS)
def files(request: HttpRequest) -> HttpResponse:
    return _page(request, "files", page=payments.files(request.user, after=number(request)))


@readers
def one_file(request: HttpRequest, file_id: int) -> HttpResponse:
    found = payments.file(request.user, file_id)
    page = payments.in_file(request.user, file_id, after=number(request))
    form = CancelForm(page.items, posted(request))
    if form.is_valid():
        with refusals(form):
            asked = form.cleaned_data["payment"], form.cleaned_data["reason"]
            return _proposed(request, changes.propose_cancelling(request.user, file_id, *asked))
    return _page(request, "file", file=found, page=page, form=form)


@allow(Right.READ_MEMBERS, change=())
def download(request: HttpRequest, file_id: int) -> FileResponse:
    return attachment(*payments.download(request.user, file_id), "application/xml")


@allow(Right.READ_MEMBERS)
def withheld(request: HttpRequest) -> HttpResponseBase:
    year = timezone.localdate().year
    usual = {"first": f"{year_start(year):%d.%m.%Y}", "last": f"{year_end(year):%d.%m.%Y}"}
    form, context = PeriodForm(request.GET if "first" in request.GET else usual), {}
    if form.is_valid():
        period = form.cleaned_data["first"], form.cleaned_data["last"]
        with refusals(form):
            if request.method == "POST":
                run_id = payments.export_withheld.start(request.user, *period)
                return results.follow(request, run_id)
            page, total = payments.withheld(request.user, *period, after=number(request))
            context = {"page": page, "total": total}
    return _page(request, "withheld", form=form, **context)


@bookers
def creditor(request: HttpRequest, payable_id: int) -> HttpResponse:
    item = payments.open_item(request.user, payable_id)
    form = payment_forms.for_creditor(item, posted(request))
    if form.is_valid():
        with refusals(form):
            approval = changes.propose_creditor(request.user, payable_id, form.cleaned_data)
            return _proposed(request, approval)
    return _page(request, "creditor", item=item, form=form)


@bookers
@require_POST
def release(request: HttpRequest, payment_id: int) -> HttpResponse:
    try:
        return _proposed(request, changes.propose_release(request.user, payment_id))
    except Refusal as refusal:
        messages.info(request, sentence(refusal))
    return redirect("books:payments")


@readers
def of_person(request: HttpRequest, person_id: int) -> HttpResponse:
    user, items = request.user, payments.open_for(request.user, person_id)
    tax = payment_forms.for_rates(submitted(request, "tax"))
    claim = payment_forms.for_claims(items, submitted(request, "claim"))
    terms = payment_forms.for_arrangement(submitted(request, "arrange"))
    for form, propose in (
        (tax, changes.propose_rates),
        (claim, changes.propose_settlement),
        (terms, changes.propose_arrangement),
    ):
        if form and form.is_valid():
            with refusals(form):
                return _proposed(request, propose(user, person_id, form.cleaned_data))
    year = chosen_year(request, years := years_so_far())
    return _page(
        request,
        "person",
        person=person_of(person_id),
        items=items,
        payments=payments.to_person(user, person_id, year),
        rates=payments.rates(user, person_id),
        years=years,
        year=year,
        tax=tax,
        claim=claim,
        terms=terms,
        arranged=payments.arrangement(user, person_id),
    )


ENTRIES = (Entry(_("Payments"), "books:payments", _("Money")),)
urlpatterns = [
    path("", overview, name="payments"),
    path("files/", files, name="payment_files"),
    path("files/<int:file_id>/", one_file, name="payment_file"),
    path("files/<int:file_id>/download/", download, name="payment_download"),
    path("withholding-tax/", withheld, name="withheld"),
    path("payables/<int:payable_id>/", creditor, name="creditor"),
    path("returns/<int:payment_id>/", release, name="release_payment"),
    path("members/<int:person_id>/", of_person, name="payments_to"),
]
