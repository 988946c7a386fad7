"""Reading by diagonals gives what the basis gives, and refuses what it refuses."""

import numpy as np
import pytest

from vorsorge.actuarial.arrays import distinct
from vorsorge.actuarial.basis import HORIZON, Basis, Quantity
from vorsorge.actuarial.curves import Curve
from vorsorge.actuarial.diagonals import along
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules.errors import Refusal

T = np.arange(HORIZON)
FEMALE, AGE, YEAR = np.array([[0, 1, 1, 0], [30, 30, 64, 31], [2026, 2040, 2026, 2027]])


@pytest.mark.parametrize("quantity", list(Quantity))
def test_each_life_reads_its_own_ages_and_years(quantity):
    basis, ages = sample_basis().longer_lived(1, 2026), AGE[:, None] + T
    where = (T >= 2) & (quantity.is_mortality | (ages <= 120))
    expected = basis.at(quantity, FEMALE[:, None] == 1, ages, YEAR[:, None] + T, where)
    assert along(basis, quantity, FEMALE, AGE, YEAR, where).tolist() == expected.tolist()


def test_only_the_ages_that_are_asked_for_must_be_there():
    curve = Curve(30, np.full(40, 0.1))
    basis = Basis("Short", {(Quantity.TURNOVER, sex): curve for sex in "mf"})
    asked, ages = (basis, Quantity.TURNOVER, FEMALE, AGE, YEAR), AGE[:, None] + T
    assert along(*asked, ages < 70).sum(axis=1) == pytest.approx([4, 4, 0.6, 3.9])
    with pytest.raises(Refusal, match="lacks turnover of men at age 70"):
        along(*asked, ages <= 70)


@pytest.mark.parametrize("far", [9, 10**12])
def test_distinct_keys_whether_close_or_far_apart(far):
    found, place = distinct(np.array([[far, -2], [5, far]]))
    assert (found.tolist(), place.tolist()) == ([-2, 5, far], [[2, 0], [1, 2]])
