"""The commands that read: `show` and `history`."""

from datetime import date, datetime
from typing import Any

import click
from django.utils import timezone

from vorsorge.accounts import reading
from vorsorge.cli import common, figures, output
from vorsorge.exchange import documents
from vorsorge.members import employers, people


@click.command()
@click.argument("ahv_number", type=common.AHV, required=False)
@click.option("--all", "everyone", is_flag=True, help="Every member; as JSON, one a line.")
@click.option("--on", type=common.DAY, help="At the end of this day; by default today.")
@common.known_at
@click.option("--explain", is_flag=True, help="Trace each figure to events, rates and articles.")
@common.as_json
@common.needs_database
def show(
    ahv_number: str | None,
    everyone: bool,
    on: date | None,
    known_at: datetime | None,
    explain: bool,
    as_json: bool,
) -> None:
    """Show a member's figures on any day."""
    if everyone == bool(ahv_number):
        raise click.UsageError("give either an AHV number or --all")
    on, names = on or timezone.localdate(), employers.names()
    if ahv_number:
        found = iter([reading.member(people.find(ahv_number), on, known_at)])
    else:
        found = reading.everyone(on, known_at)

    if everyone and not as_json and not explain:
        figures.show_all(found)
        return
    for person, result in found:
        sections = reading.explain(person, on, known_at) if explain else []
        if as_json:
            traced = {"explanation": documents.as_json(sections, names)} if explain else {}
            output.emit(figures.as_json(person, result, names) | traced)
        else:
            figures.show(person, result, names)
            figures.explain(sections)


@click.command()
@click.argument("ahv_number", type=common.AHV)
@common.known_at
@common.as_json
@common.needs_database
def history(ahv_number: str, known_at: datetime | None, as_json: bool) -> None:
    """List a member's events, in the order in which they were recorded."""
    person, names = people.find(ahv_number), employers.names()
    events = [
        {
            "version": entry.row.version,
            "value_date": str(entry.row.value_date),
            "recorded_at": timezone.localtime(entry.row.recorded_at).isoformat(),
            "actor": entry.row.actor,
            "type": entry.row.type,
            "reference": entry.reference,
            "reversed": entry.reversed,
            "details": documents.as_json(entry.event, names),
        }
        for entry in reading.timeline(person, known_at)
    ]
    if as_json:
        output.emit({"ahv_number": person.ahv_number, "events": events})
        return
    grid = output.table(
        "#>", "Value date", "Recorded", "Event", "Reference", "Details", title=person.label
    )
    for each in events:
        grid.add_row(
            str(each["version"]),
            each["value_date"],
            each["recorded_at"][:19].replace("T", " "),
            each["type"] + (" (reversed)" if each["reversed"] else ""),
            each["reference"],
            _details(each["details"]),
        )
    output.show(grid)


def _details(details: dict[str, Any]) -> str:
    amounts = details.get("amounts", {})
    fields = (f"{key} {value}" for key, value in details.items() if key != "amounts")
    lines = (
        f"  {account}: " + ", ".join(f"{kind} {amount}" for kind, amount in kinds.items())
        for account, kinds in amounts.items()
    )
    return "\n".join([", ".join(fields), *lines])


COMMANDS = (show, history)
