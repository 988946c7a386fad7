"""What the calendar brings without a fact: a 50th birthday, a new year, a pension's end."""

from collections.abc import Iterator
from datetime import date
from typing import Final

from vorsorge.accounts.domain.benefits import family, invalidity, pensions, vested
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.schemes.steps import for_tariffs
from vorsorge.accounts.domain.walk import Step, Walk
from vorsorge.rules.calendar import ONE_DAY, add_years, year_start
from vorsorge.rules.rulebook import Rulebook

NOTED_AGE: Final = 50


def start(opening: Position, year: int, rules: Rulebook) -> Walk:
    return Walk(opening, year, rules, _of_the_year)


def _of_the_year(walk: Walk) -> list[Step]:
    position, year, steps = walk.position, walk.day.year, list[Step]()
    records = position.records
    if year == position.birth_date.year + NOTED_AGE:
        steps.append((add_years(position.birth_date, NOTED_AGE), Rank.NIGHT, _note_benefit_at_50))
    if records.pension_steps or records.disability or records.death or position.dependants:
        steps.append((year_start(year), Rank.NEW_YEAR, pensions.new_year))
        steps += [(day, Rank.MORNING, pensions.review) for day in _turns(walk) if day.year == year]
    if walk.rules.collective:
        steps += for_tariffs(walk)
    return steps


def _turns(walk: Walk) -> Iterator[date]:
    """The days on which a pension may start, change or be gone."""
    position = walk.position
    for passive in position.passive_parts():
        yield invalidity.pension_start(position, walk.terms(passive))
        yield position.reference_day + ONE_DAY
    if position.records.pension_steps:  # a child's pension begins with the parent's
        yield position.records.pension_steps[-1] + ONE_DAY
    if position.survivors_from:
        yield position.survivors_from
    for dependant in position.dependants.values():
        if (last := family.last_day(dependant)) != date.max:
            yield last + ONE_DAY


def _note_benefit_at_50(walk: Walk) -> None:
    """Art. 2 para 1 FZV. It is posted with the year-end."""
    before = len(walk.movements)
    walk.set(walk.position.own, Account.AT_50, Kind.DETERMINED, vested.total(walk))
    for movement in walk.movements[before:]:
        movement.firm = False
