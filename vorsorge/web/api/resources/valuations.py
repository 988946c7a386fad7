from typing import Any, Literal

from msgspec import Struct

from vorsorge.office.access import Identity, User
from vorsorge.office.fund import files, ias19, questions, starting, valuations
from vorsorge.office.fund import inputs as records
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money, plain
from vorsorge.valuation.sections import Cell, Column, Section
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Input, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File, Pdf, Toml, copied, page_of
from vorsorge.web.api.resources.fund import Recorded
from vorsorge.web.api.resources.runs import Started

api = Router("Valuations")

NewAssets = inputs.of_fields("NewAssets", questions.ASSETS.fields, doc="At the end of the year.")


class Table(Struct):
    """A part of a report, for display. Its titles and rows may change with any release."""

    title: str
    columns: list[Column]
    rows: list[list[Cell]]
    """Money is a string of francs."""
    totals: list[int]
    """The positions of the rows that are sums."""
    text: list[str]

    @classmethod
    def of(cls, section: Section) -> "Table":
        money = {index for index, each in enumerate(section.columns) if each.unit == "money"}
        rows = [
            [
                plain(round(cell)) if index in money and isinstance(cell, int | float) else cell
                for index, cell in enumerate(row)
            ]
            for row in section.rows
        ]
        return copied(cls, section, rows=rows)


class Valuation(Struct):
    summary: valuations.Summary
    figures: dict[str, Any]
    """What `vorsorge value --json` prints."""
    warnings: list[str]
    verdict: list[str]
    tables: list[Table]
    capital_by_age: dict[str, list[Money]]
    """Of `active` members and of `pensioners`, in bands of `age_band` years from age 0."""
    age_band: int
    cash_flows: dict[str, list[Money]]
    """By kind, from the next year on."""


class Ias19Valuation(Struct):
    summary: ias19.Ias19Summary
    figures: dict[str, Any]
    """What `vorsorge ias19 --json` prints."""
    tables: list[Table]
    cash_flows: dict[str, list[Money]]
    """`running` and `future`, from the next year on."""


class Ias19Projection(Struct):
    member: Identity
    tables: list[Table]


class Valuations(Paged, kw_only=True):
    year: Year | None = None


class Template(Input, kw_only=True):
    kind: Literal["statutory", "ias19"]


@api.get("valuations/", Right.READ_FUND)
def list_valuations(user: User, query: Valuations) -> Page[valuations.Summary]:
    """The statutory ones, by year. A run of the type `value` adds one."""
    found = [each for each in valuations.listing(user) if query.year in (None, each.year)]
    return page_of(found, query, lambda each: each.id)


@api.get("valuations/<int:valuation_id>/", Right.READ_FUND)
def get_valuation(user: User, valuation_id: int) -> Valuation:
    found = valuations.get(user, valuation_id)
    figures = files.document(user, valuation_id)
    return copied(Valuation, found, figures=figures, tables=[*map(Table.of, found.sections)])


@api.get("valuations/<int:valuation_id>/pdf/", Right.READ_FUND)
def download_valuation_report(user: User, valuation_id: int) -> Pdf:
    """It takes the id of an IAS 19 valuation too."""
    return File.of(files.pdf(user, valuation_id))


@api.start("valuations/<int:valuation_id>/export/", Right.READ_FIGURES)
def export_valuation(user: User, valuation_id: int) -> Started:
    """The run's file is a workbook with each member's results. It takes an IAS 19 id too."""
    return Started.by(user, files.workbook.start(user, valuation_id))


@api.start("valuations/<int:valuation_id>/repeat/", Right.VALUE)
def repeat_valuation(user: User, valuation_id: int) -> Started:
    """Works one of either kind out again. The run's result says what differs."""
    return Started.of(starting.repeat(user, valuation_id))


@api.get("ias19-valuations/", Right.READ_FUND)
def list_ias19_valuations(user: User, query: Valuations) -> Page[ias19.Ias19Summary]:
    """By year. A run of the type `ias19` adds one."""
    found = [each for each in ias19.listing(user) if query.year in (None, each.year)]
    return page_of(found, query, lambda each: each.id)


@api.get("ias19-valuations/<int:valuation_id>/", Right.READ_FUND)
def get_ias19_valuation(user: User, valuation_id: int) -> Ias19Valuation:
    found = ias19.get(user, valuation_id)
    figures = files.document(user, valuation_id)
    return copied(Ias19Valuation, found, figures=figures, tables=[*map(Table.of, found.sections)])


@api.get("ias19-valuations/<int:valuation_id>/members/<int:member_id>/", Right.READ_FIGURES)
def get_ias19_projection(user: User, valuation_id: int, member_id: int) -> Ias19Projection:
    """One member's obligation, year by year."""
    found = ias19.projection(user, valuation_id, member_id)
    return Ias19Projection(found.identity, [*map(Table.of, found.sections)])


@api.get("assets/", Right.READ_FUND)
def list_assets(user: User) -> Page[records.RecordedAssets]:
    """The latest year comes first."""
    return Page(records.assets(user))


@api.post("assets/", Right.VALUE)
def record_assets(user: User, body: NewAssets) -> Recorded:  # type: ignore[valid-type]
    return Recorded(records.record_assets(user, Input.stated(body)))


@api.get("bases/", Right.READ_FUND)
def list_bases(user: User) -> Page[records.RecordedBasis]:
    """The technical bases. New ones are an upload."""
    return Page(records.bases(user))


@api.get("assumptions/", Right.READ_FUND)
def list_assumptions(user: User) -> Page[records.RecordedAssumptions]:
    return Page(records.assumptions(user))


@api.get("assumptions/template/", Right.READ_FUND)
def download_assumptions_template(user: User, query: Template) -> Toml:
    return File(f"{query.kind}.toml", records.template(user, query.kind).encode())
