"""From the totals over all members to a statutory valuation's figures."""

from collections.abc import Mapping

from vorsorge.rules.money import WHOLE, Money, portion
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import guideline, ledger, provisions, statutory
from vorsorge.valuation.change import SOURCES
from vorsorge.valuation.figures import AtRate, Change, Figures, Guideline, Moved, Pensions
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.provisions import Capital
from vorsorge.valuation.setup import Scenario, Setup
from vorsorge.valuation.totals import Totals, rounded


def figures(valuation: Valuation, totals: Totals) -> Figures:
    setup, year = Setup.of(valuation), valuation.year
    rules, scenarios = ledger.rules_at(valuation.rules_version), statutory.scenarios(valuation)
    found = {
        name: provisions.capital(totals, name, scenario, year, rules, setup.plan_assets)
        for name, scenario in scenarios.items()
    }
    base, (capital, sections) = scenarios["base"], found["base"]
    financing, previous = base.assumptions.financing, setup.previous_valuation()
    expected = financing.expected_return_pct
    return Figures(
        year=year,
        basis=base.basis.label,
        sample_basis=base.basis.sample,
        basis_notes=[*filter(None, [base.basis.credit]), *base.basis.notes],
        default_assumptions=setup.by_default,
        technical_rate_pct=_pct(base.rate),
        expected_return_pct=None if expected is None else _pct(expected / WHOLE),
        assets=setup.assets,
        capital=capital,
        fluctuation_target=portion(capital.required, financing.fluctuation_target_pct),
        yearly_needs=_needs(capital, totals, base, rules, year),
        expected_claims=rounded(totals["base/fund"]["expected_claims"]),
        members={name: rounded(each) for name, each in totals["members"].items()},
        pensions={
            name: Pensions(*(rounded(sums[key]) for key in Pensions.__struct_fields__))
            for name, sums in totals.under("benefit:").items()
            if sums["count"]
        },
        plans={
            code: (rounded(sums["active_capital"]), rounded(sums["pensioner_capital"]))
            for code, sums in totals.under("base/plan:").items()
        },
        by_age=_series(totals.under("ages:")),
        sensitivities={name: found[name][0] for name in statutory.SENSITIVITIES},
        cash_flows=_series(totals.under("flow:")),
        guideline=_guideline(totals, year, base, scenarios.get("previous")),
        change=_change(totals, previous, found["previous"][0], capital) if previous else None,
        sections=sections,
    )


def _needs(
    capital: Capital, totals: Totals, scenario: Scenario, rules: Rulebook, year: int
) -> dict[str, Money]:
    financing = scenario.assumptions.financing
    if (credited := financing.credit_interest_pct) is None:
        credited = rules.law(year + 1 if year + 1 in rules.laws else year).minimum_interest_pct
    loadings = [provisions.longevity_loading(scenario, each) for each in (year, year + 1)]
    return {
        "credit_interest": portion(capital.active, credited),
        "technical_interest": rounded((capital.pensioners + capital.provisions) * scenario.rate),
        "longevity": rounded(capital.pensioners * (loadings[1] - loadings[0])),
        "conversion_losses": rounded(totals["base/fund"]["next_conversion_losses"]),
        "costs": financing.uncovered_costs,
    }


def _guideline(totals: Totals, year: int, now: Scenario, before: Scenario | None) -> Guideline:
    review = guideline.review(year, now, before.rate if before else None)
    return Guideline(
        review.rule,
        review.finding,
        review.message,
        None if review.limit is None else _pct(review.limit),
        [(each, _pct(rate)) for each, rate in review.plan],
        [
            AtRate(name, _pct(rate), rounded(totals["market"][name]))
            for name, rate in guideline.market_rates(year, now).items()
        ],
    )


def _change(totals: Totals, previous: Valuation, as_before: Capital, now: Capital) -> Change:
    """`as_before` is this year's capital on last year's assumptions."""
    last = Figures.of(previous)
    active, pensioners = totals["change:active"], totals["change:pensioners"]
    sources = {name: Moved(rounded(active[name]), rounded(pensioners[name])) for name in SOURCES}
    sources["provisions"].provisions = as_before.provisions - last.capital.provisions
    for column in Moved.__struct_fields__:
        assumed = getattr(now, column) - getattr(as_before, column)
        setattr(sources["assumptions"], column, assumed)
        explained = sum(getattr(each, column) for each in sources.values())
        rest = getattr(now, column) - getattr(last.capital, column) - explained
        setattr(sources["unexplained"], column, rest)
    return Change(
        previous.pk, last.capital, last.assets.available, last.fluctuation_reserve, sources
    )


def _series(topics: Mapping[str, Mapping[str, float]]) -> dict[str, list[Money]]:
    """Lists of one length, from sums that are named by their index."""
    length = 1 + max((int(index) for sums in topics.values() for index in sums), default=-1)
    return {
        name: [rounded(sums[str(index)]) for index in range(length)]
        for name, sums in topics.items()
    }


def _pct(rate: float) -> float:
    return round(100 * rate, 4)
