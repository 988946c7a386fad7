"""Commands that look at the whole fund: `compare`, `work-list` and `share-surplus`."""

from datetime import date

import click
from django.utils import timezone

from vorsorge.accounts import oversight, surplus
from vorsorge.books.payments import work
from vorsorge.books.payroll import reviewing
from vorsorge.cli import billing, common, output
from vorsorge.exchange import documents
from vorsorge.exchange.documents import Names
from vorsorge.exchange.tables import AMOUNT, TEXT
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.rules.money import Money, plain, swiss


@click.command()
@common.on
@common.as_json
@common.needs_database
def compare(on: date | None, as_json: bool) -> None:
    """Compare every member's benefits with the BVG minimum, and test each employer's parity."""
    on, names = on or timezone.localdate(), Names(employers.names())
    result = oversight.Comparison(on)
    parity = sorted(result.parity.values(), key=lambda each: names.employers[each.employer])
    if as_json:
        below = [
            {"ahv_number": who.ahv_number, **documents.as_json(each, names)}
            for who, each in result.below
        ]
        tables = {"totals": list(result.totals.values()), "parity": parity}
        output.emit(
            {
                "on": str(on),
                "members": result.members,
                "below": below,
                **documents.as_json(tables, names),
            }
        )
        return

    grid = output.table(
        "Benefit", "Plan alone>", "BVG minimum>", "Members below>", "Shortfall>",
        title=f"Comparison on {on}, members: {result.members}",
    )  # fmt: skip
    for name, total in result.totals.items():
        gaps = [each.bvg - each.plan for _, each in result.below if each.benefit == name]
        grid.add_row(
            _label(name), swiss(total.plan), swiss(total.bvg), str(len(gaps)), swiss(sum(gaps))
        )
    output.show(grid)
    if result.below:
        title = "Below the minimum under the plan alone; the ledger pays the minimum"
        grid = output.table("Member", "Benefit", "Plan alone>", "BVG minimum>", title=title)
        for person, each in result.below:
            grid.add_row(person.label, _label(each.benefit), swiss(each.plan), swiss(each.bvg))
        output.show(grid)
    grid = output.table(
        "Employer",
        "Employees pay>",
        "Employer pays>",
        "Parity",
        title="Parity (Art. 66 BVG), a year",
    )
    for one in parity:
        verdict = f"short by {swiss(one.shortfall)}" if one.shortfall else "holds"
        grid.add_row(
            names.employers[one.employer],
            swiss(one.employees_pay),
            swiss(one.employer_pays),
            verdict,
        )
    output.show(grid)


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


@click.command("work-list")
@common.on
@common.as_json
@common.needs_database
def work_list(on: date | None, as_json: bool) -> None:
    """List flagged facts, held payments, what is due or overpaid, missed deadlines and arrears."""
    day = on or timezone.localdate()
    tasks = list(oversight.work_list(day))
    of_payments = work.by_person(timezone.localdate())
    payees = Person.objects.in_bulk(of_payments)
    tasks += [(payees[key], task) for key, found in of_payments.items() for task in found]
    tasks.sort(key=lambda each: each[0].ahv_number)
    declarations = reviewing.waiting().count()
    if as_json:
        listed = [
            {"ahv_number": who.ahv_number, "topic": task.topic, "text": task.text}
            for who, task in tasks
        ]
        output.emit({"tasks": listed, "open_declarations": declarations, **billing.open_money(day)})
        return
    grid = output.table("Member", "Topic", "", title=f"Work list, entries: {len(tasks)}")
    for person, task in tasks:
        grid.add_row(person.label, task.topic, task.text)
    output.show(grid)
    if declarations:
        click.echo(f"Open declarations: {declarations}; see `vorsorge payroll list`")
    billing.show_open_money(day)


@click.command("share-surplus")
@click.argument("amount", type=common.Cell("amount", AMOUNT))
@click.option(
    "--on", type=common.DAY, required=True, help="The value date, and that of the balances."
)
@click.option("--plan", help="Only among this plan's members.")
@click.option("--reference", type=common.Cell("text", TEXT), help="By default surplus-DATE.")
@common.dry_run
@common.as_json
@common.needs_database
def share_surplus(
    amount: Money, on: date, plan: str | None, reference: str | None, dry_run: bool, as_json: bool
) -> None:
    """Credit a surplus to the insured members, in proportion to their balances."""
    name = reference or f"surplus-{on}"
    shares = surplus.share(amount, on, name, common.actor(), plan=plan, dry_run=dry_run)
    if as_json:
        listed = [
            {
                "ahv_number": person.ahv_number,
                "reference": each.reference,
                "amount": plain(each.amount or 0),
            }
            for person, each in shares
        ]
        output.emit({"dry_run": dry_run, "amount": plain(amount), "shares": listed})
        return
    for person, each in shares:
        click.echo(f"{swiss(each.amount or 0):>16}  {person.label} ({each.reference})")
    click.echo(
        f"{swiss(amount):>16}  Total" + ("; a dry run, so nothing was booked" if dry_run else "")
    )


COMMANDS = (compare, work_list, share_surplus)
