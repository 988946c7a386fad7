"""The result of a statutory valuation, as it is stored. Amounts are centimes."""

from msgspec import Struct

from vorsorge.rules.money import Money, divide
from vorsorge.valuation import storage
from vorsorge.valuation.inputs import Assets
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.provisions import Capital
from vorsorge.valuation.sections import Section


class Pensions(Struct):
    count: int
    amount: Money
    capital: Money


class Moved(Struct):
    """What one source has changed in the three parts of the required capital."""

    active: Money = 0
    pensioners: Money = 0
    provisions: Money = 0

    @property
    def total(self) -> Money:
        return self.active + self.pensioners + self.provisions


class Change(Struct):
    since: int
    """The number of last year's valuation."""
    capital: Capital
    assets: Money
    fluctuation_reserve: Money
    sources: dict[str, Moved]

    @property
    def free_funds(self) -> Money:
        return self.assets - self.capital.required - self.fluctuation_reserve


class AtRate(Struct):
    name: str
    rate_pct: float
    pensioner_capital: Money


class Guideline(Struct):
    rule: str
    finding: str
    message: str
    limit_pct: float | None
    reduction_plan: list[tuple[int, float]]
    pensioners: list[AtRate]


class Figures(Struct):
    year: int
    basis: str
    sample_basis: bool
    basis_notes: list[str]
    default_assumptions: bool
    technical_rate_pct: float
    expected_return_pct: float | None
    assets: Assets
    capital: Capital
    fluctuation_target: Money
    yearly_needs: dict[str, Money]
    """What the assets must earn next year."""
    expected_claims: Money
    members: dict[str, int]
    pensions: dict[str, Pensions]
    plans: dict[str, tuple[Money, Money]]
    """The capital of each plan's active members, and of its pensioners."""
    by_age: dict[str, list[Money]]
    sensitivities: dict[str, Capital]
    cash_flows: dict[str, list[Money]]
    """By kind, from next year on."""
    guideline: Guideline
    change: Change | None
    sections: list[Section]

    @classmethod
    def of(cls, valuation: Valuation) -> "Figures":
        return storage.read(valuation.conclusion.figures, cls)

    @property
    def surplus(self) -> Money:
        return self.assets.available - self.capital.required

    @property
    def fluctuation_reserve(self) -> Money:
        """It is filled first; only beyond its target are there free funds (Swiss GAAP FER 26)."""
        return min(max(self.surplus, 0), self.fluctuation_target)

    @property
    def free_funds(self) -> Money:
        """Negative in underfunding."""
        return self.surplus - self.fluctuation_reserve

    @property
    def coverage_pct(self) -> float | None:
        return ratio_pct(self.assets.available, self.capital.required)

    @property
    def coverage_without_waiver_pct(self) -> float | None:
        """Art. 44a para 4 BVV 2."""
        return ratio_pct(self.assets.available - self.assets.waived_reserve, self.capital.required)

    @property
    def required_return_pct(self) -> float | None:
        """It keeps the coverage ratio where it is."""
        return ratio_pct(sum(self.yearly_needs.values()), self.capital.required)

    @property
    def break_even_return_pct(self) -> float | None:
        """It keeps the surplus or the deficit, in francs, where it is."""
        return ratio_pct(sum(self.yearly_needs.values()), self.assets.available)


def ratio_pct(amount: Money, of: Money) -> float | None:
    """To two decimals. None where there is nothing to cover."""
    return divide(10_000 * amount, of) / 100 if of > 0 else None
