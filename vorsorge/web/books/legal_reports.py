"""The pages for the Central Office, the guarantee fund, and notices on home ownership."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from vorsorge.books.reports.models import Notice
from vorsorge.exchange.journal_files import Form
from vorsorge.members import people
from vorsorge.office.books import legal_reports
from vorsorge.office.roles import Right
from vorsorge.statements.notices import OCCASIONS, RECIPIENTS
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import AhvNumberField, refusals
from vorsorge.web.results import follow
from vorsorge.web.staff.pages import number, one_of, posted, readers

STATES = {
    Notice.Status.OPEN.value: _("To be issued"),
    Notice.Status.ISSUED.value: _("Issued"),
    Notice.Status.NOT_NEEDED.value: _("Not needed"),
}


class ContactForm(forms.Form):
    ahv_number = AhvNumberField(label=_("AHV number"))


class NoticeForm(forms.Form):
    office = forms.CharField(
        label=_("The recipient's address"), required=False, widget=forms.Textarea({"rows": 4})
    )
    estate = forms.CharField(label=_("The property's municipality and number"), required=False)
    language = forms.ChoiceField(
        label=_("Language"), required=False, choices=[("", _("The fund's")), *settings.LANGUAGES]
    )


def page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"books/journal/{name}.html", context | {"here": name})


@allow(Right.READ_FUND, change=Right.RUN)
def yearly(request: HttpRequest) -> HttpResponse:
    last = timezone.localdate().year - 1
    year = min(max(number(request, "year") or last, 1985), last)
    if request.method == "POST":
        return redirect("fund:run", legal_reports.gather(request.user, year))
    found = legal_reports.of_year(request.user, year)
    return page(request, "yearly", year=year, years=range(last - 2, last + 1), found=found)


@allow(Right.READ_MEMBERS)
@require_POST
def january_list(request: HttpRequest, year: int) -> HttpResponse:
    form: Form = "xlsx" if request.POST.get("as") == "xlsx" else "csv"
    return follow(request, legal_reports.january_list.start(request.user, year, form))


@readers
def out_of_contact(request: HttpRequest) -> HttpResponse:
    form = ContactForm(posted(request))
    if form.is_valid():
        with refusals(form):
            person = people.find(form.cleaned_data["ahv_number"])
            legal_reports.note_contact(request.user, person.pk, lost="found" not in request.POST)
            return redirect("books:out_of_contact")
    return page(request, "contact", form=form, people=legal_reports.out_of_contact(request.user))


@readers
def notices(request: HttpRequest) -> HttpResponse:
    status = one_of(request, "status", STATES) or Notice.Status.OPEN
    found = legal_reports.notices(request.user, status=status, after=number(request))
    rows = [(each, RECIPIENTS[each.recipient], OCCASIONS[each.occasion]) for each in found.items]
    return page(request, "notices", page=found, rows=rows, status=status, states=STATES.items())


@readers
def notice(request: HttpRequest, notice_id: int) -> HttpResponse:
    found = legal_reports.notice(request.user, notice_id)
    form = NoticeForm(posted(request), initial={"office": found.office, "estate": found.estate})
    if found.recipient == Notice.Recipient.TAX:
        form.fields["office"].help_text = _("If empty, the Federal Tax Administration in Bern.")
    else:
        form.fields["office"].required = form.fields["estate"].required = True
    if "not_needed" in request.POST:
        legal_reports.drop(request.user, notice_id)
        return redirect("books:notices")
    if form.is_valid():
        with refusals(form):
            legal_reports.issue(request.user, notice_id, **form.cleaned_data)
            messages.success(request, _("The notice is issued. Print it, sign it and send it."))
            return redirect("books:notice", notice_id)
    labels = {"recipient": RECIPIENTS[found.recipient], "occasion": OCCASIONS[found.occasion]}
    return page(request, "notice", notice=found, form=form, state=STATES[found.status], **labels)


@allow(Right.READ_MEMBERS, change=())
def notice_pdf(request: HttpRequest, notice_id: int) -> FileResponse:
    export = legal_reports.pdf(request.user, notice_id)
    return attachment(export.name, export.content, "application/pdf")


urlpatterns = [
    path("", yearly, name="legal_reports"),
    path("<int:year>/january-list/", january_list, name="january_list"),
    path("out-of-contact/", out_of_contact, name="out_of_contact"),
    path("notices/", notices, name="notices"),
    path("notices/<int:notice_id>/", notice, name="notice"),
    path("notices/<int:notice_id>/pdf/", notice_pdf, name="notice_pdf"),
]
