from dataclasses import replace
from datetime import datetime

from msgspec import Struct

from vorsorge.office import forms, models, requests, simulations
from vorsorge.office.access import Identity, User
from vorsorge.office.paging import Page
from vorsorge.office.requests import Status
from vorsorge.office.roles import Right
from vorsorge.office.simulations import Kind
from vorsorge.rules.money import Money
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Id, Input, Paged, Reason
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import copied, each_of
from vorsorge.web.api.resources.transactions import Booking, Effect, typed

api = Router("Requests")

_NOTE = forms.Field("note", "text", "", required=False)

NewRequest = inputs.one_of(
    "Request",
    [replace(form, fields=(*form.fields, _NOTE)) for form in map(simulations.form, Kind.values)],
)
RequestChanges = inputs.of_fields(
    "RequestChanges",
    {
        each.name: replace(each, required=False)
        for kind in Kind.values
        for each in forms.of_transaction(kind).fields
    }.values(),
    doc="What staff know better than the request, such as the day on which the money came.",
)


class MainFigures(Struct):
    balance: Money
    projected_pension: Money
    pension: Money
    due: Money


class MemberRequest(Struct):
    """A simulation that a member has asked the fund to carry out."""

    id: int
    member: Identity
    type: Kind
    values: dict[str, str]
    """The transaction as text."""
    before: MainFigures
    """With `after`, as the member saw them."""
    after: MainFigures
    note: str
    sent_at: datetime
    status: Status
    awaits_approval: bool
    decided_at: datetime | None
    reason: str
    """Why it was declined."""


class Requests(Paged, kw_only=True):
    status: Status | None = None
    member_id: Id | None = None


@api.get("requests/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def list_requests(user: User, query: Requests) -> Page[MemberRequest]:
    """A member's own, or for staff all. The newest comes first."""
    found = requests.listing(user, status=query.status, person_id=query.member_id, **query.page)
    return each_of(found, _request)


@api.create("requests/", Right.OWN_ACCOUNT)
def send_request(user: User, body: NewRequest) -> MemberRequest:  # type: ignore[valid-type]
    """The same again, while it is open, is the same request."""
    kind, stated = typed(body)
    note = stated.pop("note", "")
    return get_request(user, requests.send(user, kind, stated, note).pk)


@api.get("requests/<int:request_id>/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def get_request(user: User, request_id: int) -> MemberRequest:
    return _request(requests.get(user, request_id))


@api.preview("requests/<int:request_id>/preview/", Right.BOOK)
def preview_request(user: User, request_id: int, body: RequestChanges) -> Effect:  # type: ignore[valid-type]
    return Effect.of(requests.preview(user, request_id, Input.stated(body)))


@api.post("requests/<int:request_id>/book/", Right.BOOK)
def book_request(user: User, request_id: int, body: RequestChanges) -> Booking:  # type: ignore[valid-type]
    return Booking.of(requests.book(user, request_id, Input.stated(body)))


@api.post("requests/<int:request_id>/decline/", Right.BOOK)
def decline_request(user: User, request_id: int, body: Reason) -> MemberRequest:
    """The member reads the reason."""
    return get_request(user, requests.decline(user, request_id, body.reason).pk)


@api.post("requests/<int:request_id>/withdraw/", Right.OWN_ACCOUNT)
def withdraw_request(user: User, request_id: int) -> MemberRequest:
    return get_request(user, requests.withdraw(user, request_id).pk)


def _request(row: models.MemberRequest) -> MemberRequest:
    return copied(
        MemberRequest,
        row,
        member=Identity.of(row.person),
        type=row.kind,
        values=row.content,
        **{when: MainFigures(**row.simulated[when]) for when in ("before", "after")},
    )
