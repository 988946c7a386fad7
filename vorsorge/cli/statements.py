"""The commands `statements`, `statement`, `documents` and `fund-profile`."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click
import msgspec
from django.utils import timezone

from vorsorge.books import profile
from vorsorge.cli import common, output
from vorsorge.exchange import rule_files
from vorsorge.members import people
from vorsorge.members.models import Person
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES
from vorsorge.statements import archive, issuing, sfti
from vorsorge.statements.data import Kind
from vorsorge.statements.issuing import Order
from vorsorge.statements.models import Document
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import complete
from vorsorge.tasks.kinds import statements as run_kind

_FOLDER = click.Path(path_type=Path, file_okay=False)
_language = click.option(
    "--language", type=click.Choice(LANGUAGES), help="By default the person's own."
)
_refresh = click.option(
    "--refresh", is_flag=True, help="Issue anew also if only an address or the profile differs."
)


@click.command()
@click.argument("year", type=common.YEAR)
@click.option("--out", type=_FOLDER, required=True, help="The folder for copies of the PDFs.")
@click.option("--member", type=common.AHV, help="Only this person's.")
@click.option("--certificates", is_flag=True, help="The buy-in tax certificates instead.")
@click.option("--pensions", is_flag=True, help="The tax certificates for pensions instead.")
@_language
@_refresh
@common.as_json
@common.needs_database
def statements(
    year: int,
    out: Path,
    member: str | None,
    certificates: bool,
    pensions: bool,
    language: str | None,
    refresh: bool,
    as_json: bool,
) -> None:
    """Issue a closed year's annual statements as PDF. A repeat issues only corrections."""
    job = run_kind.Statements(year, certificates, language, refresh, pensions)
    if member:
        _one(people.find(member), job.order, out, as_json)
        return
    issuing.check(job.order)
    archive.export([], out)  # a folder that cannot be made is refused before the work
    with output.progress() as watch:
        run = complete(run_kind.plan(job, common.actor()), watch)
    result = runs.result_of(run)
    sound = (each for each in issuing.latest(job.order) if each.person_id not in result.failures)
    counts = msgspec.structs.asdict(result.report) | {"files": archive.export(sound, out)}
    _remark_on_profile()
    if as_json:
        named = output.named(result.failures.items())
        failures = [{"member": who, "cause": cause} for who, cause in named]
        output.emit({"year": year, "run": run.pk, **counts, "out": str(out), "failures": failures})
    else:
        output.pairs([(key.capitalize(), str(n)) for key, n in counts.items()], f"{job}, in {out}")
    output.refuse_failures(run, "the others have theirs")


@click.group()
def statement() -> None:
    """Issue one person's document, or fetch it from the archive if nothing has changed."""


def _single(command: Callable[..., None]) -> Callable[..., None]:
    out = click.option("--out", type=_FOLDER, default=".", help="The folder; by default this one.")
    for decorate in (common.needs_database, common.as_json, _refresh, _language, out):
        command = decorate(command)
    return command


def _issue(person: Person, kind: Kind, on: date, options: dict[str, Any]) -> None:
    order = Order(kind, on, options["language"], options["refresh"])
    if options.get("common_api"):
        output.emit(sfti.of_document(issuing.issue(person, order, common.actor())))
    else:
        _one(person, order, options["out"], options["as_json"])


_common_api = click.option(
    "--common-api", is_flag=True, help="Print it as JSON of the Swiss Common API for pensions."
)


@statement.command("annual")
@click.argument("ahv", type=common.AHV)
@click.argument("year", type=common.YEAR)
@_common_api
@_single
def annual(ahv: str, year: int, **options: Any) -> None:
    """The annual statement of a closed year."""
    _issue(people.find(ahv), Kind.ANNUAL, year_end(year), options)


@statement.command("on-demand")
@click.argument("ahv", type=common.AHV)
@common.on
@_common_api
@_single
def on_demand(ahv: str, on: date | None, **options: Any) -> None:
    """A statement for any day."""
    _issue(people.find(ahv), Kind.ON_DEMAND, on or timezone.localdate(), options)


@statement.command("exit")
@click.argument("ahv", type=common.AHV)
@click.option("--on", type=common.DAY, help="The day of the exit; by default the latest.")
@_single
def exit_(ahv: str, on: date | None, **options: Any) -> None:
    """The exit statement, with the data for the next institution."""
    person = people.find(ahv)
    _issue(person, Kind.EXIT, on or issuing.last_exit(person), options)


@statement.command("buy-in")
@click.argument("ahv", type=common.AHV)
@click.argument("year", type=common.YEAR)
@_single
def buy_in(ahv: str, year: int, **options: Any) -> None:
    """The tax certificate for a year's buy-ins."""
    _issue(people.find(ahv), Kind.BUY_IN, year_end(year), options)


@statement.command("pensions")
@click.argument("ahv", type=common.AHV)
@click.argument("year", type=common.YEAR)
@_single
def pensions_(ahv: str, year: int, **options: Any) -> None:
    """The tax certificate for the pensions paid in a year."""
    _issue(people.find(ahv), Kind.PENSIONS, year_end(year), options)


def _one(person: Person, order: Order, out: Path, as_json: bool) -> None:
    document = issuing.issue(person, order, common.actor())
    archive.export([document], out)
    _remark_on_profile()
    if as_json:
        output.emit({**_described(document), "file": str(out / document.file_name)})
    else:
        click.echo(out / document.file_name)


def _remark_on_profile() -> None:
    if profile.stated() is None:
        output.remark(
            "Warning: the fund has no profile, so the documents lack its name and what Art. 86b "
            "BVG requires about it; record one with `vorsorge fund-profile FILE`"
        )


def _described(document: Document) -> dict[str, Any]:
    return {
        "number": document.number,
        "kind": document.kind,
        "on": str(document.on),
        "edition": document.edition,
        "language": document.language,
        "superseded": document.superseded,
        "issued_at": timezone.localtime(document.issued_at).isoformat(),
        "sha256": document.sha256,
        "versions": document.versions,
    }


@click.command()
@click.argument("ahv", type=common.AHV)
@click.option("--out", type=_FOLDER, help="Copy them into this folder.")
@common.as_json
@common.needs_database
def documents(ahv: str, out: Path | None, as_json: bool) -> None:
    """List all that was issued to a person, replaced editions included."""
    person = people.find(ahv)
    issued = list(archive.documents(person))
    if out:
        archive.export(issued, out)
    if as_json:
        output.emit({"documents": [_described(each) for each in issued]})
        return
    grid = output.table("Number", "Document", "Language", "Issued", "", title=person.label)
    for each in issued:
        day, state = timezone.localdate(each.issued_at), "replaced" if each.superseded else ""
        grid.add_row(each.number, each.title, each.language, str(day), state)
    output.show(grid)


@click.command("fund-profile")
@click.argument("file", type=common.PATH, required=False)
@common.dry_run
@common.as_json
@common.needs_database
def fund_profile(file: Path | None, dry_run: bool, as_json: bool) -> None:
    """Record the fund's name, address, organisation and board. Without FILE, show them."""
    if file:
        try:
            changed = profile.record(rule_files.read(file), common.actor(), dry_run=dry_run)
        except Refusal as refusal:
            raise Refusal(f"{file.name} is refused; nothing was stored\n{refusal}") from None
        if as_json:
            output.emit({"changed": changed, "dry_run": dry_run})
        else:
            done = "Dry run: the profile is valid." if dry_run else "The profile is recorded."
            click.echo(done if changed else "This profile is already recorded.")
    elif (stated := profile.stated()) is None:
        raise Refusal("the fund has no profile; record one with `vorsorge fund-profile FILE`")
    elif as_json:
        output.emit(stated)
    else:
        for line in _flattened(stated):
            click.echo(line)


def _flattened(table: dict[str, Any], prefix: str = "") -> list[str]:
    lines = []
    for key, value in table.items():
        if isinstance(value, dict):
            lines += _flattened(value, f"{prefix}{key}.")
        else:
            lines.append(f"{prefix}{key}: {'; '.join(value) if isinstance(value, list) else value}")
    return lines


COMMANDS = (statements, statement, documents, fund_profile)
