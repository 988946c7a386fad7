"""Handing out a person's data, and erasing it."""

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from vorsorge.office.privacy import desk
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.web import dossier, results
from vorsorge.web.access import allow
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import sentence
from vorsorge.web.staff.pages import bookers, page, readers


@readers
def export(request: HttpRequest, person_id: int) -> FileResponse:
    return attachment(*dossier.packed(desk.export(request.user, person_id)), dossier.CONTENT_TYPE)


@bookers
@require_POST
def erase(request: HttpRequest, person_id: int) -> HttpResponse:
    try:
        return results.follow(request, desk.propose.start(request.user, person_id))
    except Refusal as refusal:
        messages.error(request, sentence(refusal))
        return redirect("staff:details", person_id)


@results.shows(desk.propose)
def _proposed(request: HttpRequest, approval_id: int) -> HttpResponse:
    return redirect("staff:approval", approval_id)


@allow(Right.READ_MEMBERS)
def erasable(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return results.follow(request, desk.erasable.start(request.user))
    return page(request, "erasable")


@results.shows(desk.erasable)
def _listed(request: HttpRequest, found: desk.Erasable) -> HttpResponse:
    return page(request, "erasable", found=found)
