"""One piece of long work that a user has asked for, and that yields a report or a file.

It is a run of one chunk. What it yields may name people, as may its refusal, so both lie in a
folder for a few days and not in the run. The lock and the progress lie there too: a transaction
would hide the one, and on SQLite hold up every writer for the other.
"""

import fcntl
import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any, Final, Self

import msgspec
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from msgspec import Struct

from vorsorge.accounts.models import FUND_STREAM
from vorsorge.accounts.store import progress
from vorsorge.accounts.store.bulk import TRANSIENT
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.tasks.jobs import Job, Span
from vorsorge.tasks.models import Run

logger = logging.getLogger(__name__)

KIND: Final = "errand"
KEPT_FOR: Final = timedelta(days=7)
_REFUSAL: Final = "refusal.txt"


class Nothing(Struct):
    def merge(self, other: Self) -> None:
        pass


class Order(Job[Nothing], frozen=True, tag=KIND):
    name: str
    performer: str
    """The dotted path of a `Performer`."""
    arguments: dict[str, Any]
    actor: str
    standing: tuple[str, int | None, int | None]
    """The user's role, employer and person when they asked."""
    language: str

    def __str__(self) -> str:
        return self.name

    def empty(self) -> Nothing:
        return Nothing()

    def spans(self, after: int) -> Iterator[Span]:
        return iter([] if after else [Span(1, 1, 1)])


class Performer:
    writes: bool
    """If so, it works in the transaction that marks it done. If not, it may be done twice."""

    def perform(self, order: Order, into: Path) -> None:
        raise NotImplementedError


def order_of(run: Run) -> Order:
    return msgspec.convert(run.job, Order)


def performer_of(order: Order) -> Performer:
    try:
        found = import_string(order.performer)
    except ImportError:
        found = None
    if not isinstance(found, Performer):
        raise Refusal(say("this release does not know the work {name!r}", name=order.name))
    return found


def folder(run_id: int) -> Path:
    return Path(settings.HOME) / "results" / str(run_id)


def do(run: Run) -> None:
    """Unless it is done, or someone else is at it."""
    with _alone_in(folder(run.pk)) as alone:
        if not alone:
            return
        try:
            _perform(run, order_of(run))
        except TRANSIENT:
            raise
        except Refusal as refusal:
            (folder(run.pk) / _REFUSAL).write_text(str(refusal), encoding="utf-8")
            _fail(run, say("the work was refused, and the cause is no longer kept"))
        except Exception as error:
            logger.exception("run %d failed", run.pk)
            _fail(run, say("the work failed with {name}", name=type(error).__name__))


def failures_of(run: Run) -> dict[int, str]:
    """With the words of its refusal, while they are kept."""
    try:
        refusal = (folder(run.pk) / _REFUSAL).read_text(encoding="utf-8")
    except FileNotFoundError:
        refusal = None
    return {int(key): refusal or cause for key, cause in run.failures.items()}


def progress_of(run_id: int) -> tuple[int, int]:
    """The members done, and all of them. Work that cannot tell has none."""
    try:
        done, total = (folder(run_id) / "progress").read_text().split()
    except FileNotFoundError:
        return 0, 0
    return int(done), int(total)


def forget_old() -> int:
    """Remove what errands have yielded more than `KEPT_FOR` ago."""
    kept = [int(each.name) for each in folder(0).parent.glob("*") if each.name.isdecimal()]
    old = Run.objects.filter(pk__in=kept, finished_at__lt=timezone.now() - KEPT_FOR)
    for run_id in (ids := list(old.values_list("pk", flat=True))):
        shutil.rmtree(folder(run_id), ignore_errors=True)
    return len(ids)


def _perform(run: Run, order: Order) -> None:
    performer, left = performer_of(order), run.chunks.filter(done=False)
    with transaction.atomic() if performer.writes else nullcontext():
        if (left.select_for_update() if performer.writes else left).first():
            with progress.heard_by(partial(_note_progress, folder(run.pk))):
                performer.perform(order, folder(run.pk))
            left.update(done=True, members=progress_of(run.pk)[1])


def _fail(run: Run, cause: str) -> None:
    run.chunks.filter(done=False).update(done=True, members=0, failures={FUND_STREAM: cause})


def _note_progress(place: Path, done: int, total: int) -> None:
    (unfinished := place / "progress.new").write_text(f"{done} {total}")
    unfinished.replace(place / "progress")


@contextmanager
def _alone_in(place: Path) -> Iterator[bool]:
    """The system frees the lock of a process that is killed."""
    place.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    place.mkdir(exist_ok=True)
    with (place / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            alone = True
        except BlockingIOError:
            alone = False
        yield alone
