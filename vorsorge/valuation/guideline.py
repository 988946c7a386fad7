"""FRP 4 for one valuation: the limit of its date, and the rates at which to value pensioners."""

from vorsorge.actuarial import frp4, frp4_review
from vorsorge.actuarial.frp4_review import Review
from vorsorge.rules.calendar import year_end
from vorsorge.rules.money import WHOLE
from vorsorge.valuation.setup import Scenario


def review(year: int, scenario: Scenario, previous_rate: float | None = None) -> Review:
    """Market figures in the assumptions go before the published limit."""
    market, generational = scenario.assumptions.frp4, scenario.basis.generational
    rule, limit = frp4_review.rule_on(year_end(year)), None
    performance, bond_yield = market.performance_pct, market.bond_yield_pct
    if rule == "reference_rate" and performance is not None and bond_yield is not None:
        limit = float(frp4.reference_rate(performance / WHOLE, bond_yield / WHOLE))
    if rule == "upper_bound" and market.mean_spot_pct is not None:
        limit = frp4.upper_bound(market.mean_spot_pct / WHOLE, generational=generational)
    return frp4_review.review(
        year_end(year),
        scenario.rate,
        generational=generational,
        previous_rate=previous_rate,
        limit=limit,
    )


def market_rates(year: int, scenario: Scenario) -> dict[str, float]:
    """The technical rate, and of the limit and the bond yield those that are known."""
    found, bond_yield = review(year, scenario), scenario.assumptions.frp4.bond_yield_pct
    rates = {
        "technical_rate": scenario.rate,
        str(found.rule): found.limit,
        "bond_yield": None if bond_yield is None else bond_yield / WHOLE,
    }
    return {name: rate for name, rate in rates.items() if rate is not None}
