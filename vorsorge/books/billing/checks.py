"""Every posting is charged once, every invoice is its charges, and the journal agrees."""

from collections import Counter
from collections.abc import Iterator

from django.db.models import Count, F, Max, Sum

from vorsorge.accounts.store import streams
from vorsorge.books.billing import collecting, receivables
from vorsorge.books.billing.models import Charge, Invoice
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.rules.language import say
from vorsorge.rules.money import swiss

_TOTAL = Sum(F("employee_share") + F("employer_share"))


def check() -> Iterator[str]:
    yield from _charges()
    numbers = Invoice.objects.aggregate(count=Count("number"), last=Max("number", default=0))
    if numbers["count"] != numbers["last"]:
        yield say("the invoices' numbers have a gap")
    charged = dict(Charge.objects.values_list("invoice").annotate(total=_TOTAL))
    owed = list(receivables.invoices().filter(kind=Invoice.Kind.CONTRIBUTIONS))
    for invoice in owed:
        if invoice.amount != charged.get(invoice.number, 0):
            yield say("invoice {number} is not the sum of its lines", number=invoice.number)
    open_, booked = sum(each.open for each in owed), vouchers.balance(AccountRole.RECEIVABLE)
    if open_ != booked:
        yield say(
            "{open} is open of the invoices, but their account has {booked}",
            open=swiss(open_),
            booked=swiss(booked),
        )


def _charges() -> Iterator[str]:
    for ids in streams.in_chunks(streams.member_heads()):
        seen = collecting.events(ids).filter(version__lte=F("collected"))
        differences: Counter[int] = Counter()
        for posting in collecting.billable(seen):
            differences[posting.stream] += sum(posting.shares)
        charges = Charge.objects.filter(streams.among(ids)).values_list("stream")
        differences.subtract(dict(charges.annotate(total=_TOTAL)))
        for stream, difference in differences.items():
            if difference:
                yield say(
                    "the postings and the charges of stream {stream} differ by {amount}",
                    stream=stream,
                    amount=swiss(difference),
                )
