"""Commands for the bank's statements, and for the money that they leave unassigned."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from vorsorge.books.bank import assigning, movements, orders
from vorsorge.books.bank.models import Assignment, Movement
from vorsorge.books.bank.orders import Order
from vorsorge.books.payments import creditors
from vorsorge.cli import common, output
from vorsorge.members import people
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, plain, swiss

F = TypeVar("F", bound=Callable[..., Any])

_amount = click.option("--amount", type=common.CHF, help="By default all that is left.")


def creditor_options(command: F) -> F:
    for name in reversed(creditors.FIELDS):
        required = name in ("name", "postcode", "town", "iban")
        command = click.option(f"--{name}".replace("_", "-"), required=required)(command)
    return command


def import_file(file: Path, *, dry_run: bool, as_json: bool) -> None:
    from vorsorge.exchange import camt  # with lxml, which slows a command's start

    try:
        found = camt.import_file(file, common.actor(), dry_run=dry_run)
    except Refusal as refusal:
        raise Refusal(f"{file.name} is refused; nothing was booked\n{refusal}") from None
    for warning in found.warnings:
        output.remark(f"Warning: {warning}")
    if as_json:
        sums = {"credits": plain(found.credits), "debits": plain(found.debits)}
        output.emit({"dry_run": dry_run, **vars(found), **sums})
        return
    rows = [
        ("To book" if dry_run else "Booked", str(found.booked)),
        ("Already booked", str(found.repeated)),
        ("To assign", str(found.unassigned)),
        ("Money in", swiss(found.credits)),
        ("Money out", swiss(found.debits)),
    ]
    output.pairs(rows, title="Dry run: nothing was stored" if dry_run else "Imported")


@click.group()
def bank() -> None:
    """See and assign what `import bank` has booked."""


@bank.command("list")
@click.option("--all", "every", is_flag=True, help="Also those that are assigned.")
@common.as_json
@common.needs_database
def list_(every: bool, as_json: bool) -> None:
    """List the movements that need assigning, and the gaps between statements."""
    rows = movements.every() if every else movements.unassigned()
    found, gaps = list(rows.order_by("line__booked_on", "pk")), list(movements.gaps())
    if as_json:
        output.emit({"movements": [_as_json(each) for each in found], "gaps": gaps})
        return
    columns = "No.>", "Day", "Amount>", "Unassigned>", "Party", ""
    grid = output.table(*columns, title=f"Movements: {len(found)}")
    for each in found:
        words, amounts = movements.words(each), (swiss(each.amount), swiss(each.rest))
        grid.add_row(str(each.pk), str(each.line.booked_on), *amounts, words.party, words.obstacle)
    output.show(grid)
    for gap in gaps:
        output.remark(f"Warning: {gap}")


@bank.command()
@click.argument("movement", type=common.NUMBER)
@common.as_json
@common.needs_database
def show(movement: int, as_json: bool) -> None:
    """Show a movement with its assignments."""
    _present(movement, as_json)


@bank.command()
@click.argument("movement", type=common.NUMBER)
@_amount
@click.option("--invoice", type=common.NUMBER)
@click.option("--member", type=common.AHV, help="Without --deposit, for one that is booked.")
@click.option("--deposit", type=click.Choice(assigning.DEPOSITS), help="Book this for the member.")
@click.option("--bvg-amount", type=common.CHF, help="The BVG share of the deposit.")
@click.option("--account", type=click.Choice([each.value for each in assigning.ACCOUNTS]))
@click.option("--payment", help="The id of one of the fund's payments, batches or files.")
@common.as_json
@common.needs_database
def assign(movement: int, member: str | None, as_json: bool, **order: Any) -> None:
    """Assign a movement, or some of it."""
    person = people.find(member).pk if member else None
    orders.carry_out(movement, Order(person=person, **order), common.actor())
    _present(movement, as_json)


@bank.command()
@click.argument("movement", type=common.NUMBER)
@_amount
@creditor_options
@common.as_json
@common.needs_database
def refund(movement: int, amount: Money | None, as_json: bool, **creditor: str) -> None:
    """Pay a credit back, with the next payment file."""
    orders.carry_out(movement, Order(amount, refund_to=creditor), common.actor())
    _present(movement, as_json)


@bank.command()
@click.argument("assignment", type=common.NUMBER)
@common.as_json
@common.needs_database
def undo(assignment: int, as_json: bool) -> None:
    """Undo an assignment, with any deposit that it has booked."""
    _present(orders.undo(assignment, common.actor()).movement_id, as_json)


def _as_json(movement: Movement) -> dict[str, Any]:
    words = movements.words(movement)
    return {
        "id": movement.pk,
        "booked_on": str(movement.line.booked_on),
        "value_on": str(movement.line.value_on),
        "amount": plain(movement.amount),
        "unassigned": plain(movement.rest),
        "reference": movement.reference,
        **{name: getattr(words, name) for name in ("party", "iban", "text", "obstacle")},
    }


def _assigned(done: Assignment) -> dict[str, Any]:
    return {
        "id": done.pk,
        "target": done.target,
        "amount": plain(done.amount),
        "invoice": done.invoice_id,
        "ahv_number": done.person and done.person.ahv_number,
        "deposit": done.deposit or None,
        "account": done.account or None,
    }


def _present(movement_id: int, as_json: bool) -> None:
    facts = _as_json(movements.numbered(movement_id))
    assigned = [_assigned(each) for each in movements.standing().filter(movement=movement_id)]
    if as_json:
        output.emit(facts | {"assignments": assigned})
        return
    output.pairs((name, str(value)) for name, value in facts.items() if value)
    grid = output.table("No.>", "To", "Amount>", "Invoice>", "Member", "Deposit", "Account")
    for each in assigned:
        grid.add_row(*(str(value or "") for value in each.values()))
    if assigned:
        output.show(grid)


COMMANDS = (bank,)
