"""The commands that record what a valuation needs besides the ledger."""

from pathlib import Path

import click

from vorsorge.cli import common, output
from vorsorge.exchange import rule_files
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, swiss
from vorsorge.valuation import inputs
from vorsorge.valuation.assumptions import template

_FILE = click.Path(path_type=Path)


@click.command("set-assets")
@click.argument("year", type=common.YEAR)
@click.argument("chf", type=common.CHF)
@click.option(
    "--employer-reserve",
    type=common.CHF,
    default=0,
    help="Employer reserves without a waiver of use. CHF is net of them.",
)
@click.option(
    "--waived-reserve",
    type=common.CHF,
    default=0,
    help="Employer reserves with a waiver of use. CHF includes them.",
)
@click.option("--plan", default="", help="CHF is the part of the assets that belongs to this plan.")
@common.as_json
@common.needs_database
def set_assets(
    year: int, chf: Money, employer_reserve: Money, waived_reserve: Money, plan: str, as_json: bool
) -> None:
    """Record the net available assets at the end of a year (Art. 44 BVV 2)."""
    stated = inputs.Assets(chf, employer_reserve, waived_reserve)
    recorded = inputs.record_assets(year, stated, common.actor(), plan)
    whose = f" of plan {plan}" if plan else ""
    _present(recorded, f"assets{whose} of {swiss(chf)} at the end of {year}", as_json)


@click.command("import-basis")
@click.argument("name")
@click.argument("files", type=_FILE, nargs=-1, required=True)
@click.option("--base-year", type=common.YEAR, help="The year that the tables describe.")
@common.as_json
@common.needs_database
def import_basis(name: str, files: tuple[Path, ...], base_year: int | None, as_json: bool) -> None:
    """Record actuarial tables (CSV, xlsx or XTbML) under a name, for assumptions to choose."""
    from vorsorge.exchange.basis_files import read_basis
    from vorsorge.valuation import bases

    basis = read_basis(files, name.strip(), base_year)
    for note in basis.notes:
        output.remark(f"Note: {note}")
    _present(bases.record(basis, common.actor()), f"the basis {basis.label}", as_json)


@click.command("import-assumptions")
@click.argument("file", type=_FILE)
@common.as_json
@common.needs_database
def import_assumptions(file: Path, as_json: bool) -> None:
    """Record the assumptions of statutory valuations, from a TOML file."""
    from vorsorge.valuation import setup

    try:
        recorded = setup.record_assumptions(rule_files.read(file), common.actor())
    except Refusal as refusal:
        raise Refusal(f"{file.name} is refused; nothing was stored\n{refusal}") from None
    _present(recorded, f"the assumptions in {file.name}", as_json)


@click.command("default-assumptions")
def default_assumptions() -> None:
    """Print the default assumptions, as a file to start from."""
    click.echo(template(), nl=False)


def _present(recorded: bool, what: str, as_json: bool) -> None:
    if as_json:
        output.emit({"recorded": recorded})
    else:
        click.echo(f"Recorded: {what}." if recorded else f"Recorded already: {what}.")


COMMANDS = (set_assets, import_basis, import_assumptions, default_assumptions)
