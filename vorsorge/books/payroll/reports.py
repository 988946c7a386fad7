"""What a file says of a person, whatever its format."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from typing import TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.members.postal import Address
from vorsorge.rules.ages import Sex
from vorsorge.rules.money import Money, Rate


class Particulars(Struct, frozen=True, omit_defaults=True):
    """Kept apart from the amounts, so that it can be erased."""

    ahv_number: str | None = None
    last_name: str = ""
    first_name: str = ""
    birth_date: date | None = None
    sex: Sex | None = None
    address: Address | None = None
    language: str = ""


class Occasion(StrEnum):
    """In the order in which those of one day take effect."""

    ENTRY = "entry"
    RETURN = "return"
    CHANGE = "change"
    SALARY = "salary"
    """Nothing is said to have happened: this is the salary, as in the yearly declaration."""
    ADDRESS = "address"
    INTERRUPTION = "interruption"
    EXIT = "exit"
    RETIREMENT = "retirement"
    MISSING = "missing"
    """The fund's own finding: someone is insured, but not in a list of all staff."""

    @property
    def states_pay(self) -> bool:
        return self in (Occasion.ENTRY, Occasion.RETURN, Occasion.CHANGE, Occasion.SALARY)


class SalaryNotice(Struct, frozen=True, omit_defaults=True):
    occasion: Occasion
    on: date
    """The first day of what is new. Of an interruption or a leaving, the last day of work."""
    salary: Money | None = None
    employment_pct: Rate | None = None
    code: str = ""
    """The employer's name for the plan."""
    end_date: date | None = None
    """The last day of an interruption."""
    implied: bool = False
    """It follows from the dates of the employment, and is not reported as such."""


class Employed(Struct, frozen=True, omit_defaults=True, tag="employed"):
    notices: tuple[SalaryNotice, ...]
    civil_status: CivilStatus | None = None
    civil_status_since: date | None = None
    undated: bool = False
    """One salary is given for several dates, so that it may not hold from the first."""


class Gap(StrEnum):
    """Why there is no value. None of them is zero."""

    UNKNOWN = "unknown"
    NOT_APPLICABLE = "not_applicable"
    NONE = "none"


class Item(Struct, frozen=True, omit_defaults=True):
    """A withdrawal, repayment, buy-in, pledge or notice. None is unknown."""

    on: date | None
    amount: Money | None = None
    bvg_amount: Money | None = None
    benefit_before: Money | None = None


class Items(Struct, frozen=True, omit_defaults=True):
    items: tuple[Item, ...] = ()
    gap: Gap | None = None
    """Why there are no items."""
    complete: bool = True

    @property
    def in_doubt(self) -> bool:
        return self.gap is Gap.UNKNOWN or not self.complete


UNKNOWN = Items(gap=Gap.UNKNOWN, complete=False)


class ExitData(Struct, frozen=True, omit_defaults=True, tag="exit_data"):
    """A benefit on its way from one fund to another, with what must follow it (Art. 2 FZV)."""

    divorce: bool
    on: date
    """The day of the exit or the divorce."""
    amount: Money
    bvg_amount: Money | Gap = Gap.UNKNOWN
    value_date: date | None = None
    benefit_at_50: Money | Gap = Gap.UNKNOWN
    civil_status: CivilStatus | None = None
    married_on: date | None = None
    benefit_at_marriage: Money | Gap = Gap.UNKNOWN
    withdrawals: Items = UNKNOWN
    repayments: tuple[Item, ...] = ()
    buy_ins: Items = UNKNOWN
    pledges: Items = UNKNOWN
    divorces: Items = UNKNOWN
    maintenance_notices: Items = UNKNOWN
    reserved: bool | None = None
    reservation_until: date | None = None
    disability_pct: Rate | None = None
    employer: int | None = None
    plan: str | None = None
    """Staff name these for a member who has several."""


Report: TypeAlias = Employed | ExitData


class Line(Struct, frozen=True):
    who: Particulars
    report: Report


class Delivery(Struct, frozen=True):
    """A file, as far as it concerns this fund."""

    format: str
    lines: tuple[Line, ...]
    sender: str = ""
    request_id: str = ""
    """The sender's own, which it uses once."""
    aliases: tuple[str, ...] = ()
    """The ids by which a later file may name this one."""
    replaces: tuple[str, ...] = ()
    test: bool = False
    duplicate: bool = False
    all_staff_on: date | None = None
    """It lists everyone who is employed on this day."""
    remarks: tuple[str, ...] = ()
    """On the file alone, so that its sender may read them."""


def merged(lines: Iterable[Line]) -> list[Line]:
    """One for each person, since an entry, a change and an exit depend on each other.

    Two that differ in the birth date are not the same person, whatever the AHV number says.
    """
    found: dict[object, Line] = {}
    for index, line in enumerate(lines):
        first = found.setdefault(key := line.who.ahv_number or index, line)
        if len({first.who.birth_date, line.who.birth_date} - {None}) > 1:
            found[index] = line
        elif first is not line:
            assert isinstance(first.report, Employed)
            assert isinstance(line.report, Employed)
            report = replace(
                line.report if line.report.civil_status else first.report,
                notices=first.report.notices + line.report.notices,
                undated=first.report.undated or line.report.undated,
            )
            found[key] = Line(line.who if line.who.birth_date else first.who, report)
    return list(found.values())
