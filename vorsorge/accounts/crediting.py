"""Settles a chunk of members: the work of monthly crediting, year-end and recalculation."""

import logging
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from django.db.models import QuerySet

from vorsorge.accounts import fund
from vorsorge.accounts.domain.quiet import QuietYears
from vorsorge.accounts.domain.settlement import Horizon, Outcome, caught_up, settle
from vorsorge.accounts.models import Head
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.bulk import TRANSIENT
from vorsorge.accounts.store.writer import Writer
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking
from vorsorge.rules.rulebook import Rulebook

logger = logging.getLogger(__name__)


@dataclass
class Settled:
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    failures: dict[int, str] = field(default_factory=dict)
    """In English, since runs store them."""


def settle_members(
    selection: QuerySet[Head],
    rules: Rulebook,
    horizon: Horizon,
    writer: Writer | None,
    reopen: int | None = None,
    *,
    keep: bool = True,
) -> Settled:
    """Post what is due, or without a writer only work it out.

    Closed years from `reopen` on are worked through again. A member who fails stops no other.
    It is quicker not to `keep` the outcomes.
    """
    attempt = partial(
        _settle_chunk, rules=rules, horizon=horizon, writer=writer, reopen=reopen, keep=keep
    )
    with speaking(ENGLISH):
        try:
            return attempt(selection)
        except TRANSIENT:
            raise
        except Exception:
            # A statement for the whole chunk failed, and does not say for whose row.
            return _one_by_one(selection, attempt)


def _one_by_one(selection: QuerySet[Head], attempt: Callable[[QuerySet[Head]], Settled]) -> Settled:
    settled = Settled()
    for stream in selection.order_by("stream").values_list("stream", flat=True):
        try:
            own = attempt(selection.filter(stream=stream))
        except TRANSIENT:
            raise
        except Exception as error:
            own = Settled(failures={stream: _cause(stream, error)})
        settled.outcomes |= own.outcomes
        settled.failures |= own.failures
    return settled


def _settle_chunk(
    selection: QuerySet[Head],
    rules: Rulebook,
    horizon: Horizon,
    writer: Writer | None,
    reopen: int | None,
    keep: bool,
) -> Settled:
    with writer.all_or_nothing() if writer else nullcontext():
        heads, settled = streams.heads(selection, lock=writer is not None), Settled()
        rows = streams.events([key for key, head in heads.items() if reopen or not head.is_current])
        quiet, closed = QuietYears(rules, horizon), fund.current().closed_through if reopen else 0
        for stream, head in heads.items():
            try:
                # Without the lock, events may have followed the head that was read.
                own = rows[stream][: head.version] if stream in rows else ()
                state = streams.state(head, own, reopen or date.max.year)
                outcome = quiet.settle(state) or settle(state, rules, horizon)
                if closed:
                    outcome = caught_up(outcome, rules, closed)
            except Exception as error:
                settled.failures[stream] = _cause(stream, error)
                continue
            if keep:
                settled.outcomes[stream] = outcome
            if writer:
                writer.store(stream, head, outcome)
    return settled


def _cause(stream: int, error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    logger.error("stream %d could not be settled", stream, exc_info=error)
    return say(
        "unexpected {name}: {error!s}",
        name=type(error).__name__,
        error=" ".join(str(error).split()),
    )
