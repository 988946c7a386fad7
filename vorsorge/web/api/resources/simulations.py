import datetime
from datetime import date

from msgspec import Struct

from vorsorge.accounts.domain.figures import Figures
from vorsorge.office import simulations
from vorsorge.office.access import User
from vorsorge.office.roles import Right
from vorsorge.office.simulations import Kind
from vorsorge.rules.money import Money, Rate
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Input
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import Named, copied
from vorsorge.web.api.resources.transactions import typed

api = Router("Simulations")

Scenario = inputs.one_of("Scenario", [simulations.form(kind) for kind in Kind.values])


class Limits(Struct):
    """What a booking on that day would accept, to the centime."""

    on: date
    least: Money
    most: Money | None
    """The buy-in, the withdrawal or the lump sum. Null for a salary."""
    reasons: list[str]
    most_capital_pct: Rate | None
    earliest: date | None
    """With `latest`, what can be a retirement's last insured day."""
    latest: date | None
    ages: list[int]
    """The whole ages between these."""


class Simulation(Struct):
    type: Kind
    values: dict[str, str]
    """The transaction as text, with all that was left to a default."""
    before: Named[Figures]
    after: Named[Figures]
    """After a retirement, of the pension's first day."""
    lump_sum: Money
    limits: Limits
    warnings: list[str]
    projected: bool
    """Its year has no legal figures yet. It rests on a projection, and cannot be requested."""


class LimitsOf(Input, kw_only=True):
    type: Kind
    date: datetime.date | None = None
    age: int | None = None
    """Of a retirement, in place of the date."""


@api.preview("members/<int:member_id>/simulations/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def simulate(user: User, member_id: int, body: Scenario) -> Simulation:  # type: ignore[valid-type]
    """On the ledger's own rules. Nothing is stored.

    Without a date it is today, the next month's first for a salary, or the reference age.
    """
    found = simulations.simulate(user, member_id, *typed(body))
    return copied(
        Simulation,
        found,
        type=found.kind,
        before=Named(found.before, found.names),
        after=Named(found.after, found.names),
        limits=copied(Limits, found.limits),
    )


@api.get("members/<int:member_id>/simulations/limits/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def get_limits(user: User, member_id: int, query: LimitsOf) -> Limits:
    return copied(Limits, simulations.limits(user, member_id, *typed(query)))
