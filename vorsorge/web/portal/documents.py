"""The archive of a member's statements and certificates, and asking for another."""

from contextlib import suppress
from typing import Any, Final

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from vorsorge.office import access, documents, paging
from vorsorge.office.access import Topic
from vorsorge.office.books import billing
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.statements import archive, issuing
from vorsorge.statements.data import Kind
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import DayField, refusals
from vorsorge.web.paging import page_of
from vorsorge.web.portal.common import for_members, own_id, submitted, years_so_far


class StatementForm(forms.Form):
    on = DayField(label=gettext_lazy("Date"), initial=timezone.localdate)


class CertificateForm(forms.Form):
    year = forms.TypedChoiceField(
        label=gettext_lazy("Year"),
        coerce=lambda year: year_end(int(year)),
        choices=lambda: [(year, str(year)) for year in years_so_far()],
    )


_FORMS: Final = {
    "statement": (Kind.ON_DEMAND, StatementForm),
    "certificate": (Kind.BUY_IN, CertificateForm),
    "pensions": (Kind.PENSIONS, CertificateForm),
    "exit": (Kind.EXIT, forms.Form),
}


@for_members
def listing(request: HttpRequest) -> HttpResponse:
    user, person_id, context = request.user, own_id(request), dict[str, Any]()
    for action, (kind, form_class) in _FORMS.items():
        context[action] = form = form_class(submitted(request, action))
        if form.is_valid():
            with refusals(form):
                on = form.cleaned_data.get("on") or form.cleaned_data.get("year")
                document = documents.issue(user, person_id, kind, on, get_language())
                return redirect(f"{reverse('portal:documents')}?ready={document.pk}")
    with suppress(Refusal):
        context["left_on"] = issuing.last_exit(access.readable(user, person_id, Topic.STATEMENT))
    issued = list(documents.listing(user, person_id).defer("data", "versions"))
    ready = next((each for each in issued if str(each.pk) == request.GET.get("ready")), None)
    context |= {"page": page_of(request, issued), "ready": ready}
    context["invoices"] = billing.listing(user, size=paging.LARGEST).items
    return render(request, "portal/documents.html", context)


@for_members
def download(request: HttpRequest, document_id: int) -> FileResponse:
    document = documents.get(request.user, own_id(request), document_id)
    try:
        content = archive.pdf(document)
    except Refusal:  # the archive has logged the cause, which is for the operator
        raise Refusal(_("This document cannot be opened. Please contact the fund.")) from None
    return attachment(document.file_name, content, "application/pdf")
