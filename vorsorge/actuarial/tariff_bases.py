"""The present values of both collective plan types, derived from a basis.

The ledger knows one tariff for a plan, so they are those of one sex, or a mix, in one year.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np

from vorsorge.actuarial import annuities, survivors
from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.arrays import Floats, floats, growth
from vorsorge.actuarial.basis import HORIZON, Basis, Quantity
from vorsorge.actuarial.points import Bases
from vorsorge.actuarial.steiner import Factors

LONGEVITY_LOADING: Final = 0.005
ORPHANS_LOADING: Final = 0.05
CHILD_END_AGE: Final = 20


@dataclass(frozen=True, slots=True)
class Derivation:
    basis: Basis
    year: int
    interest: float
    women: float = 0.0
    """Their share of the members."""
    first_age: int = 20
    retirement_age: int = 65

    def points_bases(
        self, longevity: float = LONGEVITY_LOADING, orphans: float = ORPHANS_LOADING
    ) -> Bases:
        """Schaetzle and Deprez 1961, formulas 12 to 19."""
        loading = 1 + longevity * self._years_left  # (13)
        pension = loading * self._old_age() + self._disability()
        return Bases(
            self.first_age,
            self._mixed(pension),
            self._mixed((1 + orphans) * self._spouse()),
            self._mixed(self._contributions(per_year=1)),
        )

    def average_factors(self, spouse_share: float = 2 / 3, child_share: float = 0.2) -> Factors:
        """Steiner 1978, section 3."""
        pensions = self._old_age() + self._disability()
        benefits = pensions + spouse_share * self._spouse() + child_share * self._children()
        annuity = self._contributions(per_year=12)
        return Factors(self._lives.age[0], self._mixed(annuity), self._mixed(benefits))

    @property
    def _lives(self) -> Lives:
        """Sexes by ages. A sex without a share is left out, so the basis need not have it."""
        sexes = np.array(["m", "f"])[[self.women < 1, self.women > 0]]
        ages = np.arange(self.first_age, self.retirement_age + 1)
        return Lives.of(sexes[:, None], ages, self.year)

    @property
    def _years_left(self) -> Floats:
        return self._lives.years_to(self.retirement_age)

    def _mixed(self, by_sex: Floats) -> Floats:
        return floats((1 - self.women) * by_sex[0] + self.women * by_sex[-1])

    def _yearly(self, quantity: Quantity) -> Floats:
        """Sexes by ages by years, until retirement."""
        lives = self._lives
        return self.basis.yearly(
            quantity, lives.female, lives.age, self.year, HORIZON, self._years_left
        )

    def _discounted_actives(self) -> Floats:
        """D(x + t) / D(x) of those who neither die nor become disabled, until retirement."""
        stays = (1 - self._yearly(Quantity.ACTIVE_MORTALITY)) * (
            1 - self._yearly(Quantity.DISABILITY)
        )
        kept = np.cumprod(stays / growth(self.interest), axis=-1)
        return np.concatenate([np.ones_like(kept[..., :1]), kept[..., :-1]], axis=-1)

    def _at_retirement(self) -> Floats:
        index = self._years_left.astype(np.int64)[..., None]
        return np.take_along_axis(self._discounted_actives(), index, axis=-1)[..., 0]

    def _contributions(self, per_year: int) -> Floats:
        paying = np.arange(HORIZON) < self._years_left[..., None]
        yearly = (self._discounted_actives() * paying).sum(axis=-1)
        return floats(yearly - (per_year - 1) / (2 * per_year) * (1 - self._at_retirement()))

    def _old_age(self) -> Floats:
        years = self.year + self._years_left
        retired = Lives.of(self._lives.female, self.retirement_age, years)
        pension = annuities.life_annuity(self.basis, retired).value(self.interest)
        return self._at_retirement() * pension

    def _disability(self) -> Floats:
        return annuities.prospective_disability(
            self.basis, self._lives, cover=self._years_left, lifelong=True
        ).value(self.interest)

    def _spouse(self) -> Floats:
        given, left = (self.basis, self._lives), self._years_left
        before = survivors.spouse_collective(*given, "active", cover=left)
        after = survivors.spouse_collective(*given, deferred=left, before="active")
        return before.value(self.interest) + after.value(self.interest)

    def _children(self) -> Floats:
        """Orphans, and the children of those who become disabled."""
        lives, left, end = self._lives, self._years_left, CHILD_END_AGE
        given = self.basis, lives
        before = survivors.orphans_collective(*given, "active", end_age=end, cover=left)
        after = survivors.orphans_collective(*given, end_age=end, deferred=left, before="active")
        at_onset = annuities.child_annuity(*given, "disabled", end_age=end).value(self.interest)
        count = lives.age.shape[1]
        attained = np.minimum(np.arange(count)[:, None] + np.arange(HORIZON), count - 1)
        onsets = self._discounted_actives() * self._yearly(Quantity.DISABILITY)
        of_disabled = (onsets * at_onset[:, attained]).sum(axis=-1) / growth(self.interest) ** 0.5
        return floats(before.value(self.interest) + after.value(self.interest) + of_disabled)
