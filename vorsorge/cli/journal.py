"""The `books` commands."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Final

import click
from django.utils import timezone
from msgspec.structs import astuple

from vorsorge.books import checks, setup
from vorsorge.books.chart import AccountRole, Heading
from vorsorge.books.journal import balances, journalising, operating, periods, reconciling, vouchers
from vorsorge.books.journal.models import Entry
from vorsorge.books.journal.periods import Months
from vorsorge.cli import common, output
from vorsorge.exchange import documents, rule_files
from vorsorge.members import people
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import plain
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import complete
from vorsorge.tasks.kinds.journal import Journalised, plan_journalising

NUMBER: Final = click.IntRange(1, 10**15)

_period = click.argument("period", callback=lambda _context, _argument, text: Months.of(text))


def import_settings(file: Path, *, dry_run: bool, as_json: bool) -> None:
    try:
        changed = setup.record(stated := rule_files.read(file), common.actor(), dry_run=dry_run)
    except Refusal as refusal:
        raise Refusal(f"{file.name} is refused; nothing was stored\n{refusal}") from None
    if changed and (starts_on := setup.Settings.validated(stated).starts_on).month != 1:
        output.remark(
            f"Warning: credit all members through {starts_on - ONE_DAY} before any later day, or "
            "the year's earlier contributions are billed again"
        )
    if as_json:
        output.emit({"changed": changed, "dry_run": dry_run})
    else:
        done = "Dry run: the settings are valid." if dry_run else "The settings are recorded."
        click.echo(done if changed else "These settings are already recorded.")


@click.group()
def books() -> None:
    """The journal, its periods and its reports. PERIOD is a month such as 2025-03, or a year."""


def _command(function: Callable[..., None]) -> click.Command:
    return books.command()(common.on_the_fund(function))


def bring_up_to_date() -> Journalised:
    with output.progress() as watch:
        run = complete(plan_journalising(common.actor()), watch)
    output.refuse_failures(run, "the others are in the journal")
    done: Journalised = runs.result_of(run).report
    return done


def _remark_on_backlog() -> None:
    setup.require()
    if count := journalising.behind().count():
        output.remark(
            f"Warning: members with events that are not yet in the journal: {count}; "
            "`vorsorge books journalise` adds them"
        )


@_command
def chart(as_json: bool) -> None:
    """List the accounts, with the keys under which the settings can rename them."""
    default = {role: Heading(role.number, role.label) for role in AccountRole}
    headings = settings.headings() if (settings := setup.current()) else default
    if as_json:
        output.emit({role: each._asdict() for role, each in headings.items()})
    else:
        rows = sorted((*each, role) for role, each in headings.items())
        output.amounts("Chart of accounts", ("Number", "Name", "Key"), rows)


@_command
def journalise(as_json: bool) -> None:
    """Turn the ledger's new events into entries. A repeat finds nothing new."""
    done = bring_up_to_date()
    if as_json:
        output.emit_result(done)
    else:
        click.echo(f"{done.entries} entries for {done.members} members.")


@books.command("periods")
@common.as_json
@common.needs_database
def list_periods(as_json: bool) -> None:
    """List the booking periods."""
    found = periods.listing(timezone.localdate())
    if as_json:
        output.emit_result({"periods": found})
        return
    rows = (
        (each.month, str(each.entries), each.amount, "closed" if each.closed_at else "open")
        for each in found
    )
    output.amounts("Booking periods", ("Period", "Entries>", "Amount>", "Status"), rows)


@_command
@_period
@common.dry_run
@common.assume_yes
def close(period: Months, dry_run: bool, yes: bool, as_json: bool) -> None:
    """Journalise, and then close a period and all before it for good."""
    for warning in periods.warnings(period.last):
        output.remark(f"Warning: {warning}")
    if not dry_run:
        common.confirm(f"Close the books through {period}? This cannot be undone.", skip=yes)
        bring_up_to_date()
    closed = [
        f"{each:%Y-%m}" for each in periods.close(period.last, common.actor(), dry_run=dry_run)
    ]
    if as_json:
        output.emit({"closed": closed, "dry_run": dry_run})
    elif closed:
        click.echo(f"{'Dry run: this would close' if dry_run else 'Closed'} {', '.join(closed)}.")
    else:
        click.echo(f"{period} is closed already.")


@_command
@_period
@click.option("--out", type=common.FILE, required=True, help="A file name ending in .csv or .xlsx.")
@click.option("--summary", is_flag=True, help="One line a month for each pair of accounts.")
def export(period: Months, out: Path, summary: bool, as_json: bool) -> None:
    """Write a period's entries. A closed period always gives the same file."""
    from vorsorge.exchange import journal_files  # slow to import

    is_closed = period.last < vouchers.first_open_period()
    journal_files.write_journal(period, out, summary=summary)
    if not is_closed:
        output.remark(f"Warning: {period} is open, so it may get further entries")
    click.echo(json.dumps({"file": str(out), "closed": is_closed}) if as_json else out)


@_command
@_period
def balance(period: Months, as_json: bool) -> None:
    """Show the trial balance. Credit balances are negative."""
    _remark_on_backlog()
    found = balances.trial_balance(period)
    if as_json:
        output.emit_result(found)
        return
    rows = [astuple(each)[1:] for each in found.accounts]
    columns = ("Number", "Account", "Opening>", "Debit>", "Credit>", "Closing>")
    output.amounts(
        f"Trial balance {period}",
        columns,
        [*rows, ("", "Total", "", found.debit, found.credit, found.closing)],
    )


@_command
@click.argument("name", metavar="ACCOUNT")
@_period
def account(name: str, period: Months, as_json: bool) -> None:
    """Show an account's entries. ACCOUNT is its number or its key."""
    _remark_on_backlog()
    headings = setup.require().headings()
    roles = [role for role, each in headings.items() if name in (role, each.number)]
    if len(roles) != 1:
        known = f"it stands for {', '.join(roles)}" if roles else "see `vorsorge books chart`"
        raise Refusal(f"{name!r} is not one account; {known}")
    head, entries = balances.account(roles[0], period), list(balances.entries_of(roles[0], period))
    lines = zip(entries, balances.running(roles[0], head.opening, entries), strict=True)
    if as_json:
        shown = [_described(each) | {"balance": plain(after)} for each, after in lines]
        output.emit(documents.as_json(head) | {"entries": shown})
        return
    rows: list[Sequence[object]] = [("", "", "Opening", "", "", "", head.opening)]
    for each, after in lines:
        is_debit = each.debit == roles[0]
        other = headings[AccountRole(each.credit if is_debit else each.debit)].number
        sides = (each.amount, "") if is_debit else ("", each.amount)
        rows.append((str(each.pk), each.day, each.kind or each.source, other, *sides, after))
    columns = ("Entry>", "Value date", "Occasion", "Against", "Debit>", "Credit>", "Balance>")
    output.amounts(f"{head.number} {head.name}, {period}", columns, rows)


def _described(entry: Entry) -> dict[str, object]:
    texts = {
        "period": f"{entry.period:%Y-%m}",
        "day": str(entry.day),
        "amount": plain(entry.amount),
    }
    return {name: getattr(entry, name) for name in periods.COLUMNS} | texts


@_command
@click.argument("number", type=NUMBER)
def entry(number: int, as_json: bool) -> None:
    """Show an entry, with the members and events that add up to it."""
    if (found := Entry.objects.filter(pk=number).first()) is None:
        raise Refusal(f"the journal has no entry {number}")
    items = journalising.trace(found)
    names = people.labels(each.stream for each in items)
    if as_json:
        events = [
            {"member": names.get(each.stream), "event": each.version, "amount": plain(each.amount)}
            for each in items
        ]
        output.emit(_described(found) | {"events": events})
        return
    output.pairs((name, str(value)) for name, value in _described(found).items() if value)
    if items:
        rows = ((names.get(each.stream), f"#{each.version}", each.amount) for each in items)
        output.amounts("Behind it", ("Member", "Event>", "Amount>"), rows)


@_command
@click.argument("year", type=click.IntRange(1985, 2199))
def operating_account(year: int, as_json: bool) -> None:
    """Show the insurance part of the operating account (Swiss GAAP FER 26)."""
    _remark_on_backlog()
    found = operating.account(year)
    if as_json:
        output.emit_result(found)
        return
    rows = (
        ("  " * (each.level == "account") + each.label, each.amount, each.prior_year)
        for each in found.lines
    )
    output.amounts(f"Operating account {year}", ("", f"{year}>", f"{year - 1}>"), rows)
    for note in found.notes:
        click.echo(note)


@_command
def reconcile(as_json: bool) -> None:
    """Compare the books with the members' balances, today and at each closed year's end."""
    with checks.snapshot():
        today, years = reconciling.now(), reconciling.years()
    if as_json:
        output.emit_result({"today": today, "years": years})
    else:
        rows = [astuple(each)[1:] for each in today]
        output.amounts(
            "Today", ("", "Books>", "Not yet journalised>", "Members>", "Difference>"), rows
        )
        if years:
            rows = [(str(each.year), *astuple(each)[1:]) for each in years]
            output.amounts(
                "31 December", ("", "Books>", "Booked later>", "Members>", "Difference>"), rows
            )
    if any(each.difference for each in today):
        raise Refusal("the books differ from the members' balances; `vorsorge verify` says where")


COMMANDS = (books,)
