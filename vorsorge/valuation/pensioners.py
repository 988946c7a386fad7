"""The pensions in payment, with the spouses' pensions that they carry."""

from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial import annuities, survivors
from vorsorge.actuarial.annuities import YEARS, Lives
from vorsorge.actuarial.arrays import Flags, Floats, floats
from vorsorge.actuarial.basis import Basis, Status
from vorsorge.actuarial.payments import CashFlows, Payments
from vorsorge.rules.language import phrase
from vorsorge.valuation.assumptions import Assumptions
from vorsorge.valuation.columns import Benefit, Risk, Rows

FLOWS: Final = {
    "old_age": phrase("Old age"),
    "disability": phrase("Disability and waivers"),
    "survivors": phrase("Spouses"),
    "future_survivors": phrase("Future spouses"),
    "children": phrase("Children and orphans"),
}


class _Leg(NamedTuple):
    flow: str
    chosen: Flags
    payments: Payments
    amounts: Floats


class Pensioners:
    """Projected once, and then valued at any rate. Rows outside `own` count as 0.

    Each pension rises at once by its `first_increase`, and then by `increase` in every later year.
    """

    def __init__(
        self,
        rows: Rows,
        year: int,
        basis: Basis,
        assumptions: Assumptions,
        own: Flags,
        *,
        first_increase: ArrayLike = 0.0,
        increase: float = 0.0,
    ) -> None:
        self._raised, self._later = 1 + floats(first_increase), (1 + increase) ** YEARS
        self._rows, self._basis, self._legs = rows, basis, list[_Leg]()
        self._lives = lives = Lives.of(rows["female"], rows["age"], year + 1)
        benefit, term = np.where(own, rows["benefit"], -1), rows["term"]

        retired = (benefit == Benefit.OLD_AGE) | (benefit == Benefit.DIVORCE)
        self._add("old_age", retired, annuities.life_annuity(basis, lives[retired]))
        widowed = benefit == Benefit.SPOUSE
        running = annuities.life_annuity(basis, lives[widowed], "widowed", term=term[widowed])
        self._add("survivors", widowed, running)
        disabled = benefit == Benefit.DISABILITY
        running = annuities.disability_annuity(basis, lives[disabled], term=term[disabled])
        self._add("disability", disabled, running)
        young = (benefit == Benefit.ORPHAN) | (benefit == Benefit.CHILD)
        end = np.maximum(rows["age"] + term, assumptions.child_end_age)
        self._add("children", young, annuities.orphan_annuity(rows["age"][young], end[young]))

        individual = assumptions.spouse_method == "individual"
        self._add_spouses(benefit == Benefit.OLD_AGE, "pensioner", individual)
        self._add_spouses(disabled, "disabled", individual)

    def values(self, rate: ArrayLike) -> Floats:
        """Of each row, in centimes, at one rate or on a curve."""
        values = np.zeros(len(self._rows))
        for leg in self._legs:
            values[leg.chosen] += leg.payments.value(rate) * leg.amounts
        return values

    def cash_flows(self) -> dict[str, CashFlows]:
        flows = dict.fromkeys(FLOWS, CashFlows())
        for leg in self._legs:
            flows[leg.flow] += leg.payments.cash_flows(leg.amounts)
        return flows

    def _add(self, flow: str, chosen: Flags, payments: Payments) -> None:
        self._pay(flow, chosen, payments, self._rows["amount"] + self._rows["waiver"])

    def _pay(self, flow: str, chosen: Flags, payments: Payments, amounts: Floats) -> None:
        rising = replace(payments, rows=payments.rows * self._later)
        self._legs.append(_Leg(flow, chosen, rising, floats(amounts * self._raised)[chosen]))

    def _add_spouses(self, chosen: Flags, status: Status, individual: bool) -> None:
        chosen = chosen & (self._rows["spouse_share"] > 0)
        if individual:
            chosen &= ~np.isnan(self._rows["spouse_age"])
        rows, lives = self._rows[chosen], self._lives[chosen]
        if individual:
            spouses = rows["spouse_female"], rows["spouse_age"]
            payments = survivors.spouse_individual(
                self._basis, lives, *spouses, status, cover=rows["term"]
            )
        else:
            payments = survivors.spouse_collective(self._basis, lives, status, cover=rows["term"])
        amounts = self._rows["amount"] * self._rows["spouse_share"]
        self._pay("future_survivors", chosen, payments, amounts)


def insured(rows: Rows, risk: Risk, assumptions: Assumptions) -> Flags:
    """Whether an insurer carries this risk in each row's plan."""
    codes = getattr(assumptions.insurer, risk.name.lower())
    return np.isin(rows["plan"], list(codes)) | np.bool_("all" in codes)


def own_pensions(rows: Rows, assumptions: Assumptions) -> Flags:
    """Those that no insurer pays."""
    carried = [insured(rows, risk, assumptions) for risk in Risk]
    return ~np.asarray(np.choose(rows["risk"], carried), np.bool_)
