from datetime import date, datetime
from enum import StrEnum

from msgspec import Struct

from vorsorge.office import access_log, labels, models, work
from vorsorge.office.access import Identity, User
from vorsorge.office.books import billing
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right, Role
from vorsorge.web.api.inputs import Id, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import copied, each_of

api = Router("Oversight")

WorkTopic = StrEnum("WorkTopic", list(labels.WORK_TOPICS))  # type: ignore[misc]


class WorkSummary(Struct):
    open_requests: int
    waiting_approvals: int
    open_declarations: int
    arrears: int
    """Overdue invoices, which `work/arrears/` lists."""
    unassigned_movements: int
    items: dict[str, int]
    """By topic."""
    unchecked: int
    """Members whose changes are yet to be looked at. Each further call gets on with them."""


class WorkItem(Struct):
    member: Identity
    topic: WorkTopic
    text: str
    by: date | None
    """The last day that the law allows."""
    event: int | None
    """The number of the event that is flagged."""


class AccessRecord(Struct):
    id: int
    at: datetime
    actor: str
    """The user's lasting name in events."""
    user: str
    role: Role
    action: models.AccessRecord.Action
    topic: models.AccessRecord.Topic
    member: Identity | None
    """Null for an export or a file, which concern many."""
    detail: str


class WorkItems(Paged, kw_only=True):
    topic: WorkTopic | None = None


class AccessRecords(Paged, kw_only=True):
    member_id: Id | None = None
    actor: str | None = None
    action: models.AccessRecord.Action | None = None


@api.get("work/", Right.READ_MEMBERS)
def get_work_summary(user: User) -> WorkSummary:
    found = work.listing(user, size=1)
    money = billing.open_money(user)
    counts = {"arrears": len(money.arrears), "unassigned_movements": money.unassigned}
    return copied(WorkSummary, found, items=found.counts, **counts)


@api.get("work/items/", Right.READ_MEMBERS)
def list_work_items(user: User, query: WorkItems) -> Page[WorkItem]:
    """What staff have to look at or pay. `limit` counts people, who may have several items."""
    page = work.listing(user, topic=query.topic, **query.page).page
    return each_of(page, lambda each: copied(WorkItem, each.task, member=each.identity))


@api.get("access-log/", Right.READ_LOG)
def list_access_records(user: User, query: AccessRecords) -> Page[AccessRecord]:
    """Who read or changed whose data. The newest comes first."""
    page = access_log.entries(
        user, person_id=query.member_id, **query.filters("member_id"), **query.page
    )
    return each_of(
        page, lambda each: copied(AccessRecord, each.record, user=each.user, member=each.person)
    )
