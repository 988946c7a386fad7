"""A run's life in the database. Every step may be repeated, also by two processes at once."""

import logging
from typing import Any

import msgspec
from django.db import transaction
from django.db.models import Max, Q, QuerySet, Sum
from django.utils import timezone

from vorsorge import logs
from vorsorge.accounts.store.bulk import TRANSIENT
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking
from vorsorge.tasks import errands, jobs, kinds
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.kinds.ledger import Recalculate
from vorsorge.tasks.models import Chunk, Run

logger = logging.getLogger(__name__)


def job_of(run: Run) -> Job[Any]:
    if jobs.kind(run.kind) is None:
        kinds.load()
    if (kind := jobs.kind(run.kind)) is None:
        raise Refusal(
            say(
                "run {run} is of the kind {kind!r}, which needs a later release",
                run=run.pk,
                kind=run.kind,
            )
        )
    job: Job[Any] = msgspec.convert(run.job, kind)
    return job


def result_of(run: Run) -> Result[Any]:
    result = _kept(job_of(run), run)
    return Result(result.report, errands.failures_of(run)) if run.kind == errands.KIND else result


def unfinished() -> QuerySet[Run]:
    return Run.objects.filter(status=Run.Status.RUNNING).order_by("pk")


def unfinished_recalculations() -> QuerySet[Run]:
    return unfinished().filter(kind=Recalculate.__struct_config__.tag)


def pending(run: Run) -> list[int]:
    return list(run.chunks.filter(done=False).order_by("first").values_list("pk", flat=True))


def progress(run: Run) -> tuple[int, int]:
    """The members done, and all of them."""
    sums = run.chunks.aggregate(all=Sum("members"), ready=Sum("members", filter=Q(done=True)))
    return sums["ready"] or 0, sums["all"] or 0


@transaction.atomic
def plan(job: Job[Any], actor: str, *, dry_run: bool = False) -> Run:
    """Record a run and its chunks. An unfinished run of the same job is taken up instead."""
    stored = msgspec.to_builtins(job)
    same = unfinished().filter(dry_run=False, kind=stored["kind"]).select_for_update()
    run = None if dry_run else next((each for each in same if job_of(each) == job), None)
    run = run or Run.objects.create(
        kind=stored["kind"], job=stored, dry_run=dry_run, actor=actor, started_at=timezone.now()
    )
    planned = run.chunks.aggregate(last=Max("last"))["last"] or 0
    Chunk.objects.bulk_create(Chunk(run=run, **span._asdict()) for span in job.spans(planned))
    return run


def work(chunk_id: int) -> Run | None:
    """Do a chunk unless it is done, and return its run."""
    if run := Run.objects.filter(chunks=chunk_id, kind=errands.KIND).first():
        with logs.about(run=run.pk, chunk=chunk_id):
            errands.do(run)  # outside a transaction, which it would hold for too long
        return run
    with transaction.atomic():
        chunk = Chunk.objects.select_for_update().filter(pk=chunk_id).first()
        if chunk and not chunk.done:
            chunk.done = True
            with logs.about(run=chunk.run_id, chunk=chunk_id):
                _keep(chunk, _attempt(chunk))
                logger.info("worked through a chunk of %d members", chunk.members)
    return chunk.run if chunk else None


@speaking(ENGLISH)  # what a run finds is stored, whoever started it
def _attempt(chunk: Chunk) -> Result[Any]:
    run, span = chunk.run, Span(chunk.first, chunk.last, chunk.members)
    job = job_of(run)
    try:
        with transaction.atomic():
            return job.work(span, run.actor, run.dry_run)
    except TRANSIENT:
        raise
    except Exception as error:
        logger.exception("chunk %d of run %d failed", chunk.pk, run.pk)
        members = job.members(span.within).values_list("stream", flat=True)
        cause = say(
            "this member's chunk failed with {name}: {error}",
            name=type(error).__name__,
            error=error,
        )
        return Result(job.empty(), dict.fromkeys(members, cause))


@transaction.atomic
@speaking(ENGLISH)
def finish(run_id: int) -> None:
    """End a run if all its chunks are done."""
    run = unfinished().select_for_update().filter(pk=run_id).first()
    if run is None or run.chunks.filter(done=False).exists():
        return
    job = job_of(run)
    total = Result(job.empty())
    for chunk in run.chunks.order_by("first").iterator(chunk_size=20):
        part = _kept(job, chunk)
        total.report.merge(part.report)
        total.failures |= part.failures
    result = job.conclude(total, run.actor, run.dry_run)
    run.status = Run.Status.FAILED if result.failures else Run.Status.DONE
    run.finished_at = timezone.now()
    _keep(run, result)
    run.chunks.update(result=None)
    with logs.about(run=run.pk):
        logger.info("%s has ended with %d failures", run.kind, len(result.failures))


def _kept(job: Job[Any], holder: Run | Chunk) -> Result[Any]:
    report = job.empty()
    if holder.result:
        report = msgspec.convert(holder.result, type(report), str_keys=True)
    return Result(report, msgspec.convert(holder.failures, dict[int, str], str_keys=True))


def _keep(holder: Run | Chunk, result: Result[Any]) -> None:
    stored = msgspec.to_builtins(result, str_keys=True)
    holder.result, holder.failures = stored["report"], stored["failures"]
    holder.save()
