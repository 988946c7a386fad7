"""What the facts say about a person, beyond the employments. None means unknown, never zero."""

from datetime import date
from enum import StrEnum
from typing import Final

from msgspec import Struct

from vorsorge.accounts.domain.chart import Kind
from vorsorge.rules.calendar import add_years
from vorsorge.rules.money import Money, Rate

LOCK_YEARS: Final = 3  # Art. 79b para 3 BVG


class CivilStatus(StrEnum):
    SINGLE = "single"
    MARRIED = "married"
    """Or in a registered partnership, which the law treats alike (Art. 19a BVG)."""
    DIVORCED = "divorced"
    WIDOWED = "widowed"


class Past(StrEnum):
    """What only a former institution can tell. Each is named after its column in the files."""

    WITHDRAWN = "withdrawn"
    PLEDGED = "pledged"
    BOUGHT_IN = "bought_in"
    DIVORCE_GAP = "divorce_gap"


class Transfer(Struct, frozen=True, omit_defaults=True):
    """A buy-in, buy-back, home withdrawal, repayment or last cash payment, for later rules."""

    on: date
    kind: Kind
    amount: Money
    bvg_amount: Money | None = 0
    benefit_before: Money | None = None
    """The vested benefit just before a home withdrawal (Art. 11a WEFV)."""
    own_property: bool = False
    """Paid from what would not be shared in a divorce (Art. 22a para 2 FZG)."""
    for_age: int | None = None
    """The age of the early retirement that a buy-in is meant to finance."""


class Disability(Struct, frozen=True, omit_defaults=True):
    degrees: tuple[tuple[date, Rate], ...]
    since: date
    """The day from which this ledger keeps the passive part."""
    incapacity: date | None = None
    salary_until: date | None = None
    reserved: bool = False

    @property
    def degree(self) -> Rate:
        return self.degrees[-1][1]


class Death(Struct, frozen=True, omit_defaults=True):
    on: date
    salary_until: date | None = None
    of_pensioner: bool = False


class OtherIncome(Struct, frozen=True, omit_defaults=True):
    lost_earnings: Money
    amount: Money
    from_accident: bool = False


class Hold(Struct, frozen=True):
    """A payment that is booked but must not leave before someone has consented."""

    version: int
    on: date
    reason: str
    """English in the member's state, and the reader's language in figures."""


class Records(Struct, frozen=True, omit_defaults=True):
    original_entry: date | None = None
    art17_estimated: bool = False
    benefit_at_50: Money | None = None
    """As a former fund stated it. What this fund works out itself is an account."""

    brought_on: date | None = None
    """The last day on which a past from elsewhere came into this ledger."""
    reported: tuple[Past, ...] = ()
    """What is known of that past. The amounts below leave out the rest."""
    paid_out: bool = False

    civil_status: CivilStatus | None = None
    married_on: date | None = None
    benefit_at_marriage: Money | None = None
    unshared_divorce: bool = False
    """A marriage has ended, and no transfer has followed yet."""

    transfers: tuple[Transfer, ...] = ()
    pledged: Money = 0
    divorce_gap: Money = 0
    bvg_divorce_gap: Money = 0
    pension_shared: bool = False

    pillar_3a: Money | None = None
    vested_elsewhere: Money | None = None
    benefits_drawn: Money | None = None
    arrival: date | None = None
    """The first entry into a Swiss fund, of someone who came from abroad."""

    reservation_until: date | None = None
    incapacity: tuple[date, Rate] | None = None
    disability: Disability | None = None
    other_income: OtherIncome | None = None
    death: Death | None = None

    pension_steps: tuple[date, ...] = ()
    capital_years: tuple[int, ...] = ()
    last_leaving: date | None = None
    """The day of the latest exit, retirement or death."""

    maintenance_notice: date | None = None
    maintenance_report: date | None = None
    holds: tuple[Hold, ...] = ()

    @property
    def may_have_spouse(self) -> bool:
        return self.civil_status in (None, CivilStatus.MARRIED)

    def unknown(self, day: date) -> tuple[Past, ...]:
        """A buy-in elsewhere stops mattering when its lock must have run out."""
        if self.brought_on is None:
            return ()
        lapsed = (Past.BOUGHT_IN,) if day >= add_years(self.brought_on, LOCK_YEARS) else ()
        return tuple(each for each in Past if each not in (*self.reported, *lapsed))

    def reported_with(self, *items: Past) -> tuple[Past, ...]:
        return tuple(each for each in Past if each in (*self.reported, *items))

    def of_kind(self, *kinds: Kind) -> list[Transfer]:
        return [each for each in self.transfers if each.kind in kinds]

    def withdrawn(self) -> tuple[Money, Money | None]:
        """What is still in the home, and its BVG share if that is known.

        Once the benefit is paid in cash, nothing is left to repay (Art. 30d para 3 letter c BVG).
        """
        total, bvg, known = 0, 0, True
        for each in self.of_kind(Kind.HOME_WITHDRAWAL, Kind.HOME_REPAYMENT, Kind.PAYOUT):
            sign = 1 if each.kind is Kind.HOME_WITHDRAWAL else -1
            total, bvg = total + sign * each.amount, bvg + sign * (each.bvg_amount or 0)
            known = known and each.bvg_amount is not None
            if total <= 0 or each.kind is Kind.PAYOUT:
                total, bvg, known = 0, 0, True
        return total, bvg if known else None
