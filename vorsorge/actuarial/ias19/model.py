"""What a valuation is given. Rates are fractions, and amounts centimes."""

from dataclasses import dataclass
from typing import Any, Final, Literal, TypeAlias

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from vorsorge.actuarial.basis import Basis

Members: TypeAlias = NDArray[Any]
"""Rows of `MEMBERS`: one for each employment, and for each disabled part that goes on saving."""

MEMBERS: Final = np.dtype(
    [
        ("female", "?"),
        ("months", "i8"),  # of age
        ("employed", "f8"),  # years since the entry
        ("disabled", "?"),
        ("saving", "?"),
        ("salary", "f8"),
        ("level", "f8"),
        ("irregular", "?"),  # the next two do not follow from the salary, as when partly disabled
        ("insured_salary", "f8"),
        ("bvg_salary", "f8"),
        ("balance", "f8"),
        ("shadow", "f8"),
        ("mandatory", "f8"),
        ("art17_deposits", "f8"),
        ("art17_own", "f8"),
        ("vested", "f8"),
        ("service", "f8"),  # this and the rest: of plans that promise a pension
        ("earned_pension", "f8"),  # on the average salary, bought, or accrued in points
        ("pension_rate", "f8"),
        ("rated_salary", "f8"),
        ("paid_in", "f8"),
        ("contribution", "f8"),  # this and the next: of a points plan, at next year's point value
        ("premium", "f8"),
    ]
)

Path: TypeAlias = tuple[tuple[int, float], ...]
"""Values from each calendar year on, by rising year."""

Attribution: TypeAlias = Literal["straight_line", "formula"]
Floor: TypeAlias = Literal["individual", "total", "none"]


class Economy(Struct, frozen=True):
    """The financial assumptions that shape the benefits before they start."""

    salary_growth: tuple[float, ...]
    """By age, from 0 on. The last holds for all later ages."""
    limit_growth: float
    credit_rate: float
    minimum_rate: float
    conversion_shift: float = 0.0
    """For a sensitivity: it is added to the plans' conversion rates."""


@dataclass(frozen=True)
class Demography:
    basis: Basis
    early_retirement: Path = ()
    """The share that retires at the end of the year in which it reaches each age."""
    lump_sum: float = 0.0
    child_end_age: int = 25


class Recovery(Struct, frozen=True):
    """Hypothetical recovery measures (principle 9.c.i).

    Recovery contributions have no place here.
    """

    plans: tuple[str, ...]
    first_year: int
    years: int
    interest: float
    """On the whole balance. The shadow account goes on earning the minimum rate."""
    interest_cut: float = 0.0
    """Below the minimum rate (Art. 65d para 4 BVG)."""
    conversion_cut: float = 0.0
    """It stays when the deficit is gone."""


class Measures(Struct, frozen=True):
    """Risk Sharing 2.0: the changes that are assumed, and that no plan states yet."""

    plans: tuple[str, ...] = ()
    """Those that the three paths apply to."""
    conversion: Path = ()
    """The highest rate at the reference age."""
    credits: Path = ()
    """This and the next are added to the plan's rates."""
    employee_risk: Path = ()
    recovery: Recovery | None = None


class Method(Struct, frozen=True):
    attribution: Attribution = "straight_line"
    negative_benefits: bool = False
    """Risk Sharing 1.0 (IAS 19.93(a))."""
    floor: Floor = "none"


def in_year(path: Path, year: int, before: float) -> float:
    return next((value for since, value in reversed(path) if since <= year), before)
