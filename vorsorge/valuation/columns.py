"""The columns of an extract. Amounts are centimes, ages and terms years, shares fractions of 1."""

from enum import IntEnum
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

Rows: TypeAlias = NDArray[Any]
"""A structured array with one of the types below."""


class Benefit(IntEnum):
    OLD_AGE = 0
    DISABILITY = 1
    SPOUSE = 2
    """Also a partner's, and a divorced spouse's."""
    ORPHAN = 3
    CHILD = 4
    DIVORCE = 5
    """A lifelong part of the member's pension (Art. 124a ZGB)."""


class Risk(IntEnum):
    """What gave rise to a pension. An insurer may carry any of them."""

    OLD_AGE = 0
    DISABILITY = 1
    DEATH = 2


PEOPLE: Final = np.dtype(
    [
        ("stream", "i8"),
        ("version", "i4"),
        ("due", "i8"),  # balances of ended employments: a payable, and no pension capital
        ("died", "?"),  # in the year
        ("retired", "?"),  # in the year, wholly or in part
        ("contributions", "i8"),  # this and the next four: the year's roll-forward
        ("deposits", "i8"),
        ("withdrawals", "i8"),
        ("interest", "i8"),
        ("moved", "i8"),
    ]
)

_PERSON: Final = [
    ("stream", "i8"),
    ("plan", "U40"),
    ("employer", "i8"),
    ("female", "?"),
    ("birth_year", "i2"),
    ("age", "f8"),  # in completed months
]

PARTS: Final = np.dtype(
    [
        *_PERSON,
        ("number", "i2"),  # of the employment; negative for a disabled member's passive part
        ("to_reference", "f8"),  # until the reference age; 0 beyond it
        ("entry", "M8[D]"),
        ("salary", "i8"),
        ("level", "f8"),
        ("insured_salary", "i8"),
        ("risk_salary", "i8"),  # this and the next: on which death and disability are insured
        ("bvg_risk_salary", "i8"),
        ("bvg_salary", "i8"),
        ("saving", "?"),
        ("incapacity", "f8"),  # the degree of an incapacity to work that is not yet a disability
        ("balance", "i8"),
        ("shadow", "i8"),
        ("mandatory", "i8"),
        ("art17_deposits", "i8"),
        ("art17_own", "i8"),
        ("service", "f8"),  # this and the next: of a benefit-primacy plan
        ("earned_pension", "i8"),
        ("vested", "i8"),
    ]
)

PENSIONS: Final = np.dtype(
    [
        *_PERSON,  # sex and age are those of whoever draws it
        ("number", "i2"),  # of the employment, or 0
        ("person", "i8"),  # the dependant, or 0 for the stream's own person
        ("benefit", "i1"),
        ("risk", "i1"),
        ("amount", "i8"),  # yearly, after any cut for over-compensation
        ("bvg_amount", "i8"),
        ("term", "f8"),  # how long it may still run; infinite if for life
        ("spouse_share", "f8"),  # of the amount, that a surviving spouse would draw
        ("spouse_age", "f8"),  # NaN if no spouse is recorded
        ("spouse_female", "?"),
        ("balance", "i8"),  # the vested benefit of a disabled member's passive part
        ("waiver", "i8"),  # the yearly savings credit that the fund bears for that part
    ]
)
