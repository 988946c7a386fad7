"""The technical provisions (FRP 2), and with them the required capital of one scenario."""

from collections.abc import Mapping
from math import sqrt
from statistics import NormalDist
from typing import Final

from msgspec import Struct

from vorsorge.rules.language import phrase
from vorsorge.rules.money import WHOLE, Money
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import plan_types
from vorsorge.valuation.inputs import Assets
from vorsorge.valuation.sections import Section
from vorsorge.valuation.setup import Scenario
from vorsorge.valuation.totals import Totals, rounded

LABELS: Final = {
    "longevity": phrase("Provision: longevity"),
    "conversion_losses": phrase("Provision: conversion losses"),
    "risk_fluctuation": phrase("Provision: risk fluctuation"),
    "pending_claims": phrase("Provision: pending claims"),
    "rate_cut": phrase("Provision: planned cut of the technical rate"),
}


class Capital(Struct):
    active: Money
    pensioners: Money
    items: dict[str, Money]
    """The keys of `LABELS`, and then the plan types' own items by their label."""
    order: list[str]
    """Of the items, since a database may sort the keys of a JSON object."""

    @property
    def provisions(self) -> Money:
        return sum(self.items.values())

    @property
    def required(self) -> Money:
        return self.active + self.pensioners + self.provisions


def capital(
    totals: Totals,
    name: str,
    scenario: Scenario,
    year: int,
    rules: Rulebook,
    assets: Mapping[str, Assets],
) -> tuple[Capital, list[Section]]:
    """Of the scenario with this name. The sections are those of the plan types."""
    sums, rule = totals[f"{name}/fund"], scenario.assumptions.provisions
    unreported = sums["expected_disability"] * rule.unreported_months / 12
    exact = {
        "longevity": sums["pensioner_capital"] * longevity_loading(scenario, year),
        "conversion_losses": sums["conversion_losses"],
        "risk_fluctuation": risk_fluctuation(sums, rule.security_pct / WHOLE),
        "pending_claims": sums["pending"] + unreported + rule.known_claims,
        "rate_cut": sums["rate_cut"] * rule.rate_cut_funded_pct / WHOLE,
    }
    items, sections = {key: rounded(amount) for key, amount in exact.items()}, []
    for code, own in totals.under(f"{name}/plan:").items():
        plan, plan_type = plan_types.type_of(rules, code, year)
        if plan_type:
            whole = plan_types.Whole(plan, year, rules, scenario, own, assets.get(code))
            statement = plan_type.statement(whole)
            for label, amount in statement.items.items():
                items[label] = items.get(label, 0) + amount
            sections += statement.sections
    held = rounded(sums["active_capital"]), rounded(sums["pensioner_capital"])
    return Capital(*held, items, list(items)), sections


def longevity_loading(scenario: Scenario, year: int) -> float:
    """A generational table foresees longer lives by itself."""
    if scenario.basis.generational or scenario.basis.base_year is None:
        return 0
    years = max(year - scenario.basis.base_year, 0)
    return years * scenario.assumptions.provisions.longevity_pct / WHOLE


def risk_fluctuation(sums: Mapping[str, float], security: float) -> float:
    """By how much a year's claims may exceed their mean, in the normal power approximation."""
    if not security or sums["variance"] <= 0:
        return 0
    z = NormalDist().inv_cdf(security)
    skew = sums["third_cumulant"] / sums["variance"] * (z * z - 1) / 6
    # In a very small fund the approximation can exceed the worst that could happen.
    worst = sums["at_risk"] - sums["expected_claims"]
    return max(min(z * sqrt(sums["variance"]) + skew, worst), 0)
