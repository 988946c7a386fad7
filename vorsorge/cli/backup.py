"""The commands `backup`, `restore` and `seal`."""

import os
import sys
from pathlib import Path

import click
from django.utils import timezone

from vorsorge import database
from vorsorge.accounts.seals import sealing
from vorsorge.accounts.seals.models import Seal
from vorsorge.backup import making, restoring
from vorsorge.backup.making import Contents
from vorsorge.books import checks
from vorsorge.cli import common, operate, output
from vorsorge.exchange.saving import saving
from vorsorge.rules.errors import Refusal

_FILE = click.Path(path_type=Path, dir_okay=False, allow_dash=True)


@click.command()
@click.argument("file", type=_FILE)
@click.option("--without-key", is_flag=True, help="Leave the secret key out.")
@common.as_json
@common.needs_database
def backup(file: Path, without_key: bool, as_json: bool) -> None:
    """Write the database, the documents and the secret key to a file, or with - to a pipe."""
    database.create_home()
    if str(file) == "-":
        if as_json or sys.stdout.isatty():
            raise click.UsageError("- needs a pipe, and leaves no room for --json")
        output.remark(_told(making.write(sys.stdout.buffer, with_key=not without_key)))
        return
    with saving(file) as target:
        os.fchmod(target.fileno(), 0o600)
        contents = making.write(target, with_key=not without_key)
        target.flush()
        os.fsync(target.fileno())
    if as_json:
        output.emit(_json(contents))
    else:
        click.echo(f"{_told(contents)}\n{file} is not encrypted. Keep it as safe as the server.")


@click.command()
@click.argument("file", type=_FILE)
@click.option("--dry-run", is_flag=True, help="Only check that the file is whole.")
@common.as_json
def restore(file: Path, dry_run: bool, as_json: bool) -> None:
    """Fill an empty installation from a backup, and verify it."""
    if dry_run:
        contents = restoring.check(file)
        if as_json:
            output.emit(_json(contents))
        else:
            click.echo(f"{_told(contents)} It is whole.")
        return
    output.remark(f"{_told(restoring.restore(file))} It is restored in {database.location()}.")
    operate.present_audit(checks.verify(), operate.IN_ORDER, as_json)


def _told(contents: Contents) -> str:
    return (
        f"The backup of {timezone.localtime(contents.made_at):%Y-%m-%d %H:%M} holds "
        f"{contents.rows} rows, {contents.files} files and "
        f"{'the' if contents.has_key else 'no'} secret key."
    )


def _json(contents: Contents) -> dict[str, object]:
    return vars(contents) | {"made_at": timezone.localtime(contents.made_at).isoformat()}


@click.command()
@click.argument("year", type=common.YEAR, required=False)
@click.option("--out", type=_FILE, help="Write the seal's file, for the auditor to keep.")
@common.as_json
@common.needs_database
def seal(year: int | None, out: Path | None, as_json: bool) -> None:
    """Seal the ledger as it is now, or show the seal of a closed year."""
    found = sealing.of_year(year) if year else sealing.make(common.actor())
    if found is None:
        raise Refusal(f"{year} has no seal; closing a year makes one")
    if out:
        with saving(out) as file:
            file.writelines(sealing.file_of(found))
    if as_json:
        output.emit(_seal_json(found))
    else:
        click.echo(
            f"Sealed on {timezone.localtime(found.sealed_at):%Y-%m-%d %H:%M}: "
            f"{found.events} events in {found.streams} streams.\n{found.digest}"
        )


def _seal_json(found: Seal) -> dict[str, object]:
    plain = {name: getattr(found, name) for name in ("year", "digest", "streams", "events")}
    return plain | {"sealed_at": timezone.localtime(found.sealed_at).isoformat()}


COMMANDS = (backup, restore, seal)
