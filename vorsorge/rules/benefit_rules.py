"""The sections of a plan that say what it pays, and when."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, StrictBool, StrictInt, model_validator

from vorsorge.rules.ages import AgeRule, Scale
from vorsorge.rules.disability import SCALES
from vorsorge.rules.documents import (
    Document,
    InterestPercent,
    Percent,
    interest_rate,
    keyed,
    or_law,
    percentage,
    scale,
)
from vorsorge.rules.language import say
from vorsorge.rules.money import Rate, pct


def _conversion_rate(value: object) -> Rate:
    rate = percentage(12)(value)
    if rate < pct(2):
        cause = say('{value} is too low for a conversion rate; 5.4% is written "5.4"', value=value)
        raise ValueError(cause)
    return rate


def _earliest_age(value: object) -> int:
    if type(value) is not int or not 58 <= value <= 63:
        cause = say(
            "{value!r} is not an age from 58 (Art. 1i BVV 2) to 63 (Art. 13 para 2 BVG)",
            value=value,
        )
        raise ValueError(cause)
    return value


def _disability_scale(value: object) -> str | dict[int, Rate]:
    if isinstance(value, Mapping):
        return keyed("degree", range(1, 101), percentage(100))(value)
    if not isinstance(value, str) or value not in ("law", *SCALES):
        cause = say(
            "{value!r} is neither a table by degree nor law, {names}",
            value=value,
            names=", ".join(SCALES),
        )
        raise ValueError(cause)
    return value


def _buy_in_table(value: object) -> Scale | None:
    return None if value == "credits" else scale(3_000)(value)


ConversionTable = Annotated[
    dict[int, Rate] | None, or_law(keyed("age", range(55, 71), _conversion_rate))
]
Months = Annotated[StrictInt, Field(ge=0, le=24)]


class Exit(Document):
    art17: Literal["with_interest", "without_interest"]
    withdrawals_with_interest: StrictBool
    contributions_earn_from: Literal["next_year", "month_end"]
    stay_from_age: Annotated[StrictInt, Field(ge=55, le=58)]  # Art. 47a paras 1 and 7 BVG
    stay_on_lower_salary: StrictBool


class BuyIn(Document):
    table_pct: Annotated[Scale | None, PlainValidator(_buy_in_table)]
    interest_pct: Annotated[Rate | None, or_law(interest_rate)]
    lock: Literal["amount", "everything"]
    locks_buy_backs: StrictBool
    after_repayment_deadline: StrictBool
    early_retirement: StrictBool


class Home(Document):
    deadline_years: Annotated[StrictInt, Field(ge=0, le=10)]
    split: Literal["proportional", "extra_first"]


class Retirement(Document):
    conversion_pct: ConversionTable
    women_conversion_pct: ConversionTable = None
    step_pct: Annotated[Rate, PlainValidator(percentage(1))]
    split: StrictBool
    mandatory_conversion_pct: ConversionTable
    earliest_age: Annotated[int | None, or_law(_earliest_age)]
    capital_max_pct: Annotated[Rate | None, or_law(percentage(100))]
    first_step_pct: Annotated[Rate, PlainValidator(percentage(20))]  # Art. 13a para 3 BVG
    steps: Annotated[StrictInt, Field(ge=3, le=12)]  # Art. 13a para 1 BVG
    child_pct: Percent
    born_on_first: Literal["next_month", "birthday"]
    age_of_women_1939_to_1941: Annotated[StrictInt, Field(ge=62, le=63)]

    @property
    def age_rule(self) -> AgeRule:
        return AgeRule(self.born_on_first == "birthday", self.age_of_women_1939_to_1941)


class Disability(Document):
    basis: Literal["capital", "salary", "greater", "target"]
    salary_pct: Percent
    scale: Annotated[str | dict[int, Rate], PlainValidator(_disability_scale)]
    revision_points: Annotated[StrictInt, Field(ge=0, le=20)]
    waiting_months: Months
    waiver_waiting_months: Months
    lifelong: StrictBool
    child_pct: Percent
    income_limit_pct: Annotated[Rate, PlainValidator(percentage(200))]

    @model_validator(mode="after")
    def _limit_is_lawful(self) -> Self:
        if self.income_limit_pct < pct(90):
            raise ValueError(say("income_limit_pct must be at least 90 (Art. 34a BVG)"))
        return self


class Death(Document):
    spouse_pct: Percent
    orphan_pct: Percent
    spouse_conditions: StrictBool
    partner: StrictBool
    capital: Literal["none", "balance", "balance_if_no_pension"]
    capital_salary_pct: Annotated[Rate, PlainValidator(percentage(1_000))]


class Primacy(Document):
    accrual_pct: Annotated[Rate, PlainValidator(percentage(5))]
    max_pct: Percent
    interest_pct: InterestPercent
    salary: Literal["final", "average"] = "final"
    raises: Literal["contributions", "single_premium"] = "contributions"

    @model_validator(mode="after")
    def _accrues(self) -> Self:
        if not 0 < self.accrual_pct <= self.max_pct:
            raise ValueError(say("accrual_pct must be above 0 and at most max_pct"))
        return self
