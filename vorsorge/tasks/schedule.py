"""What beat asks every night. Each task works out for itself whether anything is due."""

import logging
from collections.abc import Callable
from datetime import date, timedelta
from typing import Final

from celery import Task
from celery.schedules import crontab
from django.utils import timezone

from vorsorge import logs
from vorsorge.accounts import fund, year_end
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.tasks import errands, kinds, runs
from vorsorge.tasks.app import app
from vorsorge.tasks.dispatch import launch
from vorsorge.tasks.kinds.ledger import CloseYear, Credit
from vorsorge.tasks.models import Run

logger = logging.getLogger(__name__)

ACTOR: Final = "schedule"
STALLED_AFTER: Final = timedelta(minutes=5)

WAITING: Final[dict[str, Callable[[date], list[str] | None]]] = {}
"""By the name of a scheduled run: what it waits for on a day. `vorsorge status` shows it."""


def nightly(hour: int, minute: int) -> Callable[[Callable[[], str]], "Task[[], str]"]:
    """Make a function a task that beat starts every night, so that a missed night costs a day.

    Avoid 2:00 to 2:59, when daylight saving changes.
    """

    def register(function: Callable[[], str]) -> "Task[[], str]":
        name = f"vorsorge.{function.__name__}"
        app.conf.beat_schedule[name] = {"task": name, "schedule": crontab(minute, hour)}
        return app.task(name=name)(function)

    return register


def others_wait_for(today: date) -> dict[str, list[str]]:
    kinds.load()
    return {say(name): causes for name, ask in WAITING.items() if (causes := ask(today))}


def running_corrections() -> list[str]:
    jobs = map(runs.job_of, runs.unfinished_recalculations())
    return [say("{job} has not finished", job=job) for job in jobs]


def old_year_waits_for(today: date) -> list[str] | None:
    """What keeps last year from being closed. None if there is nothing to close."""
    year, first = today.year - 1, year_end.first_open_year()
    if first is None or first > year:
        return None
    # The report would open with balances that are about to change.
    corrections = running_corrections()
    return year_end.earlier_open_years(year) + year_end.obstacles(year, today) + corrections


@nightly(3, 15)
def credit_month() -> str:
    job = Credit(timezone.localdate().replace(day=1) - ONE_DAY)
    credited = Run.objects.filter(
        kind="credit", dry_run=False, status=Run.Status.DONE, job__through=job.through.isoformat()
    )
    if credited.exists():
        return f"{job} is done"
    try:
        fund.current().rules.law(job.through.year)
    except Refusal as refusal:
        return waiting(str(job), [str(refusal)])
    launch(runs.plan(job, ACTOR))
    return f"{job} has started"


@nightly(4, 15)
def close_old_year() -> str:
    today = timezone.localdate()
    job, obstacles = CloseYear(today.year - 1), old_year_waits_for(today)
    if obstacles is None:
        return f"{job} has nothing to close"
    if obstacles:
        return waiting(str(job), obstacles)
    launch(runs.plan(job, ACTOR))
    return f"{job} has started"


@nightly(1, 15)
def forget_results() -> str:
    return f"{errands.forget_old()} results removed"


@app.task(name="vorsorge.resume_runs")
def resume_runs() -> str:
    """Queue again what a dead worker or an emptied broker has left undone."""
    stalled = list(runs.unfinished().filter(started_at__lt=timezone.now() - STALLED_AFTER))
    for run in stalled:
        with logs.about(run=run.pk):
            try:
                launch(run)
            except Exception:  # which must not keep the next run waiting
                logger.exception("the run could not be resumed")
    return f"{len(stalled)} runs resumed"


def waiting(job: str, obstacles: list[str]) -> str:
    message = f"{job} is waiting: {'; '.join(obstacles)}"
    logger.warning(message)
    return message
