"""When the walk has to stop for a plan with a tariff."""

from collections.abc import Iterator

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.walk import Step, Walk
from vorsorge.rules.calendar import year_start


def for_tariffs(walk: Walk) -> Iterator[Step]:
    """On every day on which the walk stops anyway, and on those that change a cover unasked."""
    year, days = walk.day.year, set()
    for each in walk.position.employments.values():
        if each.plan in walk.rules.collective:
            days |= {walk.day, each.salary_since}
            days |= {terms.first for terms in walk.rules.terms_in(each.plan, year)}
    if days:
        yield year_start(year), Rank.REPRICING, variable.reprice
        yield from ((day, Rank.TARIFF, _review) for day in days if day.year == year)
        yield walk.day, Rank.EVENING, variable.note_points


def _review(walk: Walk) -> None:
    for employment in walk.position.open_employments():
        if scheme := schemes.of(walk, employment):
            scheme.review()
