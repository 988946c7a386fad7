"""The archive of a member's statements and certificates, and asking for another."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from vorsorge.members.models import Person
from vorsorge.office import access
from vorsorge.office.access import Topic
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.statements import archive, issuing
from vorsorge.statements.models import Document
from vorsorge.web.forms import DayField
from vorsorge.web.paging import page_of
from vorsorge.web.portal.common import (
    attachment,
    for_members,
    own_id,
    refusals,
    submitted,
    years_so_far,
)


class StatementForm(forms.Form):
    on = DayField(label=gettext_lazy("Date"), initial=timezone.localdate)

    def issue(self, person: Person, actor: str) -> Document:
        return issuing.on_demand(person, self.cleaned_data["on"], actor, get_language())


class CertificateForm(forms.Form):
    year = forms.TypedChoiceField(
        label=gettext_lazy("Year"),
        coerce=int,
        choices=lambda: [(year, str(year)) for year in years_so_far()],
    )

    def issue(self, person: Person, actor: str) -> Document:
        return issuing.certificate(person, self.cleaned_data["year"], actor, get_language())


class ExitForm(forms.Form):
    def issue(self, person: Person, actor: str) -> Document:
        return issuing.on_exit(person, actor, get_language())


_FORMS: dict[str, Callable[..., StatementForm | CertificateForm | ExitForm]] = {
    "statement": StatementForm,
    "certificate": CertificateForm,
    "exit": ExitForm,
}


@for_members
def listing(request: HttpRequest) -> HttpResponse:
    person, context = _person(request), dict[str, Any]()
    for action, form_class in _FORMS.items():
        context[action] = form = form_class(submitted(request, action))
        if form.is_valid():
            with refusals(form):
                document = form.issue(person, access.require(request.user, *Right).actor)
                return redirect(f"{reverse('portal:documents')}?ready={document.pk}")
    with suppress(Refusal):
        context["left_on"] = issuing.last_exit(person)
    documents = list(archive.documents(person).defer("data", "versions"))
    ready = next((each for each in documents if str(each.pk) == request.GET.get("ready")), None)
    context |= {"page": page_of(request, documents), "ready": ready}
    return render(request, "portal/documents.html", context)


@for_members
def download(request: HttpRequest, document_id: int) -> FileResponse:
    document = access.one(archive.documents(_person(request)), document_id)
    try:
        content = archive.pdf(document)
    except Refusal:  # it names a path on the server
        raise Refusal(_("This document cannot be opened. Please contact the fund.")) from None
    return attachment(document.file_name, content, "application/pdf")


def _person(request: HttpRequest) -> Person:
    return access.readable(request.user, own_id(request), Topic.STATEMENT)
