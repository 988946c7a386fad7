"""Stored statutory valuations."""

from datetime import datetime

from msgspec import Struct

from vorsorge.office import access, access_log
from vorsorge.office.access import User
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.valuation import report, storage
from vorsorge.valuation.figures import Figures
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Section
from vorsorge.valuation.setup import KIND, Setup
from vorsorge.valuation.statutory import AGE_BAND

_TABLE_YEARS = 10


class Summary(Struct):
    id: int
    year: int
    made_at: datetime
    made_by: str
    superseded: bool
    """The year has a later valuation."""
    active_capital: Money
    pensioner_capital: Money
    provisions: Money
    required_capital: Money
    assets: Money
    coverage_pct: float | None
    technical_rate_pct: float
    required_return_pct: float | None
    basis: str
    sample_basis: bool


class Detail(Struct):
    summary: Summary
    warnings: list[str]
    verdict: list[str]
    sections: list[Section]
    """The report's tables. Each column says its unit."""
    capital_by_age: dict[str, list[Money]]
    """Of `active` members and of `pensioners`, in bands of `age_band` years from age 0."""
    age_band: int
    cash_flows: dict[str, list[Money]]
    """By kind, from the next year on."""


def listing(user: User) -> list[Summary]:
    """By year and number."""
    access.require(user, Right.READ_FUND)
    found = list(storage.concluded(KIND))
    names = access_log.user_names(user, (each.actor for each in found))
    latest = {each.year: each for each in found}
    return [_summary(each, names[each.actor], latest[each.year] != each) for each in found]


def get(user: User, valuation_id: int) -> Detail:
    summaries = {each.id: each for each in listing(user)}
    found = access.one(storage.concluded(KIND), valuation_id)
    figures = Figures.of(found)
    sections = [
        *report.main_sections(figures),
        report.cash_flows(figures, _TABLE_YEARS),
        report.assumptions(figures, Setup.of(found).assumptions),
    ]
    return Detail(
        summaries[found.pk],
        report.warnings(figures),
        report.verdict(figures),
        sections,
        figures.by_age,
        AGE_BAND,
        figures.cash_flows,
    )


def _summary(valuation: Valuation, made_by: str, superseded: bool) -> Summary:
    figures = Figures.of(valuation)
    return Summary(
        valuation.pk,
        valuation.year,
        valuation.started_at,
        made_by,
        superseded,
        figures.capital.active,
        figures.capital.pensioners,
        figures.capital.provisions,
        figures.capital.required,
        figures.assets.available,
        figures.coverage_pct,
        figures.technical_rate_pct,
        figures.required_return_pct,
        figures.basis,
        figures.sample_basis,
    )
