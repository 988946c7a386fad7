"""Commands that set up, check and run an installation."""

import os
import sys
from pathlib import Path
from typing import Final

import click
from celery.signals import setup_logging, task_prerun
from celery.utils.log import get_multiprocessing_logger
from django.conf import settings
from django.db import connection
from django.utils import timezone

from vorsorge import database, logs
from vorsorge.accounts import audit, fund
from vorsorge.accounts.seals import checking
from vorsorge.accounts.store import streams
from vorsorge.books import checks
from vorsorge.cli import common, output
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import plain, swiss
from vorsorge.tasks import runs, schedule
from vorsorge.tasks.app import app
from vorsorge.tasks.dispatch import complete
from vorsorge.tasks.outages import outlasting

IN_ORDER: Final = "The hash chains hold, and all stored state equals its replay."


@click.command()
@common.as_json
def init(as_json: bool) -> None:
    """Create or upgrade the database."""
    database.initialise()
    if as_json:
        output.emit({"database": database.location()})
    else:
        click.echo(f"Ready: {database.location()}")


@click.command()
@common.as_json
@common.needs_database
def status(as_json: bool) -> None:
    """Show the last closed year, what the next one waits for, and unfinished runs."""
    closed, members = fund.current().closed_through or None, streams.member_heads().count()
    waiting = schedule.old_year_waits_for(timezone.localdate()) or []
    others = schedule.others_wait_for(timezone.localdate())
    unfinished = [
        "{} (run {}): {} of {} members".format(runs.job_of(run), run.pk, *runs.progress(run))
        for run in runs.unfinished()
    ]
    if as_json:
        lists = {
            "waiting_for": waiting,
            "others_waiting_for": others,
            "unfinished_runs": unfinished,
        }
        output.emit({"members": members, "closed_through": closed, **lists})
        return
    click.echo(
        f"{members} members. " + (f"Closed through {closed}." if closed else "No closed year.")
    )
    for line in waiting:
        click.echo(f"The year-end is waiting: {line}")
    for name, causes in others.items():
        click.echo(f"{name} is waiting: {'; '.join(causes)}")
    for line in unfinished:
        click.echo(f"Unfinished: {line}; `vorsorge resume` goes on with it")


@click.command()
@common.needs_database
def resume() -> None:
    """Finish every run that was interrupted."""
    unfinished, failures = list(runs.unfinished()), []
    if not unfinished:
        click.echo("No run is unfinished.")
    for run in unfinished:
        with output.progress() as watch:
            complete(run, watch)
        try:
            output.refuse_failures(run, "the others are done")
        except Refusal as refusal:  # which must not keep the next run waiting
            failures.append(str(refusal))
        else:
            click.echo(f"{runs.job_of(run)} is done.")
    if failures:
        raise Refusal("\n".join(failures))


@click.command()
@click.option(
    "--seal", "kept", multiple=True, help="A seal's digest or file, as it was kept elsewhere."
)
@common.as_json
@common.needs_database
def verify(kept: tuple[str, ...], as_json: bool) -> None:
    """Replay everything, and check hash chains, seals, stored state and totals."""
    broken, digests = [], []
    for each in kept:
        if digest := checking.digest_in(each):
            broken += checking.kept_digest(digest)
        else:
            digest, found = checking.kept_file(Path(each))
            broken += found
        digests.append(digest)
    result = checks.verify()
    result.findings = list(dict.fromkeys(result.findings + broken))
    present_audit(result, IN_ORDER, as_json)
    for digest in [] if as_json else digests:
        click.echo(f"The seal {digest} holds.")


@click.command()
@common.as_json
@common.needs_database
def rebuild(as_json: bool) -> None:
    """Restore all stored state from the events."""
    present_audit(audit.rebuild(), "All stored state is rebuilt.", as_json)


def present_audit(result: audit.Audit, success: str, as_json: bool) -> None:
    findings = [f"{who}: {cause}" for who, cause in output.named(result.findings)]
    amounts = {
        "posted_balance": result.posted_balance,
        "posted_bvg_balance": result.posted_bvg_balance,
    }
    if as_json:
        counts = {"ok": not findings, "members": result.members, "events": result.events}
        totals = {name: plain(amount) for name, amount in amounts.items()}
        output.emit({**counts, **totals, "findings": findings})
    if findings:
        raise Refusal("\n".join(["the ledger is not in order:", *findings]))
    if not as_json:
        output.pairs(
            [
                ("Members", str(result.members)),
                ("Events", str(result.events)),
                ("Posted balances", swiss(result.posted_balance)),
                ("Posted shadow accounts", swiss(result.posted_bvg_balance)),
            ],
            title=success,
        )


@click.command()
@click.option("--concurrency", type=click.IntRange(1), help="Processes; by default one a core.")
def worker(concurrency: int | None) -> None:
    """Start a Celery worker, which works through the chunks of runs."""
    if not settings.BROKER_URL:
        raise Refusal("set VORSORGE_BROKER_URL; without a broker each command does its own work")
    _prepare()
    options = [f"--hostname=vorsorge-{os.getpid()}@%h"]
    options += ["--without-mingle", "--without-gossip"]
    options += [f"--concurrency={concurrency}"] if concurrency else []
    sys.exit(app.start(["--quiet", "worker", *options]))


@click.command()
def beat() -> None:
    """Start the schedule, which credits each month, and closes and values the old year."""
    _prepare()
    database.create_home()
    # Without a broker the tasks run in this process, which must outlive a restart of the database.
    task_prerun.connect(lambda **_: connection.close(), weak=False)
    app.start(["--quiet", "beat", f"--schedule={settings.HOME / 'beat-schedule'}"])


def _prepare() -> None:
    logs.start()
    outlasting(database.require_current)
    connection.close()  # the pool's processes must not share it
    setup_logging.connect(_keep_the_log)


def _keep_the_log(**_: object) -> None:
    """With a receiver, Celery sets up no log of its own."""
    if pool_logger := get_multiprocessing_logger():  # it reports a child's death
        pool_logger.propagate = True


COMMANDS = (init, status, resume, verify, rebuild, worker, beat)
