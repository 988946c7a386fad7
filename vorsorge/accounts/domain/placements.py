"""In which plan and with which employer each employment is, and when."""

from datetime import date
from typing import NamedTuple

from vorsorge.accounts.domain.position import Ending
from vorsorge.accounts.domain.state import MemberState
from vorsorge.rules.calendar import ONE_DAY, year_end


class Period(NamedTuple):
    employment: int
    first: date
    last: date | None
    plan: str
    employer: int


def periods(state: MemberState) -> list[Period]:
    """The periods that reach the eve of the state's open years, or beyond.

    A pensioner who was taken over has one without days, which ends on the eve of its first.
    """
    position = state.opening.copy()
    known: dict[tuple[int, date], Period] = {}

    def note() -> None:
        for each in position.employments.values():
            first, key = each.placed_since, (each.number, each.placed_since)
            known[key] = Period(each.number, first, each.ended, each.plan, each.employer)

    note()
    for dated in state.facts:
        dated.event.evolve(position, dated.on, dated.version)
        note()

    found = sorted(known.values(), key=lambda period: period[:2])
    for index, period in enumerate(found[:-1]):
        if found[index + 1].employment == period.employment:
            until = min(period.last or date.max, found[index + 1].first - ONE_DAY)
            found[index] = period._replace(last=until)
    opening = year_end(state.year - 1)
    taken_over = {
        each.number for each in position.employments.values() if each.ending is Ending.TAKEN_OVER
    }
    return [
        each
        for each in found
        if (last := each.last or date.max) >= opening
        and (last >= each.first or each.employment in taken_over)
    ]
