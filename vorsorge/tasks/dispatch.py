"""Gets a run's chunks done: by workers if there is a broker, else in this process."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Final, TypeAlias

from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError as BrokerError

from vorsorge.accounts.store.bulk import TRANSIENT
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.tasks import runs
from vorsorge.tasks.app import app
from vorsorge.tasks.models import Run
from vorsorge.tasks.outages import outlasting

Watcher: TypeAlias = Callable[[Run, int, int], None]
"""Is told of a run, its members done, and all its members."""

POLL_SECONDS: Final = 0.1
PATIENCE_SECONDS = 15.0
"""How long a run may stand still before its chunks are queued again."""


@app.task(name="vorsorge.work_chunk", autoretry_for=TRANSIENT, retry_backoff=True, max_retries=10)
def work_chunk(chunk_id: int) -> None:
    if run := runs.work(chunk_id):
        runs.finish(run.pk)


def launch(run: Run, watch: Watcher | None = None) -> None:
    """Queue what is left of a run. Without a broker, the run is over when this returns."""
    chunks = runs.pending(run)
    if settings.BROKER_URL and chunks:
        transaction.on_commit(partial(_queue, run, chunks))
        return
    for chunk_id in chunks:
        if watch:
            watch(run, *runs.progress(run))
        runs.work(chunk_id)
    runs.finish(run.pk)


def complete(run: Run, watch: Watcher | None = None) -> Run:
    """Launch a run and wait for its end."""
    launch(run, watch)
    return outlasting(partial(_wait, run, watch))


def _wait(run: Run, watch: Watcher | None) -> Run:
    seen, since = -1, time.monotonic()
    while True:
        run.refresh_from_db()
        done, total = runs.progress(run)
        if watch:
            watch(run, done, total)
        if run.status != Run.Status.RUNNING:
            return run
        if done != seen:
            seen, since = done, time.monotonic()
        elif time.monotonic() - since > PATIENCE_SECONDS:
            # A worker has died or the broker has lost its queue.
            if settings.BROKER_URL and done < total and not _workers_answer(run):
                raise _waiting(run, say("no worker answers; start one with `vorsorge worker`"))
            launch(run, watch)
            since = time.monotonic()
        time.sleep(POLL_SECONDS)


def _queue(run: Run, chunks: list[int]) -> None:
    with _using_broker(run):
        for chunk_id in chunks:
            work_chunk.delay(chunk_id)


def _workers_answer(run: Run) -> bool:
    with _using_broker(run):
        return bool(app.control.ping(timeout=3, limit=1))


@contextmanager
def _using_broker(run: Run) -> Iterator[None]:
    from redis import RedisError  # kombu passes it on if Redis goes away in the middle

    try:
        yield
    except (BrokerError, RedisError) as error:
        cause = say("the broker in VORSORGE_BROKER_URL cannot be reached ({error})", error=error)
        raise _waiting(run, cause) from None


def _waiting(run: Run, cause: str) -> Refusal:
    return Refusal(
        say(
            "{cause}. Run {run} is kept, and goes on when the command is repeated",
            cause=cause,
            run=run.pk,
        )
    )
