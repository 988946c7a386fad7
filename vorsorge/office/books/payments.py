"""Reading what is open and what was paid, and starting pension runs and payment files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Final

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec import Struct

from vorsorge.accounts.store import bulk
from vorsorge.books import setup
from vorsorge.books.payments import (
    arrangements,
    capital,
    days,
    filing,
    lists,
    paid,
    pensions,
    withholding,
)
from vorsorge.books.payments.lists import FileMade, OpenItem, PaymentMade
from vorsorge.books.payments.models import Category, Payment, PaymentFile, TaxRate
from vorsorge.exchange.workbooks import Value
from vorsorge.members import details
from vorsorge.members.models import Contact
from vorsorge.office import access, background, exports, paging
from vorsorge.office.access import READ, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.office.work import SECONDS_A_VIEW
from vorsorge.rules.calendar import add_months
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import PERCENT, Money, Rate
from vorsorge.tasks.kinds import payments as paying
from vorsorge.valuation.sections import Column

STATES: Final = ("ready", "later", "held", "claim")


@dataclass(frozen=True)
class Overview:
    page: Page[OpenItem]
    totals: dict[str, Money]
    """By state, before tax."""
    next_month: date
    is_complete: bool
    """False while new payouts are still being looked for. Each further view gets on with it."""


class WithholdingRate(Struct):
    category: Category
    valid_from: date
    rate_pct: Rate


class Arranged(Struct):
    monthly_offset: Money
    """The most that a claim takes from a month's pension."""
    share_paid_from: date | None
    """Without it, a shared pension goes to the payee's own fund until the reference age."""


def overview(
    user: User, *, state: str | None = None, after: int | None = None, size: int = paging.SIZE
) -> Overview:
    access.require(user, Right.READ_MEMBERS)
    starts_on, today = setup.require().starts_on, timezone.localdate()
    is_complete = capital.catch_up(SECONDS_A_VIEW)
    items, size = lists.open_items(today), paging.bounded(size)
    totals = {name: sum(abs(e.gross) for e in items if e.state == name) for name in STATES}
    rest = [each for each in items if each.id > (after or 0) and state in (None, each.state)]
    page = Page(rest[:size], rest[size - 1].id if len(rest) > size else None)
    _log(user, page.items)
    following = add_months(last, 1) if (last := pensions.last_month()) else starts_on
    return Overview(page, totals, max(following, today.replace(day=1)), is_complete)


def open_item(user: User, payable_id: int) -> OpenItem:
    access.require(user, Right.READ_MEMBERS)
    if (item := lists.open_item(payable_id, timezone.localdate())) is None:
        raise access.Missing
    _log(user, [item])
    return item


def start_run(user: User, month: str) -> int:
    """The run's id. A month that has its file keeps it."""
    actor = access.require(user, Right.RUN).actor
    background.launch(run := paying.plan(days.read_month(month), actor))
    return run.pk


def _check_books(user: User) -> None:
    setup.require()


@errand("payment_file", gettext_lazy("Payment file"), Right.RUN, check=_check_books, writes=True)
def send(user: User) -> FileMade:
    """A file between two pension runs."""
    return lists.files([paying.send(access.require(user, Right.RUN).actor)])[0]


def files(user: User, *, after: int | None = None, size: int = paging.SIZE) -> Page[FileMade]:
    access.require(user, Right.READ_MEMBERS)
    page = paging.newest_first(PaymentFile.objects.all(), after, size)
    return Page(lists.files(page.items), page.next)


def file(user: User, file_id: int) -> FileMade:
    access.require(user, Right.READ_MEMBERS)
    return lists.files([access.one(PaymentFile.objects.all(), file_id)])[0]


def in_file(
    user: User, file_id: int, *, after: int | None = None, size: int = paging.SIZE
) -> Page[PaymentMade]:
    rows = Payment.objects.filter(file=file(user, file_id).id)
    return _payments(user, paging.oldest_first(rows, after, size))


def download(user: User, file_id: int) -> tuple[str, bytes]:
    profile = access.require(user, Right.READ_MEMBERS)
    found = access.one(PaymentFile.objects.all(), file_id)
    content = filing.content(found)
    access.log(profile, READ, Topic.EXPORT, [None], found.name)
    return found.name, content


def to_person(user: User, person_id: int, year: int) -> list[PaymentMade]:
    """For staff, and for the person. Without what was cancelled."""
    person = access.readable(user, person_id, Topic.HISTORY)
    return lists.payments(list(paid.in_year([person.pk], year).order_by("execute_on", "pk")))


def open_for(user: User, person_id: int) -> list[OpenItem]:
    access.require(user, Right.READ_MEMBERS)
    person = access.readable(user, person_id, Topic.HISTORY)
    if setup.current() is None:
        return []
    capital.catch_up(SECONDS_A_VIEW)
    return lists.open_items(timezone.localdate(), person.pk)


def rates(user: User, person_id: int) -> list[WithholdingRate]:
    """The latest first."""
    access.require(user, Right.READ_MEMBERS)
    person = access.readable(user, person_id, Topic.DETAILS)
    rows = TaxRate.objects.filter(person=person.pk).order_by("-valid_from", "-pk")
    return [WithholdingRate(Category(each.category), each.valid_from, each.rate) for each in rows]


def arrangement(user: User, person_id: int) -> Arranged:
    access.require(user, Right.READ_MEMBERS)
    person = access.readable(user, person_id, Topic.DETAILS)
    found = arrangements.of([person.pk]).get(person.pk)
    return Arranged(found.monthly_offset, found.share_paid_from) if found else Arranged(0, None)


def withheld(
    user: User, first: date, last: date, *, after: int | None = None, size: int = paging.SIZE
) -> tuple[Page[PaymentMade], Money]:
    """With the tax of the whole period."""
    _check_period(user, first, last)
    page = paging.oldest_first(withholding.withheld(first, last), after, size)
    _log(user, found := lists.withheld(page.items, first))
    return Page(found, page.next), withholding.total(first, last)


def _check_period(user: User, first: date, last: date) -> None:
    access.require(user, Right.READ_MEMBERS)
    if last < first:
        raise Refusal(_("The period ends before it begins."), field="last")


@errand("export_withheld", gettext_lazy("Withholding tax"), Right.READ_MEMBERS, check=_check_period)
def export_withheld(user: User, first: date, last: date) -> exports.Export:
    _check_period(user, first, last)
    columns = [
        *map(Column, (_("AHV number"), _("Name"), _("Country"), _("Date"), _("Benefit"))),
        Column(_("Before tax"), "money"),
        Column(_("Rate"), "percent"),
        Column(_("Withholding tax"), "money"),
    ]

    def rows() -> Iterator[list[Value]]:
        for chunk in bulk.chunked(withholding.withheld(first, last)):
            contacts = details.latest(Contact, {each.person or 0 for each in chunk})
            for row, each in zip(chunk, lists.withheld(chunk, first), strict=True):
                assert each.payee
                country = getattr(contacts.get(row.person or 0), "country", "")
                who = each.payee.ahv_number, each.payee.name, country
                what = each.taxed_on, each.purpose
                yield [*who, *what, each.gross, each.tax_pct / PERCENT, each.tax]

    name, period = f"withholding-tax-{first}-{last}", f"{first:%d.%m.%Y} - {last:%d.%m.%Y}"
    return exports.as_workbook(user, name, _("Withholding tax"), period, columns, rows())


def _payments(user: User, page: Page[Payment]) -> Page[PaymentMade]:
    _log(user, found := lists.payments(page.items))
    return Page(found, page.next)


def _log(user: User, shown: Iterable[OpenItem | PaymentMade]) -> None:
    people = (each.payee.member_id for each in shown if each.payee)
    access.log(access.require(user, Right.READ_MEMBERS), READ, Topic.LIST, filter(None, people))
