"""The `payments` commands that record a decision on creditors, tax, claims and releases."""

from datetime import date
from typing import Any

import click
from django.utils import timezone

from vorsorge.books.payments import arrangements, claims, decisions, withholding
from vorsorge.books.payments.models import Category
from vorsorge.cli import common, output
from vorsorge.cli.payments import payments
from vorsorge.exchange.tables import AMOUNT, PERCENT, TEXT
from vorsorge.members import people
from vorsorge.rules.money import Money, Rate, plain, swiss

_AMOUNT, _TEXT = common.Cell("chf", AMOUNT), common.Cell("text", TEXT)


class _Percent(common.Cell):
    """The option names its unit, so 0.5 cannot mean a half as it may in a spreadsheet."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(f"{str(value).removesuffix('%')}%", param, ctx)


_PERCENT = _Percent("percent", PERCENT)


@payments.command()
@click.argument("number", type=common.NUMBER)
@click.option("--name", type=_TEXT, required=True)
@click.option("--street", type=_TEXT)
@click.option("--house-number", type=_TEXT)
@click.option("--postcode", type=_TEXT, required=True)
@click.option("--town", type=_TEXT, required=True)
@click.option("--country", type=_TEXT, help="Its two letters; by default CH.")
@click.option("--iban", required=True)
@click.option("--bic", help="For an account abroad.")
@click.option("--reference", help="The QR reference for a QR-IBAN, else an RF reference if any.")
@click.option("--message", type=_TEXT, help="By default the purpose and the member's name.")
@click.option("--amount", type=_AMOUNT, help="Only this part, of two vested-benefit accounts.")
@common.on_the_fund
def creditor(number: int, amount: Money | None, as_json: bool, **stated: Any) -> None:
    """State to whom open capital or a refund goes. `vorsorge payments` has the numbers."""
    line = decisions.instruct(number, stated, common.actor(), amount)
    text = f"Payable {line.pk}, of {swiss(line.amount)}, goes to {stated['name']}."
    _done(as_json, text, id=line.pk, amount=plain(line.amount))


@payments.command()
@click.argument("ahv", type=common.AHV)
@click.option("--pension", type=_PERCENT, help="The rate on pensions; 0 ends it.")
@click.option("--capital", type=_PERCENT, help="The rate on capital; 0 ends it.")
@click.option("--from", "since", type=common.DAY, help="The first pay day; by default today.")
@common.on_the_fund
def tax(
    ahv: str, pension: Rate | None, capital: Rate | None, since: date | None, as_json: bool
) -> None:
    """Record a payee's rates of withholding tax."""
    person, day = people.find(ahv), since or timezone.localdate()
    withholding.record(person.pk, day, pension, capital, common.actor())
    _done(as_json, f"Recorded from {day}.", changed=True)


@payments.command()
@click.argument("ahv", type=common.AHV)
@click.argument("how", type=click.Choice(["repaid", "waived"]))
@click.option("--amount", type=_AMOUNT, help="By default all of it.")
@click.option("--capital", is_flag=True, help="The claim for a reversed payout, not for pensions.")
@common.on_the_fund
def settle(ahv: str, how: str, amount: Money | None, capital: bool, as_json: bool) -> None:
    """Record that an overpayment has come back, or is waived."""
    person, category = people.find(ahv), Category.CAPITAL if capital else Category.PENSION
    line = claims.settle(person.pk, category, amount, common.actor(), waive=how == "waived")
    _done(as_json, f"{swiss(line.amount)} is {how}.", amount=plain(line.amount))


@payments.command()
@click.argument("ahv", type=common.AHV)
@click.option("--offset", type=_AMOUNT, help="The most that a claim takes from a month's pension.")
@click.option("--share-from", type=common.DAY, help="When a shared pension goes to the person.")
@common.on_the_fund
def arrange(ahv: str, offset: Money | None, share_from: date | None, as_json: bool) -> None:
    """Record how a claim is offset, or from when a former spouse is paid directly."""
    found = arrangements.record(people.find(ahv).pk, offset, share_from, common.actor())
    since = found.share_paid_from and str(found.share_paid_from)
    text = f"A claim takes at most {swiss(found.monthly_offset)} a month."
    text += f" A shared pension is paid directly from {since}." if since else ""
    _done(as_json, text, monthly_offset=plain(found.monthly_offset), share_paid_from=since)


@payments.command()
@click.argument("payment", type=common.NUMBER)
@common.on_the_fund
def release(payment: int, as_json: bool) -> None:
    """Let a returned payment go out again with the same details."""
    decisions.release(payment)
    _done(as_json, "It goes out with the next file.", id=payment)


def _done(as_json: bool, text: str, **document: object) -> None:
    if as_json:
        output.emit(document)
    else:
        click.echo(text)


COMMANDS = (payments,)
