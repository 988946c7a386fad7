from datetime import datetime

from msgspec import Struct
from msgspec.structs import asdict

from vorsorge.office import approvals, models
from vorsorge.office.access import Identity, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.web.api.inputs import Id, Paged, Reason
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import copied, each_of
from vorsorge.web.api.resources.consequences import Consequences
from vorsorge.web.api.resources.transactions import Effect, Outflow
from vorsorge.web.api.resources.uploads import UploadReport

api = Router("Approvals")


class Approval(Struct):
    """A change that needs a second person."""

    id: int
    kind: models.Approval.Kind
    status: models.Approval.Status
    member: Identity | None
    request_id: int | None
    upload_id: int | None
    login: str | None
    """The address of the approver who is to be confirmed."""
    values: dict[str, str]
    """What is to be done, as text."""
    proposed_by: str
    proposed_at: datetime
    decided_by: str | None
    decided_at: datetime | None
    reason: str
    """Why it was declined."""

    @classmethod
    def of(cls, row: models.Approval) -> "Approval":
        return copied(
            Approval,
            row,
            member=row.person and Identity.of(row.person),
            login=row.login and row.login.user.email,
            values=row.content,
            proposed_by=row.proposed_by.user.email,
            decided_by=row.decided_by and row.decided_by.user.email,
        )


class ReplacedAccount(Struct):
    iban: str
    holder: str
    bic: str


class Review(Approval):
    """An approval with all that the second person should look at."""

    outflows: list[Outflow]
    effect: Effect | None
    """Of a payout that waits, against the ledger as it is now."""
    replaces: ReplacedAccount | None
    consequences: Consequences | None
    report: UploadReport | None
    obstacle: str | None
    """Why it can no longer be approved."""
    conflict: str | None
    """Why you are no second person for it."""
    may_approve: bool
    may_decline: bool
    may_withdraw: bool


class Approved(Approval):
    run_id: int | None
    """The run that approves a file or an erasure, or corrects closed years after a new rate."""


class Approvals(Paged, kw_only=True):
    status: models.Approval.Status | None = None
    member_id: Id | None = None


@api.get("approvals/", Right.READ_MEMBERS)
def list_approvals(user: User, query: Approvals) -> Page[Approval]:
    """The newest comes first."""
    found = approvals.listing(user, status=query.status, person_id=query.member_id, **query.page)
    return each_of(found, Approval.of)


@api.get("approvals/<int:approval_id>/", Right.READ_MEMBERS)
def review_approval(user: User, approval_id: int) -> Review:
    found = approvals.review(user, approval_id)
    row = found.approval
    replaced = row.effect["replaces"] if row.kind == row.Kind.BANK_DETAILS else None
    return copied(
        Review,
        found,
        **asdict(Approval.of(row)),
        outflows=[Outflow.of(each) for each in found.outflows],
        effect=found.preview and Effect.of(found.preview),
        replaces=replaced and ReplacedAccount(**replaced),
        consequences=found.rules and Consequences.of(found.rules),
        report=found.report and UploadReport.of(found.report),
    )


@api.post("approvals/<int:approval_id>/approve/", Right.APPROVE)
def approve(user: User, approval_id: int) -> Approved:
    """Carries it out. Nobody approves their own proposal. If it is refused, it goes on waiting."""
    decided = approvals.submit(user, approval_id)
    return copied(Approved, Approval.of(decided.approval), run_id=decided.run and decided.run.pk)


@api.post("approvals/<int:approval_id>/decline/", Right.APPROVE)
def decline_approval(user: User, approval_id: int, body: Reason) -> Approval:
    return Approval.of(approvals.decline(user, approval_id, body.reason))


@api.post("approvals/<int:approval_id>/withdraw/", Right.BOOK, Right.CHANGE_RULES)
def withdraw_approval(user: User, approval_id: int) -> Approval:
    """For whoever proposed it."""
    return Approval.of(approvals.withdraw(user, approval_id))
