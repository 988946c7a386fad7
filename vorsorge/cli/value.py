"""The commands that run, repeat, list and export statutory valuations.

They import the mathematics when they are called, since numpy would slow every command's start.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from django.utils import timezone

from vorsorge.cli import common, output
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, LANGUAGES, speaking
from vorsorge.rules.money import Money, plain
from vorsorge.tasks import runs
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column, Section

_NUMBER = click.IntRange(1, 2**31)


def exports(command: Callable[..., Any]) -> Callable[..., Any]:
    pdf = click.option("--pdf", type=common.FILE, help="Write the report to this file.")
    xlsx = click.option(
        "--xlsx", type=common.FILE, help="Write a workbook with each member's results."
    )
    language = click.option(
        "--language", type=click.Choice(LANGUAGES), default=ENGLISH, help="Of the two files."
    )
    return pdf(xlsx(language(command)))


@click.command()
@click.argument("year", type=common.YEAR, required=False)
@click.option("--assets", type=common.CHF, help="Net available assets, in place of the recorded.")
@exports
@common.as_json
@common.needs_database
def value(
    year: int | None,
    assets: Money | None,
    pdf: Path | None,
    xlsx: Path | None,
    language: str,
    as_json: bool,
) -> None:
    """Value the fund at the end of a closed year, by default the last, and store the result."""
    from vorsorge.tasks.kinds import value as valuing

    with output.progress() as watch:
        run = valuing.value(year, assets, common.actor(), watch)
    output.refuse_failures(run, "it has no result")
    _present(Valuation.objects.get(pk=run.job["valuation"]), pdf, xlsx, language, as_json)


@click.command()
@click.argument("number", type=_NUMBER, required=False)
@click.option("--repeat", is_flag=True, help="Work it out again from the events that it read.")
@exports
@common.as_json
@common.needs_database
def valuation(
    number: int | None,
    repeat: bool,
    pdf: Path | None,
    xlsx: Path | None,
    language: str,
    as_json: bool,
) -> None:
    """Show or export a stored valuation, by default the latest of the latest year."""
    from vorsorge.tasks.kinds import value as valuing
    from vorsorge.valuation import concluding, setup, storage

    found = storage.find(setup.KIND, number)
    if repeat:
        with output.progress() as watch:
            run = valuing.repeat(found, common.actor(), watch)
        output.refuse_failures(run, "the stored result stands")
        again = as_stored(concluding.figures(found, runs.result_of(run).report))
        if differing := [
            key for key, kept in found.conclusion.figures.items() if again[key] != kept
        ]:
            raise Refusal(
                f"the repeat of valuation {found.pk} differs in "
                f"{', '.join(sorted(differing))}; the "
                "stored result stands. `vorsorge verify` tells whether the ledger is in order"
            )
        output.remark("Worked out again from its events and inputs: every figure is the same.")
    _present(found, pdf, xlsx, language, as_json)


@click.command()
@common.as_json
@common.needs_database
def valuations(as_json: bool) -> None:
    """List the stored valuations."""
    from vorsorge.valuation import setup, storage
    from vorsorge.valuation.figures import Figures

    rows, listed = list[list[Cell]](), []
    for each in storage.concluded(setup.KIND):
        found, made = Figures.of(each), timezone.localtime(each.started_at)
        required, coverage = found.capital.required, found.coverage_pct
        rows.append(
            [
                str(each.pk),
                str(each.year),
                f"{made:%Y-%m-%d %H:%M}",
                required,
                coverage,
                found.basis,
            ]
        )
        listed.append(
            {
                "valuation": each.pk,
                "year": each.year,
                "made_at": made.isoformat(),
                "actor": each.actor,
                "required_capital": plain(required),
                "coverage_pct": coverage,
                "basis": found.basis,
            }
        )
    if as_json:
        output.emit({"valuations": listed})
        return
    figures = Column("Required capital", "money"), Column("Coverage", "percent")
    columns = [*map(Column, ("Number", "Year", "Made")), *figures, Column("Basis")]
    output.section(Section("Valuations" if rows else "There is no valuation yet.", columns, rows))


def _present(
    found: Valuation, pdf: Path | None, xlsx: Path | None, language: str, as_json: bool
) -> None:
    from vorsorge.exchange import valuation_files
    from vorsorge.valuation import report
    from vorsorge.valuation.figures import Figures

    figures = Figures.of(found)
    if as_json:
        output.emit(valuation_files.as_json(found, figures))
    else:
        text = [*report.warnings(figures), f"Basis: {figures.basis}", *report.verdict(figures)]
        output.section(Section(f"Valuation {found.pk}, at 31 December {found.year}\n", text=text))
        for section in report.main_sections(figures):
            output.section(section)
    try:
        if pdf:
            from vorsorge.exchange import valuation_pdf

            with speaking(language):
                valuation_pdf.write(found, pdf)
        if xlsx:
            with speaking(language):
                valuation_files.write_workbook(found, xlsx)
    except Refusal as refusal:
        raise Refusal(f"{refusal}; `vorsorge valuation {found.pk}` can export it again") from None


COMMANDS = (value, valuation, valuations)
