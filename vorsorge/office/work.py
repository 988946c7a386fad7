"""The work list: what staff have to decide, look at or pay.

The ledger's part is kept for each member, until that member's events or the rules change, or a day
comes that may change it.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from time import monotonic
from typing import Final

import msgspec
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from vorsorge.accounts import fund, oversight
from vorsorge.accounts.models import Head
from vorsorge.accounts.oversight import Task
from vorsorge.accounts.store import streams
from vorsorge.books.payments import work as of_payments
from vorsorge.books.payroll import reviewing
from vorsorge.office import access, labels, paging
from vorsorge.office.access import Identity, User
from vorsorge.office.models import Approval, MemberRequest, WorkCheck
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.documents import as_stored
from vorsorge.rules.language import ENGLISH, speaking

SECONDS_A_VIEW: Final = 1.0
_CHUNK: Final = 250


@dataclass(frozen=True)
class Item:
    identity: Identity
    task: Task


@dataclass(frozen=True)
class WorkList:
    """`requests.listing` and `approvals.listing` have what is only counted here."""

    open_requests: int
    waiting_approvals: int
    open_declarations: int
    counts: dict[str, int]
    """By the topics of `labels.WORK_TOPICS`."""
    page: Page[Item]
    unchecked: int
    """Members whose changes are yet to be looked at. Each further view gets on with them."""


def listing(
    user: User, *, topic: str | None = None, after: int | None = None, size: int = paging.SIZE
) -> WorkList:
    """`size` counts people, who may have several items."""
    access.require(user, Right.READ_MEMBERS)
    unchecked = catch_up(SECONDS_A_VIEW)
    kept = WorkCheck.objects.filter(tasks__isnull=False).order_by("stream")
    found = {
        key: msgspec.convert(tasks, list[Task])
        for key, tasks in kept.values_list("stream", "tasks")
    }
    with speaking(ENGLISH):
        for key, tasks in of_payments.by_person(timezone.localdate(), SECONDS_A_VIEW).items():
            found[key] = [*found.get(key, ()), *tasks]
    found = dict(sorted(found.items()))
    counts = Counter(task.topic for tasks in found.values() for task in tasks)
    wanted = {
        stream: chosen
        for stream, tasks in found.items()
        if stream > (after or 0)
        and (chosen := [each for each in tasks if (topic or each.topic) == each.topic])
    }
    ids = list(wanted)[: paging.bounded(size)]
    people = access.identities(user, ids)
    items = [Item(people[stream], task.retold()) for stream in ids for task in wanted[stream]]
    return WorkList(
        MemberRequest.objects.filter(status=MemberRequest.Status.OPEN).count(),
        Approval.objects.filter(status=Approval.Status.WAITING).count(),
        reviewing.waiting().count(),
        dict.fromkeys(labels.WORK_TOPICS, 0) | counts,
        Page(items, ids[-1] if len(wanted) > len(ids) else None),
        unchecked,
    )


def catch_up(seconds: float = float("inf")) -> int:
    """Look at the members whose part is out of date, and say how many are left."""
    current, today, started = fund.current(), timezone.localdate(), monotonic()
    current.rules.law(today.year)
    stale = _stale(current.version, today).order_by("-attention", "stream")
    ids = list(stale.values_list("stream", flat=True))
    while ids and monotonic() - started < seconds:
        chunk, ids = ids[:_CHUNK], ids[_CHUNK:]
        WorkCheck.objects.bulk_create(
            [
                WorkCheck(
                    each.stream,
                    each.version,
                    current.version,
                    each.holds_until,
                    as_stored(each.tasks) or None,
                )
                for each in oversight.examine(chunk, current.rules, today)
            ],
            update_conflicts=True,
            unique_fields=["stream"],
            update_fields=["version", "rules_version", "holds_until", "tasks"],
        )
    return len(ids)


def _stale(rules_version: int, today: date) -> QuerySet[Head]:
    valid = WorkCheck.objects.filter(
        stream=OuterRef("stream"),
        version=OuterRef("version"),
        rules_version=rules_version,
        holds_until__gte=today,
    )
    return streams.member_heads().filter(~Exists(valid))
