"""One member's obligation, year by year."""

from collections.abc import Iterator

import numpy as np

from vorsorge.actuarial.ias19.obligation import Block, Case, Projection, ages_of
from vorsorge.rules.errors import Refusal
from vorsorge.valuation import ledger, storage
from vorsorge.valuation.extract import extract
from vorsorge.valuation.ias19 import population
from vorsorge.valuation.ias19.scenarios import Cases, Terms
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section, Unit, shown
from vorsorge.valuation.totals import centimes


def trace(valuation: Valuation, stream: int) -> list[Section]:
    """From the events that the valuation read: a table for each employment, and the pensions."""
    found = [
        section
        for piece in storage.pieces(valuation, (stream, stream))
        for section in _sections(valuation, stream, piece)
    ]
    if not found:
        raise Refusal(f"valuation {valuation.pk} holds no obligation for this person")
    return found


def _sections(valuation: Valuation, stream: int, piece: storage.Arrays) -> Iterator[Section]:
    cases, people = Cases(valuation), piece["people"][piece["people"]["stream"] == stream]
    read = ledger.reread(dict(people[["stream", "version"]].tolist()), valuation.year)
    chunk = extract(read, ledger.rules_at(valuation.rules_version))
    found = population.of_employer(chunk, cases.setup.employer)
    stored = piece["part_results"][piece["parts"]["stream"] == stream]
    for index, result in enumerate(stored):
        part = found.parts[index : index + 1]
        code, member = str(part["plan"][0]), population.members(found, part)
        case = Case(cases.enacted(code)[Terms.CURRENT], cases.scenario)
        tables = cases.scenario.cohorts(valuation.year, ages_of(member))
        section = _years(Block(member, valuation.year).project(case, tables))
        section.title = f"{'Disabled part' if member['disabled'][0] else 'Employment'} in {code}"
        dbo, added, cost = (shown(each, "money") for each in result.tolist())
        section.text = [
            f"Obligation {dbo}, of which {added} lifts it to the vested benefit. "
            f"The employer's service cost for {valuation.year + 1} is {cost}."
        ]
        yield section
    if (drawn := piece["pensions"]["stream"] == stream).any():
        amounts = piece["pensions"]["amount"][drawn], piece["pension_results"]["dbo"][drawn]
        columns = [Column("Yearly pension", "money"), Column("Obligation", "money")]
        yield Section("Pensions in payment", columns, np.transpose(amounts).tolist())


def _years(projection: Projection) -> Section:
    owed, chance, career = projection.owed, projection.chance, projection.owed.career
    tables: dict[Unit, dict[str, np.ndarray]] = {
        "text": {"Year": career.outlook.years.astype(str), "Age": career.steps.bvg_age.astype(str)},
        "money": {
            "Salary": career.salary,
            "Insured salary": career.insured,
            "Balance": owed.promise.capital,
            "BVG balance": career.shadow.balance,
            "Vested benefit": owed.vested,
            "Old-age pension": owed.old_age.pension.own * (chance.retirement > 0),
            "Disability pension": owed.disability.own,
        },
        "percent": {
            "In service": chance.in_service,
            "Exit": chance.exit,
            "Death": chance.death,
            "Disability": chance.disability,
            "Retirement": chance.retirement,
            "Attributed": projection.shares[0].share,
        },
    }
    columns, cells = list[Column](), list[list[Cell]]()
    results = {
        "Present value": projection.value,
        "Negative benefit": projection.value * projection.shares[0].share - projection.today,
        "Obligation": projection.today,
    }
    for unit, named in (*tables.items(), ("money", results)):
        for name, values in named.items():
            columns.append(Column(name, unit))
            if unit != "text":
                values = centimes(values) if unit == "money" else (100 * values).round(4)
            cells.append(values.ravel().tolist())
    rows = [list(row) for row in zip(*cells, strict=True)]
    sums: list[Cell] = [int(centimes(each.sum())) for each in results.values()]
    rows.append(["Total", *[None] * (len(columns) - len(sums) - 1), *sums])
    return Section("", columns, rows, [len(rows) - 1])
