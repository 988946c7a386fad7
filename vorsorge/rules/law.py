"""The law's yearly figures, and the rules that apply them to a salary."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from itertools import pairwise
from types import MappingProxyType
from typing import Annotated, Final, Self

from pydantic import Field, model_validator

from vorsorge.rules.ages import Scale, Sex
from vorsorge.rules.documents import Amount, Document, InterestPercent, Text
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE, Money, Rate, pct, portion, swiss

FIRST_YEAR: Final = 1985

# Art. 16 BVG. Women had a scale of their own until the first revision of the law.
_CREDITS: Final = Scale.of({25: pct(7), 35: pct(10), 45: pct(15), 55: pct(18)})
_CREDITS_OF_WOMEN_TO_2004: Final = Scale.of({25: pct(7), 32: pct(10), 42: pct(15), 52: pct(18)})

SOURCES: Final = (
    phrase("Art. 5 and 12 BVV 2"),
    phrase("Art. 5 BVV 2 (AS {limits}) and Art. 12 BVV 2 (AS {interest})"),
    phrase("Art. 7 and 8 BVG (multiples of the AHV pension) and Art. 12 BVV 2"),
)
"""How law.csv cites its figures, so that `retell` knows them."""


class LawYear(Document):
    """The figures that the Federal Council fixes for one calendar year (Art. 9 and 15 BVG)."""

    year: Annotated[int, Field(ge=FIRST_YEAR, le=2200)]
    max_ahv_pension: Amount
    entry_threshold: Amount
    coordination_deduction: Amount
    upper_limit: Amount
    min_coordinated_salary: Amount
    minimum_interest_pct: InterestPercent
    source: Text

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        ascending = (
            ("min_coordinated_salary", self.min_coordinated_salary),
            ("entry_threshold", self.entry_threshold),
            ("coordination_deduction", self.coordination_deduction),
            ("max_ahv_pension", self.max_ahv_pension),
            ("upper_limit", self.upper_limit),
        )
        for (lower, low), (higher, high) in pairwise(ascending):
            if not 0 < low <= high:
                cause = say(
                    "{lower} ({low}) must be above zero and at most {higher} ({high}); "
                    "all limits are yearly amounts",
                    lower=lower,
                    low=swiss(low),
                    higher=higher,
                    high=swiss(high),
                )
                raise ValueError(cause)
        return self

    @property
    def max_insurable_salary(self) -> Money | None:
        """The most that all of a person's plans together may insure (Art. 79c BVG, since 2006)."""
        return 10 * self.upper_limit if self.year >= 2006 else None

    @property
    def default_interest(self) -> Rate:
        """On a vested benefit that is paid late (Art. 7 FZV). It replaces the minimum rate."""
        if self.year < 2000:
            return pct(5)
        return self.minimum_interest_pct + (pct("0.25") if self.year < 2005 else pct(1))

    @property
    def min_ahv_pension(self) -> Money:
        return self.max_ahv_pension // 2

    def coordinated_salary(self, salary: Money, active: Rate = WHOLE) -> Money:
        """The part of an annual salary that the law insures (Art. 8 BVG).

        For the partly disabled the limits shrink to the `active` share (Art. 4 BVV 2).
        """
        limits = self.entry_threshold, self.upper_limit, self.coordination_deduction
        return coordinate(salary, *shrunk(limits, active), self.min_coordinated_salary)

    def credit_rate(self, age: int, sex: Sex) -> Rate:
        """The retirement credit on the coordinated salary (Art. 16 BVG)."""
        return (_CREDITS_OF_WOMEN_TO_2004 if sex == "f" and self.year < 2005 else _CREDITS).at(age)


def shrunk(limits: tuple[Money, Money, Money], share: Rate) -> tuple[Money, Money, Money]:
    if share == WHOLE:
        return limits
    threshold, ceiling, deduction = (portion(limit, share) for limit in limits)
    return threshold, ceiling, deduction


def coordinate(
    salary: Money, threshold: Money, ceiling: Money, deduction: Money, minimum: Money
) -> Money:
    """The formula of Art. 8 BVG, which plans apply with limits of their own."""
    if salary <= threshold:  # Art. 7 says "more than"
        return 0
    return max(min(salary, ceiling) - deduction, minimum)


@cache
def enacted_years() -> Mapping[int, LawYear]:
    """The years that come with this release."""
    table = files("vorsorge.rules").joinpath("data/law.csv").read_text(encoding="utf-8")
    years = (LawYear.model_validate(row) for row in csv.DictReader(table.splitlines()))
    return MappingProxyType({law.year: law for law in years})
