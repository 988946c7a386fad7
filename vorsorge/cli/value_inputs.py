"""The commands that record what a valuation needs besides the ledger."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click

from vorsorge.cli import common, output
from vorsorge.exchange import rule_files
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, swiss
from vorsorge.valuation import inputs
from vorsorge.valuation.assumptions import template


class Recorded(NamedTuple):
    what: str
    is_new: bool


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
    present(Recorded(f"assets{whose} of {swiss(chf)} at the end of {year}", recorded), as_json)


def import_basis(files: Sequence[Path], name: str | None, base_year: int | None) -> Recorded:
    from vorsorge.exchange.basis_files import read_basis
    from vorsorge.valuation import bases

    basis = read_basis(files, (files[0].stem if name is None else name).strip(), base_year)
    for note in basis.notes:
        output.remark(f"Note: {note}")
    return Recorded(f"the basis {basis.label}", bases.record(basis, common.actor()))


def import_assumptions(file: Path) -> Recorded:
    from vorsorge.valuation import setup

    try:
        is_new = setup.record_assumptions(rule_files.read(file), common.actor())
    except Refusal as refusal:
        raise Refusal(f"{file.name} is refused; nothing was stored\n{refusal}") from None
    return Recorded(f"the assumptions in {file.name}", is_new)


@click.command("default-assumptions")
def default_assumptions() -> None:
    """Print the default assumptions, as a file to start from."""
    click.echo(template(), nl=False)


def present(recorded: Recorded, as_json: bool, *, dry_run: bool = False) -> None:
    if as_json:
        output.emit({"dry_run": dry_run, "recorded": recorded.is_new and not dry_run})
        return
    state = "Dry run, not recorded" if dry_run else "Recorded"
    click.echo(f"{state if recorded.is_new else 'Recorded already'}: {recorded.what}.")


COMMANDS = (set_assets, default_assumptions)
