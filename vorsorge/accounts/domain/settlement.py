"""Due minus posted: the one mechanism that posts anything.

A repeat finds no difference and posts nothing, so every job that uses it is idempotent.
"""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial
from operator import itemgetter
from typing import TypeAlias

from msgspec import Struct

from vorsorge.accounts.domain.chart import CONTRIBUTIONS, Account
from vorsorge.accounts.domain.events import (
    Cause,
    Conflict,
    Dated,
    Event,
    Fact,
    FlagCleared,
    Flagged,
    Posted,
    Rank,
    YearClosed,
)
from vorsorge.accounts.domain.folios import Amounts, Folio, enter, merge
from vorsorge.accounts.domain.milestones import start
from vorsorge.accounts.domain.rollforward import YearLine
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.walk import Movement, Step, Walk
from vorsorge.rules.calendar import year_end, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking
from vorsorge.rules.money import Money
from vorsorge.rules.rulebook import Rulebook

Findings: TypeAlias = dict[int, str]
"""Why stored facts, by their numbers, would not be accepted today."""


class Horizon(Struct, frozen=True):
    """How far postings are to reach. A member who is already further stays there."""

    closed_through: int = 0
    credited_through: date | None = None
    interim_allowed: bool = False
    """For previews: close a year whose rate the board has yet to set."""

    def of(self, state: MemberState) -> "Horizon":
        credited, reached = self.credited_through, state.credited_through
        if credited is None or (reached and reached > credited):
            credited = reached
        closed = max(self.closed_through, state.closed_through)
        return Horizon(closed, credited, self.interim_allowed)


class Outcome(Struct):
    """New events for a member's stream, and the caches as they are after them."""

    state: MemberState
    events: list[Dated[Event]]
    reopened: range
    """The years that were closed before and have been worked through again."""
    lines: list[YearLine]
    """The roll-forwards of those years and of the newly closed ones."""

    def postings(self) -> list[Posted]:
        return [each.event for each in self.events if isinstance(each.event, Posted)]

    def change(self, account: Account) -> Money:
        """By how much the new events move an account."""
        return sum(sum(posted.amounts.get(account, {}).values()) for posted in self.postings())


def settle(state: MemberState, rules: Rulebook, horizon: Horizon) -> Outcome:
    """Post what is due and not yet posted. The state is updated in place."""
    findings: Findings = {}
    walk = walk_through(state, rules, horizon, stored_steps(state, findings))
    return post(state, walk, horizon, findings)


def caught_up(outcome: Outcome, rules: Rulebook, closed_through: int) -> Outcome:
    """A correction may revive an account that was paid out, and that year-ends have passed by."""
    if (outcome.state.open_year or date.max.year) > closed_through:
        return outcome
    rest = settle(outcome.state, rules, Horizon(closed_through))
    return Outcome(
        rest.state, outcome.events + rest.events, outcome.reopened, outcome.lines + rest.lines
    )


def stored_steps(
    state: MemberState,
    findings: Findings,
    on_conflict: Callable[[Dated[Fact], Conflict], None] | None = None,
) -> list[Step]:
    """A stored fact takes effect whatever its check says, unless it has lost all meaning."""

    def apply(dated: Dated[Fact], walk: Walk) -> None:
        try:
            dated.event.check(walk)
        except Conflict as conflict:
            if on_conflict is None:
                cause = say(
                    "event #{event} of {day}: {cause}",
                    event=dated.version,
                    day=dated.on,
                    cause=conflict,
                )
                raise Conflict(cause) from None
            on_conflict(dated, conflict)
            return
        except Refusal:
            findings[dated.version] = _objection(dated.event, walk)
        walk.apply(dated)

    return [(each.on, each.event.rank, partial(apply, each)) for each in state.facts]


def _objection(fact: Fact, walk: Walk) -> str:
    """A failed check once more, in English: a flag must not depend on who booked."""
    try:
        with speaking(ENGLISH):
            fact.check(walk)
    except Refusal as refusal:
        return str(refusal)
    raise AssertionError(fact)


def walk_through(
    state: MemberState, rules: Rulebook, horizon: Horizon, steps: Iterable[Step]
) -> Walk:
    """Take the steps in the order of their days and ranks, and go on to the horizon."""
    horizon, walk, steps = horizon.of(state), start(state.opening, state.year, rules), list(steps)
    credited = horizon.credited_through
    if credited and credited.year >= state.year and credited.year > horizon.closed_through:
        steps.append((credited, Rank.DAY_END, lambda walk: walk.credit_all(CONTRIBUTIONS)))
    steps.sort(key=itemgetter(0, 1))
    for day, rank, action in steps:
        walk.reach(day, rank)
        action(walk)
    if horizon.closed_through >= walk.day.year:
        walk.reach(year_end(horizon.closed_through), Rank.DAY_END)
        walk.close_year()
    return walk


def post(state: MemberState, walk: Walk, requested: Horizon, findings: Findings) -> Outcome:
    """Record the difference between what the walk found due and what is posted."""
    horizon = requested.of(state)
    for plan, year in sorted(walk.interim):
        if year <= horizon.closed_through and not horizon.interim_allowed:
            raise Refusal(missing_rate(plan, year))

    differences = _differences(_due(walk, horizon), state.folios)
    last_accrued = partial(_last_accrued, walk, horizon)
    return record(state, requested, differences, _flag(state, findings), last_accrued)


def record(
    state: MemberState,
    requested: Horizon,
    differences: Iterable[tuple[Folio, Amounts]],
    events: list[Dated[Event]],
    last_accrued: Callable[[Folio], date] = lambda folio: year_end(folio.year),
) -> Outcome:
    """Add the postings to `events`, and close the years up to the horizon."""
    reopened = range(state.year, state.closed_through + 1)
    for folio, amounts in differences:
        cause, on = _occasion(state, requested, folio)
        posted = Posted(
            folio.employment, folio.plan, folio.employer, cause, amounts, folio.dependant
        )
        events.append(state.record(on or last_accrued(folio), posted))
    if state.closed_through < requested.closed_through >= state.year:
        events.append(state.record(year_end(requested.closed_through), YearClosed()))
    return Outcome(state, events, reopened, state.roll(state.closed_through))


def _flag(state: MemberState, findings: Findings) -> list[Dated[Event]]:
    events = []
    for dated in list(state.facts) if findings or state.flags else ():
        flag, finding = state.flags.get(dated.version), findings.get(dated.version)
        if finding and (flag is None or flag.reason != finding):
            events.append(state.record(dated.on, Flagged(dated.version, finding)))
        elif flag and not finding:
            events.append(state.record(dated.on, FlagCleared(dated.version)))
    return events


def missing_rate(plan: str, year: int) -> str:
    return say(
        "the board's interest rate for {year} in plan {plan} is missing; "
        "record it with `vorsorge set-rate {plan} {year} PCT`",
        year=year,
        plan=plan,
    )


def _due(walk: Walk, horizon: Horizon) -> dict[Folio, Amounts]:
    due: dict[Folio, Amounts] = {}
    folio, amounts = None, Amounts()
    for movement in _within(walk, horizon):
        if movement.amount:
            if movement.folio is not folio:
                folio = movement.folio
                amounts = due.setdefault(folio, {})
            enter(amounts, movement.account, movement.kind, movement.amount)
    return due


def _within(walk: Walk, horizon: Horizon) -> list[Movement]:
    """The movements that are to be posted by now."""
    closed, credited = horizon.closed_through, horizon.credited_through or date.min
    return [
        each
        for each in walk.movements
        if each.folio.year <= closed
        or each.firm
        or (each.kind in CONTRIBUTIONS and each.on <= credited)
    ]


def _differences(
    due: dict[Folio, Amounts], posted: dict[Folio, Amounts]
) -> list[tuple[Folio, Amounts]]:
    """In the order of their days. `due` is used up."""
    for folio, amounts in posted.items():
        if due.get(folio) == amounts:
            del due[folio]
        else:
            merge(due, folio, amounts, -1)
    found = [each for each in due.items() if each[1]]
    if len(found) > 1:
        found.sort(key=lambda each: each[0].day or year_end(each[0].year))
    return found


def _occasion(state: MemberState, requested: Horizon, folio: Folio) -> tuple[Cause, date | None]:
    """Why a difference is posted, and its value date unless that depends on the walk."""
    year, day = folio.year, folio.day
    if year <= state.closed_through:
        return Cause.CORRECTION, day or year_end(year)
    if year <= requested.closed_through:
        return Cause.YEAR_END, day or year_end(year)
    if (through := requested.credited_through) and (day or year_start(year)) <= through:
        return Cause.CREDIT, day or min(through, year_end(year))
    return Cause.BOOKING, day


def _last_accrued(walk: Walk, horizon: Horizon, folio: Folio) -> date:
    for each in reversed(_within(walk, horizon)):
        own = each.folio
        if (own.year, own.day, own.employment) == (folio.year, None, folio.employment):
            return each.on
    return year_end(folio.year)
