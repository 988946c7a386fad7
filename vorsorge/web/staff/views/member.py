"""The tabs of a member's page that show the ledger, on any day and as known at any moment."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.exchange.documents import Names
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.office import access, members
from vorsorge.web.forms import refusals
from vorsorge.web.paging import page_of
from vorsorge.web.staff import events, figures
from vorsorge.web.staff.forms import WhenForm
from vorsorge.web.staff.pages import number, page, readers


def member_page(request: HttpRequest, name: str, person_id: int, **context: Any) -> HttpResponse:
    """Under the person's name and tabs, which keep the day and the moment that were asked for."""
    kept = {key: request.GET[key] for key in WhenForm.base_fields if request.GET.get(key)}
    context.setdefault("tab", name)
    when = f"?{urlencode(kept)}" if kept else ""
    return page(request, name, person=person_of(person_id), when=when, **context)


def person_of(person_id: int) -> Person:
    return access.one(Person.objects.all(), person_id)


@readers
def overview(request: HttpRequest, person_id: int) -> HttpResponse:
    def read(on: date, known_at: datetime | None) -> dict[str, Any]:
        member = members.get(request.user, person_id, on, known_at)
        return {"member": member, "amounts": figures.groups(member.figures)}

    return _tab(request, "overview", person_id, WhenForm(request.GET), read)


@readers
def explanation(request: HttpRequest, person_id: int) -> HttpResponse:
    def read(on: date, known_at: datetime | None) -> dict[str, Any]:
        member = members.get(request.user, person_id, on, known_at)
        sections = members.explanation(request.user, person_id, on, known_at)
        years = sorted({each.year for each in sections})
        year = asked if (asked := number(request, "year")) in years else max(years, default=None)
        return {
            "member": member,
            "lines": [each for each in figures.lines(member.figures).values() if each.workings],
            "years": years,
            "year": year,
            "sections": [each for each in sections if each.year == year],
        }

    return _tab(request, "explanation", person_id, WhenForm(request.GET), read)


@readers
def timeline(request: HttpRequest, person_id: int) -> HttpResponse:
    def read(_on: date, known_at: datetime | None) -> dict[str, Any]:
        entries = members.timeline(request.user, person_id, known_at)[::-1]
        names = Names(employers.names()).with_relatives_of(person_of(person_id))
        if not (everything := "all" in request.GET):
            entries = [each for each in entries if not events.is_routine(each)]
        shown = page_of(request, entries, size=200)
        told = [events.tell(each, names) for each in shown]
        return {"page": shown, "told": told, "everything": everything, "past": bool(known_at)}

    form = WhenForm(request.GET)
    form.fields["on"].widget = form.fields["on"].hidden_widget()
    return _tab(request, "timeline", person_id, form, read)


@readers
def pass_on(request: HttpRequest, person_id: int) -> HttpResponse:
    def read(on: date, known_at: datetime | None) -> dict[str, Any]:
        member = members.get(request.user, person_id, on, known_at)
        exits = [each for each in member.figures.employments if each.at_exit]
        return {"member": member, "exits": exits}

    return _tab(request, "pass_on", person_id, WhenForm(request.GET), read)


@readers
def divorce_share(request: HttpRequest, person_id: int) -> HttpResponse:
    def read(on: date, known_at: datetime | None) -> dict[str, Any]:
        return {"share": members.divorce_share(request.user, person_id, on, known_at)}

    form = WhenForm(request.GET)
    form.fields["on"].label = _("Start of the proceedings")
    return _tab(request, "divorce_share", person_id, form, read)


def _tab(
    request: HttpRequest,
    name: str,
    person_id: int,
    form: WhenForm,
    read: Callable[[date, datetime | None], dict[str, Any]],
) -> HttpResponse:
    context = {}
    if form.is_valid():
        on, known_at = form.asked
        with refusals(form):
            context = read(on or timezone.localdate(), known_at)
    if not context:  # no service has logged, and the page still names the person
        access.readable(request.user, person_id, access.Topic.DETAILS)
    return member_page(request, name, person_id, form=form, **context)
