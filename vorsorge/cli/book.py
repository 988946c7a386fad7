"""The `book` commands, one for each type of transaction, and `rename`."""

from typing import Any, Final

import click

from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.accounts.domain.position import Relation
from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.accounts.domain.transactions import (
    Destination,
    Ground,
    PensionType,
    TransactionType,
)
from vorsorge.cli import common, figures, output
from vorsorge.exchange import rows
from vorsorge.exchange.columns import PARSERS, spelled_out
from vorsorge.exchange.tables import TEXT
from vorsorge.members import people
from vorsorge.office import previews
from vorsorge.office.stating import Invalid
from vorsorge.rules.errors import Refusal

_HELP: Final = {
    "date": "The value date.",
    "reference": "Unique in the fund: a repeat is skipped, and a reversal names it.",
    "employer": "Says which employment is meant, if there are several.",
    "plan": "The plan's code.",
    "bvg_amount": "The BVG share of the amount.",
    "destination": f"One of {', '.join(Destination)}. By default fund, or cash with a ground.",
    "ground": f"For a cash payment, one of {', '.join(Ground)}.",
    "eu_insured": "Yes if under mandatory insurance in the EU or EFTA, which blocks the BVG part.",
    "consent": "The spouse's, in writing. No is refused; without it the payment is held.",
    "cooperative": "Yes for shares in a housing cooperative, which have no minimum.",
    "own_property": "Yes if paid from property that a divorce would not share.",
    "saving": "No to continue only the risk cover.",
    "civil_status": f"One of {', '.join(CivilStatus)}.",
    "relation": f"One of {', '.join(Relation)}.",
    "pension_type": f"One of {', '.join(PensionType)}.",
    "pillar_3a": "The whole pillar 3a balance.",
    "arrival_date": "The first entry into a Swiss fund, of someone who came from abroad.",
    "withdrawn": "What is still in the home, after repayments.",
    "withdrawal_date": "Of the latest home withdrawal.",
    "event": "The number that `work-list` and `history` show.",
}


@click.group()
def book() -> None:
    """Book one transaction, as a row of the transactions file would."""


def _flag(field: str) -> str:
    return f"--{rows.column_of(field)}".replace("_", "-")


def _command(kind: TransactionType) -> click.Command:
    @click.argument("ahv_number", type=common.AHV)
    @common.dry_run
    @common.create_employers
    @common.as_json
    @common.needs_database
    def run(
        ahv_number: str, dry_run: bool, create_employers: bool, as_json: bool, **values: Any
    ) -> None:
        stated = {name: value for name, value in values.items() if value is not None}
        _book(ahv_number, {"type": kind.name, **stated}, dry_run, create_employers, as_json)

    command = click.command(kind.name.replace("_", "-"), help=f"{kind.summary}.")(run)
    # A relative who is known already needs no name.
    required = ("date", *(rows.column_of(name) for name in kind.required))
    command.params[1:1] = [
        click.Option(
            [_flag(name)],
            type=common.Cell(name.rpartition("_")[2], PARSERS[name]),
            required=name in required,
            help=_HELP.get(name),
        )
        for name in spelled_out(("date", *kind.required, *kind.optional, "reference"))
    ]
    return command


def _book(
    ahv_number: str, values: dict[str, Any], dry_run: bool, create_employers: bool, as_json: bool
) -> None:
    person = people.find(ahv_number)
    try:
        result = previews.book(
            person, values, common.actor(), dry_run=dry_run, create_employers=create_employers
        )
    except Invalid as invalid:
        lines = (
            f"{_flag(each.field)}: {each}" if each.field else str(each) for each in invalid.refusals
        )
        raise Refusal("\n".join(lines)) from None

    for warning in result.warnings:
        output.remark(f"Warning: {warning}")
    if as_json:
        state = {"dry_run": dry_run, "repeated": result.repeated, "warnings": result.warnings}
        views = {"before": result.before, "after": result.after}
        output.emit(
            state
            | {key: figures.as_json(person, view, result.names) for key, view in views.items()}
        )
    else:
        verdict = "Already booked" if result.repeated else "Dry run" if dry_run else "Booked"
        title = f"{verdict}: {result.transaction.type} for {person.label}"
        figures.compare(result.before, result.after, result.names, title)


for _kind in TYPES.values():
    book.add_command(_command(_kind))


@click.command()
@click.argument("member", type=common.AHV)
@click.option("--last-name", type=common.Cell("text", TEXT))
@click.option("--first-name", type=common.Cell("text", TEXT))
@click.option("--ahv-number", type=common.AHV)
@common.as_json
@common.needs_database
def rename(member: str, as_json: bool, **changes: str | None) -> None:
    """Change a person's name or AHV number. What stood before is kept."""
    stated = {name: value for name, value in changes.items() if value}
    if not stated:
        raise click.UsageError("give --last-name, --first-name or --ahv-number")
    person = people.rename(people.find(member).pk, common.actor(), **stated)
    if as_json:
        output.emit({name: getattr(person, name) for name in changes})
    else:
        click.echo(person.label)


COMMANDS = (book, rename)
