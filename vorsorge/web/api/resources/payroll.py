from datetime import date
from typing import Any, Literal

from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.books.payroll.departures import OutgoingTransfer
from vorsorge.books.payroll.drafts import Verdict
from vorsorge.books.payroll.models import Proposal
from vorsorge.books.payroll.reports import Occasion
from vorsorge.books.payroll.reviewing import Acceptance
from vorsorge.exchange.payroll.showing import DeclarationSummary, DeclaredRow, ProposalReview
from vorsorge.office.access import User
from vorsorge.office.books import payroll, payroll_files
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.web.api.inputs import Amount, Files, Id, Input, Paged, Percent, Reason
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File, Workbook, copied, page_of
from vorsorge.web.api.resources.runs import Started

api = Router("Payroll")

_ONE = "declarations/<int:declaration_id>/"
_PROPOSAL = "proposals/<int:proposal_id>/"


class NewExitData(Input, kw_only=True):
    file: Files


class NewDeclaration(NewExitData, kw_only=True):
    employer_id: Id | None = None
    """Staff give it for a spreadsheet. An employer can only give its own."""
    valid_from: date | None = None
    """For a spreadsheet's rows without a date."""
    all_staff: bool | None = None
    """The spreadsheet lists everyone on that day."""


class ReceivedDeclaration(DeclarationSummary):
    repeated: bool
    """The file has come before, and nothing new was stored."""


class Declarations(Paged, kw_only=True):
    exit_data: bool | None = None
    open_only: bool | None = None


class Proposals(Paged, kw_only=True):
    state: Proposal.State | None = None
    verdict: Verdict | None = None
    """Among the open ones."""


class ProposalRead(Input, kw_only=True):
    revision: int | None = None
    """The one that you have read. It is refused if the proposal has changed since."""


class ProposalAmendment(Input, kw_only=True):
    notice: int | None = None
    """Which of the person's notices is meant, counted from 1."""
    occasion: Occasion | None = None
    on: date | None = None
    """The notice's date, or the value date of exit data."""
    salary: Amount | None = None
    employment_pct: Percent | None = None
    code: str | None = None
    end_date: date | None = None
    ahv_number: str | None = None
    birth_date: date | None = None
    sex: Literal["f", "m"] | None = None
    keep_civil_status: bool | None = None
    """The fund's own then stands, as with `keep_address`."""
    keep_address: bool | None = None
    bvg_amount: Amount | None = None
    """Of exit data, as are `employer` and `plan`."""
    employer: str | None = None
    plan: str | None = None


class DeclinedProposals(Struct):
    declined: int


class PlanCode(Struct):
    code: str
    plans: list[str]


class NewPlanCode(Input, kw_only=True):
    code: str
    """Empty for salaries without one."""
    plans: list[str]
    """None at all forgets the code."""


class PlanCodes(Struct):
    codes: list[PlanCode]


class ExitDataReceiver(Input, kw_only=True):
    receiver: str | None = None
    """With `iban`, by default whoever the payment goes to."""
    iban: str | None = None
    uid: str | None = None
    event: Id | None = None
    """The number of the transfer; by default the latest."""


class ExitDataFile(Struct):
    name: str
    xml: str
    omissions: list[str]
    """What the next institution must be told in another way."""


@api.get("declarations/", *payroll.READERS)
def list_declarations(user: User, query: Declarations) -> Page[DeclarationSummary]:
    """Salary declarations and exit data, the newest first. An employer finds its own."""
    return payroll.listing(user, **query.filters(), **query.page)


@api.start("declarations/", *payroll_files.SENDERS)
def declare_salaries(user: User, body: NewDeclaration) -> Started:
    """Reads ELM 4 or 5, or a spreadsheet, into proposals. It books nothing."""
    return Started.by(user, payroll_files.send_salaries(user, _file(body), **body.stated("file")))


@api.get("declarations/received/<int:run_id>/", *payroll_files.SENDERS)
def get_received_salaries(user: User, run_id: int) -> ReceivedDeclaration:
    """What that run has stored, or why it has refused the file."""
    return _received(user, payroll_files.read_salaries.report(user, run_id))


@api.get("declarations/template/", *payroll.READERS)
def download_salary_template(user: User) -> Workbook:
    return File.of(payroll.template(user))


@api.start("exit-data/", Right.BOOK)
def receive_exit_data(user: User, body: NewExitData) -> Started:
    """Reads a former fund's BVG Exchange file into proposals. It books nothing."""
    return Started.by(user, payroll_files.send_exit_data(user, _file(body)))


@api.get("exit-data/received/<int:run_id>/", Right.BOOK)
def get_received_exit_data(user: User, run_id: int) -> ReceivedDeclaration:
    """What that run has stored, or why it has refused the file."""
    return _received(user, payroll_files.read_exit_data.report(user, run_id))


@api.get(_ONE, *payroll.READERS)
def get_declaration(user: User, declaration_id: int) -> DeclarationSummary:
    return payroll.get(user, declaration_id)


@api.get(f"{_ONE}rows/", *payroll.READERS)
def list_declared_rows(user: User, declaration_id: int, query: Paged) -> Page[DeclaredRow]:
    """As the employer sees them."""
    return payroll.rows(user, declaration_id, **query.page)


@api.get(f"{_ONE}proposals/", Right.READ_MEMBERS)
def list_proposals(user: User, declaration_id: int, query: Proposals) -> Page[ProposalReview]:
    return payroll.proposals(user, declaration_id, **query.filters(), **query.page)


@api.start(f"{_ONE}accept/", Right.BOOK)
def accept_plausible_proposals(user: User, declaration_id: int) -> Started:
    """Books every proposal that has no flag."""
    return Started.by(user, payroll.accept_plausible.start(user, declaration_id))


@api.get("declarations/accepted/<int:run_id>/", Right.BOOK)
def get_acceptance(user: User, run_id: int) -> Acceptance:
    return payroll.accept_plausible.report(user, run_id)


@api.post(f"{_ONE}decline/", Right.BOOK)
def decline_open_proposals(user: User, declaration_id: int, body: Reason) -> DeclinedProposals:
    """The employer reads the reason."""
    return DeclinedProposals(payroll.decline_rest(user, declaration_id, body.reason))


@api.get(_PROPOSAL, Right.READ_MEMBERS)
def get_proposal(user: User, proposal_id: int) -> ProposalReview:
    return payroll.proposal(user, proposal_id)


@api.patch(_PROPOSAL, Right.BOOK)
def amend_proposal(user: User, proposal_id: int, body: ProposalAmendment) -> ProposalReview:
    """Corrects what was reported, and proposes anew. A declined proposal is open again."""
    stated = body.stated("notice", "on") | {"date": body.on}
    return payroll.amend(user, proposal_id, stated, body.notice or 1)


@api.post(f"{_PROPOSAL}accept/", Right.BOOK)
def accept_proposal(user: User, proposal_id: int, body: ProposalRead) -> ProposalReview:
    """Books it, whatever its flags."""
    return payroll.accept(user, proposal_id, body.revision)


@api.post(f"{_PROPOSAL}decline/", Right.BOOK)
def decline_proposal(user: User, proposal_id: int, body: Reason) -> ProposalReview:
    """The employer reads the reason."""
    return payroll.decline(user, proposal_id, body.reason)


@api.get("employers/<int:employer_id>/plan-codes/", Right.READ_MEMBERS)
def list_plan_codes(user: User, employer_id: int) -> PlanCodes:
    return PlanCodes([copied(PlanCode, each) for each in payroll.codes(user, employer_id)])


@api.post("employers/<int:employer_id>/plan-codes/", Right.BOOK)
def set_plan_code(user: User, employer_id: int, body: NewPlanCode) -> PlanCodes:
    """Says which plans the employer's payroll means by a code."""
    payroll.set_code(user, employer_id, body.code, body.plans)
    return list_plan_codes(user, employer_id)


@api.get("members/<int:member_id>/transfers/", Right.READ_MEMBERS)
def list_outgoing_transfers(user: User, member_id: int, query: Paged) -> Page[OutgoingTransfer]:
    """The payouts to other institutions and the divorce transfers, the latest first."""
    return page_of(payroll.transfers(user, member_id), query, lambda each: each.event)


@api.preview("members/<int:member_id>/exit-data/", Right.READ_MEMBERS)
def preview_exit_data(user: User, member_id: int, body: ExitDataReceiver) -> ExitDataFile:
    """The BVG Exchange file of a transfer. It is not validated against a schema, nor stored."""
    written = payroll.exit_data(user, member_id, **body.stated())
    return ExitDataFile(written.name, written.content.decode(), written.omissions)


def _file(body: NewExitData) -> Any:
    if len(body.file) != 1:
        raise Refusal(_("Choose one file."), field="file")
    return body.file[0]


def _received(user: User, received: payroll_files.Receipt) -> ReceivedDeclaration:
    summary = payroll.get(user, received.declaration_id)
    return copied(ReceivedDeclaration, summary, repeated=received.repeated)
