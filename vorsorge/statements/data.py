"""All that a statement says, in no language. It is archived, so a new field needs a default."""

from datetime import date
from enum import StrEnum
from typing import Final, Literal

from msgspec import Struct, field

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.chart import Kind as Flow
from vorsorge.accounts.domain.figures import PassOn, Status, VestedBenefit
from vorsorge.accounts.domain.position import Relation
from vorsorge.books.payments.paid import Pensions
from vorsorge.rules.ages import Sex
from vorsorge.rules.documents import Stated
from vorsorge.rules.money import Money, Rate


class Kind(StrEnum):
    ANNUAL = "annual"
    ON_DEMAND = "on-demand"
    EXIT = "exit"
    BUY_IN = "buy-in"
    PENSIONS = "pensions"


class Record(Struct, omit_defaults=True):
    """Defaults are not stored, so a new field does not make old statements look out of date."""


class Pair(Struct, frozen=True):
    """An amount under the plan, and under the law's minimum."""

    plan: Money = 0
    bvg: Money = 0

    def __add__(self, other: "Pair") -> "Pair":
        return Pair(self.plan + other.plan, self.bvg + other.bvg)

    def __sub__(self, other: "Pair") -> "Pair":
        return Pair(self.plan - other.plan, self.bvg - other.bvg)

    def __bool__(self) -> bool:
        return bool(self.plan or self.bvg)


class Roll(Record):
    first: date
    last: date
    opening: Pair
    flows: dict[Flow, Pair]
    """What leaves the account is negative."""
    closing: Pair

    def total(self, *kinds: Flow) -> Pair:
        return sum((self.flows.get(kind, Pair()) for kind in kinds), Pair())

    @property
    def adds_up(self) -> bool:
        return self.opening + self.total(*self.flows) == self.closing


class Shared(Record):
    """A yearly contribution, and who bears it."""

    employee: Money
    employer: Money


class Detail(Record):
    """A figure that only some types of plan have. `wording.DETAILS` has its label."""

    name: str
    unit: Literal["money", "rate", "number"]
    value: int
    """Centimes, or else millionths. Points are shown like money."""


class Part(Record, kw_only=True):
    """One employment in one plan, or its passive part."""

    employer: str
    plan: str
    plan_name: str
    since: date
    passive: bool = False
    supplementary: bool = False
    plan_type: str = ""
    """Empty for a savings plan."""
    salary: Money
    employment_pct: Rate
    insured_salary: Money
    risk_salary: Money
    bvg_salary: Money
    savings_pct: Rate
    contributions: dict[Account, Shared] = {}
    relief_pct: Rate = 0
    balance: Money
    interest_pct: Rate
    mandatory_interest_pct: Rate | None = None
    projection_interest_pct: Rate
    earliest_age_months: int
    reference_age_months: int
    details: list[Detail] = []


class Conversion(Struct, frozen=True):
    plan: Rate
    mandatory: Rate
    """It differs from `plan` where the two parts are converted separately."""


class Prospect(Record):
    """A retirement at an age."""

    age_months: int
    first_day: date
    balance: Pair
    pension: Pair
    conversion: list[Conversion]
    """For each part. Empty where the pension does not follow from the balance."""


class Risks(Record):
    """Yearly pensions that are insured, and lump sums on death."""

    disability: Pair = Pair()
    disabled_child: Pair = Pair()
    spouse: Pair = Pair()
    orphan: Pair = Pair()
    capital: Money = 0
    capital_without_pension: Money = 0


class RelativePension(Record):
    relation: Relation
    birth_date: date
    pension: Pair
    until: date | None = None


class Leaving(Record):
    """The vested benefit of one part, on its last day."""

    benefit: VestedBenefit
    deposits: Money
    """Their part in the minimum of Art. 17 FZG. The rest is own contributions and surcharge."""
    surcharge_pct: Rate


SETTLED: Final = "settled"
"""The purpose of a payment that stands for a settled overpayment."""


class Payment(Record):
    on: date
    amount: Pair
    purpose: str
    """A payout's destination, or the kind of a buy-in."""


class Content(Record, kw_only=True):
    """What the ledger says. When it changes, the statement has to be corrected."""

    kind: Kind
    on: date
    birth_date: date
    sex: Sex | None
    status: Status
    ahead: bool = False
    """The day had not come when it was issued."""
    last_day: bool = False
    """An exit or a retirement takes effect at the end of the day, after these figures."""
    interim_interest: bool = False
    minimum_interest_pct: Rate = 0
    parts: list[Part] = []
    roll: Roll | None = None
    last_year: Roll | None = None
    prospects: list[Prospect] = []
    """The latest first."""
    risks: Risks = field(default_factory=Risks)
    vested: VestedBenefit = field(default_factory=VestedBenefit)
    buy_in_max: Money = 0
    home_withdrawal_max: Money = 0
    pension: Pair = Pair()
    pension_details: list[Detail] = []
    pension_cut: Money = 0
    disability_pct: Rate = 0
    relatives: list[RelativePension] = []
    due: Money = 0
    claim: Money = 0
    pass_on: PassOn = field(default_factory=PassOn)
    leavings: list[Leaving] = []
    """For each part of an exit statement."""
    settlement: Roll | None = None
    """From the exit to the last payout."""
    payments: list[Payment] = []
    pensions_paid: Pensions | None = None


class Addressee(Record):
    ahv_number: str
    last_name: str
    first_name: str
    address: list[str] = []
    """The lines below the name."""


class Statement(Record):
    content: Content
    addressee: Addressee
    profile: Stated | None = None
