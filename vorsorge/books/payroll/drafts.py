"""What the ledger has on a person, and what is proposed for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property

from msgspec import Struct

from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.members.postal import Address
from vorsorge.rules.money import Money, Rate


@dataclass
class Known:
    """`state` is None for someone who is no member, and `names` is empty for a stranger."""

    state: MemberState | None = None
    names: tuple[str, ...] = ()
    address: Address | None = None
    references: Mapping[int, str] = field(default_factory=dict)
    """Of the events that earlier proposals have booked, by their number."""

    def during(self, day: date) -> Position | None:
        """Before any leaving of that day. Its balances mean nothing."""
        if self.state is None:
            return None
        position = self.state.opening.copy()
        for dated in self.state.facts:
            if (dated.on, dated.event.rank) < (day, Rank.EXIT):
                dated.event.evolve(position, dated.on, dated.version)
        return position

    @cached_property
    def latest(self) -> Position | None:
        return self.during(date.max)


class Draft(Struct, omit_defaults=True):
    transactions: list[Transaction] = []
    moves: bool = False
    """The reported address becomes the member's."""
    flags: list[str] = []
    """Why someone has to look at it."""
    obstacles: list[str] = []
    """Why it cannot be booked."""

    def add(self, type_: str, day: date, **fields: object) -> None:
        self.transactions.append(Transaction(type_, day, **fields))  # type: ignore[arg-type]

    def flag(self, cause: str) -> None:
        self.flags += [cause] * (cause not in self.flags)

    def block(self, cause: str) -> None:
        self.obstacles += [cause] * (cause not in self.obstacles)


class InsuredPay(Struct, frozen=True):
    """The contributions are those of a whole year at this salary."""

    plan: str
    salary: Money
    employment_pct: Rate
    employee_contribution: Money
    employer_contribution: Money


class Snapshot(Struct, frozen=True, omit_defaults=True):
    """At the end of a day. `pay` is that with the declaring employer alone."""

    on: date
    pay: tuple[InsuredPay, ...] = ()
    balance: Money = 0
    bvg_balance: Money = 0
    pension: Money = 0


class Verdict(StrEnum):
    BLOCKED = "blocked"
    FLAGGED = "flagged"
    PLAUSIBLE = "plausible"
    UNCHANGED = "unchanged"


class Examination(Struct, omit_defaults=True):
    draft: Draft
    before: Snapshot | None = None
    after: Snapshot | None = None

    @property
    def verdict(self) -> Verdict:
        if self.draft.obstacles:
            return Verdict.BLOCKED
        if self.draft.flags:
            return Verdict.FLAGGED
        changes = self.draft.transactions or self.draft.moves
        return Verdict.PLAUSIBLE if changes else Verdict.UNCHANGED

    @property
    def gist(self) -> object:
        """What a decision rests on. Balances and contributions follow from it."""
        pay = self.before.pay if self.before else ()
        return self.draft, [(each.plan, each.salary, each.employment_pct) for each in pay]
