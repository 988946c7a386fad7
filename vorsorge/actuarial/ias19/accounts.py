"""The employer's accounts for a year (IAS 19.63-65 and 19.120-130).

Amounts are whole units, so every roll-forward adds up exactly. In the net liability, in profit or
loss and in other comprehensive income, a burden is positive.
"""

from math import inf
from typing import Self

from msgspec import Struct

from vorsorge.rules.money import WHOLE, Money, Rate, divide, portion


class Balance(Struct, frozen=True):
    """At the end of a year."""

    dbo: Money
    assets: Money
    ceiling_effect: Money = 0
    """The part of a surplus that is no asset of the employer (IAS 19.64)."""

    @classmethod
    def limited(cls, dbo: Money, assets: Money, economic_benefit: float) -> Self:
        return cls(dbo, assets, round(max(assets - dbo - economic_benefit, 0)))

    @property
    def net_liability(self) -> Money:
        return self.dbo - self.assets + self.ceiling_effect


def economic_benefit(
    service_cost: Money, contributions: Money, rate: Rate, reserve: Money
) -> float:
    """IFRIC 14.20: the prepaid contributions, and each year's cost that no contribution covers.

    A Swiss fund refunds nothing, and the plan's contributions are its minimum funding requirement.
    """
    if (saved := service_cost - contributions) <= 0:
        return reserve
    return reserve + divide(saved * WHOLE, rate) if rate > 0 else inf


class Cash(Struct, frozen=True):
    """What moved in the year."""

    employer: Money = 0
    """With the employer's recovery contributions."""
    employee: Money = 0
    employee_recovery: Money = 0
    brought_in: Money = 0
    benefits: Money = 0
    administration: Money = 0


class Expected(Struct, frozen=True):
    """What the opening valuation fixes for the year (IAS 19.122A and 19.123A)."""

    rate: Rate
    service_cost: Money
    """The employer's, with interest to the year's end."""
    early_benefits: Money = 0
    """The benefits that count as paid at the start, and so bear no interest."""
    curve_effect: Money = 0
    """By how much the curve's first year unwinds more than the single rate does."""


class Changes(Struct, frozen=True):
    """By how much the closing obligation differs from that on the opening terms and assumptions."""

    demographic: Money = 0
    financial: Money = 0
    conversion: Money = 0
    """From the plan terms that Risk Sharing 2.0 treats as assumptions."""
    amendments: Money = 0
    """From all other plan terms."""
    risk_sharing: Money = 0
    """From its first application, and from other measures being assumed."""


class Year(Struct, frozen=True):
    opening: Balance
    closing: Balance
    cash: Cash
    service_cost: Money
    past_service_cost: Money
    interest_cost: Money
    interest_income: Money
    ceiling_interest: Money
    demographic: Money
    financial: Money
    risk_sharing: Money
    """The part of `financial` that comes from risk sharing."""

    @classmethod
    def of(
        cls, opening: Balance, closing: Balance, cash: Cash, expected: Expected, changes: Changes
    ) -> Self:
        """A cut that 2.0 treats as an assumption is no amendment. An improvement still is."""
        remeasured = min(changes.conversion, 0)
        rate, early = expected.rate, expected.early_benefits
        income = portion(opening.assets - early, rate)
        on_ceiling = portion(opening.ceiling_effect, rate)
        return cls(
            opening,
            closing,
            cash,
            service_cost=expected.service_cost,
            past_service_cost=changes.amendments + changes.conversion - remeasured,
            interest_cost=portion(opening.net_liability, rate) + income - on_ceiling,
            interest_income=income,
            ceiling_interest=on_ceiling,
            demographic=changes.demographic,
            financial=changes.financial + expected.curve_effect + remeasured + changes.risk_sharing,
            risk_sharing=remeasured + changes.risk_sharing,
        )

    @property
    def net_interest(self) -> Money:
        return self.interest_cost - self.interest_income + self.ceiling_interest

    @property
    def profit_or_loss(self) -> Money:
        service = self.service_cost + self.past_service_cost
        return service + self.net_interest + self.cash.administration

    @property
    def experience(self) -> Money:
        cash = self.cash
        cost = self.service_cost + self.past_service_cost + self.interest_cost
        expected = self.opening.dbo + cost + cash.employee + cash.brought_in - cash.benefits
        return self.closing.dbo - expected - self.demographic - self.financial

    @property
    def asset_return(self) -> Money:
        """Beyond the interest income. A gain is positive."""
        cash = self.cash
        paid_in = cash.employer + cash.employee + cash.employee_recovery + cash.brought_in
        expected = self.opening.assets + self.interest_income + paid_in
        return self.closing.assets - (expected - cash.benefits - cash.administration)

    @property
    def ceiling_change(self) -> Money:
        return self.closing.ceiling_effect - self.opening.ceiling_effect - self.ceiling_interest

    @property
    def remeasurements(self) -> Money:
        """With the employees' recovery contributions, which are not linked to service (19.93)."""
        of_obligation = self.demographic + self.financial + self.experience
        return of_obligation + self.ceiling_change - self.asset_return - self.cash.employee_recovery
