from datetime import date, datetime
from typing import Any, Literal, TypeAlias

from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.office import documents, paging
from vorsorge.office.access import User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import Language
from vorsorge.statements import archive, sfti
from vorsorge.statements.data import Kind
from vorsorge.statements.models import Document
from vorsorge.web.api.inputs import Input, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File, Pdf, copied, each_of

api = Router("Statements")

StatementType: TypeAlias = Literal["annual", "on_demand", "exit", "buy_in", "pensions"]

_PERSONAL = (Right.READ_MEMBERS, Right.OWN_ACCOUNT)
_ONE = "members/<int:member_id>/statements/<int:statement_id>/"


class Statement(Struct):
    """A document as it was issued. A correction is a further one, with the next edition."""

    id: int
    member_id: int
    type: StatementType
    on: date
    edition: int
    language: Language
    number: str
    title: str
    issued_at: datetime
    superseded: bool
    sha256: str
    """Of the PDF."""
    has_common_api_form: bool


class Order(Input, kw_only=True):
    language: Language | None = None
    """By default the member's own."""


class AnnualOrder(Order, kw_only=True):
    type: Literal["annual"]
    year: Year


class OnDemandOrder(Order, kw_only=True):
    type: Literal["on_demand"]
    on: date


class ExitOrder(Order, kw_only=True):
    type: Literal["exit"]
    on: date | None = None
    """By default the latest exit."""


class BuyInOrder(Order, kw_only=True):
    """The tax certificate."""

    type: Literal["buy_in"]
    year: Year


class PensionsOrder(Order, kw_only=True):
    """The tax certificate for the pensions paid in a year."""

    type: Literal["pensions"]
    year: Year


class Statements(Paged, kw_only=True):
    type: StatementType | None = None
    year: Year | None = None


@api.get("members/<int:member_id>/statements/", *_PERSONAL)
def list_statements(user: User, member_id: int, query: Statements) -> Page[Statement]:
    """The last issued comes first."""
    rows = documents.listing(user, member_id)
    if query.type:
        rows = rows.filter(kind=Kind[query.type.upper()])
    if query.year:
        rows = rows.filter(on__year=query.year)
    return each_of(paging.newest_first(rows, **query.page), _statement)


@api.create("members/<int:member_id>/statements/", Right.BOOK, Right.OWN_ACCOUNT)
def issue_statement(
    user: User,
    member_id: int,
    body: AnnualOrder | OnDemandOrder | ExitOrder | BuyInOrder | PensionsOrder,
) -> Statement:
    """Gives the archived one, unless a figure has changed since."""
    on = (
        year_end(body.year)
        if isinstance(body, AnnualOrder | BuyInOrder | PensionsOrder)
        else body.on
    )
    issued = documents.issue(user, member_id, Kind[body.type.upper()], on, body.language)
    return get_statement(user, member_id, issued.pk)


@api.get(_ONE, *_PERSONAL)
def get_statement(user: User, member_id: int, statement_id: int) -> Statement:
    return _statement(documents.get(user, member_id, statement_id))


@api.get(f"{_ONE}pdf/", *_PERSONAL)
def download_statement(user: User, member_id: int, statement_id: int) -> Pdf:
    document = documents.get(user, member_id, statement_id)
    try:
        return File(document.file_name, archive.pdf(document))
    except Refusal:  # it names a path on the server
        raise Refusal(_("This document cannot be opened. Please contact the fund.")) from None


@api.get(f"{_ONE}common-api/", *_PERSONAL)
def get_common_api_statement(user: User, member_id: int, statement_id: int) -> dict[str, Any]:
    """As a `PensionStatement` of Swiss Fintech Innovations' Common API for pensions, 4.1.0.

    That standard defines the fields, and has numbers for amounts. It covers the annual and
    on-demand statements of someone who is insured.
    """
    return sfti.of_document(documents.get(user, member_id, statement_id))


def _statement(document: Document) -> Statement:
    return copied(
        Statement,
        document,
        member_id=document.person_id,
        type=Kind(document.kind).name.lower(),
        has_common_api_form=sfti.is_offered(document),
    )
