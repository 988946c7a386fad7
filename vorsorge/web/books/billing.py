"""Invoices for staff and for their recipients, and the details by which an employer is billed."""

from typing import Any, Final

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from vorsorge.books import setup
from vorsorge.members import employer_details
from vorsorge.office import access, exports
from vorsorge.office.access import Topic
from vorsorge.office.books import billing, refunds
from vorsorge.office.books.billing import InvoiceRun, InvoiceSummary
from vorsorge.office.books.payment_changes import CREDITOR_FIELDS
from vorsorge.office.roles import Right
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.statements.deductions import OCCASIONS
from vorsorge.web import results
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import AmountField, DayField, refusals
from vorsorge.web.navigation import Entry
from vorsorge.web.paging import page_of
from vorsorge.web.staff.forms import TextsForm, employer_choices, language_field
from vorsorge.web.staff.pages import number, posted, readers

_USUAL: Final = _("As usual in the fund")
FREQUENCIES: Final = {
    "": _USUAL,
    "monthly": _("Monthly"),
    "quarterly": _("Quarterly"),
    "yearly": _("Yearly"),
}


class IssueForm(forms.Form):
    through = DayField(
        label=_("Contributions through"),
        initial=lambda: timezone.localdate().replace(day=1) - ONE_DAY,
    )
    employer = forms.TypedChoiceField(
        label=_("Only for this employer"),
        help_text=_("It is then invoiced through that day, whatever its rhythm."),
        choices=employer_choices,
        coerce=int,
        empty_value=None,
        required=False,
    )


class BuyInForm(forms.Form):
    amount = AmountField(label=_("Amount"))


class CreditorForm(TextsForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        required = ("name", "postcode", "town", "iban")
        super().__init__(CREDITOR_FIELDS, *args, required=required, **kwargs)


def _page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"books/billing/{name}.html", context)


@allow(Right.READ_MEMBERS, change=Right.RUN)
def listing(request: HttpRequest) -> HttpResponse:
    form, user, every = IssueForm(posted(request)), request.user, "all" in request.GET
    if form.is_valid():
        with refusals(form):
            through, employer = form.cleaned_data["through"], form.cleaned_data["employer"]
            dry_run = request.POST.get("step") != "issue"
            return results.follow(request, billing.issue.start(user, through, employer, dry_run))
    found = billing.listing(user, only_open=not every, after=number(request))
    return _page(request, "invoices", page=found, every=every, form=form, books=setup.current())


@results.shows(billing.issue)
def _issued(request: HttpRequest, run: InvoiceRun) -> HttpResponse:
    return _page(request, "issued", run=run, total=sum(each.amount for each in run.invoices))


@readers
def show(request: HttpRequest, invoice_number: int) -> HttpResponse:
    invoice = billing.get(request.user, invoice_number)
    known = employer_details.latest([invoice.employer_id or 0]).get(invoice.employer_id or 0)
    initial = employer_details.as_text(known) | {"name": invoice.payer}
    form = CreditorForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals(form):
            approval = refunds.of_credit_note(request.user, invoice_number, form.cleaned_data)
            return redirect("staff:approval", approval.pk)
    found = billing.lines(request.user, invoice_number)
    return _page(
        request,
        "invoice",
        invoice=InvoiceSummary.of(invoice),
        settlements=invoice.settlements.order_by("pk"),
        page=page_of(request, [(who, line, OCCASIONS[line.occasion]) for who, line in found]),
        form=form,
    )


@allow(*billing.READERS, change=())
def pdf(request: HttpRequest, invoice_number: int) -> FileResponse:
    file = billing.pdf(request.user, invoice_number)
    return attachment(file.name, file.content, "application/pdf")


@allow(Right.READ_MEMBERS, Right.OWN_STAFF, change=())
def deductions(request: HttpRequest, invoice_number: int) -> FileResponse:
    file = billing.workbook(request.user, invoice_number)
    return attachment(file.name, file.content, exports.CONTENT_TYPE)


@allow(Right.OWN_STAFF, change=())
def own(request: HttpRequest) -> HttpResponse:
    return _page(request, "own", page=billing.listing(request.user, after=number(request)))


@readers
def of_employer(request: HttpRequest, employer_id: int) -> HttpResponse:
    user, history = request.user, billing.employer_history(request.user, employer_id)
    initial = employer_details.as_text(next(iter(history), None))
    form = TextsForm(billing.EMPLOYER_FIELDS, posted(request), initial=initial)
    form.fields["language"] = language_field(_USUAL)
    form.fields["frequency"] = forms.ChoiceField(
        label=form.fields["frequency"].label, choices=FREQUENCIES, required=False
    )
    if form.is_valid():
        with refusals(form):
            billing.change_employer(user, employer_id, form.cleaned_data)
            messages.success(request, _("The change is saved."))
            return redirect("books:employer", employer_id)
    return _page(
        request,
        "employer",
        employer=access.employer(user, employer_id),
        history=[(each, FREQUENCIES[each.frequency]) for each in history],
        form=form,
        page=billing.listing(user, employer_id=employer_id, after=number(request)),
    )


@readers
def of_member(request: HttpRequest, person_id: int) -> HttpResponse:
    user, form = request.user, BuyInForm(posted(request))
    person = access.readable(user, person_id, Topic.STATEMENT)
    if form.is_valid():
        with refusals(form):
            billing.bill_buy_in(user, person_id, form.cleaned_data["amount"])
            return redirect("books:member_invoices", person_id)
    found = billing.listing(user, member_id=person_id, after=number(request))
    return _page(request, "member", person=person, tab="invoices", page=found, form=form)


ENTRIES = (
    Entry(_("Invoices"), "books:invoices", _("Money")),
    Entry(_("Invoices"), "books:own_invoices"),
)
urlpatterns = [
    path("", listing, name="invoices"),
    path("own/", own, name="own_invoices"),
    path("<int:invoice_number>/", show, name="invoice"),
    path("<int:invoice_number>/pdf/", pdf, name="invoice_pdf"),
    path("<int:invoice_number>/deductions.xlsx", deductions, name="deductions"),
    path("employers/<int:employer_id>/", of_employer, name="employer"),
    path("members/<int:person_id>/", of_member, name="member_invoices"),
]
