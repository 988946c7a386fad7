"""One member's obligation, year by year."""

from collections.abc import Iterator

import numpy as np

from vorsorge.actuarial.ias19.obligation import Block, Case, Projection, cohorts_of
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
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
        raise Refusal(
            say("valuation {number} holds no obligation for this person", number=valuation.pk)
        )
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
        tables = cases.scenario.cohorts(valuation.year, cohorts_of(member))
        section = _years(Block(member, valuation.year).project(case, tables))
        section.title = (
            say("Disabled part in {plan}", plan=code)
            if member["disabled"][0]
            else say("Employment in {plan}", plan=code)
        )
        dbo, added, cost = (shown(each, "money") for each in result.tolist())
        section.text = [
            say(
                "Obligation {dbo}, of which {added} lifts it to the vested benefit. "
                "The employer's service cost for {year} is {cost}.",
                dbo=dbo,
                added=added,
                year=valuation.year + 1,
                cost=cost,
            )
        ]
        yield section
    if (drawn := piece["pensions"]["stream"] == stream).any():
        amounts = piece["pensions"]["amount"][drawn], piece["pension_results"]["dbo"][drawn]
        columns = [Column(say("Yearly pension"), "money"), Column(say("Obligation"), "money")]
        yield Section(say("Pensions in payment"), columns, np.transpose(amounts).tolist())


def _years(projection: Projection) -> Section:
    owed, chance, career = projection.owed, projection.chance, projection.owed.career
    tables: dict[Unit, dict[str, np.ndarray]] = {
        "text": {
            say("Year"): career.outlook.years.astype(str),
            say("Age"): career.steps.bvg_age.astype(str),
        },
        "money": {
            say("Salary"): career.salary,
            say("Insured salary"): career.insured,
            say("Balance"): owed.promise.capital,
            say("BVG balance"): career.shadow.balance,
            say("Vested benefit"): owed.vested,
            say("Old-age pension"): owed.old_age.pension.own * (chance.retirement > 0),
            say("Disability pension"): owed.disability.own,
        },
        "percent": {
            say("In service"): chance.in_service,
            say("Exit"): chance.exit,
            say("Death"): chance.death,
            say("Disability"): chance.disability,
            say("Retirement"): chance.retirement,
            say("Attributed"): projection.shares[0].share,
        },
    }
    columns, cells = list[Column](), list[list[Cell]]()
    results = {
        say("Present value"): projection.value,
        say("Negative benefit"): projection.value * projection.shares[0].share - projection.today,
        say("Obligation"): projection.today,
    }
    for unit, named in (*tables.items(), ("money", results)):
        for name, values in named.items():
            columns.append(Column(name, unit))
            if unit != "text":
                values = centimes(values) if unit == "money" else (100 * values).round(4)
            cells.append(values.ravel().tolist())
    rows = [list(row) for row in zip(*cells, strict=True)]
    sums: list[Cell] = [int(centimes(each.sum())) for each in results.values()]
    rows.append([say("Total"), *[None] * (len(columns) - len(sums) - 1), *sums])
    return Section("", columns, rows, [len(rows) - 1])
