"""A member sends a simulation as a request, and staff book or decline it."""

from typing import Final

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.accounts.domain.figures import Figures
from vorsorge.members.models import Person
from vorsorge.office import access, paging, proposals, simulations, stating, transactions
from vorsorge.office.access import CHANGED, READ, Topic, User
from vorsorge.office.models import Approval, MemberRequest, Profile
from vorsorge.office.paging import Page
from vorsorge.office.previews import Preview
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.office.transactions import Outcome
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money

MOST_OPEN: Final = 10
SIMULATED: Final = ("balance", "projected_pension", "pension", "due")
"""The figures, in centimes, under `before` and `after` in a request's `simulated`."""

Status = MemberRequest.Status


def send(user: User, kind: str, stated: Stated, note: str = "") -> MemberRequest:
    """`stated` is what was simulated. The same again, while it is open, is the same request."""
    profile = access.require(user, Right.OWN_ACCOUNT)
    assert profile.person_id is not None
    simulation = simulations.simulate(user, profile.person_id, kind, stated)
    if simulation.projected:
        cause = _("This can be requested once the legal figures for its year are known.")
        raise Refusal(cause)
    with transaction.atomic():
        person = Person.objects.select_for_update(no_key=True).get(pk=profile.person_id)
        waiting = list(person.requests.filter(status=Status.OPEN))
        for each in waiting:
            if (each.kind, each.content) == (kind, simulation.values):
                return each
        if len(waiting) >= MOST_OPEN:
            raise Refusal(_("You have too many open requests. Please withdraw one first."))
        request = person.requests.create(
            kind=kind,
            content=simulation.values,
            simulated={"before": _main(simulation.before), "after": _main(simulation.after)},
            note=stating.note(note, "note"),
            sent_at=timezone.now(),
        )
        access.log(profile, CHANGED, Topic.REQUEST, [person.pk], f"sent {request.pk}")
    return request


def listing(
    user: User,
    *,
    status: str | None = None,
    person_id: int | None = None,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[MemberRequest]:
    """A member's own, or for staff all. Each has `awaits_approval`, as has that of `get`."""
    filters = {"status": status, "person": person_id}
    rows = _shown(user).filter(**{key: value for key, value in filters.items() if value})
    page = paging.newest_first(rows, after, size)
    people = (each.person_id for each in page.items)
    access.log(access.require(user, *Right), READ, Topic.LIST, people)
    return page


def get(user: User, request_id: int) -> MemberRequest:
    request = access.one(_shown(user), request_id)
    access.readable(user, request.person_id, Topic.REQUEST)
    return request


def preview(user: User, request_id: int, changes: Stated | None = None) -> Preview:
    access.require(user, Right.BOOK)
    request = access.one(_visible(user), request_id)
    return transactions.preview(user, request.person_id, request.kind, _stated(request, changes))


@transaction.atomic
def book(user: User, request_id: int, changes: Stated | None = None) -> Outcome:
    """`changes` has what staff know better, such as the day the money came, or the consent."""
    profile, request = access.require(user, Right.BOOK), _open(user, request_id)
    if request.approvals.filter(status=Approval.Status.WAITING).exists():
        raise Refusal(_("This request is waiting for approval."))
    outcome = transactions.book_or_propose(
        profile, request.person, request.kind, _stated(request, changes), request
    )
    if outcome.approval is None:
        _close(request, Status.BOOKED, profile)
    return outcome


@transaction.atomic
def decline(user: User, request_id: int, reason: str) -> MemberRequest:
    """The member reads the reason."""
    profile, request = access.require(user, Right.BOOK), _open(user, request_id)
    _close(request, Status.DECLINED, profile, stating.note(reason, "reason", required=True))
    return request


@transaction.atomic
def withdraw(user: User, request_id: int) -> MemberRequest:
    profile, request = access.require(user, Right.OWN_ACCOUNT), _open(user, request_id)
    _close(request, Status.WITHDRAWN, profile)
    return request


def _visible(user: User) -> QuerySet[MemberRequest]:
    own = access.require(user, Right.OWN_ACCOUNT, Right.READ_MEMBERS).person_id
    return MemberRequest.objects.filter(person=own) if own else MemberRequest.objects.all()


def _shown(user: User) -> QuerySet[MemberRequest]:
    waiting = Approval.objects.filter(request=OuterRef("pk"), status=Approval.Status.WAITING)
    return _visible(user).select_related("person").annotate(awaits_approval=Exists(waiting))


def _open(user: User, request_id: int) -> MemberRequest:
    request = access.one(_visible(user).select_for_update(), request_id)
    if request.status != Status.OPEN:
        raise Refusal(_("This has been decided already."))
    return request


def _stated(request: MemberRequest, changes: Stated | None) -> Stated:
    return {**request.content, **(changes or {})}


def _main(figures: Figures) -> dict[str, Money]:
    return {name: getattr(figures, name) for name in SIMULATED}


def _close(request: MemberRequest, status: Status, profile: Profile, reason: str = "") -> None:
    proposals.close(request, status, profile, reason)
    for approval in request.approvals.filter(status=Approval.Status.WAITING):
        proposals.close(approval, Approval.Status.WITHDRAWN, profile)
    access.log(profile, CHANGED, Topic.REQUEST, [request.person_id], f"{status} {request.pk}")
