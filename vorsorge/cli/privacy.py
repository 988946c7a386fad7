"""The commands `personal-data`, `retention` and `erase`."""

import os
from pathlib import Path

import click
import msgspec
from django.conf import settings
from django.utils import timezone, translation

from vorsorge.cli import common, output
from vorsorge.exchange.saving import saving
from vorsorge.members import people
from vorsorge.office.privacy import dossier, erasure, retention
from vorsorge.office.privacy.erasure import Extent
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import speaking

_english = translation.override("en")


@click.command("personal-data")
@click.argument("ahv_number", type=common.AHV)
@click.option("--out", type=click.Path(path_type=Path, dir_okay=False), help="The zip file.")
@click.option("--language", type=click.Choice(sorted(dict(settings.LANGUAGES))), default="en")
@common.as_json
@common.needs_database
def personal_data(ahv_number: str, out: Path | None, language: str, as_json: bool) -> None:
    """Export all that the fund holds on a person: a page, JSON and their PDFs."""
    if not (out or as_json):
        raise click.UsageError("give --out, --json or both")
    found = dossier.of(people.find(ahv_number))
    if out:
        from vorsorge.web.dossier import packed  # with the templates, which slow a command's start

        with translation.override(language), speaking(language), saving(out) as file:
            os.fchmod(file.fileno(), 0o600)
            file.write(packed(found)[1])
        output.remark(f"Written: {out}")
    if as_json:
        output.emit(found.as_json())


@click.command("retention")
@click.argument("ahv_number", type=common.AHV, required=False)
@common.as_json
@common.needs_database
@_english
def show_retention(ahv_number: str | None, as_json: bool) -> None:
    """List whose data is due for erasure, or say how long one person's must be kept."""
    today = timezone.localdate()
    if ahv_number:
        (standing,) = retention.standings([people.find(ahv_number).pk], today).values()
        if as_json:
            output.emit(msgspec.to_builtins(standing))
        else:
            click.echo("\n".join(standing.obstacles) or "This person's data may be erased.")
        return
    due = list(retention.due(today))
    if as_json:
        lines = [{"ahv_number": who.ahv_number, "kept_until": day} for who, day in due]
        output.emit({"due": msgspec.to_builtins(lines)})
        return
    grid = output.table("Person", "To be kept until", title=f"Due for erasure: {len(due)}")
    for who, day in due:
        grid.add_row(who.label, str(day or ""))
    output.show(grid)


@click.command()
@click.argument("ahv_numbers", type=common.AHV, nargs=-1, required=True)
@common.dry_run
@common.assume_yes
@common.as_json
@common.needs_database
@_english
def erase(ahv_numbers: tuple[str, ...], dry_run: bool, yes: bool, as_json: bool) -> None:
    """Erase people's personal data for good, once it need no longer be kept."""
    chosen = {person.pk: person for person in map(people.find, ahv_numbers)}
    standings = retention.standings(list(chosen), timezone.localdate())
    if causes := [
        f"{chosen[key].label}: {cause}" for key in chosen for cause in standings[key].obstacles
    ]:
        raise Refusal("\n".join(["nothing is erased:", *causes]))
    if dry_run or common.asks(yes):
        _present(erasure.preview(list(chosen)), "To be erased", as_json and dry_run)
    if not dry_run:
        common.confirm("Erase this for good?", skip=yes)
        _present(erasure.erase(list(chosen), common.actor()), "Erased", as_json)


def _present(extent: Extent, title: str, as_json: bool) -> None:
    if as_json:
        output.emit(msgspec.to_builtins(extent))
        return
    output.pairs([(str(erasure.TITLES[k]), str(n)) for k, n in extent.erased.items()], title)
    if kept := extent.bank_statements_kept:
        click.echo(f"Uploaded bank statements that name them and must still be kept: {kept}")


COMMANDS = (personal_data, show_retention, erase)
