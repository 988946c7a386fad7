"""Reading the journal, journalising, and closing periods. A period is `2025-03` or `2025`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.books import checks, setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import balances, journalising, operating, periods, reconciling, vouchers
from vorsorge.books.journal.models import Entry
from vorsorge.books.journal.periods import Months, Period
from vorsorge.exchange import journal_files
from vorsorge.exchange.journal_files import Form
from vorsorge.members.models import Employer
from vorsorge.office import access, background, paging, shelf
from vorsorge.office.access import READ, Identity, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.calendar import add_months
from vorsorge.rules.money import Money
from vorsorge.tasks.kinds.journal import plan_journalising


class BooksOverview(Struct):
    starts_on: date | None
    """None for a fund without books."""
    members_behind: int = 0
    """Those with events that are not yet in the journal."""
    periods: list[Period] = []
    warnings: list[str] = []
    """To read before closing the periods that have ended."""


class JournalEntry(Struct):
    id: int
    period: str
    value_date: date
    source: str
    """`ledger`, or the kind of record that a sub-ledger has booked."""
    source_id: int
    kind: str
    debit: balances.ChartAccount
    credit: balances.ChartAccount
    amount: Money
    employer_name: str | None
    identity: Identity | None
    balance: Money | None = None
    """On an account's sheet: after this entry."""


class EventShare(Struct):
    identity: Identity
    event: int
    amount: Money


class Reconciliation(Struct):
    today: list[reconciling.Reconciled]
    years: list[reconciling.ReconciledYear]


class ClosedPeriods(Struct):
    periods: list[str]


@dataclass(frozen=True)
class Written:
    name: str
    content: IO[bytes]


def overview(user: User) -> BooksOverview:
    access.require(user, Right.READ_FUND)
    if (settings := setup.current()) is None:
        return BooksOverview(None)
    behind, today = journalising.behind().count(), timezone.localdate()
    warnings = periods.warnings(add_months(today.replace(day=1), -1))
    return BooksOverview(settings.starts_on, behind, periods.listing(today), warnings)


def is_closed(user: User, period: str) -> bool:
    access.require(user, Right.READ_FUND)
    return Months.of(period).last < vouchers.first_open_period()


def trial_balance(user: User, period: str) -> balances.TrialBalance:
    access.require(user, Right.READ_FUND)
    return balances.trial_balance(Months.of(period))


def account(user: User, period: str, role: AccountRole) -> balances.AccountBalance:
    access.require(user, Right.READ_FUND)
    return balances.account(role, Months.of(period))


def operating_account(user: User, year: int) -> operating.OperatingAccount:
    access.require(user, Right.READ_FUND)
    return operating.account(year)


def entries(
    user: User,
    period: str,
    role: AccountRole | None = None,
    *,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[JournalEntry]:
    """In the order of booking. With `role`, that account's sheet."""
    access.require(user, Right.READ_FIGURES)
    months = Months.of(period)
    rows = balances.entries_of(role, months) if role else months.entries()
    page = paging.oldest_first(rows, after, size)
    shown = _presented(user, page.items)
    if role:
        debit, credit = periods.added_up(rows.filter(pk__lte=after or 0).order_by()).get(
            role, (0, 0)
        )
        opening = balances.account(role, months).opening + debit - credit
        for each, balance in zip(shown, balances.running(role, opening, page.items), strict=True):
            each.balance = balance
    return Page(shown, page.next)


def entry(user: User, entry_id: int) -> JournalEntry:
    access.require(user, Right.READ_FIGURES)
    return _presented(user, [access.one(Entry.objects.all(), entry_id)])[0]


def events(
    user: User, entry_id: int, *, after: int | None = None, size: int = paging.SIZE
) -> Page[EventShare]:
    """They add up to an entry whose source is the ledger."""
    access.require(user, Right.READ_FIGURES)
    items = journalising.trace(access.one(Entry.objects.all(), entry_id))
    end = (after or 0) + paging.bounded(size)
    shown = items[after:end]
    people = access.identities(user, {each.stream for each in shown})
    shares = [EventShare(people[each.stream], each.version, each.amount) for each in shown]
    return Page(shares, end if end < len(items) else None)


def journalise(user: User) -> int:
    """The run's id."""
    background.launch(run := plan_journalising(access.require(user, Right.RUN).actor))
    return run.pk


def _check_period(user: User, period: str, *_others: object) -> None:
    setup.require()
    Months.of(period)


@errand("close_period", _("Closing of the books"), Right.RUN, check=_check_period)
def close(user: User, period: str) -> ClosedPeriods:
    closed = periods.close(Months.of(period).last, access.require(user, Right.RUN).actor)
    return ClosedPeriods([f"{each:%Y-%m}" for each in closed])


@errand("export_journal", _("Export of the journal"), Right.READ_FIGURES, check=_check_period)
def export(user: User, period: str, form: Form, summary: bool) -> Written:
    months = Months.of(period)
    name = f"journal-{months}{'-summary' if summary else ''}.{form}"
    access.log(access.require(user, Right.READ_FIGURES), READ, Topic.EXPORT, [None], name)
    return written(name, lambda path: journal_files.write_journal(months, path, summary=summary))


@errand("reconcile", _("Reconciliation"), Right.READ_FUND, check=lambda _user: setup.require())
def reconcile(user: User) -> Reconciliation:
    access.require(user, Right.READ_FUND)
    with checks.snapshot():
        return Reconciliation(reconciling.now(), reconciling.years())


def written(name: str, write: Callable[[Path], None]) -> Written:
    """The open file outlasts its folder."""
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        write(path := Path(scratch) / name)
        return Written(name, path.open("rb"))


def _presented(user: User, rows: Sequence[Entry]) -> list[JournalEntry]:
    sides = {
        role: balances.ChartAccount(role, *each)
        for role, each in setup.require().headings().items()
    }
    people = access.identities(user, {each.person for each in rows if each.person})
    employers = Employer.objects.filter(pk__in={each.employer for each in rows})
    names = dict(employers.values_list("pk", "name"))
    return [
        JournalEntry(
            each.pk,
            f"{each.period:%Y-%m}",
            each.day,
            each.source,
            each.source_id,
            each.kind,
            sides[AccountRole(each.debit)],
            sides[AccountRole(each.credit)],
            each.amount,
            names.get(each.employer or 0),
            people.get(each.person or 0),
        )
        for each in rows
    ]
