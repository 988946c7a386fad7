"""A member's statements."""

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from vorsorge.office import documents
from vorsorge.rules.calendar import year_end
from vorsorge.statements import archive
from vorsorge.statements.data import Kind
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import DayField, refusals
from vorsorge.web.staff.forms import language_field
from vorsorge.web.staff.pages import posted, readers
from vorsorge.web.staff.views.member import member_page

KINDS = {
    Kind.ON_DEMAND.value: _("Statement on a date"),
    Kind.ANNUAL.value: _("Annual statement"),
    Kind.EXIT.value: _("Exit statement"),
    Kind.BUY_IN.value: _("Tax certificate for buy-ins"),
    Kind.PENSIONS.value: _("Tax certificate for pensions"),
}


class IssueForm(forms.Form):
    kind = forms.TypedChoiceField(
        label=_("Document"),
        coerce=Kind,
        choices=[*KINDS.items()],
    )
    on = DayField(
        label=_("Date"),
        required=False,
        help_text=_(
            "For a yearly document, any day of its year. Without a date it is for today, the last "
            "year or the latest exit."
        ),
    )
    language = language_field(_("The member's own"))


@readers
def listing(request: HttpRequest, person_id: int) -> HttpResponse:
    form = IssueForm(posted(request))
    if form.is_valid():
        kind, today = form.cleaned_data["kind"], timezone.localdate()
        usual = {Kind.ON_DEMAND: today, Kind.EXIT: None}.get(kind, year_end(today.year - 1))
        on, language = form.cleaned_data["on"] or usual, form.cleaned_data["language"] or None
        with refusals(form):
            issued = documents.issue(request.user, person_id, kind, on, language)
            messages.success(request, _("Ready: %(title)s") % {"title": issued.title})
            return redirect("staff:documents", person_id)
    found = documents.listing(request.user, person_id).defer("data")
    return member_page(request, "documents", person_id, form=form, documents=found)


@readers
def download(request: HttpRequest, person_id: int, document_id: int) -> FileResponse:
    document = documents.get(request.user, person_id, document_id)
    return attachment(document.file_name, archive.pdf(document), "application/pdf")
