"""The second pair of eyes on payouts, bank details, board rates and new approvers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Final

import msgspec
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.office import (
    access,
    approvers,
    details,
    errands,
    paging,
    proposals,
    rules,
    stating,
    transactions,
    uploads,
)
from vorsorge.office.access import CHANGED, READ, Denied, Topic, User
from vorsorge.office.books import bank, payment_changes, refunds
from vorsorge.office.books import setup as books_setup
from vorsorge.office.loading import Report
from vorsorge.office.models import Approval, MemberRequest, Profile, Upload
from vorsorge.office.outflows import Outflow
from vorsorge.office.paging import Page
from vorsorge.office.previews import Preview
from vorsorge.office.privacy import desk
from vorsorge.office.roles import Right
from vorsorge.office.rules import Consequences
from vorsorge.rules.errors import Refusal
from vorsorge.tasks.models import Run

_CARRY_OUT: Final[Mapping[str, Callable[[Approval, Profile], Run | None]]] = {
    Approval.Kind.PAYOUT: transactions.carry_out,
    Approval.Kind.BANK_DETAILS: details.carry_out,
    Approval.Kind.FUND_ACCOUNT: books_setup.carry_out,
    Approval.Kind.PAYMENT: payment_changes.carry_out,
    Approval.Kind.BOARD_RATE: rules.carry_out,
    Approval.Kind.REFUND: refunds.carry_out,
    Approval.Kind.UNDOING: bank.carry_out,
    Approval.Kind.UPLOAD: uploads.carry_out,
    Approval.Kind.APPROVER: approvers.carry_out,
    Approval.Kind.ERASURE: desk.carry_out,
}


@dataclass
class Review:
    """What the second person sees. Bank details are in the approval's `content` and `effect`."""

    approval: Approval
    outflows: list[Outflow]
    """As proposed: of a payout, or of the rows in a file."""
    rules: Consequences | None = None
    report: Report | None = None
    preview: Preview | None = None
    """Of a payout that waits, against the ledger as it is now."""
    obstacle: str | None = None
    """Why it can no longer be approved. A file is tried again only on approval."""
    conflict: str | None = None
    """Why this user is no second person for it."""
    may_approve: bool = False
    may_decline: bool = False
    may_withdraw: bool = False


@dataclass(frozen=True)
class Decided:
    approval: Approval
    run: Run | None = None
    """Books a file, erases, or corrects the closed years after a change of rates."""


def listing(
    user: User,
    *,
    status: str | None = Approval.Status.WAITING,
    person_id: int | None = None,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[Approval]:
    profile = access.require(user, Right.READ_MEMBERS)
    filters = {"status": status, "person": person_id}
    rows = _with_people().filter(**{key: value for key, value in filters.items() if value})
    page = paging.newest_first(rows, after, size)
    access.log(profile, READ, Topic.LIST, filter(None, (each.person_id for each in page.items)))
    return page


def get(user: User, approval_id: int) -> Approval:
    profile = access.require(user, Right.READ_MEMBERS)
    approval = access.one(_with_people(), approval_id)
    access.log(profile, READ, Topic.APPROVAL, [approval.person_id], f"read {approval.pk}")
    return approval


def review(user: User, approval_id: int) -> Review:
    profile, approval = access.require(user, Right.READ_MEMBERS), get(user, approval_id)
    found = Review(approval, [])
    if approval.kind == Approval.Kind.PAYOUT:
        found.outflows = transactions.outflows_of(approval)
    elif approval.kind == Approval.Kind.BOARD_RATE:
        found.rules = rules.consequences_of(approval)
    elif approval.kind == Approval.Kind.UPLOAD:
        found.report = msgspec.convert(approval.effect, Report).retold()
        found.outflows, found.rules = found.report.outflows, found.report.rules
    if approval.status == Approval.Status.WAITING:
        _check_again(found, profile)
        found.may_decline = access.may(user, Right.APPROVE)
        found.conflict = approvers.conflict(approval, profile)
        found.may_approve = found.may_decline and not (found.conflict or found.obstacle)
        found.may_withdraw = _may_withdraw(user, approval)
    return found


def submit(user: User, approval_id: int) -> Decided:
    """Approve it. Booking a file and erasing may take long, so they are approved in a run."""
    approval = _for_second_person(user, approval_id)
    long = {Approval.Kind.UPLOAD.value: approve_file, Approval.Kind.ERASURE.value: approve_erasure}
    if approval.kind not in long or approval.status != Approval.Status.WAITING:
        return approve(user, approval_id)
    run_id = long[approval.kind].start(user, approval_id)
    return Decided(access.one(_with_people(), approval_id), Run.objects.get(pk=run_id))


@errands.errand("approve_upload", gettext_lazy("Approval of a file"), Right.APPROVE, writes=True)
def approve_file(user: User, approval_id: int) -> int:
    return approve(user, approval_id).approval.pk


@errands.errand(
    "approve_erasure", gettext_lazy("Approval of an erasure"), Right.APPROVE, writes=True
)
def approve_erasure(user: User, approval_id: int) -> int:
    return approve(user, approval_id).approval.pk


def approve(user: User, approval_id: int) -> Decided:
    """If it is refused, it goes on waiting. Approving it again changes nothing."""
    _for_second_person(user, approval_id)
    profile = access.require(user, Right.APPROVE)
    with transaction.atomic():
        approval = _locked(approval_id)
        if approval.status == Approval.Status.APPROVED:
            return Decided(approval)
        _check_waiting(approval)
        run = _CARRY_OUT[approval.kind](approval, profile)
        _close(approval, Approval.Status.APPROVED, profile)
    return Decided(approval, rules.launched(run))


@transaction.atomic
def decline(user: User, approval_id: int, reason: str) -> Approval:
    profile, approval = access.require(user, Right.APPROVE), _locked(approval_id)
    _check_waiting(approval)
    _close(
        approval, Approval.Status.DECLINED, profile, stating.note(reason, "reason", required=True)
    )
    return approval


@transaction.atomic
def withdraw(user: User, approval_id: int) -> Approval:
    """For the member of staff who proposed it."""
    profile, approval = access.require(user, Right.BOOK, Right.CHANGE_RULES), _locked(approval_id)
    if not _may_withdraw(user, approval):
        raise Denied(_("Only the person who proposed this can withdraw it."))
    _check_waiting(approval)
    _close(approval, Approval.Status.WITHDRAWN, profile)
    return approval


def _for_second_person(user: User, approval_id: int) -> Approval:
    approvers.check_confirmed(user)
    profile = access.require(user, Right.APPROVE)
    approval = access.one(Approval.objects.all(), approval_id)
    if conflict := approvers.conflict(approval, profile):
        raise Denied(conflict)
    return approval


def _with_people() -> QuerySet[Approval]:
    return Approval.objects.select_related(
        "person", "login__user", "proposed_by__user", "decided_by__user"
    )


def _locked(approval_id: int) -> Approval:
    """Its subject is locked first, as by everyone else, so that nobody deadlocks."""
    approval = access.one(Approval.objects.all(), approval_id)
    if approval.request_id:
        MemberRequest.objects.select_for_update().get(pk=approval.request_id)
    if approval.upload_id:
        Upload.objects.select_for_update().get(pk=approval.upload_id)
    if approval.login_id:
        Profile.objects.select_for_update(no_key=True).get(pk=approval.login_id)
    return Approval.objects.select_for_update().get(pk=approval_id)


def _may_withdraw(user: User, approval: Approval) -> bool:
    proposer = access.profile_of(user) == approval.proposed_by
    return proposer and access.may(user, Right.BOOK, Right.CHANGE_RULES)


def _check_waiting(approval: Approval) -> None:
    if approval.status != Approval.Status.WAITING:
        raise Refusal(_("This has been decided already."))


def _check_again(found: Review, profile: Profile) -> None:
    approval = found.approval
    try:
        if approval.kind == Approval.Kind.PAYOUT:
            found.preview = transactions.repeat(approval, profile.actor, dry_run=True)
            transactions.check_unchanged(approval, found.preview)
        elif approval.kind == Approval.Kind.BANK_DETAILS:
            details.check_unchanged(approval)
        elif approval.kind == Approval.Kind.FUND_ACCOUNT:
            books_setup.check_unchanged(approval)
        elif approval.kind == Approval.Kind.PAYMENT:
            payment_changes.check_unchanged(approval)
        elif approval.kind == Approval.Kind.BOARD_RATE:
            rules.still_proposed(approval)
        elif approval.kind == Approval.Kind.APPROVER:
            approvers.check_taken_up(approval)
        elif approval.kind == Approval.Kind.ERASURE:
            desk.check_still_due(approval)
    except Refusal as refusal:
        found.obstacle = "\n".join(map(str, stating.causes(refusal)))


def _close(approval: Approval, status: Approval.Status, profile: Profile, reason: str = "") -> None:
    proposals.close(approval, status, profile, reason)
    if approval.upload_id and status != Approval.Status.APPROVED:
        Upload.objects.filter(pk=approval.upload_id).update(status=Upload.Status.CHECKED)
    access.log(profile, CHANGED, Topic.APPROVAL, [approval.person_id], f"{status} {approval.pk}")
