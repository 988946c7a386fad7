"""Gets a run done without holding up the request that has planned it."""

import logging
import time
from collections.abc import Callable
from threading import Thread
from typing import Final

from django.conf import settings
from django.db import connection, transaction

from vorsorge.tasks import dispatch, runs
from vorsorge.tasks.models import Run

logger = logging.getLogger(__name__)

_SQLITE_RETRY_SECONDS: Final = 0.11
"""A little longer than a writer sleeps between two tries for SQLite's one lock."""
BRIEFLY_SECONDS = 2.0
_POLL_SECONDS: Final = 0.04


def launch(*planned: Run, then: Callable[[], object] | None = None) -> None:
    """`then` follows once all have ended without a failure."""
    if settings.BROKER_URL and then is None:
        for run in planned:
            dispatch.launch(run)
        return

    def work() -> None:
        ended = [dispatch.complete(Run.objects.get(pk=run.pk), let_others_write) for run in planned]
        if then and all(run.status == Run.Status.DONE for run in ended):
            then()

    later(work)


def wait_briefly(run_id: int) -> Run:
    """The run when it is over, or as it stands after `BRIEFLY_SECONDS`."""
    until = time.monotonic() + BRIEFLY_SECONDS
    while not (run := Run.objects.get(pk=run_id)).finished_at and time.monotonic() < until:
        time.sleep(_POLL_SECONDS)
    return run


def resume_all() -> None:
    """For a server that starts. Without workers, nobody else finishes what the last one left."""
    if not settings.BROKER_URL:
        launch(*runs.unfinished())


def later(work: Callable[[], None]) -> None:
    """In a thread that ends with the server. What it leaves undone can be resumed."""

    def guarded() -> None:
        try:
            work()
        except Exception:
            logger.exception("a run was interrupted, and waits to be resumed")
        finally:
            connection.close()

    transaction.on_commit(Thread(target=guarded, name="run", daemon=True).start)


def let_others_write(_run: Run, done: int, total: int) -> None:
    """Chunks back to back would keep every request that logs an access waiting until the end."""
    if connection.vendor == "sqlite" and 0 < done < total:
        time.sleep(_SQLITE_RETRY_SECONDS)
