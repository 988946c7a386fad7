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
from msgspec.structs import replace

from vorsorge.accounts.domain import amendments
from vorsorge.accounts.domain.cases.employment import lacking_a_basic_plan
from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.accounts.domain.events import (
    Conflict,
    Dated,
    EmploymentFact,
    Event,
    Fact,
    Flagged,
    Reversed,
)
from vorsorge.accounts.domain.placements import Period, periods
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.settlement import (
    Findings,
    Horizon,
    Outcome,
    post,
    stored_steps,
    walk_through,
)
from vorsorge.accounts.domain.state import History, MemberState, replay
from vorsorge.accounts.domain.transactions import Desk, Transaction
from vorsorge.accounts.domain.walk import Step, Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, say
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
        self.findings: Findings = {}
        self.events: list[Dated[Event]] = []
        self._undoing: dict[str, list[int]] = {}
        for index, each in enumerate(transactions):
            if each.reverses is not None:
                self._undoing.setdefault(each.reverses, []).append(index)
        self.reversals = dict(self._undoing)
        """Reversals yet to be booked, by the name of what they take back."""

    def decide(self, member: MemberState | History, rules: Rulebook, horizon: Horizon) -> Decision:
        state = member if isinstance(member, MemberState) else self._amend(list(member))
        try:
            walk = walk_through(state, rules, horizon, self._steps(state))
            self._refuse_unmatched_reversals()
            if not self.decision.refusals:
                self.decision.placements, self.decision.placed_from = periods(state), state.year
                outcome = self.decision.outcome = post(state, walk, horizon, self.findings)
                outcome.events[:0] = self.events
                self._warn_of_flags(outcome)
                self._warn_of_plans(walk)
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
                    append(index, amendments.remark(history, each))
        # The latest first, since taking back a reversal may revive what another row reverses.
        while ready := {
            name: versions
            for name in self.reversals
            if (versions := amendments.target(name, self.references)) is not None
        }:
            name = max(ready, key=ready.__getitem__)
            for index in self.reversals.pop(name):
                with self._refusing(index):
                    append(index, amendments.reversal(history, name, ready[name]))
        if self.events:
            with self._refusing(max(self.decision.versions)):
                amendments.check_corrections(history)

        years = [amendments.first_year_touched(history, each) for each in self.events]
        years += [each.date.year for each in self.transactions if TYPES[each.type].decide]
        return replay(history, min(years, default=date.max.year))

    def _steps(self, state: MemberState) -> list[Step]:
        steps = stored_steps(state, self.findings, self._conflicting)
        numbers = count(state.last_employment + 1).__next__
        # What is reversed in the same batch goes first, out of the way of its replacement.
        for index in sorted(range(len(self.transactions)), key=self._stands):
            transaction = self.transactions[index]
            if (kind := TYPES[transaction.type]).decide:
                action = partial(self._decide, state, numbers, index)
                steps.append((transaction.date, kind.rank, action))
        return steps

    def _decide(
        self, state: MemberState, numbers: Callable[[], int], index: int, walk: Walk
    ) -> None:
        transaction, desk = self.transactions[index], Desk(walk, numbers)
        decide, stands, booked = TYPES[transaction.type].decide, self._stands(index), []
        assert decide is not None
        with self._refusing(index):
            _check_identity(walk.position, transaction)
            try:
                facts = [_naming(fact, transaction) for fact in decide(desk, transaction)]
            except Refusal as refusal:
                if stands:
                    raise
                facts = []
                desk.warnings = [
                    say("it is reversed in the same file, and is left out: {cause}", cause=refusal)
                ]
            for fact in facts:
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
        # Those that are themselves reversed go first, so that at most the last one stands.
        reversals = sorted(self.reversals.pop(name, ()), key=self._stands)
        for position, reversal in enumerate(reversals):
            with self._refusing(reversal):
                if position and self._stands(reversals[position - 1]):
                    raise Refusal(say("{name} is already reversed", name=name), field="reverses")
                versions, day = self.decision.versions[index], self.transactions[reversal].date
                self._booked(reversal, [state.record(day, Reversed(versions))] if versions else [])
                self._reverse_at_once(state, reversal)

    def _stands(self, index: int, seen: frozenset[int] = frozenset()) -> bool:
        """Whether a transaction survives the reversals of this batch, and theirs in turn."""
        undoing = self._undoing.get(self.transactions[index].reference or "", ())
        return index in seen or not any(self._stands(each, seen | {index}) for each in undoing)

    def _conflicting(self, dated: Dated[Fact], conflict: Conflict) -> None:
        cause = say(
            "this conflicts with event #{event} of {day} ({cause}); reverse that event first",
            event=dated.version,
            day=dated.on,
            cause=conflict,
        )
        self.decision.refusals.append((self._culprit(type(dated.event)), Conflict(cause)))

    def _warn_of_flags(self, outcome: Outcome) -> None:
        for each in outcome.events:
            if isinstance(flag := each.event, Flagged):
                warning = say(
                    "event #{event} of {day} is now flagged: {reason}",
                    event=flag.fact,
                    day=each.on,
                    reason=retell(flag.reason),
                )
                self.decision.warnings.append((self._culprit(), warning))

    def _warn_of_plans(self, walk: Walk) -> None:
        """Only at the end, since the rows of a split solution may come in any order."""
        placing = ("entry", "exit", "employer_change")
        indexes = [index for index, each in enumerate(self.transactions) if each.type in placing]
        if indexes:
            self.decision.warnings += [(indexes[-1], each) for each in lacking_a_basic_plan(walk)]

    def _refuse_unmatched_reversals(self) -> None:
        refused = {self.transactions[index].reference for index, _ in self.decision.refusals}
        for name, indexes in self.reversals.items():
            if name not in refused:
                refusal = Refusal(
                    say("the member has no transaction {name!r}", name=name), field="reverses"
                )
                self.decision.refusals += [(index, refusal) for index in indexes]

    def _booked(self, index: int, events: Sequence[Dated[Any]]) -> None:
        self.events += events
        self.decision.versions[index] = tuple(each.version for each in events)
        if reference := self.transactions[index].reference:
            self.references[reference] = self.decision.versions[index]

    def _culprit(self, like: type[Event] = Event) -> int:
        """The transaction to blame for trouble with a stored fact: the last one of its kind."""
        alike = {each.version for each in self.events if isinstance(each.event, like)}
        taken = list(reversed(self.decision.versions.items()))
        return next(
            (index for index, versions in taken if alike & {*versions}), taken[0][0] if taken else 0
        )

    @contextmanager
    def _refusing(self, index: int) -> Iterator[None]:
        """Note a refusal and go on, so that one pass finds every error."""
        try:
            yield
        except Refusal as refusal:
            self.decision.refusals.append((index, refusal))


def _check_identity(position: Position, transaction: Transaction) -> None:
    """A birth date or a sex in a row that does not correct it says who is meant."""
    for name in ("birth_date", "sex"):
        if getattr(transaction, name) not in (None, known := getattr(position, name)):
            cause = say(
                "{stated} differs from {known}, which this AHV number has; "
                "if that is wrong, book a transaction of type {keyword}",
                stated=getattr(transaction, name),
                known=known,
                keyword=name,
            )
            raise Refusal(cause, field=name)


def _naming(fact: Fact, transaction: Transaction) -> Fact:
    if isinstance(fact, EmploymentFact) and transaction.type not in ("entry", "pension_take_over"):
        return replace(fact, named_employer=transaction.employer)
    return fact
