"""The `books` commands."""

from pathlib import Path

import click

from vorsorge.books import setup
from vorsorge.cli import common, output
from vorsorge.exchange import rule_files
from vorsorge.rules.errors import Refusal


def import_settings(file: Path, *, dry_run: bool, as_json: bool) -> None:
    try:
        changed = setup.record(rule_files.read(file), common.actor(), dry_run=dry_run)
    except Refusal as refusal:
        raise Refusal(f"{file.name} is refused; nothing was stored\n{refusal}") from None
    if as_json:
        output.emit({"changed": changed, "dry_run": dry_run})
    else:
        done = "Dry run: the settings are valid." if dry_run else "The settings are recorded."
        click.echo(done if changed else "These settings are already recorded.")
