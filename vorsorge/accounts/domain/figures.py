"""The shape of a member's figures on a day. Pensions and contributions are yearly amounts."""

from datetime import date
from enum import StrEnum

from msgspec import Struct, field

from vorsorge.accounts.domain.position import Relation
from vorsorge.accounts.domain.records import CivilStatus, Hold, Past, Transfer
from vorsorge.rules.ages import Sex
from vorsorge.rules.money import Money, Rate


class Status(StrEnum):
    """Of several that apply, a member has the first."""

    DECEASED = "deceased"
    DISABLED = "disabled"
    PARTLY_DISABLED = "partly_disabled"
    PARTLY_RETIRED = "partly_retired"
    ACTIVE = "active"
    STAYING = "staying_insured"
    ON_LEAVE = "on_leave"
    RETIRED = "retired"
    SURVIVOR = "survivor"
    EXITED = "exited"
    DEPENDANT = "dependant"
    NOT_ENTERED = "not_entered"


class VestedBenefit(Struct):
    art15: Money = 0
    art17: Money = 0
    art18: Money = 0
    amount: Money = 0


class PrimacyFigures(Struct):
    target_pension: Money
    years: float
    """At the reference age, with those bought."""
    years_acquired: float
    art16: Money


class AverageFigures(Struct):
    entry_age: float
    years: float
    pension_rate_pct: Rate
    paid_in: Money
    bought_pension: Money


class PointsFigures(Struct):
    """All but the point value are points, which are shown like francs."""

    point_value: str
    contribution: Money = 0
    survivors_premium: Money = 0
    projected_pension: Money = 0
    disability_pension: Money = 0
    spouse_pension: Money = 0
    orphan_pension: Money = 0
    pension: Money = 0
    reserve: Money = 0


class EmploymentFigures(Struct, kw_only=True):
    employer: int
    plan: str
    status: Status
    passive: bool
    since: date
    ended: date | None
    salary: Money
    employment_pct: Rate
    insured_salary: Money = 0
    bvg_salary: Money = 0
    balance: Money
    bvg_balance: Money
    mandatory_balance: Money | None = None
    """Only where the plan keeps a mandatory part of its own."""
    employee_contribution: Money = 0
    employer_contribution: Money = 0
    employer_excess: Money = 0
    pension: Money
    bvg_pension: Money
    at_exit: VestedBenefit | None = None
    primacy: PrimacyFigures | None = None
    average: AverageFigures | None = None
    points: PointsFigures | None = None


class DependantFigures(Struct):
    person: int
    relation: Relation
    birth_date: date
    pension: Money
    bvg_pension: Money
    pension_until: date | None
    lump_sum: Money
    """Due, or if negative overpaid."""


class PassOn(Struct):
    """What the next institution must be told (Art. 2 FZV, Art. 11a and 12 WEFV, Art. 8 FZG)."""

    original_entry_date: date | None = None
    benefit_at_50: Money | None = None
    civil_status: CivilStatus | None = None
    marriage_date: date | None = None
    benefit_at_marriage: Money | None = None
    withdrawn: Money | None = 0
    withdrawn_bvg: Money | None = 0
    pledged: Money | None = 0
    divorce_gap: Money | None = 0
    divorce_gap_bvg: Money | None = 0
    unknown: tuple[Past, ...] = ()
    """Not reported by a former institution: the amount is None, or holds only this fund's part."""
    transfers: tuple[Transfer, ...] = ()
    capital_years: tuple[int, ...] = ()
    reservation_until: date | None = None
    maintenance_notice: date | None = None


class Compared(Struct):
    """A benefit as the plan alone would give it, beside the law's minimum."""

    benefit: str
    plan: Money
    bvg: Money


class Flagged(Struct):
    event: int
    reason: str


class Figures(Struct, kw_only=True):
    on: date
    birth_date: date
    sex: Sex | None
    status: Status
    insured_salary: Money = 0
    bvg_salary: Money = 0
    balance: Money = 0
    bvg_balance: Money = 0
    vested_benefit: VestedBenefit = field(default_factory=VestedBenefit)
    retirement_date: date | None = None
    projected_balance: Money = 0
    projected_pension: Money = 0
    disability_pension: Money = 0
    spouse_pension: Money = 0
    child_pension: Money = 0
    pension: Money = 0
    """In payment, after any cut for over-compensation."""
    bvg_pension: Money = 0
    pension_cut: Money = 0
    disability_pct: Rate = 0
    incapacity_pct: Rate = 0
    """Of an incapacity to work that has not yet become a disability."""
    buy_in_max: Money = 0
    home_withdrawal_max: Money = 0
    due: Money = 0
    """Vested benefits and lump sums that wait to be paid to the member."""
    claim: Money = 0
    """What the member was overpaid."""
    interim_interest: bool = False
    """Whether the balance includes interest at a rate that the board has yet to set."""
    employments: list[EmploymentFigures] = []
    dependants: list[DependantFigures] = []
    pass_on: PassOn = field(default_factory=PassOn)
    comparison: list[Compared] = []
    holds: tuple[Hold, ...] = ()
    flags: list[Flagged] = []
    notes: list[str] = []
    workings: dict[str, list[str]] = {}
    """How each figure that is no balance was worked out, by its name."""
