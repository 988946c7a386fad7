"""A statutory valuation in words and tables, the same for the terminal, the PDF and the
workbook.
"""

from typing import Any, Final

from vorsorge.rules.money import Money, swiss
from vorsorge.valuation import provisions
from vorsorge.valuation.change import SOURCES
from vorsorge.valuation.columns import Benefit
from vorsorge.valuation.figures import Figures, ratio_pct
from vorsorge.valuation.pensioners import FLOWS
from vorsorge.valuation.sections import Cell, Column, Section
from vorsorge.valuation.statutory import SENSITIVITIES

BENEFITS: Final = {
    Benefit.OLD_AGE: "Old-age pension",
    Benefit.DISABILITY: "Disability pension",
    Benefit.SPOUSE: "Spouse's pension",
    Benefit.ORPHAN: "Orphan's pension",
    Benefit.CHILD: "Child's pension",
    Benefit.DIVORCE: "Pension share after divorce",
}
_NEEDS: Final = {
    "credit_interest": "Interest on the active members' capital",
    "technical_interest": "Technical interest on pensions and provisions",
    "longevity": "One more year of the longevity provision",
    "conversion_losses": "Conversion losses of next year's retirements",
    "costs": "Costs that no contribution covers",
}
_RATES: Final = {
    "technical_rate": "The fund's technical rate",
    "reference_rate": "FRP 4 reference rate",
    "upper_bound": "FRP 4 upper bound",
    "bond_yield": "Yield of 10-year federal bonds",
}
_LABEL: Final = Column("")
_COVERAGE: Final = Column("Coverage ratio", "percent")


def _money(*names: str) -> list[Column]:
    return [Column(name, "money") for name in names]


def warnings(figures: Figures) -> list[str]:
    found = []
    if figures.sample_basis:
        found.append("SAMPLE BASIS: these figures are not for a real valuation.")
    if figures.default_assumptions:
        found.append(
            "No assumptions are recorded, so the defaults apply, with a technical rate of "
            f"{figures.technical_rate_pct:g}%."
        )
    return found


def verdict(figures: Figures) -> list[str]:
    if (coverage := figures.coverage_pct) is None:
        return ["The fund has no obligations, and so no coverage ratio."]
    said = [f"The coverage ratio under Art. 44 BVV 2 is {coverage:.2f}%."]
    if figures.assets.waived_reserve:
        said.append(
            "Without the employer reserve with waiver, CHF "
            f"{swiss(figures.assets.waived_reserve)}, "
            f"it is {figures.coverage_without_waiver_pct:.2f}% (Art. 44a BVV 2)."
        )
    lacking = figures.fluctuation_target - figures.fluctuation_reserve
    if figures.surplus < 0:
        said.append(
            f"The fund is underfunded by CHF {swiss(-figures.surplus)}. It must inform the "
            "supervisor, employers, members and pensioners, and take measures (Art. 65c, 65d BVG)."
        )
    elif lacking:
        said.append(f"The fluctuation reserve is CHF {swiss(lacking)} short of its target.")
    else:
        said.append("The fluctuation reserve has reached its target.")
    return [" ".join(said)]


def main_sections(figures: Figures) -> list[Section]:
    parts = (
        balance_sheet,
        membership,
        plans,
        change,
        required_return,
        sensitivities,
        technical_rate,
    )
    return [*(part(figures) for part in parts), *figures.sections]


def balance_sheet(figures: Figures) -> Section:
    capital, before = figures.capital, figures.change
    years = [(figures.year, capital, figures.assets.available)]
    years += [(figures.year - 1, before.capital, before.assets)] if before else []
    rows: list[list[Cell]] = [
        ["Capital of active members", *(each.active for _, each, _ in years)],
        ["Capital of pensioners", *(each.pensioners for _, each, _ in years)],
    ]
    for key in dict.fromkeys(key for _, each, _ in years for key in each.order):
        label = f"Provision: {provisions.LABELS[key].lower()}" if key in provisions.LABELS else key
        rows.append([label, *(each.items.get(key, 0) for _, each, _ in years)])
    required, both = len(rows), (figures, before) if before else (figures,)
    free = [each.free_funds for each in both]
    rest = "Free funds" if min(free) >= 0 else "Free funds or underfunding"
    rows += [
        ["Required capital", *(each.required for _, each, _ in years)],
        ["Fluctuation reserve", *(each.fluctuation_reserve for each in both)],
        ["Underfunding" if max(free) < 0 else rest, *free],
        ["Available assets", *(assets for _, _, assets in years)],
    ]
    text = [f"The target of the fluctuation reserve is CHF {swiss(figures.fluctuation_target)}."]
    if before and (ratio := ratio_pct(before.assets, before.capital.required)) is not None:
        text.append(f"A year earlier the coverage ratio was {ratio:.2f}%.")
    if reserve := figures.assets.employer_reserve:
        text.append(
            f"The assets are net of employer reserves without waiver, CHF {swiss(reserve)}."
        )
    if due := figures.members.get("due"):
        text.append(
            f"Vested benefits of CHF {swiss(due)} are due and unpaid. They are no part of the "
            "required capital, so the assets must be net of them."
        )
    columns = [_LABEL, *_money(*(f"31.12.{year}" for year, _, _ in years))]
    return Section("Balance sheet", columns, rows, [required, len(rows) - 1], [" ".join(text)])


def membership(figures: Figures) -> Section:
    members = figures.members.get
    rows: list[list[Cell]] = [
        [
            "Active members",
            members("active_members", 0),
            members("insured_salaries", 0),
            figures.capital.active,
        ]
    ]
    for benefit, label in BENEFITS.items():
        if each := figures.pensions.get(benefit.name.lower()):
            rows.append([label, each.count, each.amount, each.capital])
    text = [
        f"The retirement balances, those of the disabled included, are CHF "
        f"{swiss(members('balances', 0))}, and the BVG shadow accounts CHF "
        f"{swiss(members('shadow', 0))}."
    ]
    if insured := members("insured_pensions"):
        text.append(
            f"Pensions of CHF {swiss(insured)} a year are an insurer's, and have no capital."
        )
    columns = [_LABEL, Column("Number", "count"), *_money("Salaries or pensions", "Capital")]
    return Section("Members and pensions", columns, rows, text=[" ".join(text)])


def plans(figures: Figures) -> Section:
    rows: list[list[Cell]] = [[code, *each] for code, each in sorted(figures.plans.items())]
    return Section(
        "Capital by plan", [Column("Plan"), *_money("Active members", "Pensioners")], rows
    )


def change(figures: Figures) -> Section:
    title = "Change of the required capital"
    if (moved := figures.change) is None:
        return Section(
            title, text=[f"There is no valuation of {figures.year - 1} to compare with."]
        )

    def row(label: str, each: Any) -> list[Cell]:
        amounts: list[Money] = [each.active, each.pensioners, each.provisions]
        return [label, *amounts, sum(amounts)]

    rows = [row(f"31.12.{figures.year - 1}", moved.capital)]
    rows += [row(label, moved.sources[name]) for name, label in SOURCES.items()]
    rows.append(row(f"31.12.{figures.year}", figures.capital))
    columns = [Column("Source"), *_money("Active members", "Pensioners", "Provisions", "Total")]
    text = (
        f"Since valuation {moved.since}. Every source but the assumptions is measured on its "
        "basis and rate."
    )
    return Section(title, columns, rows, [0, len(rows) - 1], [text])


def required_return(figures: Figures) -> Section:
    required, needs = figures.capital.required, figures.yearly_needs
    amounts = {label: needs[key] for key, label in _NEEDS.items()}
    amounts["Required return"] = sum(needs.values())
    rows: list[list[Cell]] = [[k, each, ratio_pct(each, required)] for k, each in amounts.items()]
    text = ["This return keeps the coverage ratio where it is."]
    if figures.break_even_return_pct is not None:
        text.append(f"In francs, the fund breaks even at {figures.break_even_return_pct:.2f}%.")
    if figures.expected_return_pct is not None:
        text.append(f"The expected return is {figures.expected_return_pct:.2f}%.")
    text.append(
        "The risk contributions have to meet expected death and disability claims of CHF "
        f"{swiss(figures.expected_claims)}."
    )
    columns = [_LABEL, *_money("Next year"), Column("Of the required capital", "percent")]
    return Section("Required return", columns, rows, [len(rows) - 1], [" ".join(text)])


def sensitivities(figures: Figures) -> Section:
    assets, required = figures.assets.available, figures.capital.required
    cases = [("As valued", required, assets)]
    cases += [
        (label, figures.sensitivities[k].required, assets) for k, label in SENSITIVITIES.items()
    ]
    cases.append(("Assets 10% lower", required, assets - assets // 10))
    rows: list[list[Cell]] = [
        [label, needed, needed - required, ratio_pct(held, needed)] for label, needed, held in cases
    ]
    columns = [_LABEL, *_money("Required capital", "Difference"), _COVERAGE]
    return Section("Sensitivities", columns, rows, [0])


def technical_rate(figures: Figures) -> Section:
    found, others = figures.guideline, figures.capital.required - figures.capital.pensioners
    rows: list[list[Cell]] = [
        [
            _RATES[each.name],
            each.rate_pct,
            each.pensioner_capital,
            ratio_pct(figures.assets.available, others + each.pensioner_capital),
        ]
        for each in found.pensioners
    ]
    text = [found.message]
    if steps := ", ".join(f"{rate:.2f}% in {year}" for year, rate in found.reduction_plan):
        text.append(f"In equal steps, the rate would be {steps}.")
    if len(rows) > 1:
        text.append("The coverage ratios above leave the provisions as they are.")
    columns = [_LABEL, Column("Rate", "percent"), *_money("Capital of pensioners"), _COVERAGE]
    return Section("Technical rate (FRP 4)", columns, rows, text=text)


def cash_flows(figures: Figures, years: int | None = None) -> Section:
    flows, rows = figures.cash_flows, list[list[Cell]]()
    for ahead, maturing in enumerate(flows.get("maturing", [])[:years]):
        pensions = [flows[name][ahead] for name in FLOWS]
        rows.append([str(figures.year + 1 + ahead), *pensions, sum(pensions), maturing])
    columns = [
        Column("Year"),
        *_money(*FLOWS.values(), "All pensions", "Reaching the reference age"),
    ]
    text = (
        "Expected payments to today's pensioners and their survivors. The last column is today's "
        "vested benefits, by the year in which the members reach the reference age."
    )
    return Section("Expected cash flows", columns, rows, text=[text])


def assumptions(figures: Figures, stated: dict[str, Any]) -> Section:
    flat = {key: value for key, value in stated.items() if not isinstance(value, dict)}
    for section in sorted(stated.keys() - flat.keys()):
        flat |= {f"{section}.{key}": value for key, value in sorted(stated[section].items())}
    rows: list[list[Cell]] = [
        [key, (", ".join(value) or "none") if isinstance(value, list) else str(value)]
        for key, value in sorted(flat.items(), key=lambda item: ("." in item[0], item[0]))
    ]
    text = [" ".join([f"Basis: {figures.basis}.", *figures.basis_notes])]
    return Section("Assumptions", [Column("Key"), Column("Value")], rows, text=text)
