"""Holds a member's money against the deposits that the ledger has without any.

A deposit may reach the ledger first, by hand or with exit data. Booking it again with its money
would credit it twice, and money that is put down to a deposit that is not there would be lost.
"""

from typing import Final

from django.db.models import Q

from vorsorge.books import setup
from vorsorge.books.billing.deposits import may_be_the_same
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import journalising
from vorsorge.books.journal.models import Entry
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss

_ACCOUNT: Final = AccountRole.DEPOSITS_CLEARING


def check_new(person: int, amount: Money) -> None:
    amounts = _amounts(person)
    if (awaited := sum(amounts)) <= 0:
        return
    for each in (awaited, *(each for each in amounts if 0 < each <= awaited)):
        if may_be_the_same(each, amount):
            cause = say(
                "the ledger has a deposit of {amount} that waits for its money; "
                "assign this to the member without booking another",
                amount=swiss(each),
            )
            raise Refusal(cause, field="deposit")


def check_awaited(person: int, amount: Money) -> None:
    if amount > (awaited := max(sum(_amounts(person)), 0)):
        cause = say(
            "the ledger waits for {amount} from this person; say which deposit to book",
            amount=swiss(awaited),
        )
        raise Refusal(cause, field="deposit")


def _amounts(person: int) -> list[Money]:
    """Deposits are positive and their money negative, journalised or not."""
    entries = Entry.objects.filter(Q(debit=_ACCOUNT) | Q(credit=_ACCOUNT), person=person)
    found = [each.amount if each.debit == _ACCOUNT else -each.amount for each in entries]
    unread = journalising.items(journalising.unread(Q(stream=person)), setup.require().starts_on)
    return found + [e.amount for e in unread if (e.key.debit, e.key.person) == (_ACCOUNT, person)]
