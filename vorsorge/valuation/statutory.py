"""A statutory valuation's work on one chunk of members."""

from dataclasses import replace
from functools import lru_cache
from typing import Final

import numpy as np

from vorsorge.actuarial.basis import Basis
from vorsorge.rules.language import phrase
from vorsorge.valuation import change, guideline, ledger
from vorsorge.valuation.columns import Benefit, Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.measuring import Measured, Model
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.setup import Scenario, Setup
from vorsorge.valuation.totals import Totals

RATE_SHIFT: Final = 0.005
CASH_FLOW_YEARS: Final = 60
AGE_BAND: Final = 5

SENSITIVITIES: Final = {
    "rate_down": phrase("Technical rate 0.5 points lower"),
    "rate_up": phrase("Technical rate 0.5 points higher"),
    "longer_life": phrase("Life expectancy at 65 one year longer"),
}


def scenarios(valuation: Valuation) -> dict[str, Scenario]:
    """Its own under "base", the sensitivities, and last year's under "previous"."""
    setup = Setup.of(valuation)
    base = setup.scenario()
    found = {
        "base": base,
        "rate_down": replace(base, rate=round(base.rate - RATE_SHIFT, 6)),
        "rate_up": replace(base, rate=round(base.rate + RATE_SHIFT, 6)),
        "longer_life": replace(base, basis=_longer_lived(base.basis, valuation.year + 1)),
    }
    if previous := setup.previous_valuation():
        found["previous"] = Setup.of(previous).scenario()
    return found


def value(valuation: Valuation, found: Extract) -> tuple[Totals, dict[str, Rows]]:
    """The chunk's totals, each scenario's under "name/topic", and the arrays to keep."""
    setup, totals, measured = Setup.of(valuation), Totals(), dict[str, Measured]()
    models: list[Model] = []
    for name, scenario in scenarios(valuation).items():
        same = (each for each in models if replace(each.scenario, rate=scenario.rate) == scenario)
        if (model := next(same, None)) is None:
            models.append(model := Model(found, scenario))
        measured[name] = model.measure(scenario.rate)
        for topic, sums in measured[name].totals.sums.items():
            totals.add(f"{name}/{topic}", sums)
        if name == "previous" and (previous := setup.previous_valuation()):
            change.explain(found, measured[name], previous, scenario, totals)

    base = models[0]
    for name, rate in guideline.market_rates(found.year, base.scenario).items():
        totals.add("market", {name: base.pensioner_capital(rate)})
    for name, flows in base.pensioners.cash_flows().items():
        totals.add(f"flow:{name}", _by_index(flows.by_year[:CASH_FLOW_YEARS]))
    _describe(found, measured["base"], totals)
    return totals, change.kept(found, measured["base"])


def read_again(valuation: Valuation, people: Rows) -> ledger.YearEnd:
    return ledger.reread(dict(people[["stream", "version"]].tolist()), valuation.year)


def _describe(found: Extract, measured: Measured, totals: Totals) -> None:
    parts, pensions = found.parts, found.pensions
    active = parts["number"] > 0
    members = {
        "active_members": len(np.unique(parts["stream"][active])),
        "insured_salaries": parts["insured_salary"][active],
        "balances": parts["balance"],
        "shadow": parts["shadow"],
        "vested": parts["vested"],
        "due": np.maximum(found.people["due"], 0),
        "insured_pensions": pensions["amount"][~measured.pensions["own"]],
    }
    totals.add("members", members)
    for benefit in Benefit:
        chosen = pensions["benefit"] == benefit
        sums = {"amount": pensions["amount"], "capital": measured.pensions["capital"]}
        totals.add(f"benefit:{benefit.name.lower()}", {k: v[chosen] for k, v in sums.items()})
        totals.add(f"benefit:{benefit.name.lower()}", {"count": chosen})
    for name, rows, results in (
        ("active", parts, measured.parts),
        ("pensioners", pensions, measured.pensions),
    ):
        bands = np.maximum(rows["age"], 0).astype(int) // AGE_BAND
        totals.add(f"ages:{name}", _by_index(np.bincount(bands, results["capital"])))
    year = np.maximum(np.ceil(parts["to_reference"]).astype(int) - 1, 0)
    totals.add("flow:maturing", _by_index(np.bincount(year, parts["vested"])))


def _by_index(values: Rows) -> dict[str, float]:
    return {str(index): each for index, each in enumerate(values.tolist()) if each}


@lru_cache(maxsize=4)
def _longer_lived(basis: Basis, year: int) -> Basis:
    return basis.longer_lived(1, year)
