"""A member's state, and its replay. Replay adds up stored amounts and never recalculates."""

from bisect import insort
from collections.abc import Sequence
from datetime import date
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any, Final, TypeAlias

from msgspec import Struct

from vorsorge.accounts.domain.catalogue import FACTS
from vorsorge.accounts.domain.chart import Account, Slot
from vorsorge.accounts.domain.events import (
    BirthDateCorrected,
    Cause,
    Correction,
    Dated,
    Event,
    Fact,
    FlagCleared,
    Flagged,
    Posted,
    Rank,
    Registered,
    Reversed,
    SexCorrected,
    YearClosed,
)
from vorsorge.accounts.domain.folios import Amounts, Folio, merge
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.rollforward import YearLine, YearLines
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

History: TypeAlias = Sequence[Dated[Event]]

_CREDIT: Final = Cause.CREDIT

if TYPE_CHECKING:
    AnyFact: TypeAlias = Fact
else:
    AnyFact = reduce(or_, FACTS)  # the decoder needs the union spelled out


class Inconsistent(Refusal):
    """Stored events or state contradict each other."""


class Flag(Struct, frozen=True, array_like=True):
    reason: str
    accepted: bool = False


class MemberState(Struct, omit_defaults=True):
    """The position on 1 January of `year`, and all that has been recorded for the days since.

    It stays small however long the history is, because closed years are rolled into the opening.
    """

    opening: Position
    year: int
    version: int = 0
    closed_through: int = 0
    credited_through: date | None = None
    last_employment: int = 0
    facts: list[Dated[AnyFact]] = []
    """Those not reversed, in the order in which they take effect."""
    folios: dict[Folio, Amounts] = {}
    """What is posted."""
    flags: dict[int, Flag] = {}
    """By the number of the flagged fact."""

    @property
    def posted(self) -> dict[Slot, Money]:
        return dict(each for folio, own in self.folios.items() for each in folio.slots(own))

    @property
    def open_year(self) -> int | None:
        """The next year to close, or None if no year-end has anything to do."""
        if self.opening.employments:
            return None if self.opening.at_rest(self.year) and not self.facts else self.year
        # A marriage or a child's birth may lie long before the entry.
        return next((each.on.year for each in self.facts if hasattr(each.event, "employer")), None)

    @property
    def needs_attention(self) -> bool:
        """Whether the work list may have something on this member."""
        position, records = self.opening, self.opening.records
        if records.holds or records.disability or position.dependants:
            return True
        if self.flags and not all(flag.accepted for flag in self.flags.values()):
            return True
        for dated in self.facts:
            if dated.event.rank >= Rank.DIVORCE:
                return True
        for each in position.employments.values():
            if each.ended and each.balance(Account.PLAN):
                return True
        return Account.LUMP_SUM in position.own.balances

    def posted_balance(self, account: Account) -> Money:
        """The sum of all that has ever been posted to an account."""
        since = sum(sum(own[account].values()) for own in self.folios.values() if account in own)
        return self.opening.balance(account) + since

    def record(self, on: date, event: Event, *, live: bool = True) -> Dated[Any]:
        """Take in the stream's next event. A reversed fact is not `live`."""
        self.version += 1
        dated: Dated[Any] = Dated(self.version, on, event)
        if isinstance(event, Posted):
            merge(self.folios, event.folio(on), event.amounts)
            if event.cause is _CREDIT:
                self.credited_through = max(on, self.credited_through or on)
        elif isinstance(event, YearClosed):
            self.closed_through = on.year
        elif isinstance(event, Fact):
            self.last_employment = max(self.last_employment, getattr(event, "employment", 0))
            if live:
                insort(self.facts, dated, key=effect_order)
        else:
            self._flag(event)
        return dated

    def roll(self, through: int) -> list[YearLine]:
        """Move the years up to `through` into the opening, and return their roll-forwards."""
        lines = []
        while self.year <= through:
            lines += self._roll_year()
            self.year += 1
        return lines

    def _flag(self, event: Event) -> None:
        match event:
            case Flagged(fact, reason):
                self.flags[fact] = Flag(reason)
            case FlagCleared(fact, True) if fact in self.flags:
                self.flags[fact] = Flag(self.flags[fact].reason, accepted=True)
            case FlagCleared(fact, _):
                self.flags.pop(fact, None)
            case Reversed(versions):
                self.flags = {key: flag for key, flag in self.flags.items() if key not in versions}

    def _roll_year(self) -> list[YearLine]:
        position, year = self.opening, self.year
        lines = YearLines()
        lines.open(position)
        while self.facts and self.facts[0].on.year == year:
            dated = self.facts.pop(0)
            dated.event.evolve(position, dated.on, dated.version)
        for folio in [folio for folio in self.folios if folio.year == year]:
            amounts = self.folios.pop(folio)
            if (holder := position.holder(folio.employment, folio.dependant)) is None:
                cause = say("postings of {year} belong to no employment or dependant", year=year)
                raise Inconsistent(cause)
            for account, kinds in amounts.items():
                holder.add(account, sum(kinds.values()))
            if folio.plan:
                lines[folio.plan, folio.employer].add_all(amounts)
        lines.close(position)

        closed = []
        for (plan, employer), line in lines.items():
            if not line.adds_up:
                cause = say("the postings of {year} do not lead to its closing balance", year=year)
                raise Inconsistent(cause)
            closed.append(YearLine(year, plan, employer, line))
        return closed


def effect_order(dated: Dated[Fact]) -> tuple[date, int, int]:
    return dated.on, dated.event.rank, dated.version


def reversed_versions(history: History) -> set[int]:
    """The events that are taken back. A reversal that is itself reversed takes back nothing."""
    dead: set[int] = set()
    for dated in reversed(history):
        if isinstance(dated.event, Reversed) and dated.version not in dead:
            dead.update(dated.event.versions)
    return dead


def unrolled(history: History, year: int = date.max.year) -> MemberState:
    """The state with every year still in the open, starting in `year` at the latest."""
    dead = reversed_versions(history)
    years = (dated.on.year for dated in history if isinstance(dated.event, Fact))
    state = MemberState(_identity(history, dead), min([year, *years]))
    for dated in history:
        state.record(dated.on, dated.event, live=dated.version not in dead)
    return state


def replay(history: History, year: int = date.max.year) -> MemberState:
    """The state after these events. Closed years from `year` on are left in the open."""
    state = unrolled(history, year)
    state.roll(min(state.closed_through, year - 1))
    return state


def _identity(history: History, dead: set[int]) -> Position:
    if not history or not isinstance(first := history[0].event, Registered):
        raise Inconsistent(say("the member's stream does not begin with a registration"))
    position = Position(first.birth_date, first.sex)
    corrections = (each for each in history if isinstance(each.event, Correction))
    for dated in sorted(corrections, key=lambda each: each.on):
        match None if dated.version in dead else dated.event:
            case BirthDateCorrected(birth_date):
                position.birth_date = birth_date
            case SexCorrected(sex):
                position.sex = sex
    return position
