"""A member's state on a statement's day, and the roll-forward that leads to it."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Final, TypeAlias

from vorsorge.accounts.domain.chart import Account, Slot
from vorsorge.accounts.domain.chart import Kind as Flow
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.state import History, Inconsistent, MemberState, replay
from vorsorge.accounts.domain.viewing import opening_year, serves, walk_to
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import year_start
from vorsorge.rules.money import Money
from vorsorge.rules.rulebook import Rulebook
from vorsorge.statements.data import Pair, Roll

Amounts: TypeAlias = Iterable[tuple[Slot, Money]]
Chosen: TypeAlias = Collection[int] | None
"""Employments by their numbers. None is all of them."""

_ACCOUNTS: Final = (Account.PLAN, Account.SHADOW)


def reach(history: History, rules: Rulebook, on: date) -> tuple[MemberState, Walk, Roll]:
    """The end of a closed year shows what was posted, and any other day what has accrued."""
    state = replay(history, on.year)
    if min(state.closed_through, opening_year(on) - 1) == on.year:
        opening = balances(state.opening)
        posted = [each for each in state.posted.items() if each[0].year == on.year]
        state.roll(on.year)
        if serves(state, on):
            walk = walk_to(state, rules, on)
            return state, walk, _roll(year_start(on.year), opening, flows(posted), walk)
        state = replay(history, on.year)
    walk = walk_to(state, rules, on)
    return state, walk, year_so_far(state, walk)


def year_so_far(state: MemberState, walk: Walk, chosen: Chosen = None) -> Roll:
    year, due = walk.day.year, _due(walk)
    before = flows((each for each in due if each[0].year < year), chosen)
    during = flows((each for each in due if each[0].year == year), chosen)
    opening = sum(before.values(), balances(state.opening, chosen))
    return _roll(year_start(year), opening, during, walk, chosen)


def between(earlier: Walk, later: Walk, chosen: Chosen) -> Roll:
    """Both walks must have started from the same state."""
    since = [*_due(later), *((slot, -amount) for slot, amount in _due(earlier))]
    opening = balances(earlier.position, chosen)
    return _roll(earlier.day, opening, flows(since, chosen), later, chosen)


def balances(position: Position, chosen: Chosen = None) -> Pair:
    held = [each for key, each in position.employments.items() if chosen is None or key in chosen]
    return Pair(*(sum(each.balance(account) for each in held) for account in _ACCOUNTS))


def flows(amounts: Amounts, chosen: Chosen = None) -> dict[Flow, Pair]:
    """In the order of the kinds. What only moves between a member's own parts cancels out."""
    sums: dict[Flow, Pair] = {}
    for slot, amount in amounts:
        if slot.account in _ACCOUNTS and (chosen is None or slot.employment in chosen):
            kind = Flow.MOVE_IN if slot.kind is Flow.MOVE_OUT else slot.kind
            pair = Pair(amount) if slot.account is Account.PLAN else Pair(bvg=amount)
            sums[kind] = sums.get(kind, Pair()) + pair
    return {kind: sums[kind] for kind in Flow if sums.get(kind)}


def _due(walk: Walk) -> list[tuple[Slot, Money]]:
    return [(each.slot, each.amount) for each in walk.movements]


def _roll(
    first: date, opening: Pair, moved: dict[Flow, Pair], walk: Walk, chosen: Chosen = None
) -> Roll:
    roll = Roll(first, walk.day, opening, moved, balances(walk.position, chosen))
    if not roll.adds_up:
        raise Inconsistent(f"the movements up to {walk.day} do not lead to that day's balance")
    return roll
