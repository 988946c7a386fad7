"""In which plan and with which employer each employment is, and when."""

from datetime import date
from typing import NamedTuple

from vorsorge.accounts.domain.state import MemberState
from vorsorge.rules.calendar import ONE_DAY, year_start


class Period(NamedTuple):
    employment: int
    first: date
    last: date | None
    plan: str
    employer: int


def periods(state: MemberState) -> list[Period]:
    """The periods that reach into the state's open years."""
    position = state.opening.copy()
    known: dict[tuple[int, date], Period] = {}

    def note() -> None:
        for each in position.employments.values():
            period = Period(each.number, each.placed_since, None, each.plan, each.employer)
            known[each.number, each.placed_since] = period

    note()
    for dated in state.facts:
        dated.event.evolve(position, dated.on, dated.version)
        note()

    found = sorted(known.values(), key=lambda period: period[:2])
    for index, period in enumerate(found[:-1]):
        if found[index + 1].employment == period.employment:
            found[index] = period._replace(last=found[index + 1].first - ONE_DAY)
    return [each for each in found if each.last is None or each.last >= year_start(state.year)]
