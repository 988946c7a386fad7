"""The events of a member's stream. The facts themselves are in `cases`."""

from __future__ import annotations

from datetime import date
from enum import IntEnum, StrEnum, auto
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from msgspec import Struct

from vorsorge.accounts.domain.chart import ACCRUING, Account, Kind, Slot
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money

if TYPE_CHECKING:
    from vorsorge.accounts.domain.walk import Walk


class Event(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, tag_field="type"):
    """A payload. Its `tag` is the stored type; amounts are centimes and rates are millionths."""

    schema: ClassVar[int] = 1
    """Raise it, and add an upgrade to the codec, when stored payloads would no longer decode."""


E_co = TypeVar("E_co", bound=Event, covariant=True)


class Dated(Struct, Generic[E_co], frozen=True, array_like=True):
    """An event with its number in the stream and its value date."""

    version: int
    on: date
    event: E_co


class Conflict(Refusal):
    """A fact that has no meaning beside the others, so that no booking may leave it behind."""


class Rank(IntEnum):
    """The order of one day's facts. It makes the result independent of the order of booking."""

    ENTRY = auto()
    TAKE_OVER = auto()
    NEW_EMPLOYER = auto()
    NEW_PLAN = auto()
    CONDITIONS = auto()
    DAY_END = auto()
    """The ranks above count from the start of their day, those below from its end."""
    DEPOSIT = auto()


class Fact(Event, frozen=True):
    """Something that happened to a member. On its day it is checked, moves money, and evolves."""

    rank: ClassVar[Rank]

    def check(self, walk: Walk) -> None:
        """Raise a `Refusal` if the law, the plan or an earlier fact forbids this one."""

    def move(self, walk: Walk) -> None:
        """Tell the walk what amounts this fact makes due."""

    def evolve(self, position: Position, on: date, version: int) -> None:
        """Change the position, but not its balances. Replay runs this, so it uses no rule."""


class EmploymentFact(Fact, frozen=True):
    """A fact about one employment."""

    employment: int

    def subject(self, position: Position) -> Employment:
        if self.employment not in position.employments:
            raise Conflict("it belongs to an employment that has not begun")
        return position.employments[self.employment]

    def check(self, walk: Walk) -> None:
        self.subject(walk.position)


class Registered(Event, frozen=True, tag="registered"):
    """Opens every member's stream."""

    birth_date: date
    sex: Sex


class Correction(Event, frozen=True):
    """Holds for the member's whole history. Of several, the one with the latest date holds."""


class BirthDateCorrected(Correction, frozen=True, tag="birth_date_corrected"):
    birth_date: date


class SexCorrected(Correction, frozen=True, tag="sex_corrected"):
    sex: Sex


class Reversed(Event, frozen=True, tag="reversed"):
    """Takes back the events with these numbers, as if they had never been booked."""

    versions: tuple[int, ...]


class Cause(StrEnum):
    BOOKING = "booking"
    CREDIT = "credit"
    YEAR_END = "year_end"
    CORRECTION = "correction"
    """It changes a year that was closed."""


class Posted(Event, frozen=True, tag="posted"):
    """Amounts credited to one employment's accounts. No other event changes a balance."""

    employment: int
    plan: str
    employer: int
    cause: Cause
    amounts: dict[Account, dict[Kind, Money]]

    def slots(self, on: date) -> list[tuple[Slot, Money]]:
        holder = (self.employment, self.plan, self.employer)
        return [
            (Slot(on.year, None if kind in ACCRUING else on, *holder, account, kind), amount)
            for account, amounts in self.amounts.items()
            for kind, amount in amounts.items()
        ]


class YearClosed(Event, frozen=True, tag="year_closed"):
    """The year of the value date is closed, and so is every year before it."""
