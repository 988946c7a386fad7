"""The events of a member's stream. The facts themselves are in `cases`."""

from datetime import date
from enum import IntEnum, StrEnum, auto
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from msgspec import Struct
from msgspec.structs import asdict

from vorsorge.accounts.domain.chart import ACCRUING, Slot
from vorsorge.accounts.domain.folios import Amounts, Folio
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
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

    REPRICING = auto()
    NEW_YEAR = auto()
    MORNING = auto()
    PERSON = auto()
    ENTRY = auto()
    TAKE_OVER = auto()
    INCAPACITY = auto()
    DISABILITY = auto()
    NEW_EMPLOYER = auto()
    NEW_PLAN = auto()
    CONDITIONS = auto()
    TARIFF = auto()
    DAY_END = auto()
    """The ranks above count from the start of their day, those below from its end."""
    DEPOSIT = auto()
    REPAYMENT = auto()
    BUY_IN = auto()
    MARRIAGE = auto()
    DIVORCE = auto()
    PLEDGE = auto()
    WITHDRAWAL = auto()
    EXIT = auto()
    """On the day of a leaving, a member's figures are those just before this rank."""
    RETIREMENT = auto()
    DEATH = auto()
    PARTING = auto()
    INSTRUCTION = auto()
    PAYOUT = auto()
    CONSENT = auto()
    EVENING = auto()
    NIGHT = auto()


class Fact(Event, frozen=True):
    """Something that happened to a member. On its day it is checked, moves money, and evolves."""

    rank: ClassVar[Rank]

    def check(self, walk: "Walk") -> None:
        """Raise a `Refusal` if the law, the plan or an earlier fact forbids this one."""

    def move(self, walk: "Walk") -> None:
        """Tell the walk what amounts this fact makes due."""

    def evolve(self, position: Position, on: date, version: int) -> None:
        """Change the position, but not its balances. Replay runs this, so it uses no rule."""

    def follow(self, walk: "Walk") -> None:
        """Like `move`, for amounts that need the evolved position."""

    def _gist(self) -> dict[str, object]:
        return asdict(self) | {"named_employer": None}

    def refuse_a_rival(self, walk: "Walk", *same: str) -> None:
        """Letting the later of two bookings win would make the result depend on their order."""
        for other in walk.today:
            rival = type(other) is type(self) and other._gist() != self._gist()
            if rival and all(getattr(other, name) == getattr(self, name) for name in same):
                cause = say(
                    "a different change of this kind is already booked for {day}; "
                    "reverse that one first",
                    day=walk.day,
                )
                raise Conflict(cause, field="date")


class _Named(Fact, frozen=True, kw_only=True):
    named_employer: int | None = None
    """The employer by which the transaction said which employment it meant."""


class EmploymentFact(_Named, frozen=True):
    """A fact about one employment."""

    employment: int

    def subject(self, position: Position) -> Employment:
        if self.employment not in position.employments:
            raise Conflict(say("it belongs to an employment that has not begun"))
        return position.employments[self.employment]

    def check_meaning(self, position: Position) -> Employment:
        employment = self.subject(position)
        others = (each.employer for each in position.open_employments() if each is not employment)
        if self.named_employer not in (None, employment.employer) and self.named_employer in others:
            raise Conflict(say("the employer that it names now has another of the member's jobs"))
        return employment

    def check(self, walk: "Walk") -> None:
        if ended := self.check_meaning(walk.position).ended:
            raise Refusal(say("the employment has ended on {day}", day=ended), field="date")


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
    """Amounts credited to one holder's accounts. No other event changes a balance."""

    employment: int
    plan: str
    employer: int
    cause: Cause
    amounts: Amounts
    """Either all of accruing kinds, or none."""
    dependant: int = 0

    def folio(self, on: date) -> Folio:
        day = on if ACCRUING.isdisjoint(next(iter(self.amounts.values()), ())) else None
        return Folio(on.year, day, self.employment, self.dependant, self.plan, self.employer)

    def slots(self, on: date) -> list[tuple[Slot, Money]]:
        return list(self.folio(on).slots(self.amounts))


class Flagged(Event, frozen=True, tag="flagged"):
    """A fact that was lawful when it was booked no longer is, after something booked later."""

    fact: int
    reason: str
    """In English, whoever booked."""


class FlagCleared(Event, frozen=True, tag="flag_cleared"):
    fact: int
    accepted: bool = False
    """Staff have looked at it and let it stand. Otherwise the reason is gone."""


class YearClosed(Event, frozen=True, tag="year_closed"):
    """The year of the value date is closed, and so is every year before it."""
