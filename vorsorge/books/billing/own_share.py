"""The contributions that a member pays: on unpaid leave, and after a dismissal (Art. 47a BVG).

A posting does not tell these days from the others, so the walk is asked.
"""

from collections.abc import Callable
from datetime import date
from typing import Final

from vorsorge.accounts.domain.cases.employment import LeaveTaken
from vorsorge.accounts.domain.cases.exit import InsuranceContinued
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.events import Dated, Posted
from vorsorge.accounts.domain.state import History, MemberState, replay, reversed_versions
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.books.billing import shares
from vorsorge.books.billing.terms import Days, within
from vorsorge.rules.calendar import ONE_DAY, year_start
from vorsorge.rules.money import Money
from vorsorge.rules.rulebook import Rulebook

FACTS: Final = (LeaveTaken, InsuranceContinued)

RulesAt = Callable[[int], Rulebook]
"""The rules under which the event of this number was posted."""


def of(history: History, posting: Dated[Posted], rules_at: RulesAt) -> Money:
    """The member's part of a posting: what was theirs after it, less what was theirs before."""
    if (found := shares.of(posting.event)) and found.single_premium:
        since, _ = _own_days(history[: posting.version], posting.event.employment)
        return found.single_premium if since <= posting.on else 0
    series = [
        (each.version, each.on, part.employee + part.in_place)
        for each in history[: posting.version]
        if isinstance(each.event, Posted)
        and (each.on.year, *_place(each.event)) == (posting.on.year, *_place(posting.event))
        and (part := shares.of(each.event))
        and not part.single_premium
    ]

    def after(count: int) -> Money:
        if not (posted := sum(amount for _, _, amount in series[:count])):
            return 0
        version, day, _ = series[count - 1]
        return _so_far(history[:version], posting.event, day, posted, rules_at)

    return after(len(series)) - after(len(series) - 1)


def days(history: History, posting: Dated[Posted], first: date, last: date) -> tuple[Days, Days]:
    """Of these, the member's and the employer's, who is not to learn that one stays insured."""
    since, leaves = _own_days(history[: posting.version], posting.event.employment)
    employed = (first, min(last, since - ONE_DAY)) if first < since else (first, last)
    return within([*leaves, (since, date.max)], first, last) or (first, last), employed


def _so_far(history: History, like: Posted, day: date, posted: Money, rules_at: RulesAt) -> Money:
    """Of the employee's shares that are `posted` for the year through `day`."""
    since, leaves = _own_days(history, like.employment)
    eve = year_start(day.year) - ONE_DAY
    employed_until = min(day, since - ONE_DAY)
    stretches = [(max(first - ONE_DAY, eve), min(last, employed_until)) for first, last in leaves]
    stretches = [(before, last) for before, last in stretches if before < last]
    if not stretches and not eve < employed_until < day:
        return posted if employed_until <= eve else 0
    state, rules = replay(history, day.year), rules_at(len(history))

    def owed(through: date) -> Money:
        return _owed(state, rules, like, through) if through > eve else 0

    on_leave = sum(owed(last) - owed(before) for before, last in stretches)
    return on_leave + (posted - owed(employed_until) if employed_until < day else 0)


def _owed(state: MemberState, rules: Rulebook, like: Posted, through: date) -> Money:
    return sum(
        shares.owed(slot.account, slot.kind, each.amount)
        for each in walk_to(state, rules, through, whole_day=True).movements
        if (slot := each.slot).kind in (Kind.EMPLOYEE, Kind.IN_PLACE)
        and (slot.year, slot.employment, slot.plan, slot.employer) == (through.year, *_place(like))
    )


def _own_days(history: History, employment: int) -> tuple[date, list[Days]]:
    """The first day of staying insured, and the first and last day of each leave."""
    dead = reversed_versions(history)
    facts = [
        (each.on, each.event)
        for each in history
        if isinstance(each.event, FACTS)
        and each.event.employment == employment
        and each.version not in dead
    ]
    since = min(
        (on for on, fact in facts if isinstance(fact, InsuranceContinued)), default=date.max
    )
    return since, [(on, fact.until) for on, fact in facts if isinstance(fact, LeaveTaken)]


def _place(posted: Posted) -> tuple[int, str, int]:
    return posted.employment, posted.plan, posted.employer
