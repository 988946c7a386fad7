"""The commands that run, repeat, list and export IAS 19 valuations.

They import the mathematics when they are called, since numpy would slow every command's start.
"""

from pathlib import Path

import click

from vorsorge import database
from vorsorge.cli import common, output
from vorsorge.cli.value import exports
from vorsorge.exchange import rule_files
from vorsorge.members import employers, people
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import speaking
from vorsorge.rules.money import plain_each
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section, money_columns

_employer = click.option("--employer", help="For this employer, and not for the whole fund.")


@click.command()
@click.argument("year", type=common.YEAR, required=False)
@click.option("--assumptions", type=common.PATH, help="Use and store this file.")
@click.option("--template", is_flag=True, help="Print an assumptions file to start from.")
@_employer
@click.option("--each-employer", is_flag=True, help="One valuation for each employer.")
@click.option("--trial", is_flag=True, help="Let neither assumptions nor result count later.")
@exports
@common.as_json
def ias19(
    year: int | None,
    assumptions: Path | None,
    template: bool,
    employer: str | None,
    each_employer: bool,
    trial: bool,
    pdf: Path | None,
    xlsx: Path | None,
    language: str,
    as_json: bool,
) -> None:
    """Value a closed year under IAS 19, by default the last, and store the result."""
    from vorsorge.valuation.ias19 import assumptions as files

    if template and as_json:
        output.emit({"template": files.template()})
        return
    if template:
        click.echo(files.template(), nl=False)
        return
    if each_employer and (employer is not None or pdf or xlsx):
        raise Refusal(
            "--each-employer goes with none of --employer, --pdf and --xlsx; "
            "`vorsorge ias19-show --employer NAME` exports each note"
        )
    database.require_current()
    from vorsorge.tasks.kinds import ias19 as valuing

    entities = valuing.employers_in(year) if each_employer else [_employer_id(employer)]
    stated = _read(assumptions) if assumptions else None
    with output.progress() as watch:
        runs = valuing.value(year, common.actor(), entities, stated, trial=trial, watch=watch)
    for run in runs:
        output.refuse_failures(run, "it has no result")
    if each_employer:
        _list(list(map(valuing.valuation_of, runs)), as_json)
    else:
        _present(valuing.valuation_of(runs[0]), pdf, xlsx, language, as_json)


@click.command("ias19-show")
@click.argument("number", type=click.IntRange(1, 2**31), required=False)
@_employer
@click.option("--member", type=common.AHV, help="Show this member's projection, year by year.")
@click.option("--repeat", is_flag=True, help="Work it out again from the events that it read.")
@exports
@common.as_json
@common.needs_database
def ias19_show(
    number: int | None,
    employer: str | None,
    member: str | None,
    repeat: bool,
    pdf: Path | None,
    xlsx: Path | None,
    language: str,
    as_json: bool,
) -> None:
    """Show or export a stored IAS 19 valuation, by default the latest of the latest year."""
    from vorsorge.exchange.ias19_files import trace_as_json
    from vorsorge.tasks.kinds import ias19 as valuing
    from vorsorge.valuation.ias19 import setup, trace

    if (number and employer is not None) or (member and (pdf or xlsx)):
        raise Refusal("NUMBER goes without --employer, and --member without --pdf and --xlsx")
    found = setup.find(number, _employer_id(employer))
    if repeat:
        with output.progress() as watch:
            run = valuing.repeat(found, common.actor(), watch)
        output.refuse_failures(run, "the stored result stands")
        if differing := ", ".join(valuing.differences(found, run)):
            raise Refusal(f"the repeat differs in {differing}; the stored result stands")
        output.remark("Worked out again from its events and inputs: every figure is the same.")
    if member is None:
        _present(found, pdf, xlsx, language, as_json)
        return
    sections = trace.trace(found, people.find(member).pk)
    if as_json:
        output.emit({"valuation": found.pk, "trace": list(map(trace_as_json, sections))})
    for section in () if as_json else sections:
        output.section(section)


@click.command("ias19-list")
@common.as_json
@common.needs_database
def ias19_list(as_json: bool) -> None:
    """List the stored IAS 19 valuations, without trials."""
    from vorsorge.valuation.ias19 import setup

    _list(list(setup.valuations()), as_json)


def _employer_id(name: str | None) -> int:
    if name is None:
        return 0
    known = {each.casefold(): key for key, each in employers.names().items()}
    if name.strip().casefold() not in known:
        names = ", ".join(sorted(employers.names().values())[:20]) or "none"
        raise Refusal(f"unknown employer {name!r}; the fund's include: {names}")
    return known[name.strip().casefold()]


def _read(path: Path) -> Stated:
    from vorsorge.valuation.ias19.assumptions import Assumptions

    try:
        Assumptions.validated(stated := rule_files.read(path))
    except Refusal as refusal:
        raise Refusal(
            f"{path.name} is refused, and nothing was stored; `vorsorge ias19 --template` "
            f"prints a complete file\n{refusal}"
        ) from None
    return stated


def _list(found: list[Valuation], as_json: bool) -> None:
    from vorsorge.valuation.ias19.figures import Figures

    names, rows, listed = employers.names(), list[list[Cell]](), []
    for each in found:
        name, figures = names.get(each.inputs["employer"]), Figures.of(each)
        amounts = {
            "dbo": figures.applied.balance.dbo,
            "plan_assets": figures.applied.balance.assets,
            "net_liability": figures.applied.balance.net_liability,
            "service_cost": figures.applied.obligation.service_cost,
        }
        cells = str(each.pk), str(each.year), name or "All employers"
        rows.append([*cells, *amounts.values(), len(figures.warnings)])
        heading = {"valuation": each.pk, "year": each.year, "employer": name}
        printed = plain_each(amounts)
        listed.append({**heading, **printed, "warnings": figures.warnings})
    if as_json:
        output.emit({"valuations": listed})
        return
    sums = money_columns("Obligation", "Assets", "Net liability", "Service cost")
    columns = [*map(Column, ("Number", "Year", "Employer")), *sums, Column("Warnings", "count")]
    output.section(Section("IAS 19 valuations" if rows else "There is none yet.", columns, rows))


def _present(
    found: Valuation, pdf: Path | None, xlsx: Path | None, language: str, as_json: bool
) -> None:
    from vorsorge.exchange import ias19_files
    from vorsorge.valuation.ias19.note import Note

    note = Note(found)
    if as_json:
        output.emit(ias19_files.as_json(note))
    else:
        heading = f"{note.title}: {note.entity} (valuation {found.pk})\n"
        for section in (Section(heading, text=note.figures.warnings), *note.main_sections()):
            output.section(section)
    try:
        if pdf:
            from vorsorge.exchange import ias19_pdf

            with speaking(language):
                ias19_pdf.write(Note(found), pdf)
        if xlsx:
            with speaking(language):
                ias19_files.write_workbook(Note(found), xlsx)
    except Refusal as refusal:
        raise Refusal(f"{refusal}; `vorsorge ias19-show {found.pk}` can export it again") from None


COMMANDS = (ias19, ias19_show, ias19_list)
