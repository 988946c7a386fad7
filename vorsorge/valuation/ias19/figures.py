"""The result of an IAS 19 valuation, as it is stored. Amounts are centimes."""

from typing import Self

from msgspec import Struct

from vorsorge.actuarial.ias19.accounts import Balance, Expected, Year
from vorsorge.rules.money import Money, portion
from vorsorge.valuation import storage
from vorsorge.valuation.models import Valuation


class Obligation(Struct):
    """In one case."""

    active: Money
    pensioners: Money
    top_up: Money
    """The part of `active` that lifts it to the vested benefits."""
    service_cost: Money
    """The employer's, for next year."""

    @property
    def dbo(self) -> Money:
        return self.active + self.pensioners


class Variant(Struct):
    """With Risk Sharing 2.0 as elected, or without it."""

    obligation: Obligation
    balance: Balance
    insured: Money
    """The policies among the assets, at the value of the pensions that they pay (IAS 19.115)."""
    duration: float
    expected: Expected
    employee_contributions: Money
    """This and the next: expected for next year."""
    employer_contributions: Money
    year: Year | None
    """None in a first valuation, which has no opening balance."""

    @property
    def next_net_interest(self) -> Money:
        return portion(self.balance.net_liability, self.expected.rate)


class Figures(Struct):
    year: int
    basis: str
    sample_basis: bool
    basis_notes: list[str]
    life_expectancy: dict[str, float]
    applied: Variant
    without: Variant | None
    sensitivities: dict[str, Obligation]
    members: dict[str, int]
    plans: dict[str, int]
    """The active employments in each."""
    cash_flows: dict[str, list[Money]]
    """For the service so far, from next year on."""
    warnings: list[str]

    @classmethod
    def of(cls, valuation: Valuation) -> Self:
        return storage.read(valuation.conclusion.figures, cls)
