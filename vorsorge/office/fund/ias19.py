"""Stored IAS 19 valuations, trials included."""

from datetime import datetime

from django.db.models import QuerySet
from msgspec import Struct

from vorsorge.members import employers
from vorsorge.office import access, access_log
from vorsorge.office.access import Identity, Topic, User
from vorsorge.office.roles import Right
from vorsorge.rules.language import retell
from vorsorge.rules.money import Money, Rate
from vorsorge.valuation import storage
from vorsorge.valuation.ias19 import trace
from vorsorge.valuation.ias19.figures import Figures
from vorsorge.valuation.ias19.note import Note
from vorsorge.valuation.ias19.setup import KIND, TRIAL
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Section


class Ias19Summary(Struct):
    id: int
    year: int
    employer_name: str | None
    """None for the whole fund."""
    trial: bool
    made_at: datetime
    made_by: str
    dbo: Money
    plan_assets: Money
    net_liability: Money
    service_cost: Money
    discount_rate: Rate
    sample_basis: bool
    warnings: list[str]


class Ias19Detail(Struct):
    summary: Ias19Summary
    sections: list[Section]
    """The note. Each column says its unit."""
    cash_flows: dict[str, list[Money]]
    """`running` and `future`, from the next year on."""


class Projection(Struct):
    identity: Identity
    sections: list[Section]


def listing(user: User) -> list[Ias19Summary]:
    """By year and number."""
    access.require(user, Right.READ_FUND)
    return _summaries(user, list(_stored()))


def get(user: User, valuation_id: int) -> Ias19Detail:
    access.require(user, Right.READ_FUND)
    note = Note(access.one(_stored(), valuation_id))
    (summary,) = _summaries(user, [note.valuation])
    return Ias19Detail(summary, note.sections(), note.figures.cash_flows)


def projection(user: User, valuation_id: int, person_id: int) -> Projection:
    """One member's obligation, year by year."""
    access.require(user, Right.READ_FIGURES)
    found = access.one(_stored(), valuation_id)
    person = access.readable(user, person_id, Topic.FIGURES, Right.READ_FIGURES)
    return Projection(access.identity(user, person), trace.trace(found, person.pk))


def _stored() -> QuerySet[Valuation]:
    return storage.concluded(KIND) | storage.concluded(TRIAL)


def _summaries(user: User, found: list[Valuation]) -> list[Ias19Summary]:
    firms, names = employers.names(), access_log.user_names(user, (each.actor for each in found))
    return [
        Ias19Summary(
            each.pk,
            each.year,
            firms.get(each.inputs["employer"]),
            each.kind == TRIAL,
            each.started_at,
            names[each.actor],
            figures.applied.balance.dbo,
            figures.applied.balance.assets,
            figures.applied.balance.net_liability,
            figures.applied.obligation.service_cost,
            figures.applied.expected.rate,
            figures.sample_basis,
            [*map(retell, figures.warnings)],
        )
        for each, figures in zip(found, map(Figures.of, found), strict=True)
    ]
