"""Compares the books with the members' balances."""

from collections import Counter
from datetime import date

from django.db.models import Q, Sum
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.models import ClosedYear, Head
from vorsorge.accounts.store import streams
from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import journalising, periods, rules
from vorsorge.books.journal.models import Entry
from vorsorge.books.journal.periods import Months
from vorsorge.rules.calendar import year_end
from vorsorge.rules.money import Money


class Reconciled(Struct):
    account: AccountRole
    name: str
    books: Money
    waiting: Money
    """In events that are not yet journalised."""
    members: Money
    difference: Money


class ReconciledYear(Struct):
    """Members' balances on 31 December of a year that the ledger has closed."""

    year: int
    books: Money
    """In the periods until then."""
    booked_later: Money
    """With a value date until then."""
    members: Money
    """With all later corrections."""
    difference: Money


def now() -> list[Reconciled]:
    """It reads every member's state, and needs a `checks.snapshot`."""
    starts_on, held, waiting = setup.require().starts_on, Counter[Account](), Counter[str]()
    for chunk in streams.in_chunks(streams.member_heads()):
        heads = streams.heads(Head.objects.filter(streams.among(chunk)))
        events = streams.events([key for key, head in heads.items() if not head.is_current])
        for stream, head in heads.items():
            state = streams.state(head, events.get(stream, ()))
            held.update({account: _posted(state, account) for account in rules.BALANCES})
        for item in journalising.items(journalising.unread(streams.among(chunk)), starts_on):
            waiting[item.key.credit] += item.amount
            waiting[item.key.debit] -= item.amount
    headings = setup.require().headings()
    sums, found = periods.totals(Months(date.min, date.max)), []
    for account, role in rules.BALANCES.items():
        books = _owed(sums, role)
        figures = books, waiting[role], held[account]
        found.append(
            Reconciled(role, headings[role].name, *figures, books + waiting[role] - held[account])
        )
    return found


def years() -> list[ReconciledYear]:
    found, role = [], AccountRole.CAPITAL
    for year in range(setup.require().starts_on.year, fund.current().closed_through + 1):
        last = year_end(year)
        books = _owed(periods.totals(Months(date.min, last)), role)
        late = Entry.objects.filter(Q(debit=role) | Q(credit=role), period__gt=last, day__lte=last)
        later = _owed(periods.added_up(late), role)
        members = ClosedYear.objects.filter(year=year).aggregate(all=Sum("closing", default=0))[
            "all"
        ]
        found.append(ReconciledYear(year, books, later, members, books + later - members))
    return found


def _owed(sums: periods.Totals, role: AccountRole) -> Money:
    debit, credit = sums.get(role, [0, 0])
    return credit - debit


def _posted(state: MemberState, account: Account) -> Money:
    """With the dependants' lump sums, which `MemberState.posted_balance` leaves out."""
    opening = sum(holder.balance(account) for holder in state.opening.holders())
    return opening + sum(amount for slot, amount in state.posted.items() if slot.account is account)
