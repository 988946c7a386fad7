"""The accounts of a member's stream, and the kinds of amount that move them.

Every figure that the rules derive and that must outlast them is the balance of an account: money,
but also pensions and the amounts to remember. So one mechanism posts and corrects them all.
"""

from datetime import date
from enum import StrEnum
from typing import Final

from msgspec import Struct


class Account(StrEnum):
    PLAN = "plan"
    """The retirement balance, and after an exit the vested benefit until it is paid."""
    SHADOW = "shadow"
    """What the law's minimum would have given (Art. 11 BVV 2)."""
    MANDATORY_EXCESS = "mandatory_excess"
    """With the shadow account, the mandatory part of a plan that gives it a rate of its own."""
    LUMP_SUM = "lump_sum"
    """Capital that is due and not yet paid."""

    RISK = "risk"
    COST = "cost"
    RECOVERY = "recovery"
    RELIEF = "relief"
    """Contributions that the fund pays in place of employee and employer."""

    ART17_DEPOSITS = "art17_deposits"
    ART17_WITHDRAWN = "art17_withdrawn"
    """Only for plans that carry withdrawals forward without interest."""
    ART17_SAVINGS = "art17_savings"
    """The member's own savings contributions, with interest."""
    ART17_PAID = "art17_paid"
    """The member's own savings and risk contributions, without interest."""

    PENSION = "pension"
    """Yearly, never below `BVG_PENSION`, and before `PENSION_CUT`."""
    BVG_PENSION = "bvg_pension"
    PENSION_CUT = "pension_cut"
    NEW_PENSION = "new_pension"
    """The part of `PENSION` granted on 31 December, which the next day's increase passes by."""
    FULL_PENSION = "full_pension"
    """The disability pension at a share of 100%."""
    BVG_FULL_PENSION = "bvg_full_pension"
    FROZEN_SALARY = "frozen_salary"
    BVG_FROZEN_SALARY = "bvg_frozen_salary"
    SPOUSE_ENTITLEMENT = "spouse_entitlement"
    ORPHAN_ENTITLEMENT = "orphan_entitlement"
    BVG_SURVIVOR_BASE = "bvg_survivor_base"

    SERVICE = "service"
    """Under benefit primacy or an average contribution: millionths of a year, served or bought.

    Not money.
    """
    EARNED_PENSION = "earned_pension"
    """In such a plan on the average salary: the pension that the years so far have earned."""

    PENSION_RATE = "pension_rate"
    """In an average-contribution plan: hundredths of a percent of `RATED_SALARY`."""
    RATED_SALARY = "rated_salary"
    PAID_IN = "paid_in"
    """Contributions, the buy-in at entry and back-payments, without interest."""
    BOUGHT_PENSION = "bought_pension"

    CONTRIBUTION_POINTS = "contribution_points"
    """In a points plan, like the next seven: hundredths of a point, a year."""
    PREMIUM_POINTS = "premium_points"
    ACCRUED_POINTS = "accrued_points"
    PENSION_POINTS = "pension_points"
    FULL_PENSION_POINTS = "full_pension_points"
    SURVIVOR_BASE_POINTS = "survivor_base_points"
    SPOUSE_POINTS = "spouse_points"
    ORPHAN_POINTS = "orphan_points"

    AT_50 = "at_50"
    AT_MARRIAGE = "at_marriage"
    EXIT_ART15 = "exit_art15"
    EXIT_ART17 = "exit_art17"
    EXIT_ART18 = "exit_art18"
    EXIT_DISABILITY = "exit_disability"
    """With the next: what a tariff insured, since the cover outlasts the rights."""
    EXIT_SURVIVOR_BASE = "exit_survivor_base"
    EXIT_RESERVE = "exit_reserve"


class Kind(StrEnum):
    EMPLOYEE = "employee"
    EMPLOYER = "employer"
    IN_PLACE = "in_place"
    """The employer's share, paid by a member who stays insured after a dismissal."""
    WAIVER = "waiver"
    CREDIT = "credit"
    """What accrues without anyone paying it: the law's retirement credit, and service."""
    OWN = "own"
    """The contributions that count as the member's own under Art. 17 FZG."""
    INTEREST = "interest"
    MANDATORY_INTEREST = "mandatory_interest"
    EXIT_INTEREST = "exit_interest"
    REVALUATION = "revaluation"
    """What brings a balance to the worth of the rights under a tariff."""

    TAKE_OVER = "take_over"
    TRANSFER_IN = "transfer_in"
    BUY_IN = "buy_in"
    HOME_REPAYMENT = "home_repayment"
    DIVORCE_IN = "divorce_in"
    BUY_BACK = "buy_back"
    SURPLUS = "surplus"
    SINGLE_PREMIUM = "single_premium"
    ENTRY_PREMIUM = "entry_premium"
    BACK_PAYMENT = "back_payment"
    TOP_UP = "top_up"
    """What the fund adds to reach a legal minimum."""
    MOVE_IN = "move_in"

    MOVE_OUT = "move_out"
    """With `MOVE_IN`, a balance that changes its plan, employer or part within the fund."""
    HOME_WITHDRAWAL = "home_withdrawal"
    DIVORCE_OUT = "divorce_out"
    CAPITAL = "capital"
    CONVERSION = "conversion"
    RELEASE = "release"
    """A balance that falls to the fund."""
    PAYOUT = "payout"

    DETERMINED = "determined"
    INDEXATION = "indexation"
    INCREASE = "increase"
    LAYER = "layer"
    REPRICING = "repricing"
    ENDED = "ended"


PREMIUMS: Final = frozenset({Account.RISK, Account.COST, Account.RECOVERY, Account.RELIEF})
"""Charged, but not saved: these accounts have no balance."""

ART17: Final = (
    Account.ART17_DEPOSITS,
    Account.ART17_WITHDRAWN,
    Account.ART17_SAVINGS,
    Account.ART17_PAID,
)
RIGHTS: Final = (
    Account.EARNED_PENSION,
    Account.RATED_SALARY,
    Account.PAID_IN,
    Account.BOUGHT_PENSION,
    Account.CONTRIBUTION_POINTS,
    Account.PREMIUM_POINTS,
    Account.ACCRUED_POINTS,
)
"""What a plan type keeps beside the balance. It does not carry over to another plan."""

SENIORITY: Final = (Account.SERVICE, Account.PENSION_RATE)
"""Like `RIGHTS`, but each part of an employment has them whole."""

SAVED: Final = (
    Account.PLAN,
    Account.SHADOW,
    Account.MANDATORY_EXCESS,
    *ART17,
    *RIGHTS,
)
"""What is divided when an employment's capital is."""

AT_EXIT: Final = (Account.EXIT_ART15, Account.EXIT_ART17, Account.EXIT_ART18)

CONTRIBUTIONS: Final = frozenset(
    {Kind.EMPLOYEE, Kind.EMPLOYER, Kind.IN_PLACE, Kind.WAIVER, Kind.CREDIT}
)
INTEREST: Final = frozenset(
    {Kind.INTEREST, Kind.MANDATORY_INTEREST, Kind.EXIT_INTEREST, Kind.REVALUATION}
)
ACCRUING: Final = CONTRIBUTIONS | INTEREST | {Kind.OWN}
"""Kinds that build up day by day and are rounded once a year. The others have a value date."""

TRANSFERS: Final = frozenset(
    {Kind.HOME_WITHDRAWAL, Kind.HOME_REPAYMENT, Kind.DIVORCE_OUT, Kind.DIVORCE_IN}
)
"""Art. 11 BVV 2 does not say from when these change the interest, so the plan does."""

WITHDRAWALS: Final = frozenset(
    {
        Kind.MOVE_OUT,
        Kind.HOME_WITHDRAWAL,
        Kind.DIVORCE_OUT,
        Kind.CAPITAL,
        Kind.CONVERSION,
        Kind.RELEASE,
        Kind.PAYOUT,
    }
)
"""On the plan and the shadow account, every other kind with a value date is a deposit."""


class Slot(Struct, frozen=True, array_like=True, gc=False):
    """The unit in which what is due is compared with what is posted."""

    year: int
    day: date | None
    """None for the accruing kinds, which are compared by the year."""
    employment: int
    """0 for the accounts of the member as a person, and for those of a dependant."""
    dependant: int
    plan: str
    employer: int
    account: Account
    kind: Kind
