"""Settles a chunk of members: the work of monthly crediting, year-end and recalculation."""

import logging
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet

from vorsorge.accounts.domain.settlement import Horizon, Outcome, settle
from vorsorge.accounts.models import Head
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.writer import Writer
from vorsorge.rules.errors import Refusal
from vorsorge.rules.rulebook import Rulebook

logger = logging.getLogger(__name__)


@dataclass
class Settled:
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    failures: dict[int, str] = field(default_factory=dict)


def settle_members(
    selection: QuerySet[Head],
    rules: Rulebook,
    horizon: Horizon,
    writer: Writer | None,
    reopen: int | None = None,
) -> Settled:
    """Post what is due, or without a writer only work it out.

    Closed years from `reopen` on are worked through again. A member who fails stops no other.
    """
    heads, settled = streams.heads(selection, lock=writer is not None), Settled()
    rows = streams.events([key for key, head in heads.items() if reopen or not head.is_current])
    for stream, head in heads.items():
        try:
            # Without the lock, events may have followed the head that was read.
            state = streams.state(head, rows[stream][: head.version], reopen or date.max.year)
            settled.outcomes[stream] = settle(state, rules, horizon)
        except Refusal as refusal:
            settled.failures[stream] = str(refusal)
        except Exception as error:
            logger.exception("stream %d could not be settled", stream)
            settled.failures[stream] = f"unexpected {type(error).__name__}: {error}"
    if writer:
        for stream, outcome in settled.outcomes.items():
            writer.store(stream, heads[stream], outcome)
        writer.flush()
    return settled
