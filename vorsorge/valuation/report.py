"""A statutory valuation in words and tables, the same for the terminal, the PDF and the
workbook.
"""

from typing import Any, Final

from vorsorge.rules.language import phrase, retell, say
from vorsorge.rules.money import Money, swiss
from vorsorge.valuation import assumption_labels, provisions
from vorsorge.valuation.change import SOURCES
from vorsorge.valuation.columns import Benefit
from vorsorge.valuation.figures import Figures, ratio_pct
from vorsorge.valuation.pensioners import FLOWS
from vorsorge.valuation.sections import Cell, Column, Section, money_columns
from vorsorge.valuation.statutory import SENSITIVITIES

BENEFITS: Final = {
    Benefit.OLD_AGE: phrase("Old-age pension"),
    Benefit.DISABILITY: phrase("Disability pension"),
    Benefit.SPOUSE: phrase("Spouse's pension"),
    Benefit.ORPHAN: phrase("Orphan's pension"),
    Benefit.CHILD: phrase("Child's pension"),
    Benefit.DIVORCE: phrase("Pension share after divorce"),
}
_NEEDS: Final = {
    "credit_interest": phrase("Interest on the active members' capital"),
    "technical_interest": phrase("Technical interest on pensions and provisions"),
    "longevity": phrase("One more year of the longevity provision"),
    "conversion_losses": phrase("Conversion losses of next year's retirements"),
    "costs": phrase("Costs that no contribution covers"),
}
_RATES: Final = {
    "technical_rate": phrase("The fund's technical rate"),
    "reference_rate": phrase("FRP 4 reference rate"),
    "upper_bound": phrase("FRP 4 upper bound"),
    "bond_yield": phrase("Yield of 10-year federal bonds"),
}
_LABEL: Final = Column("")


def _coverage() -> Column:
    return Column(say("Coverage ratio"), "percent")


def warnings(figures: Figures) -> list[str]:
    found = []
    if figures.sample_basis:
        found.append(say("SAMPLE BASIS: these figures are not for a real valuation."))
    if figures.default_assumptions:
        found.append(
            say(
                "No assumptions are recorded, so the defaults apply, with a technical rate of "
                "{rate:g}%.",
                rate=figures.technical_rate_pct,
            )
        )
    return found


def verdict(figures: Figures) -> list[str]:
    if (coverage := figures.coverage_pct) is None:
        return [say("The fund has no obligations, and so no coverage ratio.")]
    said = [say("The coverage ratio under Art. 44 BVV 2 is {coverage:.2f}%.", coverage=coverage)]
    if figures.assets.waived_reserve:
        said.append(
            say(
                "Without the employer reserve with waiver, CHF {reserve}, it is {coverage:.2f}% "
                "(Art. 44a BVV 2).",
                reserve=swiss(figures.assets.waived_reserve),
                coverage=figures.coverage_without_waiver_pct,
            )
        )
    lacking = figures.fluctuation_target - figures.fluctuation_reserve
    if figures.surplus < 0:
        said.append(
            say(
                "The fund is underfunded by CHF {amount}. It must inform the supervisor, "
                "employers, members and pensioners, and take measures (Art. 65c, 65d BVG).",
                amount=swiss(-figures.surplus),
            )
        )
    elif lacking:
        said.append(
            say(
                "The fluctuation reserve is CHF {amount} short of its target.",
                amount=swiss(lacking),
            )
        )
    else:
        said.append(say("The fluctuation reserve has reached its target."))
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
    return [*(part(figures) for part in parts), *map(Section.retold, figures.sections)]


def balance_sheet(figures: Figures) -> Section:
    capital, before = figures.capital, figures.change
    years = [(figures.year, capital, figures.assets.available)]
    years += [(figures.year - 1, before.capital, before.assets)] if before else []
    rows: list[list[Cell]] = [
        [say("Capital of active members"), *(each.active for _, each, _ in years)],
        [say("Capital of pensioners"), *(each.pensioners for _, each, _ in years)],
    ]
    for key in dict.fromkeys(key for _, each, _ in years for key in each.order):
        label = retell(provisions.LABELS.get(key, key))
        rows.append([label, *(each.items.get(key, 0) for _, each, _ in years)])
    required, both = len(rows), (figures, before) if before else (figures,)
    free = [each.free_funds for each in both]
    rest = say("Free funds") if min(free) >= 0 else say("Free funds or underfunding")
    rows += [
        [say("Required capital"), *(each.required for _, each, _ in years)],
        [say("Fluctuation reserve"), *(each.fluctuation_reserve for each in both)],
        [say("Underfunding") if max(free) < 0 else rest, *free],
        [say("Available assets"), *(assets for _, _, assets in years)],
    ]
    text = [
        say(
            "The target of the fluctuation reserve is CHF {amount}.",
            amount=swiss(figures.fluctuation_target),
        )
    ]
    if before and (ratio := ratio_pct(before.assets, before.capital.required)) is not None:
        text.append(say("A year earlier the coverage ratio was {ratio:.2f}%.", ratio=ratio))
    if reserve := figures.assets.employer_reserve:
        text.append(
            say(
                "The assets are net of employer reserves without waiver, CHF {reserve}.",
                reserve=swiss(reserve),
            )
        )
    if due := figures.members.get("due"):
        text.append(
            say(
                "Vested benefits of CHF {amount} are due and unpaid. They are no part of the "
                "required capital, so the assets must be net of them.",
                amount=swiss(due),
            )
        )
    columns = [_LABEL, *money_columns(*(f"31.12.{year}" for year, _, _ in years))]
    return Section(say("Balance sheet"), columns, rows, [required, len(rows) - 1], [" ".join(text)])


def membership(figures: Figures) -> Section:
    members = figures.members.get
    rows: list[list[Cell]] = [
        [
            say("Active members"),
            members("active_members", 0),
            members("insured_salaries", 0),
            figures.capital.active,
        ]
    ]
    for benefit, label in BENEFITS.items():
        if each := figures.pensions.get(benefit.name.lower()):
            rows.append([say(label), each.count, each.amount, each.capital])
    text = [
        say(
            "The retirement balances, those of the disabled included, are CHF {balances}, and "
            "the BVG shadow accounts CHF {shadow}.",
            balances=swiss(members("balances", 0)),
            shadow=swiss(members("shadow", 0)),
        )
    ]
    if insured := members("insured_pensions"):
        text.append(
            say(
                "Pensions of CHF {amount} a year are an insurer's, and have no capital.",
                amount=swiss(insured),
            )
        )
    columns = [
        _LABEL,
        Column(say("Number"), "count"),
        *money_columns(say("Salaries or pensions"), say("Capital")),
    ]
    return Section(say("Members and pensions"), columns, rows, text=[" ".join(text)])


def plans(figures: Figures) -> Section:
    rows: list[list[Cell]] = [[code, *each] for code, each in sorted(figures.plans.items())]
    return Section(
        say("Capital by plan"),
        [Column(say("Plan")), *money_columns(say("Active members"), say("Pensioners"))],
        rows,
    )


def change(figures: Figures) -> Section:
    title = say("Change of the required capital")
    if (moved := figures.change) is None:
        return Section(
            title,
            text=[say("There is no valuation of {year} to compare with.", year=figures.year - 1)],
        )

    def row(label: str, each: Any) -> list[Cell]:
        amounts: list[Money] = [each.active, each.pensioners, each.provisions]
        return [label, *amounts, sum(amounts)]

    rows = [row(f"31.12.{figures.year - 1}", moved.capital)]
    rows += [row(say(label), moved.sources[name]) for name, label in SOURCES.items()]
    rows.append(row(f"31.12.{figures.year}", figures.capital))
    columns = [
        Column(say("Source")),
        *money_columns(say("Active members"), say("Pensioners"), say("Provisions"), say("Total")),
    ]
    text = say(
        "Since valuation {number}. Every source but the assumptions is measured on its basis "
        "and rate.",
        number=moved.since,
    )
    return Section(title, columns, rows, [0, len(rows) - 1], [text])


def required_return(figures: Figures) -> Section:
    required, needs = figures.capital.required, figures.yearly_needs
    amounts = {say(label): needs[key] for key, label in _NEEDS.items()}
    amounts[say("Required return")] = sum(needs.values())
    rows: list[list[Cell]] = [[k, each, ratio_pct(each, required)] for k, each in amounts.items()]
    text = [say("This return keeps the coverage ratio where it is.")]
    if figures.break_even_return_pct is not None:
        text.append(
            say(
                "In francs, the fund breaks even at {rate:.2f}%.",
                rate=figures.break_even_return_pct,
            )
        )
    if figures.expected_return_pct is not None:
        text.append(say("The expected return is {rate:.2f}%.", rate=figures.expected_return_pct))
    text.append(
        say(
            "The risk contributions have to meet expected death and disability claims of CHF "
            "{amount}.",
            amount=swiss(figures.expected_claims),
        )
    )
    columns = [
        _LABEL,
        *money_columns(say("Next year")),
        Column(say("Of the required capital"), "percent"),
    ]
    return Section(say("Required return"), columns, rows, [len(rows) - 1], [" ".join(text)])


def sensitivities(figures: Figures) -> Section:
    assets, required = figures.assets.available, figures.capital.required
    cases = [(say("As valued"), required, assets)]
    cases += [
        (say(label), figures.sensitivities[k].required, assets)
        for k, label in SENSITIVITIES.items()
    ]
    cases.append((say("Assets 10% lower"), required, assets - assets // 10))
    rows: list[list[Cell]] = [
        [label, needed, needed - required, ratio_pct(held, needed)] for label, needed, held in cases
    ]
    columns = [_LABEL, *money_columns(say("Required capital"), say("Difference")), _coverage()]
    return Section(say("Sensitivities"), columns, rows, [0])


def technical_rate(figures: Figures) -> Section:
    found, others = figures.guideline, figures.capital.required - figures.capital.pensioners
    rows: list[list[Cell]] = [
        [
            say(_RATES[each.name]),
            each.rate_pct,
            each.pensioner_capital,
            ratio_pct(figures.assets.available, others + each.pensioner_capital),
        ]
        for each in found.pensioners
    ]
    text = [retell(found.message)]
    if steps := [
        say("{rate:.2f}% in {year}", rate=rate, year=year) for year, rate in found.reduction_plan
    ]:
        text.append(say("In equal steps, the rate would be {steps}.", steps=", ".join(steps)))
    if len(rows) > 1:
        text.append(say("The coverage ratios above leave the provisions as they are."))
    columns = [
        _LABEL,
        Column(say("Rate"), "percent"),
        *money_columns(say("Capital of pensioners")),
        _coverage(),
    ]
    return Section(say("Technical rate (FRP 4)"), columns, rows, text=text)


def cash_flows(figures: Figures, years: int | None = None) -> Section:
    flows, rows = figures.cash_flows, list[list[Cell]]()
    for ahead, maturing in enumerate(flows.get("maturing", [])[:years]):
        pensions = [flows[name][ahead] for name in FLOWS]
        rows.append([str(figures.year + 1 + ahead), *pensions, sum(pensions), maturing])
    columns = [
        Column(say("Year")),
        *money_columns(
            *map(say, FLOWS.values()), say("All pensions"), say("Reaching the reference age")
        ),
    ]
    text = say(
        "Expected payments to today's pensioners and their survivors. The last column is today's "
        "vested benefits, by the year in which the members reach the reference age."
    )
    return Section(say("Expected cash flows"), columns, rows, text=[text])


def assumptions(figures: Figures, stated: dict[str, Any]) -> Section:
    flat = {key: value for key, value in stated.items() if not isinstance(value, dict)}
    for section in sorted(stated.keys() - flat.keys()):
        flat |= {f"{section}.{key}": value for key, value in sorted(stated[section].items())}
    rows: list[list[Cell]] = [
        [say(label), assumption_labels.written(key, flat[key]), key]
        for key, label in assumption_labels.LABELS.items()
        if key in flat
    ]
    text = [
        " ".join(
            [say("Basis: {basis}.", basis=retell(figures.basis)), *map(retell, figures.basis_notes)]
        )
    ]
    columns = [Column(say("Assumption")), Column(say("Value")), Column(say("Key"))]
    return Section(say("Assumptions"), columns, rows, text=text)
