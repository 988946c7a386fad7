"""Turns one member's transactions into events, or into the reasons why not.

Each transaction is decided at its place in the walk, so it sees the member as of its value date,
however late it arrives.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial
from itertools import count
from typing import Any

from msgspec import Struct

from vorsorge.accounts.domain import amendments
from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.accounts.domain.events import Conflict, Dated, Event, Fact, Reversed
from vorsorge.accounts.domain.placements import Period, periods
from vorsorge.accounts.domain.settlement import Horizon, Outcome, Step, post, walk_through
from vorsorge.accounts.domain.state import History, MemberState, replay
from vorsorge.accounts.domain.transactions import Desk, Transaction
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.rulebook import Rulebook


class Decision(Struct):
    """Transactions are named by their index in the list that was given."""

    outcome: Outcome | None = None
    """None if anything is refused."""
    placements: list[Period] = []
    placed_from: int = 0
    """The placements are those that reach into this year or beyond."""
    versions: dict[int, tuple[int, ...]] = {}
    refusals: list[tuple[int, Refusal]] = []
    warnings: list[tuple[int, str]] = []


def needs_history(state: MemberState, transactions: Sequence[Transaction]) -> bool:
    """Whether the transactions reach behind the state's opening."""
    return any(
        each.date.year < state.year or TYPES[each.type].decide is None for each in transactions
    )


def decide(
    member: MemberState | History,
    transactions: Sequence[Transaction],
    references: Mapping[str, tuple[int, ...]],
    rules: Rulebook,
    horizon: Horizon,
) -> Decision:
    """`references` gives the events of the member's stored transactions that may be reversed."""
    return _Decider(transactions, references).decide(member, rules, horizon)


class _Decider:
    def __init__(
        self, transactions: Sequence[Transaction], references: Mapping[str, tuple[int, ...]]
    ) -> None:
        self.transactions = transactions
        self.references = dict(references)
        self.decision = Decision()
        self.events: list[Dated[Event]] = []
        self.reversals: dict[str, list[int]] = {}
        """Reversals yet to be booked, by the name of what they take back."""
        for index, each in enumerate(transactions):
            if each.reverses is not None:
                self.reversals.setdefault(each.reverses, []).append(index)

    def decide(self, member: MemberState | History, rules: Rulebook, horizon: Horizon) -> Decision:
        state = member if isinstance(member, MemberState) else self._amend(list(member))
        try:
            walk = walk_through(state, rules, horizon, self._steps(state))
            self._refuse_unmatched_reversals()
            if not self.decision.refusals:
                self.decision.placements, self.decision.placed_from = periods(state), state.year
                outcome = self.decision.outcome = post(state, walk, horizon)
                outcome.events[:0] = self.events
        except Refusal as refusal:
            self.decision.refusals.append((self._culprit(), refusal))
        return self.decision

    def _amend(self, history: list[Dated[Event]]) -> MemberState:
        """Add corrections, and reversals of what is stored; then reopen the years they touch."""

        def append(index: int, event: Event) -> None:
            history.append(Dated(len(history) + 1, self.transactions[index].date, event))
            self._booked(index, history[-1:])

        for index, each in enumerate(self.transactions):
            if TYPES[each.type].decide is None and each.type != "reversal":
                with self._refusing(index):
                    append(index, amendments.correction(each))
        while name := next(
            (name for name in self.reversals if amendments.target(name, self.references)), None
        ):
            for index in self.reversals.pop(name):
                with self._refusing(index):
                    versions = amendments.target(name, self.references) or ()
                    append(index, amendments.reversal(history, name, versions))
        if self.events:
            with self._refusing(max(self.decision.versions)):
                amendments.check_corrections(history)

        years = [amendments.first_year_touched(history, each) for each in self.events]
        years += [each.date.year for each in self.transactions if TYPES[each.type].decide]
        return replay(history, min(years, default=date.max.year))

    def _steps(self, state: MemberState) -> list[Step]:
        steps: list[Step] = [
            (each.on, each.event.rank, partial(self._recheck, each)) for each in state.facts
        ]
        numbers = count(state.last_employment + 1).__next__
        # What is reversed in the same batch goes first, out of the way of its replacement.
        for index in sorted(range(len(self.transactions)), key=self._stands):
            transaction = self.transactions[index]
            if (kind := TYPES[transaction.type]).decide:
                action = partial(self._decide, state, numbers, index)
                steps.append((transaction.date, kind.rank, action))
        return steps

    def _recheck(self, dated: Dated[Fact], walk: Walk) -> None:
        try:
            dated.event.check(walk)
        except Conflict as conflict:
            raise Conflict(
                f"this conflicts with event #{dated.version} of {dated.on} ({conflict}); "
                "reverse that event first"
            ) from None
        walk.apply(dated)

    def _decide(
        self, state: MemberState, numbers: Callable[[], int], index: int, walk: Walk
    ) -> None:
        transaction, desk = self.transactions[index], Desk(walk, numbers)
        decide, stands, booked = TYPES[transaction.type].decide, self._stands(index), []
        assert decide is not None
        with self._refusing(index):
            for fact in decide(desk, transaction):
                if stands:
                    fact.check(walk)
                booked.append(state.record(transaction.date, fact, live=stands))
                if stands:
                    walk.apply(booked[-1])
            self._booked(index, booked)
            self.decision.warnings += [(index, warning) for warning in desk.warnings]
            self._reverse_at_once(state, index)

    def _reverse_at_once(self, state: MemberState, index: int) -> None:
        name = self.transactions[index].reference or ""
        for position, reversal in enumerate(self.reversals.pop(name, ())):
            with self._refusing(reversal):
                if position:
                    raise Refusal(f"{name} is already reversed", field="reverses")
                event = Reversed(self.decision.versions[index])
                self._booked(reversal, [state.record(self.transactions[reversal].date, event)])
                self._reverse_at_once(state, reversal)

    def _stands(self, index: int) -> bool:
        """Whether a transaction survives the reversals of this batch, and theirs in turn."""
        stands, seen = True, set()
        while (name := self.transactions[index].reference) in self.reversals and name not in seen:
            seen.add(name)
            stands, index = not stands, self.reversals[name or ""][0]
        return stands

    def _refuse_unmatched_reversals(self) -> None:
        refused = {self.transactions[index].reference for index, _ in self.decision.refusals}
        for name, indexes in self.reversals.items():
            if name not in refused:
                refusal = Refusal(f"the member has no transaction {name!r}", field="reverses")
                self.decision.refusals += [(index, refusal) for index in indexes]

    def _booked(self, index: int, events: Sequence[Dated[Any]]) -> None:
        self.events += events
        self.decision.versions[index] = tuple(each.version for each in events)
        if reference := self.transactions[index].reference:
            self.references[reference] = self.decision.versions[index]

    def _culprit(self) -> int:
        """The transaction to blame when the walk as a whole fails: the last one that it took."""
        return next(reversed(self.decision.versions), 0)

    @contextmanager
    def _refusing(self, index: int) -> Iterator[None]:
        """Note a refusal and go on, so that one pass finds every error."""
        try:
            yield
        except Refusal as refusal:
            self.decision.refusals.append((index, refusal))
