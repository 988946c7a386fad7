"""One dated version of a pension plan, and how it is put together from what its file states."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Annotated, Final, Literal, Self

from pydantic import PlainValidator, StrictBool, StringConstraints, field_validator, model_validator

from vorsorge.rules.ages import Scale
from vorsorge.rules.benefit_rules import BuyIn, Death, Disability, Exit, Home, Primacy, Retirement
from vorsorge.rules.calendar import DayCount
from vorsorge.rules.collective import Average, Points
from vorsorge.rules.documents import (
    Amount,
    Day,
    Document,
    Percent,
    Stated,
    Text,
    amount,
    interest_rate,
    keyed,
    or_law,
    percentage,
    read_toml,
    scale,
)
from vorsorge.rules.language import say
from vorsorge.rules.law import FIRST_YEAR, LawYear
from vorsorge.rules.money import WHOLE, Money, Rate, chf, portion

MINIMUM_PLAN: Final = "bvg-minimum"

_ROUNDING_UNITS: Final = (chf("0.01"), chf("0.05"), chf(1))
_LAW_FIGURES: Final = (
    "max_ahv_pension",
    "entry_threshold",
    "coordination_deduction",
    "upper_limit",
    "min_coordinated_salary",
    "max_insurable_salary",
)


@dataclass(frozen=True, slots=True)
class Limit:
    """A salary limit: so many francs, or a share of one of the law's yearly figures."""

    fixed: Money = 0
    figure: str | None = None
    share: Rate = WHOLE

    @classmethod
    def parse(cls, value: object) -> "Limit":
        if isinstance(value, Mapping):
            if set(value) != {"pct", "of"}:
                cause = say(
                    "expected the keys pct and of: {example}",
                    example='{ pct = "50", of = "upper_limit" }',
                )
                raise ValueError(cause)
            return cls(figure=cls._figure(value["of"]), share=percentage(10_000)(value["pct"]))
        if isinstance(value, str) and value[:1].isalpha():
            return cls(figure=cls._figure(value))
        return cls(fixed=amount(value))

    @staticmethod
    def _figure(name: object) -> str:
        if name not in _LAW_FIGURES:
            cause = say(
                "{name!r} is neither an amount nor one of {names}",
                name=name,
                names=", ".join(_LAW_FIGURES),
            )
            raise ValueError(cause)
        return str(name)

    def under(self, law: LawYear) -> Money:
        if self.figure is None:
            return self.fixed
        figure = getattr(law, self.figure)
        return portion(_NO_CAP if figure is None else figure, self.share)


_NO_CAP: Final = chf(10**10)  # above every salary: before 2006 the law had no cap


def _unit(value: object) -> Money:
    unit = amount(value)
    if unit not in _ROUNDING_UNITS:
        raise ValueError(say('{value} is not one of "0.01", "0.05" and "1.00"', value=value))
    return unit


SalaryLimit = Annotated[Limit, PlainValidator(Limit.parse)]
ContributionScale = Annotated[Scale, PlainValidator(scale(50))]
BoardRates = Annotated[
    dict[int, Rate] | None, or_law(keyed("year", range(FIRST_YEAR, 2201), interest_rate))
]
Code = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,39}$")]


class Salary(Document):
    threshold: SalaryLimit
    ceiling: SalaryLimit
    deduction: SalaryLimit
    minimum: SalaryLimit
    threshold_by_level: StrictBool
    deduction_by_level: StrictBool
    ceiling_by_level: StrictBool
    deduction_max_pct: Percent


class Savings(Document):
    credits_pct: Annotated[Scale | None, or_law(scale(50))]
    employee_share_pct: Percent
    interest_pct: BoardRates = None
    interim_interest_pct: Annotated[Rate | None, or_law(interest_rate)]
    leavers_keep_interim: StrictBool
    interest_days: DayCount
    transfers_count_from: Literal["value_date", "month_end"]
    projection_interest_pct: Annotated[Rate | None, or_law(interest_rate)]
    separate_mandatory: StrictBool
    after_reference_age: StrictBool


class Risk(Document):
    contribution_pct: ContributionScale
    employee_share_pct: Percent
    covers_unpaid_leave: StrictBool


class Cost(Document):
    contribution_pct: ContributionScale
    per_year: Amount
    employee_share_pct: Percent


class Recovery(Document):
    permitted: StrictBool
    employee_share_pct: Annotated[Rate, PlainValidator(percentage(50))]  # Art. 65d para 3 BVG
    lowers_art17: StrictBool


class Heading(Document):
    """What identifies a plan version. It is never inherited."""

    code: Code
    name: Text
    extends: Code = MINIMUM_PLAN
    valid_from: Day

    @field_validator("valid_from")
    @classmethod
    def _is_under_the_law(cls, day: date) -> date:
        if not FIRST_YEAR <= day.year <= 2200:
            cause = say(
                "{day} is not between {first_year}, when the BVG began, and 2200",
                day=day,
                first_year=FIRST_YEAR,
            )
            raise ValueError(cause)
        return day


class Plan(Heading):
    rounding: Annotated[Money, PlainValidator(_unit)]
    supplementary: StrictBool
    """It lies on top of another plan, so the law's minimum does not apply to it."""
    salary: Salary
    savings: Savings
    risk: Risk
    cost: Cost
    exit: Exit
    buy_in: BuyIn
    home: Home
    retirement: Retirement
    disability: Disability
    death: Death
    recovery: Recovery
    primacy: Primacy | None = None
    average: Average | None = None
    points: Points | None = None

    @property
    def collective(self) -> Average | Points | None:
        """The section of a plan type whose benefits follow a tariff."""
        return self.average or self.points

    @property
    def types(self) -> tuple[str, ...]:
        return tuple(name for name in ("primacy", "average", "points") if getattr(self, name))

    @model_validator(mode="after")
    def _is_of_one_type(self) -> Self:
        if len(self.types) > 1:
            names = say(" and ").join(f"[{each}]" for each in self.types)
            raise ValueError(say("a plan is of one type, but this has {names}", names=names))
        if self.points and not self.supplementary:
            cause = say(
                "a plan with [points] needs supplementary = true, "
                "since its pensions can fall and must never take a BVG minimum with them"
            )
            raise ValueError(cause)
        unfit = {
            "savings.interest_days": self.savings.interest_days != "30/360",
            "savings.transfers_count_from": self.savings.transfers_count_from != "value_date",
        }
        if self.collective:
            unfit |= {
                "disability.basis": self.disability.basis != "capital",
                "disability.lifelong": not self.disability.lifelong,
                "savings.after_reference_age": self.savings.after_reference_age,
                "buy_in.early_retirement": self.buy_in.early_retirement,
            }
        if self.types and (keys := [key for key, stated in unfit.items() if stated]):
            cause = say(
                "{names}: the tariff of [{name}] needs the default",
                names=", ".join(keys),
                name=self.types[0],
            )
            raise ValueError(cause)
        return self


def inherit(stated: Stated, parent: Stated) -> Stated:
    """`stated` on top of its parent. Sections merge key by key; a table is replaced whole."""
    merged = {key: value for key, value in parent.items() if key not in Heading.model_fields}
    for key, value in stated.items():
        inherited = merged.get(key)
        both_sections = isinstance(value, dict) and isinstance(inherited, dict)
        merged[key] = {**merged[key], **value} if both_sections else value
    return merged


@cache
def minimum_plan() -> Stated:
    path = files("vorsorge.rules").joinpath(f"data/{MINIMUM_PLAN}.toml")
    return read_toml(path.read_text(encoding="utf-8"))
