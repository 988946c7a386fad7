"""Reads a basis along many lives at once.

People of one sex and year of birth follow the same diagonal of a table, whatever the year in
which they start. So each diagonal is read once, and each life is a slice of it.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vorsorge.actuarial.arrays import Flags, Floats, Ints, distinct
from vorsorge.actuarial.basis import HORIZON, SEXES, Basis, Quantity


def along(
    basis: Basis, quantity: Quantity, female: Ints, age: Ints, year: Ints, where: Flags
) -> Floats:
    """Cohorts by years: `Basis.at` for `age` + t in `year` + t, and 0 outside `where`."""
    if not where.any():
        return np.zeros(where.shape)
    keys, diagonal = distinct(2 * (year - age) + female)
    born, sex = np.divmod(keys[:, None], 2)
    ages = np.arange(age.min(), age.max() + HORIZON)
    people = sex == 1, ages, born + ages
    known = _known(basis, quantity, *people)
    table = np.where(known, basis.at(quantity, *people, known), np.nan)
    found = np.where(where, sliding_window_view(table, HORIZON, 1)[diagonal, age - ages[0]], 0)
    if np.isnan(found).any():  # The basis refuses, and names what it lacks.
        t = np.arange(HORIZON)
        return basis.at(quantity, female[:, None] == 1, age[:, None] + t, year[:, None] + t, where)
    return found


def _known(basis: Basis, quantity: Quantity, female: Flags, age: Ints, year: Ints) -> Flags:
    known = np.zeros(year.shape, np.bool_)
    for sex, chosen in zip(SEXES, (~female, female), strict=True):
        if curve := basis.curves.get((quantity, sex)):
            endless = quantity.is_mortality and curve.closed
            inside = chosen & (age >= curve.first_age) & (endless | (age <= curve.last_age))
            known |= inside & (year >= (curve.year or 0)) if curve.values.ndim == 2 else inside
    return known
