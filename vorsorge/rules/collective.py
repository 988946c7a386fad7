"""The sections of the plan types that promise pensions by a tariff instead of saving a balance.

Their tables are part of the plan, and so of the fund's stream: no later basis changes a figure.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Final, Literal, Self

from msgspec import Struct
from pydantic import Field, PlainValidator, StrictInt, model_validator

from vorsorge.rules.documents import Amount, Document, InterestPercent, Percent, percentage
from vorsorge.rules.language import say
from vorsorge.rules.money import PERCENT, WHOLE, Money, Rate, pct

FIRST_POINT_VALUE: Final[Rate] = WHOLE
"""Point values are millionths of a franc. A plan begins with one franc a point."""

_FACTOR: Final = re.compile(r"[0-9]{1,3}(\.[0-9]{1,8})?")


class Reset(Struct, frozen=True):
    """A new point value, and what it was worked out from. Reserves are hundredths of a point."""

    value: Rate
    assets: Money
    active_reserve: int
    pensioner_reserve: int
    fluctuation: int
    equalisation: int
    basis: str = ""


@dataclass(frozen=True, slots=True)
class AgeTable:
    """Exact values at rising ages. The last age is that of retirement."""

    ages: tuple[int, ...]
    rows: tuple[tuple[Fraction, ...], ...]

    def at(self, age: Fraction | int) -> tuple[Fraction, ...]:
        """Linear between two ages, and constant beyond the ends."""
        above = bisect_right(self.ages, age)
        if above in (0, len(self.ages)) or self.ages[above - 1] == age:
            return self.rows[max(above - 1, 0)]
        share = Fraction(age - self.ages[above - 1], self.ages[above] - self.ages[above - 1])
        pairs = zip(self.rows[above - 1], self.rows[above], strict=True)
        return tuple(low + share * (high - low) for low, high in pairs)


def _table(*columns: str) -> Callable[[object], AgeTable]:
    shape = f"[{', '.join(('age', *columns))}]"

    @lru_cache(maxsize=64)  # a plan is validated anew for every year
    def parsed(rows: tuple[tuple[str, ...], ...]) -> AgeTable:
        for number, row in enumerate(rows, 1):
            plain = all(map(_FACTOR.fullmatch, row))
            if len(row) != 1 + len(columns) or not plain or not row[0].isdigit():
                cause = say(
                    "row {number} is not {shape}, in plain numbers below 1000",
                    number=number,
                    shape=shape,
                )
                raise ValueError(cause)
        ages = tuple(int(row[0]) for row in rows)
        if any(later <= age for age, later in pairwise(ages)):
            raise ValueError(say("the ages must rise from row to row"))
        if len(ages) < 2 or not 58 <= ages[-1] <= 70:
            cause = say("the rows must run from an entry age to the retirement age, 58 to 70")
            raise ValueError(cause)
        return AgeTable(ages, tuple(tuple(map(Fraction, row[1:])) for row in rows))

    def parse(value: object) -> AgeTable:
        if not isinstance(value, list) or not all(isinstance(row, list) for row in value):
            raise ValueError(say("expected a list of rows {shape}", shape=shape))
        return parsed(tuple(tuple(map(str, row)) for row in value))

    return parse


class Collective(Document):
    interest_pct: InterestPercent
    """The technical rate of the table."""
    early_pct: Annotated[Rate, PlainValidator(percentage(10))] = pct(6)
    """What a pension loses for each year before the reference age, and gains for each after."""


class Average(Collective):
    """One contribution rate for all, and a pension rate fixed at entry (Steiner 1978)."""

    contribution_pct: Annotated[Rate, PlainValidator(percentage(50))]
    base_rate_pct: Annotated[Rate, PlainValidator(percentage(300))] = WHOLE
    rate_step_pct: Annotated[Rate, PlainValidator(percentage(5))] = pct("1.5")
    buy_in_age: Annotated[StrictInt, Field(ge=0, le=70)] = 30
    buy_in_step_pct: Percent = pct("3.6")
    back_payment_age: Annotated[StrictInt, Field(ge=0, le=70)] = 30
    back_payment_pct: Annotated[Rate, PlainValidator(percentage(1_000))] = WHOLE
    exit_surcharge_pct: Annotated[Rate, PlainValidator(percentage(10))] = PERCENT
    exit_scale_years: Annotated[StrictInt, Field(ge=0, le=50)] = 15
    strengthening: Literal["unadjusted", "floored", "bound", "natural", "linear"] = "natural"
    phase_in_from: Annotated[StrictInt, Field(ge=1985, le=2200)] | None = None
    phase_in_years: Annotated[StrictInt, Field(ge=1, le=30)] = 1
    bases: Annotated[
        AgeTable, PlainValidator(_table("contribution_annuity", "benefit_present_value"))
    ]

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        *paying, last = self.bases.rows
        if last[0] or not last[1] or not all(all(row) for row in paying):
            cause = say("bases: all values are above 0, but for the last contribution annuity")
            raise ValueError(cause)
        if self.base_rate_pct - self.rate_step_pct * self.bases.ages[-1] < pct("0.01"):
            cause = say("the pension rate must stay above 0 until the last age of the bases")
            raise ValueError(cause)
        if self.phase_in_years > 1 and self.phase_in_from is None:
            cause = say("phase_in_years needs phase_in_from, the first year's balance sheet")
            raise ValueError(cause)
        return self


class Points(Collective):
    """Pensions in points, whose value follows the assets (Schaetzle and Deprez 1961)."""

    entries: Annotated[StrictInt, Field(ge=1, le=2)] = 1
    value_decimals: Annotated[StrictInt, Field(ge=2, le=6)] = 4
    full_orphan_pct: Percent = pct(40)
    reserve_loading_pct: Annotated[Rate, PlainValidator(percentage(20))] = 0
    fluctuation_reserve_points: Amount = 0
    equalisation_reserve_points: Amount = 0
    tariff: Annotated[
        AgeTable,
        PlainValidator(
            _table(
                "credit_per_1000",
                "survivors_premium_per_1000",
                "pension_present_value",
                "survivors_present_value",
                "premium_annuity",
            )
        ),
    ]

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        ages, rows = self.tariff.ages, self.tariff.rows
        if len(ages) != ages[-1] - ages[0] + 1:
            cause = say(
                "tariff: every age from {first} to {last} needs a row", first=ages[0], last=ages[-1]
            )
            raise ValueError(cause)
        credit, premium, *_, annuity = rows[-1]
        if credit or premium or annuity:
            cause = say(
                "tariff: the last row is the retirement age, without credit, premium or annuity"
            )
            raise ValueError(cause)
        if not all(row[2] for row in rows) or not all(row[4] for row in rows[:-1]):
            cause = say("tariff: the present values of pension and premium must be above 0")
            raise ValueError(cause)
        return self

    def implied_spouse_share(self) -> Fraction | None:
        """The spouse's pension that the last premium pays for (formulas 24 and 27)."""
        _, premium, pension, survivors, annuity = self.tariff.rows[-2]
        return premium / (1000 - premium) * pension * annuity / survivors if survivors else None
