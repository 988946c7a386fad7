"""The commands `credit`, `close-year` and `report`."""

from datetime import date, datetime

import click

from vorsorge.accounts import year_end
from vorsorge.accounts.seals import sealing
from vorsorge.cli import common, output, reports
from vorsorge.rules.errors import Refusal
from vorsorge.tasks import operations, runs
from vorsorge.tasks.kinds.ledger import CloseYear
from vorsorge.tasks.models import Run


@click.command()
@click.option("--through", type=common.DAY, required=True, help="The last day to credit.")
@common.dry_run
@common.as_json
@common.needs_database
def credit(through: date, dry_run: bool, as_json: bool) -> None:
    """Post the contributions due up to a date. Interest waits for the year-end."""
    with output.progress() as watch:
        run = operations.credit(through, common.actor(), dry_run=dry_run, watch=watch)
    report = runs.result_of(run).report
    if as_json:
        output.emit({"through": str(through), **_outcome(run), **reports.credit_json(report)})
    else:
        verb = "Dry run: contributions due" if dry_run else "Contributions posted"
        reports.show_contributions(report, f"{verb} through {through}")
    output.refuse_failures(run, "the others are credited")


@click.command("close-year")
@click.argument("year", type=common.YEAR)
@click.option("--catch-up", is_flag=True, help="First close any earlier open years.")
@common.dry_run
@common.as_json
@common.needs_database
def close_year(year: int, catch_up: bool, dry_run: bool, as_json: bool) -> None:
    """Credit a year's contributions and interest, and print its roll-forward."""
    with output.progress() as watch:
        *earlier, run = operations.close_year(
            year, common.actor(), catch_up=catch_up, dry_run=dry_run, watch=watch
        )
    present_year_end(run, as_json, caught_up=len(earlier))


@click.command()
@click.argument("year", type=common.YEAR)
@common.known_at
@common.as_json
@common.needs_database
def report(year: int, known_at: datetime | None, as_json: bool) -> None:
    """Print a year-end report again as it was issued: the latest, or the last by a moment."""
    issued = Run.objects.filter(
        dry_run=False, status=Run.Status.DONE, job__year=year, kind="close_year"
    )
    if known_at:
        issued = issued.filter(finished_at__lte=known_at)
    if (run := issued.order_by("finished_at").last()) is None:
        raise Refusal(
            f"no report for {year} had been issued; `vorsorge close-year {year}` issues one"
        )
    present_year_end(run, as_json)


def present_year_end(run: Run, as_json: bool, caught_up: int = 0) -> None:
    job, report = runs.job_of(run), runs.result_of(run).report
    assert isinstance(job, CloseYear)
    year, closed = job.year, not run.dry_run and run.status == Run.Status.DONE
    interim = year_end.plans_without_rate(year)
    seal = sealing.of_year(year) if closed else None
    if as_json:
        state = {"year": year, "closed": closed, "interim_plans": interim, **_outcome(run)}
        output.emit({**state, "seal": seal and seal.digest, **reports.year_json(report)})
    else:
        if caught_up:
            click.echo(f"Closed first: {', '.join(map(str, range(year - caught_up, year)))}.\n")
        state_word = "preview" if run.dry_run else "closed" if closed else "not closed"
        click.echo(f"Year-end {year} ({state_word}), members: {report.members}\n")
        reports.show_year(report)
        if seal:
            click.echo(f"The seal, for the auditor to keep: {seal.digest}")
        if interim:
            click.echo(f"At the interim rate, until the board decides: {', '.join(interim)}")
    output.refuse_failures(run, f"{year} stays open until this is resolved")


def _outcome(run: Run) -> dict[str, object]:
    failures = output.named(runs.result_of(run).failures.items())
    return {
        "run": run.pk,
        "dry_run": run.dry_run,
        "failures": [{"member": who, "cause": cause} for who, cause in failures],
    }


COMMANDS = (credit, close_year, report)
