"""What the active members may cost beyond their capital: at retirement, on death or disability."""

from dataclasses import dataclass

import numpy as np

from vorsorge.actuarial import annuities, survivors
from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.arrays import Flags, Floats
from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.actuarial.payments import Payments
from vorsorge.rules.money import WHOLE
from vorsorge.valuation.assumptions import Assumptions
from vorsorge.valuation.benefits import Benefits
from vorsorge.valuation.columns import Risk, Rows
from vorsorge.valuation.pensioners import insured


@dataclass(frozen=True)
class Exposure:
    """In centimes, by part."""

    conversion_loss: Floats
    death: Floats
    """The sum at risk."""
    disability: Floats


class Actives:
    """Projected once, and then valued at any rate."""

    def __init__(
        self, parts: Rows, owed: Benefits, year: int, basis: Basis, assumptions: Assumptions
    ) -> None:
        self._parts, self._owed, self._assumptions = parts, owed, assumptions
        lives, ahead = Lives.of(parts["female"], parts["age"], year + 1), parts["to_reference"]
        for_life = owed.lifelong == 1

        near = year - parts["birth_year"] >= assumptions.provisions.conversion_from_age
        # A lifelong disability pension is never converted.
        near &= ~(for_life & (parts["number"] < 0)) & ~insured(parts, Risk.OLD_AGE, assumptions)
        then = Lives.of(lives.female, lives.age + ahead, lives.year + ahead.astype(int))[near]
        self._near, self._pension = near, annuities.life_annuity(basis, then)
        self._reversion = survivors.spouse_collective(basis, then)

        covered = (parts["risk_salary"] > 0) & (ahead > 0)
        people = (lives.female, lives.age, lives.year)
        self._death_risk = covered & ~insured(parts, Risk.DEATH, assumptions)
        self._disability_risk = covered & ~insured(parts, Risk.DISABILITY, assumptions)
        exposed = np.minimum(ahead, 1)
        self.q = basis.at(Quantity.ACTIVE_MORTALITY, *people, self._death_risk) * exposed
        self.i = basis.at(Quantity.DISABILITY, *people, self._disability_risk) * exposed

        self._married = basis.at(Quantity.SPOUSE_PROBABILITY, *people, self._death_risk)
        self._left = self._married > 0
        spouse_age = basis.at(Quantity.SPOUSE_AGE, *people, self._left)
        spouses = Lives.of(~lives.female, spouse_age, lives.year)[self._left]
        self._widowed = annuities.life_annuity(basis, spouses, "widowed")
        known = covered & (not basis.lacks(Quantity.CHILDREN, Quantity.CHILD_AGE))
        children = basis.at(Quantity.CHILDREN, *people, known)
        child_age = basis.at(Quantity.CHILD_AGE, *people, children > 0)
        self._orphans = annuities.orphan_annuity(child_age, assumptions.child_end_age).times(
            children
        )
        term = np.where(for_life, np.inf, ahead)[self._disability_risk]
        self._disabled = annuities.disability_annuity(
            basis, lives[self._disability_risk], term=term
        )

    def exposure(self, rate: float) -> Exposure:
        owed, vested = self._owed, self._parts["vested"]

        def spread(chosen: Flags, payments: Payments) -> Floats:
            values = np.zeros(len(chosen))
            values[chosen] = payments.value(rate)
            return values

        factor = spread(self._near, self._pension)
        factor += owed.spouse_share * spread(self._near, self._reversion)
        as_pension = 1 - self._assumptions.provisions.lump_sum_pct / WHOLE
        loss = np.maximum(owed.accrued_pension * factor - vested, 0) * as_pension

        family = owed.spouse_share * self._married * spread(self._left, self._widowed)
        family += owed.orphan_share * self._orphans.value(rate)
        death = np.maximum(owed.disability_pension * family - vested, 0) + owed.death_capital

        # A lifelong pension uses up the balance. Beside a temporary one the balance goes on
        # growing.
        yearly = owed.disability_pension + owed.credit * (1 - owed.lifelong)
        disability = yearly * spread(self._disability_risk, self._disabled) - vested * owed.lifelong
        return Exposure(
            loss, death * self._death_risk, np.maximum(disability, 0) * self._disability_risk
        )

    def claims(self, exposure: Exposure) -> dict[str, float]:
        """The cumulants of next year's claims, which add up since people are independent."""
        streams = self._parts["stream"]
        _, first, person = np.unique(streams, return_index=True, return_inverse=True)
        moments, largest = np.zeros((3, len(first))), np.zeros(len(first))
        for chance, at_risk in ((self.q, exposure.death), (self.i, exposure.disability)):
            # One death or disability strikes all of a person's parts.
            amount, own = np.bincount(person, at_risk, len(first)), np.zeros(len(first))
            np.maximum.at(own, person, chance)
            moments += own * amount ** np.array([[1], [2], [3]])
            largest = np.maximum(largest, amount)
        mean, second, third = moments
        return {
            "expected_claims": mean.sum(),
            "expected_disability": float(self.i @ exposure.disability),
            "variance": (second - mean**2).sum(),
            "third_cumulant": (third - 3 * mean * second + 2 * mean**3).sum(),
            "at_risk": largest.sum(),
        }
