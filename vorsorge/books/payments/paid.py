"""What people have received: for their certificates, and for the portal."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from datetime import date

from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from msgspec import Struct

from vorsorge.books.payments import outcomes
from vorsorge.books.payments.models import Category, Payable, Payment, Reason
from vorsorge.rules.money import Money


class Pensions(Struct, omit_defaults=True):
    """Paid to one person in one calendar year, before tax."""

    by_kind: dict[str, Money] = {}
    for_earlier_years: dict[int, Money] = {}
    """The part of it that was owed for each earlier year."""
    tax: Money = 0
    repaid: Money = 0
    """What the person has paid back in this year."""

    @property
    def gross(self) -> Money:
        return sum(self.by_kind.values())


def in_year(people: Collection[int], year: int) -> QuerySet[Payment]:
    """By the day of the debit or, until the bank reports it, the day that was ordered."""
    dated = Payment.objects.filter(person__in=people).annotate(
        day=Coalesce("debited_on", "execute_on")
    )
    return dated.filter(day__year=year).exclude(status=Payment.Status.CANCELLED)


def pensions(people: Collection[int], year: int, today: date) -> Mapping[int, Pensions]:
    """Without what came back, is ordered for a later day, or is missing at the bank."""
    payments = in_year(people, year).filter(category=Category.PENSION, undone_on=None)
    payments = payments.exclude(debited_on=None, execute_on__gt=today).exclude(
        pk__in=outcomes.missing()
    )
    found: defaultdict[int | None, Pensions] = defaultdict(Pensions)
    for person, tax in payments.values_list("person", "tax"):
        found[person].tax += tax
    kinds: defaultdict[int | None, Counter[str]] = defaultdict(Counter)
    years: defaultdict[int | None, Counter[int]] = defaultdict(Counter)
    lines = Payable.objects.filter(payment__in=payments.values("pk")).order_by("pk")
    for person, kind, month, amount in lines.values_list("person", "kind", "month", "amount"):
        kinds[person][kind] += amount
        if month and month.year < year:
            years[person][month.year] += amount
    for person, each in found.items():
        each.by_kind = {kind: amount for kind, amount in sorted(kinds[person].items()) if amount}
        each.for_earlier_years = dict(sorted((+years[person]).items()))
    repaid = Payable.objects.filter(
        person__in=people, category=Category.PENSION, reason=Reason.REPAID, due_on__year=year
    )
    for person, amount in repaid.values_list("person", "amount"):
        found[person].repaid += amount
    return {person: each for person, each in found.items() if person}
