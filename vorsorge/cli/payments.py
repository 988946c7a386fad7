"""The commands `pay` and `payments`."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import click
from django.utils import timezone

from vorsorge.accounts.store import bulk
from vorsorge.books import profile, setup
from vorsorge.books.payments import capital, days, filing, lists, outcomes, withholding
from vorsorge.books.payments.lists import OpenItem, Payee, PaymentMade
from vorsorge.books.payments.models import Category, Payment, PaymentFile
from vorsorge.cli import common, output
from vorsorge.exchange import documents
from vorsorge.exchange.saving import saving
from vorsorge.members import people
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import percent, plain_each, swiss
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import complete
from vorsorge.tasks.kinds import payments as paying

_PROFILE = """Record its name and address with `vorsorge fund-profile FILE`, from a file like this:
    name = "Pensionskasse Beispiel"
    address = { street = "Musterweg 1", postal_code = "3000", town = "Bern" }"""
_BOOKS = """Open its books with `vorsorge import books FILE`, from a file like this:
    starts_on = {month}  # for good: all from this day on is billed and paid here
    bank.iban = "CH93 0076 2011 6238 5295 7\""""
_PAYEES = """Record the payees' details with `vorsorge import payees FILE`, from these columns:
    ahv_number,street,house_number,postcode,town,iban"""

_out = click.option(
    "--out",
    type=common.FILE,
    required=True,
    help="Where to write the pain.001 file.",
)


@click.command()
@click.argument("month", metavar="YYYY-MM")
@_out
@common.on_the_fund
def pay(month: str, out: Path, as_json: bool) -> None:
    """Run a month's pensions, and write its pain.001 file with all else that is ready.

    A month that was run already writes the same file again.
    """
    first, run = days.read_month(month), None
    _check_set_up(first)
    repeated = filing.of_month(first) is not None
    _check_folder(out)
    if paying.is_outstanding(first):
        with output.progress() as watch:
            run = complete(paying.plan(first, common.actor()), watch)
    if file := filing.of_month(first):
        totals = documents.as_json(runs.result_of(run).report) if run else None
        _write(file, out, as_json, repeated=repeated, run=totals)
    if run:
        output.refuse_failures(run, "repeat the command once that is resolved")
    if file is None:
        _remark_on_holds()
        raise Refusal(f"nothing can be paid for {first:%Y-%m}, so no file was written")


@click.group(invoke_without_command=True)
@common.as_json
@click.pass_context
def payments(context: click.Context, as_json: bool) -> None:
    """What is ready to be paid, held or overpaid; and the files, creditors and tax rates."""
    if context.invoked_subcommand is None:
        common.needs_database(_open)(as_json)


def _open(as_json: bool) -> None:
    capital.catch_up()
    items = lists.open_items(timezone.localdate())
    if as_json:
        output.emit({"open": documents.as_json(items)})
        return
    grid = output.table("No.>", "Payee", "For", "Before tax>", "State", title="Open payables")
    for each in items:
        state = f"held: {each.hold}" if each.hold else each.state
        if each.returned_payment_id:
            state += f" of payment {each.returned_payment_id}"
        grid.add_row(str(each.id), _named(each.payee), each.purpose, swiss(each.gross), state)
    output.show(grid)


@payments.command()
@_out
@common.on_the_fund
def send(out: Path, as_json: bool) -> None:
    """Write a file between two pension runs: capital, refunds, and pensions no longer held."""
    _check_folder(out)
    _write(paying.send(common.actor()), out, as_json)


@payments.command()
@common.on_the_fund
def files(as_json: bool) -> None:
    """List the payment files."""
    found = lists.files(list(PaymentFile.objects.order_by("pk")))
    if as_json:
        output.emit({"files": documents.as_json(found)})
        return
    grid = output.table("No.>", "Message", "Month", "Payments>", "Total>", "Unconfirmed>", "")
    for each in found:
        grid.add_row(
            str(each.id),
            each.message_id,
            f"{each.month:%Y-%m}" if each.month else "",
            str(each.payments),
            swiss(each.amount),
            str(each.unconfirmed),
            "cancelled" * each.cancelled,
        )
    output.show(grid)


@payments.command("file")
@click.argument("number", type=common.NUMBER)
@click.option("--out", type=common.FILE, help="Write it again.")
@common.on_the_fund
def one_file(number: int, out: Path | None, as_json: bool) -> None:
    """Show a file's payments, or write it again."""
    if out:
        _write(_file(number), out, as_json, repeated=True)
    else:
        _list(list(_file(number).payments.order_by("pk")), f"File {number}", as_json)


@payments.command()
@click.argument("ahv", type=common.AHV)
@common.on_the_fund
def to(ahv: str, as_json: bool) -> None:
    """Show a person's payments. The JSON has the lines of each."""
    person = people.find(ahv)
    _list(list(Payment.objects.filter(person=person.pk).order_by("pk")), person.label, as_json)


@payments.command()
@click.argument("first", type=common.DAY)
@click.argument("last", type=common.DAY)
@common.on_the_fund
def withheld(first: date, last: date, as_json: bool) -> None:
    """List the tax withheld from the payments of these days, less what came back in them."""
    setup.require()
    chunks = bulk.chunked(withholding.withheld(first, last))
    found = [each for chunk in chunks for each in lists.withheld(chunk, first)]
    _show(found, f"Withheld from {first} to {last}", as_json)


@payments.command()
@click.argument("number", type=common.NUMBER)
@click.option("--payment", type=common.NUMBER, help="Only this one of its payments.")
@common.assume_yes
@common.on_the_fund
def cancel(number: int, payment: int | None, yes: bool, as_json: bool) -> None:
    """Cancel a file that the bank has rejected. Its payables are open again."""
    outcomes.cancellable(_file(number).pk, payment)
    common.confirm("Is it certain that the bank will not carry this out?", skip=yes)
    cancelled = [each.pk for each in outcomes.cancel(number, payment)]
    rows = Payment.objects.filter(file=number, pk__range=(min(cancelled), max(cancelled)))
    _list(list(rows.order_by("pk")), "Cancelled", as_json)


def _file(number: int) -> PaymentFile:
    if file := PaymentFile.objects.filter(pk=number).first():
        return file
    raise Refusal(f"there is no payment file {number}; `vorsorge payments files` lists them")


def _check_set_up(month: date) -> None:
    """All that a first run lacks, at once."""
    steps = [_PROFILE] if profile.current() is None else []
    if setup.current() is None:
        steps.append(_BOOKS.format(month=month))
    if steps:
        raise Refusal("\n\n".join(["the fund is not set up to pay", *steps, _PAYEES]))


def _check_folder(out: Path) -> None:
    if not out.parent.is_dir():
        raise Refusal(f"{out} cannot be written: the folder {out.parent} does not exist")


def _write(file: PaymentFile, out: Path, as_json: bool, **more: Any) -> None:
    content = filing.content(file)
    try:
        with saving(out) as target:
            target.write(content)
    except Refusal as refusal:
        again = f"`vorsorge payments file {file.pk} --out FILE` writes it"
        raise Refusal(f"{refusal}; the file is stored, and {again}") from None
    waiting = _remark_on_holds()
    if more.get("repeated"):
        output.remark("This file was made before. Do not send it to the bank twice.")
    if as_json:
        output.emit(
            {**documents.as_json(lists.files([file])[0]), "out": str(out), **more, "open": waiting}
        )
        return
    rows = [("Message", file.message_id), ("Payments", str(file.count)), ("CHF", swiss(file.total))]
    output.pairs(rows, title=f"File {file.pk}, in {out}")


def _remark_on_holds() -> list[Any]:
    items: list[OpenItem] = lists.open_items(timezone.localdate())
    if held := [each for each in items if each.state == "held"]:
        total = swiss(sum(each.gross for each in held))
        output.remark(f"Held: {len(held)}, for {total}. `vorsorge payments` lists them.")
        for cause, count in Counter(each.hold for each in held).most_common(3):
            output.remark(f"  {count}: {cause}")
        if any(each.category == Category.PENSION and not each.iban for each in held):
            output.remark(_PAYEES)
    if ready := sum(each.state == "ready" for each in items):
        output.remark(f"Ready, and not in this file: {ready}. Use `vorsorge payments send`.")
    return list(documents.as_json(items))


def _list(rows: Sequence[Payment], title: str, as_json: bool) -> None:
    _show([e for chunk in bulk.chunked(rows) for e in lists.payments(chunk)], title, as_json)


def _show(found: Sequence[PaymentMade], title: str, as_json: bool) -> None:
    sums = {name: sum(getattr(e, name) for e in found) for name in ("gross", "tax", "amount")}
    if as_json:
        output.emit({"payments": documents.as_json(found), **plain_each(sums)})
        return
    columns = "No.>", "Day", "Payee", "For", "Rate>", "Before tax>", "Tax>", "Paid>", "Status"
    grid = output.table(*columns, title=title)
    for each in found:
        about = str(each.id), str(each.taxed_on), _named(each.payee), each.purpose
        amounts = map(swiss, (each.gross, each.tax, each.amount))
        grid.add_row(*about, f"{percent(each.tax_pct)}%", *amounts, each.status.value)
    grid.add_row("", "", "Total", "", "", *map(swiss, sums.values()))
    output.show(grid)


def _named(payee: Payee | None) -> str:
    return " ".join(filter(None, (payee.ahv_number, payee.name))) if payee else ""


COMMANDS = (pay,)
