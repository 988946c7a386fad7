"""Salary declarations and exit data. An employer reaches its own, and never what staff see."""

from collections.abc import Sequence
from typing import Any, Final

from django.db.models import QuerySet
from django.utils.translation import get_language, gettext_lazy

from vorsorge.books.payroll import departures, reviewing
from vorsorge.books.payroll.departures import OutgoingTransfer
from vorsorge.books.payroll.models import Declaration, PlanCode, Proposal
from vorsorge.books.payroll.reviewing import Acceptance
from vorsorge.exchange.documents import Names
from vorsorge.exchange.payroll import amendments, intake, sheet, showing
from vorsorge.exchange.payroll.showing import DeclarationSummary, DeclaredRow, ProposalReview
from vorsorge.exchange.tables import TEXT
from vorsorge.members import employers
from vorsorge.office import access, paging, stating
from vorsorge.office.access import CHANGED, READ, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.exports import Export
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated

READERS: Final = (Right.READ_MEMBERS, Right.OWN_STAFF)
State = Proposal.State


def template(user: User) -> Export:
    access.require(user, *READERS)
    return Export("salaries.xlsx", sheet.template(get_language()[:2]))


def listing(
    user: User,
    *,
    exit_data: bool | None = None,
    open_only: bool = False,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[DeclarationSummary]:
    rows = _visible(user)
    if exit_data is not None:
        rows = rows.filter(employer__isnull=exit_data)
    if open_only:
        waiting = Proposal.objects.filter(state=State.OPEN)
        waiting = waiting if _is_staff(user) else waiting.filter(declared=True)
        rows = rows.filter(pk__in=waiting.values("declaration"))
    page = paging.newest_first(rows, after, size)
    return Page(showing.summaries(page.items, for_staff=_is_staff(user)), page.next)


def get(user: User, declaration_id: int) -> DeclarationSummary:
    declaration = access.one(_visible(user), declaration_id)
    return showing.summaries([declaration], for_staff=_is_staff(user))[0]


def rows(
    user: User, declaration_id: int, *, after: int | None = None, size: int = paging.SIZE
) -> Page[DeclaredRow]:
    """As the employer sees them."""
    own = access.one(_visible(user), declaration_id).proposals.filter(declared=True)
    page = paging.oldest_first(own, after, size)
    _log(user, READ, Topic.SALARIES, page.items)
    return Page([showing.row(each) for each in page.items], page.next)


def proposals(
    user: User,
    declaration_id: int,
    *,
    state: str | None = None,
    verdict: str | None = None,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[ProposalReview]:
    """The open ones among them are first held against the ledger as it is now."""
    access.require(user, Right.READ_MEMBERS)
    declaration = access.one(Declaration.objects.all(), declaration_id)
    filters = {"state": State.OPEN if verdict else state, "verdict": verdict}
    chosen = declaration.proposals.filter(**{key: each for key, each in filters.items() if each})
    page = paging.oldest_first(chosen.only("pk", "declaration"), after, size)
    return Page(_reviews(user, declaration, [each.pk for each in page.items]), page.next)


def proposal(user: User, proposal_id: int) -> ProposalReview:
    access.require(user, Right.READ_MEMBERS)
    found = access.one(Proposal.objects.all(), proposal_id)
    return _reviews(user, found.declaration, [found.pk])[0]


@errand(
    "accept_proposals", gettext_lazy("Booking of proposals"), Right.BOOK, check=get, writes=True
)
def accept_plausible(user: User, declaration_id: int) -> Acceptance:
    profile = access.require(user, Right.BOOK)
    declaration = access.one(Declaration.objects.all(), declaration_id)
    accepted = declaration.proposals.filter(state=State.ACCEPTED).values_list("pk", "person")
    before = set(accepted.all())
    result = reviewing.accept_plausible(declaration, profile.actor)
    people = (person for _key, person in set(accepted.all()) - before)
    access.log(profile, CHANGED, Topic.TRANSACTION, people, f"declaration {declaration.pk}")
    return result


def decline_rest(user: User, declaration_id: int, reason: str) -> int:
    actor = access.require(user, Right.BOOK).actor
    declaration = access.one(Declaration.objects.all(), declaration_id)
    return reviewing.decline_rest(declaration, stating.note(reason, "reason", required=True), actor)


def accept(user: User, proposal_id: int, revision: int | None = None) -> ProposalReview:
    actor, found = _to_decide(user, proposal_id)
    return _decided(user, reviewing.accept(found, actor, revision))


def amend(user: User, proposal_id: int, stated: Stated, notice: int = 1) -> ProposalReview:
    actor, found = _to_decide(user, proposal_id)
    changes = stating.read(stated, amendments.PARSERS, parsers=amendments.PARSERS)
    return _decided(user, reviewing.amend(found, amendments.resolved(changes), actor, notice))


def decline(user: User, proposal_id: int, reason: str) -> ProposalReview:
    actor, found = _to_decide(user, proposal_id)
    reason = stating.note(reason, "reason", required=True)
    return _decided(user, reviewing.decline(found, reason, actor))


def codes(user: User, employer_id: int) -> list[PlanCode]:
    access.require(user, Right.READ_MEMBERS)
    return list(access.employer(user, employer_id).plan_codes.order_by("code"))


def set_code(user: User, employer_id: int, code: str, plans: Sequence[str]) -> None:
    access.require(user, Right.BOOK)
    code = stating.read({"code": code}, ["code"], parsers={"code": TEXT}).get("code", "")
    reviewing.set_code(access.employer(user, employer_id).pk, code, plans)


def transfers(user: User, person_id: int) -> list[OutgoingTransfer]:
    access.require(user, Right.READ_MEMBERS)
    return departures.transfers(access.readable(user, person_id, Topic.HISTORY))


def exit_data(
    user: User,
    person_id: int,
    receiver: str = "",
    iban: str = "",
    uid: str = "",
    event: int | None = None,
) -> intake.Written:
    access.require(user, Right.READ_MEMBERS)
    person = access.readable(user, person_id, Topic.EXPORT)
    return intake.write_exit_data(person, receiver, iban, uid, event)


def _is_staff(user: User) -> bool:
    return access.may(user, Right.READ_MEMBERS)


def _visible(user: User) -> QuerySet[Declaration]:
    own = access.require(user, *READERS).employer_id
    return (
        Declaration.objects.all() if _is_staff(user) else Declaration.objects.filter(employer=own)
    )


def _to_decide(user: User, proposal_id: int) -> tuple[str, Proposal]:
    return access.require(user, Right.BOOK).actor, access.one(Proposal.objects.all(), proposal_id)


def _decided(user: User, found: Proposal) -> ProposalReview:
    _log(user, CHANGED, Topic.TRANSACTION, [found], f"proposal {found.pk} {found.state}")
    return showing.review(found, Names(employers.names()))


def _reviews(user: User, declaration: Declaration, ids: Sequence[int]) -> list[ProposalReview]:
    reviewing.refresh(declaration, ids)
    found, names = list(Proposal.objects.filter(pk__in=ids).order_by("pk")), employers.names()
    _log(user, READ, Topic.FIGURES, found)
    return [showing.review(each, Names(names)) for each in found]


def _log(
    user: User, action: Any, topic: Topic, found: Sequence[Proposal], detail: str = ""
) -> None:
    access.log(access.require(user, *READERS), action, topic, (e.person_id for e in found), detail)
