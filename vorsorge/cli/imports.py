"""The `import` command."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
from django.db import transaction

from vorsorge.accounts import rule_changes
from vorsorge.cli import bank, common, journal, output, rules, value_inputs
from vorsorge.exchange import rule_files
from vorsorge.exchange.imports import Imported
from vorsorge.exchange.members_file import import_members
from vorsorge.exchange.payees_file import import_payees
from vorsorge.exchange.pensioners_file import import_pensioners
from vorsorge.exchange.transactions_file import import_transactions
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import plain_each, swiss

_RULES = {"plan": rule_changes.propose_plan, "law": rule_changes.propose_law}
_TABLES: dict[str, Callable[..., Imported]] = {
    "members": import_members,
    "pensioners": import_pensioners,
    "payees": import_payees,
    "transactions": import_transactions,
}


@click.command("import")
@click.argument(
    "what", type=click.Choice([*_RULES, *_TABLES, "basis", "assumptions", "books", "bank"])
)
@click.argument("files", metavar="FILE", type=common.PATH, nargs=-1, required=True)
@click.option("--name", help="Of a basis, for assumptions to choose; by default its first file's.")
@click.option("--base-year", type=common.YEAR, help="The year that a basis describes.")
@common.dry_run
@common.create_employers
@common.assume_yes
@common.as_json
@common.needs_database
def import_(
    what: str,
    files: tuple[Path, ...],
    name: str | None,
    base_year: int | None,
    dry_run: bool,
    create_employers: bool,
    yes: bool,
    as_json: bool,
) -> None:
    """Import a file, all or nothing. A repeat changes nothing.

    A basis of actuarial tables (CSV, xlsx or XTbML) may be spread over several files.
    """
    file = files[0]
    if what != "basis" and (len(files) > 1 or name is not None or base_year):
        raise click.UsageError("only a basis takes several files, --name or --base-year")
    if what in ("basis", "assumptions"):
        with transaction.atomic():
            if what == "basis":
                recorded = value_inputs.import_basis(files, name, base_year)
            else:
                recorded = value_inputs.import_assumptions(file)
            transaction.set_rollback(dry_run)
        value_inputs.present(recorded, as_json, dry_run=dry_run)
        return
    if what == "bank":
        bank.import_file(file, dry_run=dry_run, as_json=as_json)
        return
    if what == "books":
        journal.import_settings(file, dry_run=dry_run, as_json=as_json)
        return
    if what in _TABLES:
        load = partial(_TABLES[what], file, common.actor(), create_employers=create_employers)
        if what != "transactions" and not dry_run and not as_json and common.asks(yes):
            _present(load(dry_run=True), dry_run=True, as_json=False)
            common.confirm("Do these control totals agree with the source?", skip=False)
        _present(load(dry_run=dry_run), dry_run, as_json)
        return
    try:
        proposal = _RULES[what](rule_files.read(file))
    except Refusal as refusal:
        raise Refusal(f"{file.name} is refused; nothing was stored\n{refusal}") from None
    for warning in proposal.warnings if proposal else ():
        output.remark(f"Warning: {warning}")
    rules.apply(proposal, file.name, dry_run=dry_run, yes=yes, as_json=as_json)


def _present(result: Imported, dry_run: bool, as_json: bool) -> None:
    for warning in result.warnings:
        output.remark(f"Warning: {warning}")
    if as_json:
        totals = plain_each(result.totals)
        output.emit({"dry_run": dry_run, **vars(result), "totals": totals})
        return
    rows = [("Rows", str(result.rows)), ("To book" if dry_run else "Booked", str(result.booked))]
    counts = {
        "Already booked": result.repeated,
        "Members with corrections to closed years": result.corrected_members,
        "New bank accounts": result.bank_accounts,
        "New tax rates": result.tax_rates,
        "New employers": len(result.new_employers),
    }
    rows += [(name, str(count)) for name, count in counts.items() if count]
    rows += [(f"Sum of {name}", swiss(total)) for name, total in result.totals.items() if total]
    output.pairs(rows, title="Dry run: nothing was stored" if dry_run else "Imported")


COMMANDS = (import_,)
