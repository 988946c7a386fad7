"""The `payroll` and `transfers` commands."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from vorsorge.books.payroll import reviewing
from vorsorge.books.payroll.models import Declaration, Proposal
from vorsorge.books.payroll.receiving import Received
from vorsorge.cli import common, output
from vorsorge.exchange import documents
from vorsorge.exchange.payroll import amendments, intake, sheet, showing
from vorsorge.exchange.saving import saving
from vorsorge.members import employers, people
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES

_declaration = click.argument("declaration", type=common.NUMBER)
_proposal = click.option("--proposal", type=common.NUMBER, help="This one alone.")


@click.group()
def payroll() -> None:
    """Employers' salary declarations, and the review of what they and exit data propose."""


@payroll.command("import")
@click.argument("file", type=common.PATH)
@click.option("--employer", help="Its name. An ELM declaration needs none.")
@click.option("--valid-from", type=common.DAY, help="For a spreadsheet's rows without a date.")
@click.option("--all-staff", is_flag=True, help="The spreadsheet lists everyone on that day.")
@common.as_json
@common.needs_database
def import_salaries(
    file: Path, employer: str | None, valid_from: date | None, all_staff: bool, as_json: bool
) -> None:
    """Read an ELM declaration or a spreadsheet into proposals. It books nothing."""
    named = common.employer(employer) if employer else None
    _received(
        intake.salaries(file, common.actor(), named, valid_from, all_staff=all_staff), as_json
    )


@payroll.command("list")
@click.option("--all", "everything", is_flag=True, help="Also those with nothing open.")
@common.as_json
@common.needs_database
def list_(everything: bool, as_json: bool) -> None:
    """The declarations that wait for a review."""
    rows = Declaration.objects.order_by("pk") if everything else reviewing.waiting()
    found = showing.summaries(list(rows), for_staff=True)
    if as_json:
        output.emit({"declarations": documents.as_json(found)})
        return
    grid = output.table("No.>", "Sender", "Format", "Received", "Open>", "Accepted>", "Declined>")
    for each in found:
        counts = (str(each.states[state]) for state in ("open", "accepted", "declined"))
        grid.add_row(str(each.id), each.sender, each.format, str(each.received_at.date()), *counts)
    output.show(grid)


@payroll.command()
@_declaration
@common.as_json
@common.needs_database
def show(declaration: int, as_json: bool) -> None:
    """A declaration's proposals, held against the ledger as it is now."""
    reviewing.refresh(found := _found(declaration))
    _show(found, as_json)


@payroll.command()
@_declaration
@click.option("--proposal", type=common.NUMBER, help="This one alone, whatever its flags.")
@common.as_json
@common.needs_database
def accept(declaration: int, proposal: int | None, as_json: bool) -> None:
    """Book every proposal that has no flag."""
    if proposal:
        _show_one(reviewing.accept(_one(declaration, proposal), common.actor()), as_json)
        return
    result = reviewing.accept_plausible(found := _found(declaration), common.actor())
    left = found.proposals.filter(state=Proposal.State.OPEN).count()
    if as_json:
        output.emit({**documents.as_json(result), "open": left})
        return
    counts = {**documents.as_json(result), "still open": left}
    output.pairs((name.capitalize(), str(count)) for name, count in counts.items())


@payroll.command()
@_declaration
@_proposal
@click.option("--reason", required=True, help="The employer reads it.")
@common.as_json
@common.needs_database
def decline(declaration: int, proposal: int | None, reason: str, as_json: bool) -> None:
    """Decline all that is still open."""
    if proposal:
        _show_one(reviewing.decline(_one(declaration, proposal), reason, common.actor()), as_json)
        return
    count = reviewing.decline_rest(_found(declaration), reason, common.actor())
    if as_json:
        output.emit({"declined": count})
    else:
        click.echo(f"Declined: {count}")


@payroll.command()
@_declaration
@click.option("--proposal", type=common.NUMBER, required=True)
@click.option("--notice", type=int, default=1, help="Which of the person's notices is meant.")
@common.as_json
@common.needs_database
def amend(declaration: int, proposal: int, notice: int, as_json: bool, **stated: Any) -> None:
    """Correct what was reported, and propose anew."""
    changes = amendments.resolved({name: v for name, v in stated.items() if v is not None})
    _show_one(
        reviewing.amend(_one(declaration, proposal), changes, common.actor(), notice), as_json
    )


amend.params += [
    click.Option([f"--{name.replace('_', '-')}"], type=common.Cell("value", parser))
    for name, parser in amendments.PARSERS.items()
]


@payroll.command()
@click.argument("employer")
@click.argument("code", required=False)
@click.argument("plans", nargs=-1)
@common.as_json
@common.needs_database
def code(employer: str, code: str | None, plans: tuple[str, ...], as_json: bool) -> None:
    """Say which plans an employer means by a code, forget one, or list them all."""
    found = common.employer(employer)
    if code is not None:
        reviewing.set_code(found.pk, code.strip(), plans)
    codes = dict(found.plan_codes.order_by("code").values_list("code", "plans"))
    if as_json:
        output.emit({"codes": codes})
    else:
        output.pairs((name or "(no code)", ", ".join(meant)) for name, meant in codes.items())


@payroll.command()
@click.option("--out", type=common.PATH, required=True)
@click.option("--language", type=click.Choice(LANGUAGES), default="en")
def template(out: Path, language: str) -> None:
    """Write the empty workbook for employers to fill in."""
    with saving(out) as file:
        file.write(sheet.template(language))


@click.group()
def transfers() -> None:
    """BVG Exchange exit data from and to other funds. It is not validated against a schema."""


@transfers.command("import")
@click.argument("file", type=common.PATH)
@common.as_json
@common.needs_database
def import_exit_data(file: Path, as_json: bool) -> None:
    """Read a former fund's file into proposals, which `payroll` reviews. It books nothing."""
    _received(intake.exit_data(file, common.actor()), as_json)


@transfers.command()
@click.argument("ahv_number", type=common.AHV)
@click.option("--receiver", default="", help="By default, whoever the payment goes to.")
@click.option("--iban", default="", help="By default, the payment's.")
@click.option("--uid", default="", help="The next institution's.")
@click.option(
    "--event", type=common.NUMBER, help="The number of the payment; by default the latest."
)
@click.option("--out", type=common.PATH, required=True)
@common.as_json
@common.needs_database
def export(ahv_number: str, out: Path, as_json: bool, **options: Any) -> None:
    """Write the exit data for a member's payout or divorce transfer."""
    written = intake.write_exit_data(people.find(ahv_number), **options)
    with saving(out) as file:
        file.write(written.content)
    for omission in written.omissions:
        output.remark(f"Warning: {omission}")
    if as_json:
        output.emit({"file": str(out), "omissions": written.omissions})


def _found(number: int) -> Declaration:
    if (found := Declaration.objects.filter(pk=number).first()) is None:
        raise Refusal(f"there is no declaration {number}")
    return found


def _one(declaration: int, number: int) -> Proposal:
    if (found := _found(declaration).proposals.filter(pk=number).first()) is None:
        raise Refusal(f"declaration {declaration} has no proposal {number}")
    return found


def _received(received: Received, as_json: bool) -> None:
    if received.repeated:
        output.remark("This file has come before; nothing new was stored.")
    _show(received.declaration, as_json, repeated=received.repeated)


def _show(declaration: Declaration, as_json: bool, **more: object) -> None:
    (summary,), names = (
        showing.summaries([declaration], for_staff=True),
        documents.Names(employers.names()),
    )
    found = [showing.review(each, names) for each in declaration.proposals.order_by("pk")]
    if as_json:
        output.emit({**documents.as_json(summary), **more, "proposals": documents.as_json(found)})
        return
    for remark in summary.remarks:
        output.remark(f"Warning: {remark}")
    title = f"Declaration {summary.id}: {summary.sender}, {summary.format}"
    if summary.nature != Declaration.Nature.REAL:
        title += f"; a {summary.nature}, which books nothing"
    _table(found, title)


def _show_one(proposal: Proposal, as_json: bool) -> None:
    found = showing.review(proposal, documents.Names(employers.names()))
    if as_json:
        output.emit(documents.as_json(found))
    else:
        _table([found], None)


def _table(found: list[showing.ProposalReview], title: str | None) -> None:
    grid = output.table("No.>", "Person", "State", "Proposed", title=title)
    for each in found:
        lines = [
            f"{one.date} {one.type} "
            + " ".join(f"{k}={v}" for k, v in one.details.items() if k != "employer")
            for one in each.transactions
        ]
        lines += [f"address: {', '.join(each.new_address)}"] * bool(each.new_address)
        lines += [f"! {cause}" for cause in (*each.obstacles, *each.flags)]
        state = each.verdict if each.state in ("open", "void") else each.state
        person = f"{each.last_name}, {each.first_name}\n{each.ahv_number or 'no AHV number'}"
        grid.add_row(str(each.id), person, state, "\n".join(lines))
    output.show(grid)


COMMANDS = (payroll, transfers)
