"""An IAS 19 valuation as JSON, and as a workbook with the note and each member's results."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Final

from msgspec import to_builtins

from vorsorge.exchange import who
from vorsorge.exchange.workbooks import workbook
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import PERCENT, plain, plain_each
from vorsorge.valuation import report, storage
from vorsorge.valuation.ias19.figures import Variant
from vorsorge.valuation.ias19.note import Note
from vorsorge.valuation.ias19.setup import TRIAL
from vorsorge.valuation.ias19.statements import statements
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section

_SHEETS: Final = {
    "part": {
        "insured_salary": phrase("Insured salary"),
        "balance": phrase("Balance"),
        "shadow": phrase("BVG balance"),
        "vested": phrase("Vested benefit"),
        "dbo": phrase("Obligation"),
        "top_up": phrase("Of which up to the vested benefit"),
        "service_cost": phrase("Next year's service cost"),
    },
    "pension": {"amount": phrase("Yearly pension"), "dbo": phrase("Obligation")},
}


def as_json(note: Note) -> dict[str, Any]:
    figures, setup, coverage = note.figures, note.setup, note.setup.coverage
    return {
        "valuation": note.valuation.pk,
        "year": figures.year,
        "employer": note.entity if setup.employer else None,
        "trial": note.valuation.kind == TRIAL,
        "opening_valuation": setup.previous,
        "basis": figures.basis,
        "sample_basis": figures.sample_basis,
        "warnings": figures.warnings,
        **_variant(figures.applied),
        "vested_benefits": plain(figures.members["vested"]),
        "active_members": figures.members["active_members"],
        "pensions": figures.members["pensions"],
        "sensitivities": {
            name: plain_each({"dbo": each.dbo, "service_cost": each.service_cost})
            for name, each in figures.sensitivities.items()
        },
        "cash_flows": {name: list(map(plain, each)) for name, each in figures.cash_flows.items()},
        "life_expectancy": figures.life_expectancy,
        "without_risk_sharing_2": figures.without and _variant(figures.without),
        "coverage_projection_pct": coverage and [round(100 * each, 2) for each in coverage.ratios],
        "recovery_measures": to_builtins(setup.measures.recovery),
        "assumptions": setup.stated,
    }


def _variant(variant: Variant) -> dict[str, Any]:
    obligation, balance, year = variant.obligation, variant.balance, variant.year
    amounts = {
        "dbo": balance.dbo,
        "dbo_active": obligation.active,
        "dbo_pensioners": obligation.pensioners,
        "vested_top_up": obligation.top_up,
        "plan_assets": balance.assets,
        "insurance_policies": variant.insured,
        "asset_ceiling_effect": balance.ceiling_effect,
        "net_liability": balance.net_liability,
        "service_cost": obligation.service_cost,
        "employee_contributions": variant.employee_contributions,
        "employer_contributions": variant.employer_contributions,
    }
    return {
        **plain_each(amounts),
        "discount_rate_pct": variant.expected.rate / PERCENT,
        "duration": variant.duration,
        "accounts": year and {name: plain_each(lines) for name, lines in statements(year).items()},
    }


def trace_as_json(section: Section) -> dict[str, Any]:
    def named(row: list[Cell]) -> dict[str, Cell]:
        return {
            column.name.lower().replace(" ", "_").replace("-", "_")
            + "_pct" * (column.unit == "percent"): (
                plain(int(cell)) if column.unit == "money" else cell
            )
            for column, cell in zip(section.columns, row, strict=True)
            if cell is not None
        }

    return {"title": section.title, "rows": list(map(named, section.rows)), "text": section.text}


def write_workbook(note: Note, path: Path, *, named: bool = True) -> None:
    made = say("{name}, valuation {number}", name=note.entity, number=note.valuation.pk)
    heading = Section(note.title, text=[made, *note.warnings])
    flows = note.maturity(tuple((n, n + 1) for n in range(len(note.figures.cash_flows["future"]))))
    with workbook(path, note.mark) as book:
        book.sections(say("Note"), [heading, *note.sections()])
        book.table(say("Cash flows"), flows.columns, flows.rows)
        for name, kind in ((say("Members"), "part"), (say("Pensions"), "pension")):
            amounts = (Column(say(label), "money") for label in _SHEETS[kind].values())
            columns = [*who.columns(named), Column(say("Plan")), Column(say("Kind"))]
            columns += [Column(say("Age"), "number"), *amounts]
            book.table(name, columns, _rows(note.valuation, kind, named))
        book.table(
            say("Assumptions"), [Column(say("Key")), Column(say("Value"))], _keys(note.setup.stated)
        )


def _rows(valuation: Valuation, kind: str, named: bool) -> Iterator[list[Cell]]:
    active, disabled = say("Active"), say("Disabled")
    for piece in storage.pieces(valuation):
        rows, results = piece[f"{kind}s"], piece[f"{kind}_results"]
        if kind == "part":
            ids, kinds = rows["stream"], [active if n > 0 else disabled for n in rows["number"]]
        else:
            ids = rows["person"] * (rows["person"] > 0) + rows["stream"] * (rows["person"] <= 0)
            kinds = [say(report.BENEFITS[each]) for each in rows["benefit"]]
        names = results.dtype.names or ()
        amounts = ((results if key in names else rows)[key].tolist() for key in _SHEETS[kind])
        columns = rows["plan"].tolist(), kinds, rows["age"].round(2).tolist(), *amounts
        for person, *cells in zip(who.cells(ids.tolist(), named), *columns, strict=True):
            yield [*person, *cells]


def _keys(stated: Mapping[str, Any], prefix: str = "") -> Iterator[list[Cell]]:
    for key, value in sorted(stated.items()):
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")
        else:
            yield [prefix + key, ", ".join(value) if isinstance(value, list) else str(value)]
