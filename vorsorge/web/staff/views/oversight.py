"""The work list and the access log."""

from typing import Final

from django.http import HttpRequest, HttpResponse

from vorsorge.office import access_log, approvals, labels, requests, work
from vorsorge.office.books import billing, legal_reports, payroll
from vorsorge.office.models import AccessRecord, MemberRequest
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.staff.pages import number, one_of, page, readers

_NEWEST: Final = 5


@readers
def work_list(request: HttpRequest) -> HttpResponse:
    user, topic = request.user, one_of(request, "topic", labels.WORK_TOPICS)
    found = work.listing(user, topic=topic, after=number(request))
    return page(
        request,
        "work",
        work=found,
        topic=topic,
        items=found.page.items,
        notices=legal_reports.waiting(user),
        money=billing.open_money(user),
        requests=requests.listing(user, status=MemberRequest.Status.OPEN, size=_NEWEST),
        declarations=payroll.listing(user, open_only=True, size=_NEWEST),
        approvals=approvals.listing(user, size=_NEWEST),
    )


@allow(Right.READ_LOG)
def log(request: HttpRequest) -> HttpResponse:
    action, person = (
        one_of(request, "action", AccessRecord.Action.values),
        number(request, "person"),
    )
    actor = request.GET.get("actor")
    found = access_log.entries(
        request.user, person_id=person, actor=actor, action=action, after=number(request)
    )
    states = AccessRecord.Action.choices
    return page(request, "log", page=found, action=action, states=states, narrowed=person or actor)
