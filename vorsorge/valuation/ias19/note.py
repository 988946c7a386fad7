"""The disclosures of IAS 19.135-147, as sections for the terminal, the PDF and the workbook."""

from collections.abc import Callable, Iterator
from typing import Final

from vorsorge.actuarial.basis import SAMPLE_WARNING
from vorsorge.members import employers
from vorsorge.rules.language import phrase, retell, say
from vorsorge.rules.money import WHOLE, Money, allocate
from vorsorge.valuation.ias19 import assumed, narrative
from vorsorge.valuation.ias19.figures import Figures, Variant
from vorsorge.valuation.ias19.narrative import chf
from vorsorge.valuation.ias19.scenarios import SENSITIVITIES, Cases
from vorsorge.valuation.ias19.setup import TRIAL
from vorsorge.valuation.ias19.statements import LABELS, TITLES, statements
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section, money_columns, shown

FLOWS: Final = {
    "running": phrase("Pensions in payment"),
    "future": phrase("Benefits still to start"),
}
_CLASSES: Final = {
    phrase("Cash"),
    phrase("Bonds"),
    phrase("Equities"),
    phrase("Property"),
    phrase("Mortgages"),
}
"""The usual classes of assets. Any other name is the employer's own text."""
_BANDS: Final = ((0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 10), (10, 20), (20, 30), (30, 200))


class Note:
    def __init__(self, valuation: Valuation) -> None:
        self.valuation, self.cases, self.figures = (
            valuation,
            Cases(valuation),
            Figures.of(valuation),
        )
        self.setup, previous = self.cases.setup, self.cases.previous
        self.entity = employers.names().get(self.setup.employer, say("All employers"))
        self.title = say(
            "Employee benefits under IAS 19 at 31 December {year}", year=valuation.year
        )
        self.warnings = [*map(retell, self.figures.warnings)]
        self._years = [self.figures, *([Figures.of(previous.valuation)] if previous else [])]

    @property
    def mark(self) -> str:
        marks = {
            say("TRIAL"): self.valuation.kind == TRIAL,
            say(SAMPLE_WARNING): self.figures.sample_basis,
        }
        return "; ".join(mark for mark, applies in marks.items() if applies)

    def main_sections(self) -> list[Section]:
        return [
            self.position(),
            *self.accounts(),
            *self.side_by_side(),
            self.sensitivities(),
            self.next_year(),
        ]

    def sections(self) -> list[Section]:
        return [
            narrative.plans(self.cases, self.figures),
            self.position(),
            *self.accounts(),
            self.assets(),
            assumed.section(self.cases, self._years),
            self.sensitivities(),
            self.next_year(),
            self.maturity(),
            *narrative.risk_sharing(self.cases),
            *self.side_by_side(),
            narrative.method(self.cases),
        ]

    def position(self) -> Section:
        def lines(figures: Figures) -> dict[str, Money]:
            obligation, balance = figures.applied.obligation, figures.applied.balance
            return {
                say("Obligation for active members"): obligation.active,
                say("Obligation for pensioners and the disabled"): obligation.pensioners,
                say("Defined benefit obligation"): balance.dbo,
                say("Fair value of plan assets"): -balance.assets,
                say("Effect of the asset ceiling"): balance.ceiling_effect,
                say("Net defined benefit liability (asset)"): balance.net_liability,
            }

        section = self._compared(say("Financial position (IAS 19.63)"), lines, [2, 5])
        members, added = self.figures.members, self.figures.applied.obligation.top_up
        section.text = [
            say(
                "Active members: {members}, with insured salaries of {salaries} and vested "
                "benefits of {vested}. Their obligation includes {added} that lifts it to the "
                "vested benefits. Pensions in payment: {pensions}, of {amount} a year.",
                members=shown(members["active_members"], "count"),
                salaries=chf(members["insured_salaries"]),
                vested=chf(members["vested"]),
                added=chf(added),
                pensions=shown(members["pensions"], "count"),
                amount=chf(members["yearly_pensions"]),
            )
        ]
        return section

    def accounts(self) -> Iterator[Section]:
        if (year := self.figures.applied.year) is None:
            before = self.figures.year - 1
            text = [say("They need an IAS 19 valuation of {year} as their opening.", year=before)]
            yield Section(say("The year's movements and cost"), text=text)
            return
        known = [each for each in self._years if each.applied.year]
        found = [statements(each.applied.year) for each in known if each.applied.year]
        columns = [Column("CHF"), *(Column(str(each.year), "money") for each in known)]
        for name, title in TITLES.items():
            rows: list[list[Cell]] = [
                [say(LABELS[key]), *(each[name][key] for each in found)] for key in found[0][name]
            ]
            if name != "asset_ceiling" or any(any(each[name].values()) for each in found):
                text = [say("A loss is positive, and a gain negative.")] * (name == "oci")
                if text and year.risk_sharing:
                    text[0] += " " + say(
                        "The financial changes include {amount} from risk sharing.",
                        amount=chf(year.risk_sharing),
                    )
                yield Section(say(title), columns, rows, [len(rows) - 1], text)

    def side_by_side(self) -> Iterator[Section]:
        """After Jung 2017, figures 3 and 4."""
        if self.figures.without is None:
            return

        def lines(variant: Variant) -> list[tuple[str, Money]]:
            closing = [(say("Defined benefit obligation"), variant.balance.dbo)]
            if variant.year is None:
                return [*closing, (say("Net liability"), variant.balance.net_liability)]
            found = statements(variant.year)
            named = {
                "opening": say("Net liability, 1 January"),
                "closing": say("Net liability, 31 December"),
            }
            labels = {key: say(label) for key, label in LABELS.items()} | named
            labels["total"] = labels["profit_or_loss"]
            both = (*found["net_liability"].items(), *found["profit_or_loss"].items())
            return [*((labels[key], amount) for key, amount in both), *closing]

        pairs = zip(lines(self.figures.without), lines(self.figures.applied), strict=True)
        rows: list[list[Cell]] = [[label, a, b, b - a] for (label, a), (_, b) in pairs]
        columns = [
            Column("CHF"),
            *money_columns(say("Without"), say("With"), say("Effect")),
        ]
        sums = [4, 9] if self.figures.applied.year else [1]
        yield Section(say("Without and with Risk Sharing 2.0"), columns, rows, sums)

    def assets(self) -> Section:
        stated, applied = self.setup.assumptions.accounts, self.figures.applied
        classes = [
            (say(name) if name in _CLASSES else name, market, rate)
            for market, table in (
                (say("yes"), stated.quoted_assets_pct),
                (say("no"), stated.unquoted_assets_pct),
            )
            for name, rate in sorted(table.items())
        ] or [(say("Assets of the fund, by no stated class"), "", WHOLE)]
        amounts = allocate(self.setup.assets, [rate for *_, rate in classes])
        rows: list[list[Cell]] = [
            [name, market, amount]
            for (name, market, _), amount in zip(classes, amounts, strict=True)
        ]
        if applied.insured:
            rows.append([say("Qualifying insurance policies"), say("no"), applied.insured])
        rows.append([say("Total"), None, applied.balance.assets])
        columns = [
            Column(say("Class")),
            Column(say("Quoted in an active market")),
            Column("CHF", "money"),
        ]
        text = [narrative.asset_ceiling(self.cases), *narrative.investments(self.setup)]
        return Section(say("Plan assets (IAS 19.142)"), columns, rows, [len(rows) - 1], text)

    def sensitivities(self) -> Section:
        base = self.figures.applied.obligation
        cases = {say("As reported"): base} | {
            say(label): self.figures.sensitivities[name] for name, label in SENSITIVITIES.items()
        }
        rows: list[list[Cell]] = [
            [
                label,
                each.dbo,
                each.dbo - base.dbo,
                100 * (each.dbo / base.dbo - 1) if base.dbo else None,
                each.service_cost,
            ]
            for label, each in cases.items()
        ]
        columns = [
            Column("CHF"),
            *money_columns(say("Obligation"), say("Change")),
            Column(say("In percent"), "percent"),
            Column(say("Service cost"), "money"),
        ]
        text = say(
            "Each line is a full valuation with one assumption changed, although assumptions tend "
            "to move together. The legal minimum and the floor of the vested benefits apply in "
            "each. The minimum rate moves with the interest credited, and neither falls below 0."
        )
        return Section(say("Sensitivities (IAS 19.145)"), columns, rows, [0], [text])

    def next_year(self) -> Section:
        applied, costs = self.figures.applied, self.setup.administration
        cost = {
            "current_service_cost": applied.obligation.service_cost,
            "net_interest": applied.next_net_interest,
            "administration": costs,
        }
        lines = cost | {
            "profit_or_loss": sum(cost.values()),
            "employer_contributions": applied.employer_contributions,
            "employee_contributions": applied.employee_contributions,
        }
        rows: list[list[Cell]] = [[say(LABELS[key]), amount] for key, amount in lines.items()]
        columns = [Column("CHF"), Column(str(self.figures.year + 1), "money")]
        text = say(
            "Contributions follow the plans' rules. The fund must cover its statutory liabilities, "
            "and its board decides on recovery measures if it does not (Art. 65 and 65d BVG). The "
            "weighted average duration of the obligation is {years:.1f} years.",
            years=applied.duration,
        )
        return Section(say("Expected for next year (IAS 19.147)"), columns, rows, [3], [text])

    def maturity(self, bands: tuple[tuple[int, int], ...] = _BANDS) -> Section:
        first, flows = self.figures.year + 1, self.figures.cash_flows
        rows, years = list[list[Cell]](), len(flows["future"])
        for start, end in ((start, min(end, years)) for start, end in bands if start < years):
            sums = [sum(flows[name][start:end]) for name in FLOWS]
            span = say("{first} to {last}", first=first + start, last=first + end - 1)
            label = span if end - start > 1 else str(first + start)
            rows.append([label, *sums, sum(sums)])
        columns = [
            Column(say("Year")),
            *money_columns(*map(say, FLOWS.values()), say("Total")),
        ]
        text = say(
            "Not discounted, for the service so far, and before the floor of the vested benefits."
        )
        return Section(say("Expected benefit payments (IAS 19.147(c))"), columns, rows, text=[text])

    def _compared(
        self, title: str, lines: Callable[[Figures], dict[str, Money]], totals: list[int]
    ) -> Section:
        found = [lines(each) for each in self._years]
        columns = [Column("CHF"), *(Column(str(each.year), "money") for each in self._years)]
        return Section(
            title, columns, [[k, *(each[k] for each in found)] for k in found[0]], totals
        )
