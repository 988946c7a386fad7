"""One-year risk premiums of active members, net of costs (Witzel 2014, 2.5, 2.6 and 3.3.7).

Pensions are yearly amounts in any unit, paid monthly. Rates are fractions.
"""

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.annuities import Lives, disability_annuity, life_annuity, orphan_annuity
from vorsorge.actuarial.arrays import Floats, floats, growth
from vorsorge.actuarial.basis import Basis, Quantity


def sum_at_risk(
    basis: Basis, lives: Lives, interest: float, spouse_pension: ArrayLike, savings: ArrayLike
) -> Floats:
    """What a spouse's pension would cost beyond the savings at the year's end."""
    spouses = Lives.of(~lives.female, _now(basis, Quantity.SPOUSE_AGE, lives), lives.year)
    cost = floats(spouse_pension) * life_annuity(basis, spouses, "widowed").value(interest)
    return floats(np.maximum(cost - floats(savings), 0))


def spouse_premium(
    basis: Basis, lives: Lives, interest: float, spouse_pension: ArrayLike, savings: ArrayLike
) -> Floats:
    """The sum at risk, times the chance of dying and leaving a spouse, discounted by a year."""
    chance = _death(basis, lives, interest) * _now(basis, Quantity.SPOUSE_PROBABILITY, lives)
    return sum_at_risk(basis, lives, interest, spouse_pension, savings) * chance


def orphan_premium(
    basis: Basis, lives: Lives, interest: float, orphan_pension: ArrayLike, end_age: float = 25
) -> Floats:
    """For the pension of each child that the basis expects. Savings are not set against it."""
    children, age = _children(basis, lives)
    cost = floats(orphan_pension) * children * orphan_annuity(age, end_age).value(interest)
    return cost * _death(basis, lives, interest)


def disability_premium(
    basis: Basis,
    lives: Lives,
    interest: float,
    pension: ArrayLike,
    *,
    end_age: ArrayLike = 65,
    waiting_months: float = 24,
    degree: float = 1.0,
) -> Floats:
    """The chance of disability, times the value of a pension from the waiting period to `end_age`.

    `degree` is the mean share of a full pension. A waiver of contributions is the same with the
    yearly contributions as `pension`, and usually three months of waiting.
    """
    waiting = waiting_months / 12
    term = np.maximum(lives.years_to(end_age) - waiting, 0)
    value = disability_annuity(basis, lives, deferred=waiting, term=term).value(interest)
    return floats(pension) * degree * _now(basis, Quantity.DISABILITY, lives) * value


def disability_child_premium(
    basis: Basis,
    lives: Lives,
    interest: float,
    child_pension: ArrayLike,
    *,
    end_age: ArrayLike = 65,
    child_end_age: float = 25,
    waiting_months: float = 24,
    degree: float = 1.0,
) -> Floats:
    """For the children's pensions that go with a disability pension, and end with it at latest."""
    children, age = _children(basis, lives)
    return disability_premium(
        basis,
        lives,
        interest,
        floats(child_pension) * children,
        end_age=np.minimum(floats(end_age), lives.age + child_end_age - age),
        waiting_months=waiting_months,
        degree=degree,
    )


def _now(basis: Basis, quantity: Quantity, lives: Lives, where: ArrayLike = True) -> Floats:
    return basis.at(quantity, lives.female, lives.age, lives.year, where)


def _death(basis: Basis, lives: Lives, interest: float) -> Floats:
    return _now(basis, Quantity.ACTIVE_MORTALITY, lives) / growth(interest)


def _children(basis: Basis, lives: Lives) -> tuple[Floats, Floats]:
    children = _now(basis, Quantity.CHILDREN, lives)
    return children, _now(basis, Quantity.CHILD_AGE, lives, children > 0)
