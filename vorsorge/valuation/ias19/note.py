"""The disclosures of IAS 19.135-147, as sections for the terminal, the PDF and the workbook."""

from collections.abc import Callable, Iterator, Mapping
from typing import Final

from vorsorge.members import employers
from vorsorge.rules.money import WHOLE, Money, Rate, allocate, percent
from vorsorge.valuation.ias19 import narrative
from vorsorge.valuation.ias19.figures import Figures, Variant
from vorsorge.valuation.ias19.narrative import chf
from vorsorge.valuation.ias19.scenarios import SENSITIVITIES, Cases
from vorsorge.valuation.ias19.setup import TRIAL
from vorsorge.valuation.ias19.statements import LABELS, TITLES, statements
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section, shown

FLOWS: Final = {"running": "Pensions in payment", "future": "Benefits still to start"}
_BANDS: Final = ((0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 10), (10, 20), (20, 30), (30, 200))


class Note:
    def __init__(self, valuation: Valuation) -> None:
        self.valuation, self.cases, self.figures = (
            valuation,
            Cases(valuation),
            Figures.of(valuation),
        )
        self.setup, previous = self.cases.setup, self.cases.previous
        self.entity = employers.names().get(self.setup.employer, "All employers")
        self.title = f"Employee benefits under IAS 19 at 31 December {valuation.year}"
        self._years = [self.figures, *([Figures.of(previous.valuation)] if previous else [])]

    @property
    def mark(self) -> str:
        marks = {
            "TRIAL": self.valuation.kind == TRIAL,
            "SAMPLE BASIS, not for a real valuation": self.figures.sample_basis,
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
            self.assumptions(),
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
                "Obligation for active members": obligation.active,
                "Obligation for pensioners and the disabled": obligation.pensioners,
                "Defined benefit obligation": balance.dbo,
                "Fair value of plan assets": -balance.assets,
                "Effect of the asset ceiling": balance.ceiling_effect,
                "Net defined benefit liability (asset)": balance.net_liability,
            }

        section = self._compared("Financial position (IAS 19.63)", lines, [2, 5])
        members, added = self.figures.members, self.figures.applied.obligation.top_up
        section.text = [
            f"Active members: {shown(members['active_members'], 'count')}, with insured salaries "
            f"of {chf(members['insured_salaries'])} and vested benefits of "
            f"{chf(members['vested'])}. Their obligation includes {chf(added)} that lifts it to "
            f"the vested benefits. Pensions in payment: {shown(members['pensions'], 'count')}, of "
            f"{chf(members['yearly_pensions'])} a year."
        ]
        return section

    def accounts(self) -> Iterator[Section]:
        if (year := self.figures.applied.year) is None:
            text = [f"They need an IAS 19 valuation of {self.figures.year - 1} as their opening."]
            yield Section("The year's movements and cost", text=text)
            return
        known = [each for each in self._years if each.applied.year]
        found = [statements(each.applied.year) for each in known if each.applied.year]
        columns = [Column("CHF"), *(Column(str(each.year), "money") for each in known)]
        for name, title in TITLES.items():
            rows: list[list[Cell]] = [
                [LABELS[key], *(each[name][key] for each in found)] for key in found[0][name]
            ]
            if name != "asset_ceiling" or any(any(each[name].values()) for each in found):
                text = ["A loss is positive, and a gain negative."] * (name == "oci")
                if text and year.risk_sharing:
                    text[0] += (
                        f" The financial changes include {chf(year.risk_sharing)} from risk "
                        "sharing."
                    )
                yield Section(title, columns, rows, [len(rows) - 1], text)

    def side_by_side(self) -> Iterator[Section]:
        """After Jung 2017, figures 3 and 4."""
        if self.figures.without is None:
            return

        def lines(variant: Variant) -> list[tuple[str, Money]]:
            closing = [("Defined benefit obligation", variant.balance.dbo)]
            if variant.year is None:
                return [*closing, ("Net liability", variant.balance.net_liability)]
            found = statements(variant.year)
            named = {"opening": "Net liability, 1 January", "closing": "Net liability, 31 December"}
            labels = LABELS | named | {"total": LABELS["profit_or_loss"]}
            both = (*found["net_liability"].items(), *found["profit_or_loss"].items())
            return [*((labels[key], amount) for key, amount in both), *closing]

        pairs = zip(lines(self.figures.without), lines(self.figures.applied), strict=True)
        rows: list[list[Cell]] = [[label, a, b, b - a] for (label, a), (_, b) in pairs]
        columns = [
            Column("CHF"),
            *(Column(each, "money") for each in ("Without", "With", "Effect")),
        ]
        sums = [4, 9] if self.figures.applied.year else [1]
        yield Section("Without and with Risk Sharing 2.0", columns, rows, sums)

    def assets(self) -> Section:
        stated, applied = self.setup.assumptions.accounts, self.figures.applied
        classes = [
            (name, market, rate)
            for market, table in (
                ("yes", stated.quoted_assets_pct),
                ("no", stated.unquoted_assets_pct),
            )
            for name, rate in sorted(table.items())
        ] or [("Assets of the fund, by no stated class", "", WHOLE)]
        amounts = allocate(self.setup.assets, [rate for *_, rate in classes])
        rows: list[list[Cell]] = [
            [name, market, amount]
            for (name, market, _), amount in zip(classes, amounts, strict=True)
        ]
        if applied.insured:
            rows.append(["Qualifying insurance policies", "no", applied.insured])
        rows.append(["Total", None, applied.balance.assets])
        columns = [Column("Class"), Column("Quoted in an active market"), Column("CHF", "money")]
        text = [narrative.asset_ceiling(self.cases), *narrative.investments(self.setup)]
        return Section("Plan assets (IAS 19.142)", columns, rows, [len(rows) - 1], text)

    def assumptions(self) -> Section:
        def lines(cases: Cases, figures: Figures) -> dict[str, str]:
            money, people = cases.setup.assumptions.financial, cases.setup.assumptions.demographic
            turnover, curve = people.turnover_pct, len(money.discount_pct) > 1
            return {
                "Discount rate": f"{percent(figures.applied.expected.rate)}%" + " (curve)" * curve,
                "Salary growth": _rates(money.salary_growth_pct),
                "Growth of the AHV limits": f"{percent(money.limit_growth_pct)}%",
                "Interest credited": f"{percent(money.credit_rate_pct)}%",
                "BVG minimum interest": f"{percent(money.minimum_interest_pct)}%",
                "Pension increase": f"{percent(money.pension_increase_pct)}%",
                "Lump sums at retirement": f"{percent(people.lump_sum_pct)}%",
                "Early retirement": _rates(people.early_retirement_pct, "at") or "none",
                "Turnover": "by the basis" if turnover is None else _rates(turnover) or "none",
                "Disability": f"{percent(people.disability_pct)}% of the basis",
                **{
                    f"Life expectancy of {name.replace('_', ' ')}": f"{years:.2f} years"
                    for name, years in sorted(figures.life_expectancy.items())
                },
            }

        cases = filter(None, (self.cases, self.cases.previous))
        found = [lines(*each) for each in zip(cases, self._years, strict=True)]
        columns = [Column("Assumption"), *(Column(str(each.year)) for each in self._years)]
        rows: list[list[Cell]] = [[key, *(each[key] for each in found)] for key in found[0]]
        text = [" ".join([f"Basis: {self.figures.basis}.", *self.figures.basis_notes])]
        return Section("Actuarial assumptions (IAS 19.144)", columns, rows, text=text)

    def sensitivities(self) -> Section:
        base = self.figures.applied.obligation
        cases = {"As reported": base} | {
            label: self.figures.sensitivities[name] for name, label in SENSITIVITIES.items()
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
            *(Column(name, "money") for name in ("Obligation", "Change")),
            Column("In percent", "percent"),
            Column("Service cost", "money"),
        ]
        text = (
            "Each line is a full valuation with one assumption changed, although assumptions tend "
            "to move together. The legal minimum and the floor of the vested benefits apply in "
            "each. The minimum rate moves with the interest credited, and neither falls below 0."
        )
        return Section("Sensitivities (IAS 19.145)", columns, rows, [0], [text])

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
        rows: list[list[Cell]] = [[LABELS[key], amount] for key, amount in lines.items()]
        columns = [Column("CHF"), Column(str(self.figures.year + 1), "money")]
        lasting = f"The weighted average duration of the obligation is {applied.duration:.1f} years"
        text = f"{narrative.FUNDING} {lasting}."
        return Section("Expected for next year (IAS 19.147)", columns, rows, [3], [text])

    def maturity(self, bands: tuple[tuple[int, int], ...] = _BANDS) -> Section:
        first, flows = self.figures.year + 1, self.figures.cash_flows
        rows, years = list[list[Cell]](), len(flows["future"])
        for start, end in ((start, min(end, years)) for start, end in bands if start < years):
            sums = [sum(flows[name][start:end]) for name in FLOWS]
            label = str(first + start) + f" to {first + end - 1}" * (end - start > 1)
            rows.append([label, *sums, sum(sums)])
        columns = [Column("Year"), *(Column(each, "money") for each in (*FLOWS.values(), "Total"))]
        text = (
            "Not discounted, for the service so far, and before the floor of the vested benefits."
        )
        return Section("Expected benefit payments (IAS 19.147(c))", columns, rows, text=[text])

    def _compared(
        self, title: str, lines: Callable[[Figures], dict[str, Money]], totals: list[int]
    ) -> Section:
        found = [lines(each) for each in self._years]
        columns = [Column("CHF"), *(Column(str(each.year), "money") for each in self._years)]
        return Section(
            title, columns, [[k, *(each[k] for each in found)] for k in found[0]], totals
        )


def _rates(table: Mapping[int, Rate], word: str = "from") -> str:
    steps = sorted(table.items())
    return ", ".join(f"{percent(rate)}%" + f" {word} {age}" * (age > 0) for age, rate in steps)
