"""Commands for invoices, and for the details by which an employer is billed."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import click
from django.utils import timezone

from vorsorge.books.bank import movements
from vorsorge.books.billing import receivables
from vorsorge.books.billing.models import Invoice
from vorsorge.cli import bank, common, output
from vorsorge.exchange.saving import saving
from vorsorge.members import employer_details, people
from vorsorge.members.employers import Directory
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, plain, swiss
from vorsorge.statements import deductions
from vorsorge.statements import invoices as papers

_dated = click.option("--date", "day", type=common.DAY, help="Its date; by default today.")
_employer = click.option("--employer", help="Only this one.")


@click.group()
def invoices() -> None:
    """Invoice contributions and buy-ins."""


@invoices.command()
@click.option("--through", type=common.DAY, help="By default the end of last month.")
@click.option("--employer", help="Only this one, through the day, whatever its rhythm.")
@_dated
@click.option("--out", type=common.PATH, help="A folder for the PDFs and lists.")
@common.dry_run
@common.as_json
@common.needs_database
def issue(
    through: date | None,
    employer: str | None,
    day: date | None,
    out: Path | None,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Invoice what is credited and not yet invoiced. A repeat finds nothing."""
    today = timezone.localdate()
    through = through or today.replace(day=1) - ONE_DAY
    if out and not dry_run:
        _make(out)
    issued = papers.issue(through, day or today, common.actor(), _id(employer), dry_run=dry_run)
    for invoice in issued if out and not dry_run else ():
        _save(invoice, out)
    if as_json:
        output.emit({"dry_run": dry_run, "invoices": [_as_json(each) for each in issued]})
    elif issued:
        _show(issued, "Dry run: nothing was issued" if dry_run else "Issued")
    else:
        click.echo(f"Nothing to invoice through {through}. Has `vorsorge credit` got that far?")


@invoices.command("list")
@_employer
@click.option("--open", "only_open", is_flag=True, help="Only those that are not settled.")
@common.as_json
@common.needs_database
def list_(employer: str | None, only_open: bool, as_json: bool) -> None:
    """List the invoices, with what is open of each."""
    rows = receivables.invoices().order_by("number")
    rows = rows.filter(employer=_id(employer)) if employer else rows
    found = [each for each in rows if each.open or not only_open]
    if as_json:
        output.emit({"invoices": [_as_json(each) for each in found]})
    else:
        _show(found, f"Invoices: {len(found)}")


@invoices.command()
@click.argument("number", type=common.NUMBER)
@click.option("--out", type=common.PATH, help="A folder for its PDF and its list.")
@common.as_json
@common.needs_database
def show(number: int, out: Path | None, as_json: bool) -> None:
    """Show an invoice's lines."""
    invoice = receivables.numbered(number)
    lines = deductions.lines(invoice)
    _save(invoice, out)
    if as_json:
        listed = [
            {
                "ahv_number": person.ahv_number,
                "occasion": line.occasion,
                "first": str(line.first),
                "last": str(line.last),
                "employee_share": plain(line.employee_share),
                "employer_share": plain(line.employer_share),
            }
            for person, line in lines
        ]
        output.emit(_as_json(invoice) | {"lines": listed})
        return
    _show([invoice], f"{deductions.title(invoice)}, reference {invoice.reference}")
    grid = output.table("Member", "For", "From", "To", "Deduction>", "Employer>", "Total>")
    for person, line in lines:
        amounts = map(swiss, (line.employee_share, line.employer_share, line.total))
        grid.add_row(person.label, line.occasion, str(line.first), str(line.last), *amounts)
    if lines:
        output.show(grid)


@invoices.command("buy-in")
@click.argument("member", type=common.AHV)
@click.argument("amount", type=common.CHF)
@_dated
@click.option("--out", type=common.PATH, help="A folder for its PDF.")
@common.as_json
@common.needs_database
def buy_in(member: str, amount: Money, day: date | None, out: Path | None, as_json: bool) -> None:
    """Issue a QR-bill for a buy-in. Its payment books it."""
    on = day or timezone.localdate()
    bill = papers.bill_buy_in(people.find(member).pk, amount, on, common.actor())
    _save(bill, out)
    _present(bill, "Issued", as_json)


@invoices.command()
@click.argument("number", type=common.NUMBER)
@bank.creditor_options
@common.as_json
@common.needs_database
def refund(number: int, as_json: bool, **creditor: str) -> None:
    """Pay back what is open of a credit note, with the next payment file."""
    receivables.refund(number, -receivables.numbered(number).open, creditor, common.actor())
    _present(receivables.numbered(number), "Refunded", as_json)


@click.command("set-employer")
@click.argument("name")
@common.as_json
@common.needs_database
def set_employer(name: str, as_json: bool, **stated: str | None) -> None:
    """Change an employer's UID, address and terms. An empty value clears one."""
    employer = Directory().id_of(" ".join(name.split()))
    try:
        if changes := {key: text for key, text in stated.items() if text is not None}:
            employer_details.change(employer, changes, common.actor())
    except Refusal as refusal:
        raise Refusal(f"--{refusal.field}".replace("_", "-") + f": {refusal}") from None
    texts = employer_details.as_text(employer_details.latest([employer]).get(employer))
    if as_json:
        output.emit(texts)
    else:
        output.pairs(texts.items(), title=name)


set_employer.params[1:1] = [
    click.Option([f"--{name}".replace("_", "-")]) for name in employer_details.FIELDS
]


def open_money(on: date) -> dict[str, Any]:
    """For the work list."""
    arrears = [
        _as_json(each.invoice)
        | {
            "pay_by": each.pay_by and str(each.pay_by),
            "report_on": each.report_on and str(each.report_on),
            "text": each.text(on),
        }
        for each in receivables.arrears(on)
    ]
    return {"arrears": arrears, "unassigned_movements": movements.unassigned().count()}


def show_open_money(on: date) -> None:
    if arrears := receivables.arrears(on):
        grid = output.table("Payer", "", title=f"Arrears: {len(arrears)}")
        for each in arrears:
            grid.add_row(each.invoice.payer, each.text(on))
        output.show(grid)
    if count := movements.unassigned().count():
        click.echo(f"Bank movements to assign: {count}; see `vorsorge bank list`")


def _id(employer: str | None) -> int | None:
    return Directory().id_of(" ".join(employer.split())) if employer else None


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"{folder} cannot be written: {error.strerror}") from None


def _save(invoice: Invoice, folder: Path | None) -> None:
    if folder:
        _make(folder)
        with saving(folder / papers.file_name(invoice)) as file:
            file.write(papers.pdf(invoice))
        if invoice.employer_id:
            deductions.write(invoice, folder / papers.file_name(invoice, "xlsx"))


def _as_json(invoice: Invoice) -> dict[str, Any]:
    return {
        "number": invoice.number,
        "kind": invoice.kind,
        "employer": invoice.employer and invoice.employer.name,
        "ahv_number": invoice.person and invoice.person.ahv_number,
        **{name: str(getattr(invoice, name)) for name in ("through", "issued_on", "due_on")},
        "amount": plain(invoice.amount),
        "open": plain(invoice.open),
        "reference": invoice.reference,
    }


def _present(invoice: Invoice, title: str, as_json: bool) -> None:
    if as_json:
        output.emit(_as_json(invoice))
    else:
        _show([invoice], title)


def _show(found: Sequence[Invoice], title: str) -> None:
    grid = output.table("No.>", "Payer", "Through", "Due", "Amount>", "Open>", "", title=title)
    for each in found:
        days, state = (
            map(str, (each.through, each.due_on)),
            receivables.state(each, timezone.localdate()),
        )
        grid.add_row(
            str(each.number), each.payer, *days, swiss(each.amount), swiss(each.open), state
        )
    output.show(grid)


COMMANDS = (invoices, set_employer)
