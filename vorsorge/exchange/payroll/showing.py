"""Declarations and proposals as commands, pages and the API show them."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db.models import Count
from msgspec import Struct

from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.books.payroll.drafts import InsuredPay, Snapshot, Verdict
from vorsorge.books.payroll.models import Declaration, Proposal
from vorsorge.books.payroll.reports import Employed, Report, SalaryNotice
from vorsorge.exchange.documents import Names, as_json
from vorsorge.rules.language import retell, say
from vorsorge.rules.money import Money

State = Proposal.State


class DeclarationSummary(Struct):
    id: int
    employer_id: int | None
    sender: str
    format: str
    nature: Declaration.Nature
    file_name: str
    received_at: datetime
    replaces_id: int | None
    remarks: list[str]
    states: dict[str, int]
    """How many proposals are in each state."""
    verdicts: dict[str, int] | None
    """Of those that are open. An employer is not told."""


class DeclaredRow(Struct):
    """All that an employer learns: what it said, what became of it, and what it then owes."""

    id: int
    ahv_number: str | None
    last_name: str
    first_name: str
    notices: list[SalaryNotice]
    state: Proposal.State
    reason: str
    """Why it was declined."""
    insured: list[InsuredPay]
    """Once it is accepted."""


class ProposedTransaction(Struct):
    type: str
    date: date
    details: dict[str, str]
    """By the columns of the transactions file."""


class ProposalReview(Struct):
    id: int
    declaration_id: int
    member_id: int | None
    ahv_number: str | None
    last_name: str
    first_name: str
    notices: list[SalaryNotice]
    """With any amendments. Exit data has none, but an `amount`."""
    amount: Money | None
    amended: bool
    state: Proposal.State
    reason: str
    verdict: Verdict
    revision: int
    obstacles: list[str]
    flags: list[str]
    transactions: list[ProposedTransaction]
    new_address: list[str]
    before: Snapshot | None
    after: Snapshot | None


def summaries(declarations: Sequence[Declaration], *, for_staff: bool) -> list[DeclarationSummary]:
    found = {
        each.pk: DeclarationSummary(
            each.pk,
            each.employer_id,
            each.sender,
            each.format,
            Declaration.Nature(each.nature),
            each.file_name,
            each.received_at,
            each.replaces_id,
            [retell(remark) for remark in each.remarks],
            dict.fromkeys(State.values, 0),
            dict.fromkeys(Verdict, 0) if for_staff else None,
        )
        for each in declarations
    }
    rows = Proposal.objects.filter(declaration__in=found)
    rows = rows if for_staff else rows.filter(declared=True)
    for key, state, verdict, count in rows.values_list("declaration", "state", "verdict").annotate(
        Count("pk")
    ):
        found[key].states[state] += count
        if state == State.OPEN and (verdicts := found[key].verdicts):
            verdicts[verdict] += count
    return list(found.values())


def row(proposal: Proposal) -> DeclaredRow:
    who, state = proposal.stated, State(proposal.state)
    after = proposal.examination.after if state == State.ACCEPTED else None
    return DeclaredRow(
        proposal.pk,
        who.ahv_number,
        who.last_name,
        who.first_name,
        _notices(proposal.original),
        state,
        proposal.reason,
        list(after.pay) if after else [],
    )


def review(proposal: Proposal, names: Names) -> ProposalReview:
    who, report, found = proposal.who, proposal.report, proposal.examination
    flags = [retell(each) for each in found.draft.flags]
    if proposal.overtaken and proposal.verdict != Verdict.UNCHANGED:
        flags.insert(0, say("the ledger has changed since this was first proposed"))
    return ProposalReview(
        proposal.pk,
        proposal.declaration_id,
        proposal.person_id,
        who.ahv_number,
        who.last_name,
        who.first_name,
        _notices(report),
        None if isinstance(report, Employed) else report.amount,
        bool(proposal.amended_by),
        State(proposal.state),
        proposal.reason,
        Verdict(proposal.verdict),
        proposal.revision,
        [retell(each) for each in found.draft.obstacles],
        flags,
        [_transaction(each, names) for each in found.draft.transactions],
        who.address.lines if who.address and found.draft.moves else [],
        found.before,
        found.after,
    )


def _notices(report: Report) -> list[SalaryNotice]:
    return list(report.notices) if isinstance(report, Employed) else []


def _transaction(stated: Transaction, names: Names) -> ProposedTransaction:
    details = {k: str(v) for k, v in as_json(stated, names).items() if v is not None}
    del details["type"], details["date"]
    return ProposedTransaction(stated.type, stated.date, details)
