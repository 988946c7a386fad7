"""The trial balance and an account's sheet. A balance is debits less credits."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q, QuerySet
from msgspec import Struct

from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import periods
from vorsorge.books.journal.models import Entry
from vorsorge.books.journal.periods import Months
from vorsorge.rules.calendar import ONE_DAY, year_start
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


class ChartAccount(Struct):
    account: AccountRole
    number: str
    name: str


class AccountBalance(Struct):
    account: AccountRole | None
    """None for the results of earlier years, which the fund's other books have carried forward."""
    number: str
    name: str
    opening: Money
    debit: Money
    credit: Money
    closing: Money


class TrialBalance(Struct):
    period: str
    accounts: list[AccountBalance]
    """Those with a balance or an entry."""
    debit: Money
    credit: Money
    closing: Money


def trial_balance(months: Months) -> TrialBalance:
    rows = [each for each in _all(months) if each.opening or each.debit or each.credit]
    if earlier := -sum(each.opening for each in rows):
        name = say("Results of earlier years")
        rows.append(AccountBalance(None, "", name, earlier, 0, 0, earlier))
    debit, credit = sum(each.debit for each in rows), sum(each.credit for each in rows)
    return TrialBalance(str(months), rows, debit, credit, sum(each.closing for each in rows))


def account(role: AccountRole, months: Months) -> AccountBalance:
    return next(each for each in _all(months) if each.account is role)


def entries_of(role: AccountRole, months: Months) -> QuerySet[Entry]:
    return months.entries().filter(Q(debit=role) | Q(credit=role)).order_by("id")


def running(role: AccountRole, opening: Money, entries: Iterable[Entry]) -> Iterator[Money]:
    """The balance after each entry."""
    for each in entries:
        opening += each.amount if each.debit == role else -each.amount
        yield opening


def _all(months: Months) -> list[AccountBalance]:
    new_year, eve = year_start(months.first.year), months.first - ONE_DAY
    ever, this_year = periods.totals(Months(date.min, eve)), periods.totals(Months(new_year, eve))
    moved, rows = periods.totals(months), []
    for role, heading in setup.require().headings().items():
        before = (this_year if role.is_result else ever).get(role, [0, 0])
        opening, (debit, credit) = before[0] - before[1], moved.get(role, [0, 0])
        rows.append(
            AccountBalance(role, *heading, opening, debit, credit, opening + debit - credit)
        )
    return sorted(rows, key=lambda each: each.number)
