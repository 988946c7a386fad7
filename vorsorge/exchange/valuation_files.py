"""A statutory valuation as JSON, and as a workbook with each member's results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final

from msgspec.structs import asdict

from vorsorge.exchange import who
from vorsorge.exchange.workbooks import workbook
from vorsorge.members import employers
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import plain, plain_each
from vorsorge.valuation import report, storage
from vorsorge.valuation.change import SOURCES
from vorsorge.valuation.figures import Figures, ratio_pct
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section
from vorsorge.valuation.setup import Setup

_OF_PARTS: Final = {
    "insured_salary": phrase("Insured salary"),
    "balance": phrase("Balance"),
    "shadow": phrase("BVG balance"),
    "vested": phrase("Vested benefit"),
    "capital": phrase("Capital"),
    "conversion_loss": phrase("Conversion loss"),
    "pending": phrase("Pending claim"),
    "death": phrase("At risk on death"),
    "disability": phrase("At risk on disability"),
}
_OF_PENSIONS: Final = {
    "amount": phrase("Yearly pension"),
    "bvg_amount": phrase("BVG pension"),
    "value": phrase("Present value"),
    "offset": phrase("Covered by the balance"),
    "capital": phrase("Capital"),
}


def as_json(valuation: Valuation, figures: Figures) -> dict[str, Any]:
    capital, assets, change = figures.capital, figures.assets, figures.change
    amounts = {
        "active_capital": capital.active,
        "pensioner_capital": capital.pensioners,
        "provisions": capital.provisions,
        "required_capital": capital.required,
        "assets": assets.available,
        "employer_reserve": assets.employer_reserve,
        "waived_reserve": assets.waived_reserve,
        "fluctuation_reserve": figures.fluctuation_reserve,
        "fluctuation_target": figures.fluctuation_target,
        "free_funds": figures.free_funds,
        "expected_claims": figures.expected_claims,
        "benefits_due": figures.members.get("due", 0),
        "insured_pensions": figures.members.get("insured_pensions", 0),
    }
    return {
        "valuation": valuation.pk,
        "year": valuation.year,
        "basis": figures.basis,
        "sample_basis": figures.sample_basis,
        "warnings": report.warnings(figures),
        **plain_each(amounts),
        "coverage_pct": figures.coverage_pct,
        "coverage_without_waiver_pct": figures.coverage_without_waiver_pct,
        "technical_rate_pct": figures.technical_rate_pct,
        "required_return_pct": figures.required_return_pct,
        "break_even_return_pct": figures.break_even_return_pct,
        "yearly_needs": plain_each(figures.yearly_needs),
        "provision_items": plain_each({key: capital.items[key] for key in capital.order}),
        "active_members": figures.members.get("active_members", 0),
        "pensions": {
            name: {
                "count": each.count,
                **plain_each({"amount": each.amount, "capital": each.capital}),
            }
            for name, each in figures.pensions.items()
        },
        "plans": {
            code: plain_each({"active_capital": active, "pensioner_capital": retired})
            for code, (active, retired) in figures.plans.items()
        },
        "sensitivities": {
            name: {
                **plain_each(
                    {"required_capital": each.required, "pensioner_capital": each.pensioners}
                ),
                "coverage_pct": ratio_pct(assets.available, each.required),
            }
            for name, each in figures.sensitivities.items()
        },
        "cash_flows": {name: list(map(plain, each)) for name, each in figures.cash_flows.items()},
        "frp4": asdict(figures.guideline)
        | {
            "pensioners": {
                each.name: {"rate_pct": each.rate_pct, "capital": plain(each.pensioner_capital)}
                for each in figures.guideline.pensioners
            }
        },
        "change": change
        and {
            "since": change.since,
            "sources": {name: plain_each(asdict(change.sources[name])) for name in SOURCES},
        },
        "sections": list(map(_section_json, figures.sections)),
        "assumptions": Setup.of(valuation).assumptions,
    }


def write_workbook(valuation: Valuation, path: Path, *, named: bool = True) -> None:
    figures = Figures.of(valuation)
    heading = Section(
        say("Valuation {number}, at 31 December {year}", number=valuation.pk, year=valuation.year),
        text=report.verdict(figures),
    )
    flows = report.cash_flows(figures)
    with workbook(path, " ".join(report.warnings(figures))) as book:
        book.sections(say("Valuation"), [heading, *report.main_sections(figures)])
        book.table(say("Cash flows"), flows.columns, flows.rows)
        for name, kind, labels in (
            (say("Members"), "part", _OF_PARTS),
            (say("Pensions"), "pension", _OF_PENSIONS),
        ):
            columns = [
                *who.columns(named),
                *map(Column, (say("Plan"), say("Employer"), say("Sex"))),
            ]
            columns += [Column(say("Age"), "number"), Column(say("Kind"))]
            columns += [Column(say(each), "money") for each in labels.values()]
            book.table(name, columns, _rows(valuation, kind, list(labels), named))
        book.sections(
            say("Assumptions"), [report.assumptions(figures, Setup.of(valuation).assumptions)]
        )


def _rows(valuation: Valuation, kind: str, amounts: list[str], named: bool) -> Iterator[list[Cell]]:
    firms = employers.names()
    active, disabled = say("Active"), say("Disabled")
    benefits = {benefit: say(label) for benefit, label in report.BENEFITS.items()}
    for piece in storage.pieces(valuation):
        data = {
            name: rows[name].tolist()
            for rows in (piece[f"{kind}s"], piece[f"{kind}_results"])
            for name in rows.dtype.names or ()
        }
        drawers = zip(data["stream"], data.get("person", data["stream"]), strict=True)
        ids = [person if person > 0 else stream for stream, person in drawers]
        for row, person in enumerate(who.cells(ids, named)):
            if kind == "part":
                what = active if data["number"][row] > 0 else disabled
            else:
                what = benefits[data["benefit"][row]]
            yield [
                *person,
                *(data["plan"][row], firms.get(data["employer"][row])),
                *("f" if data["female"][row] else "m", round(data["age"][row], 2), what),
                *(data[name][row] for name in amounts),
            ]


def _section_json(section: Section) -> dict[str, Any]:
    def cell(value: Cell, column: Column) -> Cell:
        is_amount = column.unit == "money" and isinstance(value, int | float)
        return plain(round(float(value or 0))) if is_amount else value

    return {
        "title": section.title,
        "columns": [column.name for column in section.columns],
        "rows": [list(map(cell, row, section.columns)) for row in section.rows],
        "text": section.text,
    }
