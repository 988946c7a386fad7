"""The commands `central-office`, `guarantee-fund` and `home-notices`."""

from pathlib import Path

import click
from django.utils import timezone
from msgspec.structs import astuple

from vorsorge.books.reports import yearly
from vorsorge.books.reports.models import Notice
from vorsorge.cli import common, journal, output
from vorsorge.exchange.saving import saving
from vorsorge.members import people
from vorsorge.rules.language import LANGUAGES
from vorsorge.rules.money import plain
from vorsorge.statements import notices
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import complete
from vorsorge.tasks.kinds.journal import bases_of, plan_reports
from vorsorge.tasks.models import Run


def _gathered(year: int) -> Run:
    with output.progress() as watch:
        run = complete(plan_reports(year, common.actor()), watch)
    output.refuse_failures(run, "nothing can be reported")
    return run


@click.command("central-office")
@click.argument("year", type=common.YEAR)
@click.option("--out", type=common.FILE, required=True, help="A name ending in .csv or .xlsx.")
@common.as_json
@common.needs_database
def central_office(year: int, out: Path, as_json: bool) -> None:
    """Write the January list: all who had a balance in December of YEAR (Art. 24a FZG)."""
    from vorsorge.exchange import journal_files  # slow to import

    journal_files.check_name(out)
    count = runs.result_of(_gathered(year)).report.listed
    journal_files.write_january_list(year, out)
    if as_json:
        output.emit({"year": year, "people": count, "file": str(out)})
    else:
        click.echo(f"{count} people in {out}. The list is due by 31 January {year + 1}.")


@click.command("out-of-contact")
@click.argument("ahv", type=common.AHV)
@click.option("--found", is_flag=True, help="The fund can reach the person again.")
@common.as_json
@common.needs_database
def out_of_contact(ahv: str, found: bool, as_json: bool) -> None:
    """Mark someone on the January list as out of contact (Art. 19c FZV)."""
    person = people.find(ahv)
    yearly.note_contact(person.pk, common.actor(), lost=not found)
    if as_json:
        output.emit({"ahv_number": person.ahv_number, "out_of_contact": not found})
    else:
        click.echo(f"{person.label} is {'in contact' if found else 'out of contact'}.")


@click.command("guarantee-fund")
@click.argument("year", type=common.YEAR)
@common.as_json
@common.needs_database
def guarantee_fund(year: int, as_json: bool) -> None:
    """Show the bases of a year's contributions to the guarantee fund, and of its subsidies."""
    found = bases_of(_gathered(year))
    if as_json:
        output.emit_result(found)
        return
    sums = found.coordinated_salaries, found.retirement_credits, found.subsidy
    columns = ("Employer", "Coordinated salaries>", "Retirement credits>", "Subsidy>")
    rows = [*map(astuple, found.employers), ("Total", *sums)]
    output.amounts(f"Guarantee fund {year}, due by {found.due_on}", columns, rows)
    rows = [
        ("Vested benefits on 31 December", found.vested_benefits),
        ("Pensions", found.pensions),
        ("Vested benefits and ten times the pensions", found.insolvency_base),
    ]
    output.amounts("For insolvencies", ("", "CHF>"), rows)
    for note in found.notes:
        click.echo(note)


@click.command("home-notices")
@click.option("--all", "everything", is_flag=True, help="Also those that are settled.")
@common.as_json
@common.needs_database
def home_notices(everything: bool, as_json: bool) -> None:
    """Journalise, and list the notices that withdrawals for a home and repayments call for."""
    journal.bring_up_to_date()
    found = Notice.objects.order_by("day", "pk")
    found = found if everything else found.filter(status=Notice.Status.OPEN)
    names, today = people.labels(each.person for each in found), timezone.localdate()
    rows = [
        {
            "number": each.pk,
            "member": names.get(each.person),
            "recipient": each.recipient,
            "occasion": each.occasion,
            "date": str(each.day),
            "amount": plain(each.amount),
            "due_on": each.due_on and str(each.due_on),
            "status": "overdue" if each.is_overdue(today) else each.status,
        }
        for each in found
    ]
    if as_json:
        output.emit({"notices": rows})
    elif rows:
        columns = ("No.>", "Member", "To", "Occasion", "Date", "Amount>", "Due", "Status")
        output.amounts(
            "Notices", columns, ([str(each or "") for each in row.values()] for row in rows)
        )
    else:
        click.echo("No notice is open.")


@click.command("home-notice")
@click.argument("number", type=journal.NUMBER)
@click.option("--out", type=common.FILE, help="The PDF; by default it is named after the notice.")
@click.option("--office", multiple=True, help="A line of the recipient's address; repeat it.")
@click.option("--property", "estate", default="", help="Its municipality and number.")
@click.option("--language", type=click.Choice(LANGUAGES), help="By default the fund's.")
@click.option("--not-needed", is_flag=True, help="Settle it without a letter.")
@common.as_json
@common.needs_database
def home_notice(
    number: int,
    out: Path | None,
    office: tuple[str, ...],
    estate: str,
    language: str | None,
    not_needed: bool,
    as_json: bool,
) -> None:
    """Issue a notice as PDF. A repeat writes the same file."""
    if not_needed:
        notice, out = notices.drop(number, common.actor()), None
    else:
        stated = {"office": "\n".join(office), "estate": estate, "language": language or ""}
        notice = notices.issue(number, common.actor(), **stated)
        with saving(out := out or Path(notices.file_name(notice))) as file:
            file.write(notices.pdf(notice))
    if as_json:
        output.emit({"number": number, "status": notice.status, "file": out and str(out)})
    else:
        click.echo(out or f"Notice {number} is not needed.")


COMMANDS = (central_office, out_of_contact, guarantee_fund, home_notices, home_notice)
