"""What depends only on sex and month of birth: the steps, the decrements and the annuities."""

from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np

from vorsorge.actuarial import annuities, survivors
from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.arrays import Flags, Floats, Ints, distinct, floats
from vorsorge.actuarial.basis import HORIZON, Basis, Quantity
from vorsorge.actuarial.payments import CashFlows, Payments, discount_factors
from vorsorge.rules.ages import reference_age_months

EARLIEST_RETIREMENT: Final = 58  # Art. 1i BVV 2


class Steps:
    """The years from the end of `year` to each person's reference age. There is at least one."""

    def __init__(self, female: Flags, months: Ints, year: int) -> None:
        self.female, self.months, self.born = female, months, year - months // 12
        self._year = year
        first = int(self.born.min())
        by_cohort = [
            [reference_age_months(born, "m"), reference_age_months(born, "f")]
            for born in range(first, int(self.born.max()) + 1)
        ]
        self.reference: Ints = np.array(by_cohort)[self.born - first, female.astype(int)]
        self.ahead: Floats = np.maximum(self.reference - months, 0) / 12
        self.last: Ints = np.maximum(np.ceil(self.ahead).astype(np.int64) - 1, 0)
        self.count = int(self.last.max()) + 1
        self.t: Ints = np.arange(self.count)[:, None]
        self.length: Floats = np.clip(self.ahead - self.t, 0, 1)
        self.time: Floats = np.minimum(self.t + 1.0, self.ahead)
        """From the valuation date to the end of each step."""
        self.bvg_age: Ints = months // 12 + 1 + np.minimum(self.t, self.last)

    @cached_property
    def end_age(self) -> Floats:
        return floats((self.months + np.rint(12 * self.time)) / 12)

    @cached_property
    def by_cohort(self) -> tuple["Steps", Ints]:
        """The steps of each cohort among these people, and each person's column in them."""
        keys, column = distinct(cohort_keys(self.female, self.months))
        return Steps(keys % 2 == 1, keys // 2, self._year), column


class Leg(Enum):
    """A payment of 1, or a pension of 1 a year, that starts at the end of a step."""

    CASH = auto()
    OLD_AGE = auto()
    OLD_AGE_SPOUSE = auto()
    OLD_AGE_CHILD = auto()
    TEMPORARY = auto()
    TEMPORARY_SPOUSE = auto()
    LIFELONG = auto()
    LIFELONG_SPOUSE = auto()
    DISABLED_CHILD = auto()
    WIDOWED = auto()
    ORPHANS = auto()


class Rates(NamedTuple):
    """Independent probabilities, for the length of each step."""

    death: Floats
    disability: Floats
    turnover: Floats
    disabled_death: Floats
    married: Floats


class _Deferred:
    """Payments that start later. A start within a year is shared between its two ends."""

    def __init__(self, payments: Payments, cells: Flags, length: Floats) -> None:
        self._cells, late, self._rows = cells, length[cells], payments.rows
        count = max(len(payments.rows), 1)
        first = np.nonzero(cells)[0] * count + payments.cohort
        pairs, self._pair = distinct(np.stack([first, first + count]))
        start, self._row = np.divmod(pairs, count)
        bounds = pairwise(np.searchsorted(start, np.arange(len(cells) + 2)).tolist())
        self._by_start = [(t, slice(*each)) for t, each in enumerate(bounds) if each[0] < each[1]]
        self._weight = np.stack([payments.weight * (1 - late), payments.weight * late])

    def value(self, factors: Floats) -> Floats:
        halves = np.pad(np.stack([factors[:-1], factors[1:]]), ((0, 0), (0, HORIZON)))
        worth = np.zeros(len(self._row))
        for start, pairs in self._by_start:
            rows = self._rows[self._row[pairs]]
            worth[pairs] = np.einsum("pht,ht->p", rows, halves[:, start : start + HORIZON])
        values, weighted = np.zeros(self._cells.shape), worth[self._pair] * self._weight
        values[self._cells] = weighted.sum(axis=tuple(range(weighted.ndim - 1)))
        return values

    def cash_flows(self, amounts: Floats) -> CashFlows:
        weights = (self._weight * amounts[self._cells]).ravel()
        begun = np.bincount(self._pair.ravel(), weights, len(self._row))
        paid = np.zeros((2, HORIZON))
        for start, pairs in self._by_start:
            used = np.flatnonzero(begun[pairs]) + pairs.start
            rows = self._rows[self._row[used], :, : HORIZON - start]
            paid[:, start:] += np.einsum("p,pht->ht", begun[used], rows)
        return CashFlows(*paid)


def cohort_keys(female: Flags, months: Ints) -> Ints:
    return 2 * months + female


class Cohorts:
    """Steps by cohorts, which `keys` names in rising order."""

    def __init__(
        self, basis: Basis, year: int, keys: Ints, increase: float, child_end_age: int
    ) -> None:
        self._basis, self._year = basis, year
        self.keys, self._increase, self._child_end_age = keys, increase, child_end_age
        self.keeps_payments = False
        """They take a hundred times the memory of their values, and only cash flows need them."""
        self.steps = steps = Steps(keys % 2 == 1, keys // 2, year)
        self._serving = steps.length > 0

        def yearly(quantity: Quantity) -> Floats:
            people = steps.female, steps.months / 12 + steps.t, year + 1 + steps.t
            return basis.at(quantity, *people, self._serving) * steps.length

        self.rates = Rates(
            yearly(Quantity.ACTIVE_MORTALITY),
            yearly(Quantity.DISABILITY),
            yearly(Quantity.TURNOVER),
            yearly(Quantity.DISABLED_MORTALITY),
            self._at_end(Quantity.SPOUSE_PROBABILITY, self._serving),
        )
        self._legs: dict[Leg, _Deferred] = {}
        self._values: dict[tuple[Leg, tuple[float, ...]], Floats] = {}

    @property
    def has_children(self) -> bool:
        return not self._basis.lacks(Quantity.CHILDREN, Quantity.CHILD_AGE)

    def of(self, steps: Steps) -> Ints:
        """Each member's column."""
        return np.searchsorted(self.keys, cohort_keys(steps.female, steps.months))

    def steps_of(self, columns: Ints) -> Steps:
        return Steps(self.steps.female[columns], self.steps.months[columns], self._year)

    def value(self, leg: Leg, discount: tuple[float, ...]) -> Floats:
        """At the valuation date, given that the leg starts."""
        if (leg, discount) not in self._values:
            factors, t, late = discount_factors(discount), self.steps.t, self.steps.length
            if leg is Leg.CASH:
                self._values[leg, discount] = factors[t] * (1 - late) + factors[t + 1] * late
            else:
                self._values[leg, discount] = self._leg(leg).value(factors)
        return self._values[leg, discount]

    def cash_flows(self, leg: Leg, amounts: Floats) -> CashFlows:
        if leg is not Leg.CASH:
            return self._leg(leg).cash_flows(amounts)
        late, rest = self.steps.length, (0, HORIZON - self.steps.count)
        # Summed in order, so that cohorts without members do not change the last digit.
        halves = ((amounts * share).cumsum(axis=1)[:, -1] for share in (1 - late, late))
        return CashFlows(*(np.pad(each, rest) for each in halves))

    def _leg(self, leg: Leg) -> _Deferred:
        if leg in self._legs:
            return self._legs[leg]
        steps, cells = self.steps, self._serving
        if leg in (Leg.OLD_AGE, Leg.OLD_AGE_SPOUSE, Leg.OLD_AGE_CHILD):
            cells = (steps.t <= steps.last) & (steps.end_age >= EARLIEST_RETIREMENT)
            payments = self._on_retirement(leg, self._lives(cells))
        elif leg in (Leg.WIDOWED, Leg.ORPHANS):
            cells = cells & (self.rates.married > 0) if leg is Leg.WIDOWED else cells
            payments = self._on_death(leg, cells)
        else:
            payments = self._on_disability(leg, cells)
        found = _Deferred(payments, cells, steps.length)
        if self.keeps_payments:
            self._legs[leg] = found
        return found

    def _lives(self, cells: Flags) -> Lives:
        """On a period table every year is alike, which saves projecting each."""
        steps = self.steps
        later = np.ceil(steps.time).astype(np.int64) * self._basis.generational
        return Lives.of(steps.female, steps.end_age, self._year + 1 + later)[cells]

    def _at_end(self, quantity: Quantity, cells: Flags) -> Floats:
        steps = self.steps
        return self._basis.at(
            quantity, steps.female, steps.end_age, self._year + 1 + steps.t, cells
        )

    def _on_retirement(self, leg: Leg, lives: Lives) -> Payments:
        basis, increase = self._basis, self._increase
        if leg is Leg.OLD_AGE:
            return annuities.life_annuity(basis, lives, increase=increase)
        if leg is Leg.OLD_AGE_SPOUSE:
            return survivors.spouse_collective(basis, lives, increase=increase)
        return annuities.child_annuity(basis, lives, end_age=self._child_end_age, increase=increase)

    def _on_death(self, leg: Leg, cells: Flags) -> Payments:
        if leg is Leg.WIDOWED:
            dead, age = self._lives(cells), self._at_end(Quantity.SPOUSE_AGE, cells)[cells]
            left = Lives.of(~dead.female, age, dead.year)
            pension = annuities.life_annuity(self._basis, left, "widowed", increase=self._increase)
            return pension.times(self.rates.married[cells])
        number = self._at_end(Quantity.CHILDREN, cells)
        age = self._at_end(Quantity.CHILD_AGE, number > 0)[cells]
        pension = annuities.orphan_annuity(age, self._child_end_age, increase=self._increase)
        return pension.times(number[cells])

    def _on_disability(self, leg: Leg, cells: Flags) -> Payments:
        """Between two whole ages, each with its own term: the two move together."""
        basis, increase, exact = self._basis, self._increase, self._lives(cells)
        part = exact.age % 1
        ages = np.stack([np.floor(exact.age), np.ceil(exact.age)])
        lives, term = Lives.of(exact.female, ages, exact.year), floats(HORIZON)
        if leg in (Leg.TEMPORARY, Leg.TEMPORARY_SPOUSE):
            term = np.maximum(self.steps.reference[np.nonzero(cells)[1]] / 12 - ages, 0)
        if leg is Leg.DISABLED_CHILD:
            end = self._child_end_age
            found = annuities.child_annuity(
                basis, lives, "disabled", end_age=end, increase=increase
            )
        elif leg in (Leg.TEMPORARY, Leg.LIFELONG):
            found = annuities.life_annuity(basis, lives, "disabled", term=term, increase=increase)
        else:
            # The least of all legs takes the longest to project, so it has only every fifth year.
            lives = replace(lives, year=np.maximum((lives.year + 2) // 5 * 5, self._year + 1))
            found = survivors.spouse_collective(
                basis, lives, "disabled", cover=term, increase=increase
            )
        return found.times(np.stack([1 - part, part]))


_FEW: Final = 200
_AGES_ROUNDED_TO: Final = 5
_MOST_KEPT: Final = 6
_kept: Final[dict[tuple[Basis, int, float, int], Cohorts]] = {}


def cohorts(basis: Basis, year: int, wanted: Ints, increase: float, child_end_age: int) -> Cohorts:
    """For at least the `wanted` keys.

    The projections are the costly part, so one set serves every chunk, employer and financial
    scenario. A small fund gets just its own cohorts. Once others come, it is widened to all ages.
    """
    key = basis, year, increase, child_end_age
    found = _kept.pop(key, None)
    keys = np.union1d(wanted, wanted if found is None else found.keys)
    if found is None or len(keys) > len(found.keys):
        if found is not None or len(keys) > _FEW:
            youngest, oldest = keys[[0, -1]] // 24
            oldest += -oldest % _AGES_ROUNDED_TO
            keys = np.arange(24 * youngest, 24 * (oldest + 1))
        found = Cohorts(basis, year, keys, increase, child_end_age)
    _kept[key] = found
    for oldest in list(_kept)[:-_MOST_KEPT]:
        _kept.pop(oldest, None)
    return found
