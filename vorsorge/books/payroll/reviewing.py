"""What staff do with proposals. Nothing is booked that differs from what they were shown."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts import fund
from vorsorge.accounts.booking import Booking
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import bulk
from vorsorge.accounts.store.writer import Writer, writing
from vorsorge.books.payroll.drafts import Verdict
from vorsorge.books.payroll.examining import REFERENCE, Examiner, identity
from vorsorge.books.payroll.models import Declaration, PlanCode, Proposal
from vorsorge.books.payroll.reports import Employed, Report
from vorsorge.members import details
from vorsorge.members.models import Contact, Person
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, say

State = Proposal.State
ROUTINE: Final = (Verdict.PLAUSIBLE, Verdict.UNCHANGED)
OF_PERSON: Final = ("ahv_number", "birth_date", "sex")
OF_NOTICE: Final = ("occasion", "date", "salary", "employment_pct", "code", "end_date")
KEEPING: Final = ("keep_address", "keep_civil_status")
"""The fund's own then stands, whatever the employer has."""
OF_TRANSFER: Final = ("date", "bvg_amount", "employer", "plan")


class Acceptance(Struct):
    accepted: int = 0
    transactions: int = 0
    overtaken: int = 0
    """Proposals that stay open, because the ledger has changed under them."""


def waiting() -> QuerySet[Declaration]:
    """Those with an open proposal."""
    keys = Proposal.objects.filter(state=State.OPEN).values("declaration")
    return Declaration.objects.filter(pk__in=keys).order_by("pk")


def accept_plausible(declaration: Declaration, actor: str) -> Acceptance:
    """Those without a flag. The others stay open."""
    result = Acceptance()
    # It may create people, and its proposals must not change between the check and the booking.
    with writing(actor, exclusive=True) as writer:
        examiner = Examiner(declaration.employer_id)
        routine = _open(declaration).filter(verdict__in=ROUTINE)
        for chunk in _one_a_person(list(routine)):
            _refresh(examiner, chunk)
            ready = [each for each in chunk if each.verdict in ROUTINE]
            result.transactions += _book(writer, ready)
            result.accepted += len(ready)
            result.overtaken += len(chunk) - len(ready)
    return result


def accept(proposal: Proposal, actor: str, revision: int | None = None) -> Proposal:
    """Whatever its flags. `revision` is the one that was read; by default the stored one."""
    with writing(actor, exclusive=True) as writer:
        proposal = _locked(proposal)
        if proposal.state == State.ACCEPTED:
            return proposal
        _check_open(proposal)
        read = proposal.revision if revision is None else revision
        _refresh(Examiner(proposal.declaration.employer_id), [proposal])
        if proposal.revision == read and proposal.verdict != Verdict.BLOCKED:
            _book(writer, [proposal])
            return proposal
    if proposal.revision != read:
        raise Refusal(say("the proposal has changed in the meantime; look at it again"))
    raise Refusal("; ".join(map(retell, proposal.examination.draft.obstacles)))


@transaction.atomic
def decline(proposal: Proposal, reason: str, actor: str) -> Proposal:
    proposal = _locked(proposal)
    if proposal.state != State.DECLINED:
        _check_open(proposal)
        proposal.state, proposal.reason = State.DECLINED, reason
        proposal.decided_at, proposal.decided_by = timezone.now(), actor
        proposal.save()
    return proposal


@transaction.atomic
def decline_rest(declaration: Declaration, reason: str, actor: str) -> int:
    decided = {"decided_at": timezone.now(), "decided_by": actor}
    return _open(declaration).update(state=State.DECLINED, reason=reason, **decided)


@transaction.atomic
def amend(proposal: Proposal, changes: Mapping[str, Any], actor: str, notice: int = 1) -> Proposal:
    """Correct what was reported, and propose anew. A declined proposal is open again."""
    proposal = _locked(proposal)
    if proposal.state != State.DECLINED:
        _check_open(proposal)
    personal = {name: changes[name] for name in OF_PERSON if name in changes}
    rest = {name: v for name, v in changes.items() if name not in (*OF_PERSON, *KEEPING)}
    report = _amended(proposal.report, rest, notice)
    if changes.get("keep_address"):
        personal["address"] = None
    if changes.get("keep_civil_status") and isinstance(report, Employed):
        report = replace(report, civil_status=None)
    proposal.amended_particulars = as_stored(replace(proposal.who, **personal))
    proposal.amended = as_stored(report)
    proposal.amended_by, proposal.state, proposal.reason = actor, State.OPEN, ""
    proposal.decided_at, proposal.decided_by = None, ""
    proposal.save()
    _refresh(Examiner(proposal.declaration.employer_id), [proposal], meant=True)
    return proposal


@transaction.atomic
def refresh(declaration: Declaration, ids: Sequence[int] | None = None) -> None:
    """Hold open proposals against the ledger as it is now."""
    rows = _open(declaration) if ids is None else _open(declaration).filter(pk__in=ids)
    examiner = Examiner(declaration.employer_id)
    for chunk in bulk.chunked(list(rows)):
        _refresh(examiner, chunk)


@transaction.atomic
def set_code(employer: int, code: str, plans: Sequence[str]) -> None:
    """Without plans the code is forgotten. The empty code is for salaries that have none."""
    rules, key = fund.current().rules, code.casefold()
    if meant := list(dict.fromkeys(map(rules.code, plans))):
        PlanCode.objects.update_or_create({"plans": meant}, employer_id=employer, code=key)
    else:
        PlanCode.objects.filter(employer=employer, code=key).delete()
    for declaration in waiting().filter(employer=employer):
        refresh(declaration)


def _open(declaration: Declaration) -> QuerySet[Proposal]:
    """Whoever changes proposals holds the lock on their declaration."""
    Declaration.objects.select_for_update(no_key=True).get(pk=declaration.pk)
    return declaration.proposals.filter(state=State.OPEN).order_by("pk")


def _locked(proposal: Proposal) -> Proposal:
    _open(proposal.declaration)
    return proposal.declaration.proposals.get(pk=proposal.pk)


def _check_open(proposal: Proposal) -> None:
    if proposal.state == State.VOID:
        raise Refusal(say("a test declaration books nothing"))
    if proposal.state != State.OPEN:
        raise Refusal(say("the proposal is no longer open"))


def _amended(report: Report, changes: dict[str, Any], number: int) -> Report:
    for name in changes.keys() - (OF_NOTICE if isinstance(report, Employed) else OF_TRANSFER):
        raise Refusal(say("{name} cannot be amended here", name=name), field=name)
    if "date" in changes:
        changes["on" if isinstance(report, Employed) else "value_date"] = changes.pop("date")
    if not isinstance(report, Employed):
        return replace(report, **changes)
    if not 1 <= number <= len(notices := list(report.notices)):
        raise Refusal(say("the proposal has no notice {number}", number=number), field="notice")
    notices[number - 1] = replace(notices[number - 1], **changes)
    return replace(report, notices=tuple(notices))


def _one_a_person(proposals: list[Proposal]) -> Iterator[list[Proposal]]:
    """In chunks. A person's second proposal is examined after the first is booked."""
    while proposals:
        first: dict[object, Proposal] = {}
        for each in proposals:
            first.setdefault(each.person_id or each.who.ahv_number, each)
        yield from bulk.chunked(first.values())
        taken = {each.pk for each in first.values()}
        proposals = [each for each in proposals if each.pk not in taken]


def _refresh(examiner: Examiner, proposals: Sequence[Proposal], *, meant: bool = False) -> None:
    """What was bookable and now reads otherwise is flagged, unless staff `meant` that."""
    changed, persons = [], [each.person_id for each in proposals]
    for proposal, person, found in zip(
        proposals, persons, examiner.examine(proposals), strict=True
    ):
        old = proposal.examination
        if meant or found.gist != old.gist:
            proposal.revision += 1
            proposal.overtaken = not meant and (proposal.overtaken or not old.draft.obstacles)
        elif found == old and person == proposal.person_id:
            continue
        flagged = proposal.overtaken and found.verdict is Verdict.PLAUSIBLE
        proposal.examined = as_stored(found)
        proposal.verdict = Verdict.FLAGGED if flagged else found.verdict
        changed.append(proposal)
    _save(changed, "person", "examined", "verdict", "revision", "overtaken")


def _save(proposals: Sequence[Proposal], *fields: str) -> None:
    """As an upsert, which is many times faster than `bulk_update`."""
    Proposal.objects.bulk_create(
        proposals, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )


def _book(writer: Writer, proposals: Sequence[Proposal]) -> int:
    drafts = {each.pk: each.examination.draft for each in proposals}
    new = [each for each in proposals if not each.person_id and drafts[each.pk].transactions]
    named = (each.who for each in new)
    people = (Person(None, e.ahv_number or "", e.last_name, e.first_name) for e in named)
    for proposal, person in zip(new, Person.objects.bulk_create(people), strict=True):
        proposal.person = person
    booked = Booking(writer).book(
        Request(
            each.pk,
            each.person_id,
            replace(stated, reference=f"{REFERENCE}{each.pk}.{number}"),
            identity(each.who) if each.examination.before is None else None,
        )
        for each in proposals
        for number, stated in enumerate(drafts[each.pk].transactions, 1)
        if each.person_id
    )
    for _, refusal in booked.refusals:
        raise refusal
    _move(writer, [each for each in proposals if drafts[each.pk].moves])
    for each in proposals:
        each.state, each.decided_at, each.decided_by = State.ACCEPTED, writer.now, writer.actor
    _save(proposals, "person", "state", "decided_at", "decided_by")
    return booked.booked


def _move(writer: Writer, proposals: Sequence[Proposal]) -> None:
    moving = {each.person_id: each.who for each in proposals if each.person_id}
    known = details.latest(Contact, moving)
    Contact.objects.bulk_create(
        Contact(
            person_id=key,
            email=getattr(known.get(key), "email", ""),
            language=getattr(known.get(key), "language", "") or who.language,
            recorded_at=writer.now,
            actor=writer.actor,
            **who.address._asdict(),
        )
        for key, who in moving.items()
        if who.address
    )
