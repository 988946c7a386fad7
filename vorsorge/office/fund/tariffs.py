"""Plans with a tariff: the resets of their point values, and each member's reserve."""

from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.accounts.domain.schemes.points import shown
from vorsorge.office import access, paging
from vorsorge.office.access import Identity, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.collective import Reset
from vorsorge.rules.language import retell
from vorsorge.rules.money import Money
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import tariff_members


class PointReset(Struct):
    """At the end of `year`. The reserves are points, with two decimals like money."""

    plan: str
    year: int
    previous_point_value: str
    point_value: str
    """In francs, with two to six decimals."""
    assets: Money
    active_reserve: Money
    pensioner_reserve: Money
    fluctuation: Money
    equalisation: Money
    basis: str


class Reserve(Struct):
    identity: Identity
    amounts: dict[str, Money]
    """By method in an average-contribution plan; `points` and `reserve` in a points plan."""


def resets(user: User, plan: str | None = None) -> list[PointReset]:
    """By plan and year."""
    access.require(user, Right.READ_FUND)
    rules = fund.current().rules
    return [
        presented(rules, code, year, reset)
        for (code, year), reset in sorted(rules.resets.items())
        if plan in (None, code)
    ]


def reserves(
    user: User, plan: str, year: int, *, after: int | None = None, size: int = paging.SIZE
) -> Page[Reserve]:
    """Of the active members at the end of a closed year. A person is never split over pages."""
    access.require(user, Right.READ_FIGURES)
    rules = fund.current().rules
    if plan not in rules.collective or year not in rules.laws:
        raise access.Missing
    found = [each for each in tariff_members.by_member(plan, year) if each[0] > (after or 0)]
    ids = sorted({stream for stream, _ in found})
    people = access.identities(user, listed := ids[: paging.bounded(size)])
    lines = [Reserve(people[stream], amounts) for stream, amounts in found if stream in people]
    return Page(lines, listed[-1] if len(ids) > len(listed) else None)


def presented(rules: Rulebook, code: str, year: int, reset: Reset) -> PointReset:
    return PointReset(
        code,
        year,
        shown(rules.point_value(code, year)),
        shown(reset.value),
        reset.assets,
        reset.active_reserve,
        reset.pensioner_reserve,
        reset.fluctuation,
        reset.equalisation,
        retell(reset.basis),
    )
