"""Following the requests that a member has sent."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from vorsorge.office import requests, simulations, stating
from vorsorge.office.labels import Label
from vorsorge.office.models import MemberRequest
from vorsorge.rules.errors import Refusal
from vorsorge.web import formats
from vorsorge.web.portal.common import cursor, for_members


@for_members
def listing(request: HttpRequest) -> HttpResponse:
    page = requests.listing(request.user, after=cursor(request))
    rows = [(each, _asked(each)) for each in page.items]
    return render(request, "portal/requests.html", {"page": page, "rows": rows})


@for_members
def show(request: HttpRequest, request_id: int) -> HttpResponse:
    sent = requests.get(request.user, request_id)
    return render(request, "portal/request.html", {"sent": sent, "asked": _asked(sent)})


@for_members
@require_POST
def withdraw(request: HttpRequest, request_id: int) -> HttpResponse:
    try:
        requests.withdraw(request.user, request_id)
        messages.success(request, _("Your request has been withdrawn."))
    except Refusal as refusal:
        messages.info(request, str(refusal))
    return redirect("portal:request", request_id)


def _asked(sent: MemberRequest) -> list[tuple[Label, str]]:
    form = simulations.form(sent.kind)
    values = stating.read(sent.content, form.names)
    return [
        (each.label, formats.of_kind(each.kind, values[each.name]))
        for each in form.fields
        if each.name in values
    ]
