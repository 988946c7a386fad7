"""The accounts that an employment has, and the kinds of amount that move them."""

from datetime import date
from enum import StrEnum
from typing import Final

from msgspec import Struct


class Account(StrEnum):
    PLAN = "plan"
    """The retirement balance under the plan."""
    SHADOW = "shadow"
    """What the law's minimum would have given (Art. 11 BVV 2)."""
    RISK = "risk"
    COST = "cost"


class Kind(StrEnum):
    EMPLOYEE = "employee"
    EMPLOYER = "employer"
    CREDIT = "credit"
    """The law's retirement credit, which nobody pays: it exists on the shadow account only."""
    INTEREST = "interest"
    TAKE_OVER = "take_over"
    TRANSFER_IN = "transfer_in"
    MOVE_IN = "move_in"
    MOVE_OUT = "move_out"
    """With `MOVE_IN`, a balance that changes plan or employer within the fund."""


PREMIUMS: Final = frozenset({Account.RISK, Account.COST})
"""Charged, but not saved: these accounts have no balance."""

CONTRIBUTIONS: Final = frozenset({Kind.EMPLOYEE, Kind.EMPLOYER, Kind.CREDIT})
INTEREST: Final = frozenset({Kind.INTEREST})
ACCRUING: Final = CONTRIBUTIONS | INTEREST
"""Kinds that build up day by day and are rounded once a year. The others have a value date."""

WITHDRAWALS: Final = frozenset({Kind.MOVE_OUT})
"""Every other kind with a value date is a deposit."""

INTERNAL: Final = frozenset({Kind.MOVE_IN, Kind.MOVE_OUT})


class Slot(Struct, frozen=True, array_like=True, gc=False):
    """The unit in which what is due is compared with what is posted."""

    year: int
    day: date | None
    """None for the accruing kinds, which are compared by the year."""
    employment: int
    plan: str
    employer: int
    account: Account
    kind: Kind
