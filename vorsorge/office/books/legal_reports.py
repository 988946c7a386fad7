"""The January list, the guarantee fund's bases, and notices on home ownership."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db.models import Count, Min
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.books.reports import yearly
from vorsorge.books.reports.models import Notice, OutOfContact
from vorsorge.exchange import journal_files
from vorsorge.exchange.journal_files import Form
from vorsorge.office import access, background, paging
from vorsorge.office.access import CHANGED, READ, Identity, Topic, User
from vorsorge.office.books.journal import Written, written
from vorsorge.office.errands import errand
from vorsorge.office.exports import Export
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.statements import notices as letters
from vorsorge.tasks.kinds.journal import bases_of, plan_reports, reports_of


class YearlyReports(Struct):
    gathered_at: datetime
    listed: int
    """The people on the January list."""
    list_due_on: date
    guarantee_fund: yearly.GuaranteeBases


class HomeNotice(Struct):
    id: int
    identity: Identity
    recipient: Notice.Recipient
    occasion: Notice.Occasion
    day: date
    amount: Money
    """Zero takes an issued notice back."""
    corrects: Money | None
    due_on: date | None
    overdue: bool
    status: Notice.Status
    office: str
    estate: str
    settled_at: datetime | None


def of_year(user: User, year: int) -> YearlyReports | None:
    """As they were last gathered."""
    access.require(user, Right.READ_FUND)
    if (run := reports_of(year).last()) is None:
        return None
    assert run.result is not None
    return YearlyReports(run.started_at, run.result["listed"], date(year + 1, 1, 31), bases_of(run))


def gather(user: User, year: int) -> int:
    """The run's id."""
    background.launch(run := plan_reports(year, access.require(user, Right.RUN).actor))
    return run.pk


def _check_gathered(user: User, year: int, form: str) -> None:
    if not reports_of(year).exists():
        raise access.Missing


@errand("january_list", _("January list"), Right.READ_MEMBERS, check=_check_gathered)
def january_list(user: User, year: int, form: Form) -> Written:
    name = f"central-office-{year}.{form}"
    access.log(access.require(user, Right.READ_MEMBERS), READ, Topic.EXPORT, [None], name)
    return written(name, lambda path: journal_files.write_january_list(year, path))


def out_of_contact(user: User) -> list[Identity]:
    access.require(user, Right.READ_MEMBERS)
    found = access.identities(user, OutOfContact.objects.values_list("person", flat=True))
    return sorted(found.values(), key=lambda each: each.label)


def note_contact(user: User, person_id: int, *, lost: bool) -> None:
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    yearly.note_contact(person.pk, profile.actor, lost=lost)
    access.log(profile, CHANGED, Topic.DETAILS, [person.pk], "out of contact" if lost else "found")


def notices(
    user: User, *, status: str | None = None, after: int | None = None, size: int = paging.SIZE
) -> Page[HomeNotice]:
    """The open ones from the oldest, and others from the newest."""
    access.require(user, Right.READ_MEMBERS)
    rows = Notice.objects.filter(status=status) if status else Notice.objects.all()
    ordered = paging.oldest_first if status == Notice.Status.OPEN else paging.newest_first
    page = ordered(rows, after, size)
    return Page(_presented(user, page.items), page.next)


def waiting(user: User) -> tuple[int, date | None]:
    """For the work list: how many notices are open, and their earliest deadline."""
    access.require(user, Right.READ_MEMBERS)
    rows = Notice.objects.filter(status=Notice.Status.OPEN)
    found = rows.aggregate(count=Count("pk"), first=Min("due_on"))
    return found["count"], found["first"]


def notice(user: User, notice_id: int) -> HomeNotice:
    access.require(user, Right.READ_MEMBERS)
    return _presented(user, [access.one(Notice.objects.all(), notice_id)])[0]


def issue(user: User, notice_id: int, **stated: str) -> HomeNotice:
    """`stated` may have `office`, `estate` and `language`."""
    actor = access.require(user, Right.BOOK).actor
    return _logged(user, letters.issue(notice(user, notice_id).id, actor, **stated))


def drop(user: User, notice_id: int) -> HomeNotice:
    actor = access.require(user, Right.BOOK).actor
    return _logged(user, letters.drop(notice(user, notice_id).id, actor))


def pdf(user: User, notice_id: int) -> Export:
    profile = access.require(user, Right.READ_MEMBERS)
    found = access.one(Notice.objects.filter(status=Notice.Status.ISSUED), notice_id)
    access.log(profile, READ, Topic.STATEMENT, [found.person], f"notice {found.pk}")
    return Export(letters.file_name(found), letters.pdf(found))


def _logged(user: User, found: Notice) -> HomeNotice:
    detail = f"notice {found.pk} {found.status}"
    access.log(access.require(user, Right.BOOK), CHANGED, Topic.STATEMENT, [found.person], detail)
    return _presented(user, [found])[0]


def _presented(user: User, rows: Sequence[Notice]) -> list[HomeNotice]:
    people, today = access.identities(user, {each.person for each in rows}), timezone.localdate()
    return [
        HomeNotice(
            each.pk,
            people[each.person],
            Notice.Recipient(each.recipient),
            Notice.Occasion(each.occasion),
            each.day,
            each.amount,
            each.corrects,
            each.due_on,
            each.is_overdue(today),
            Notice.Status(each.status),
            each.office,
            each.estate,
            each.settled_at,
        )
        for each in rows
    ]
