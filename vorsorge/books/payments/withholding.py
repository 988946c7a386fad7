"""Withholding tax: each payee's rates, and what was withheld."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Final

from django.db.models import Q, QuerySet, Sum
from django.utils import timezone

from vorsorge.books.payments.models import TO_AN_INSTITUTION, Category, Kind, Payment, TaxRate
from vorsorge.members import banking
from vorsorge.members.models import BankAccount, Contact
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, Rate, pct

HIGHEST: Final = pct(50)
"""No tariff comes near it, so a higher rate is a slip."""

UNTAXED: Final = TO_AN_INSTITUTION | {Kind.DIVORCE, Kind.REFUND}
"""What stays within occupational pensions, or is no benefit."""


class Rates:
    """Of some people."""

    def __init__(self, people: Collection[int]) -> None:
        self._rows: dict[tuple[int | None, str], list[TaxRate]] = {}
        for row in TaxRate.objects.filter(person__in=people).order_by("-valid_from", "-pk"):
            self._rows.setdefault((row.person, row.category), []).append(row)
        self.moved_abroad = _moves_abroad(people)

    def on(self, day: date, person: int | None, category: str) -> TaxRate | None:
        rows = self._rows.get((person, category), ())
        return next((each for each in rows if each.valid_from <= day), None)

    def is_outdated(self, row: TaxRate) -> bool:
        """It was recorded for another country."""
        return row.recorded_at < self.moved_abroad.get(row.person, row.recorded_at)

    def changes(
        self,
        person: int,
        stated: Mapping[str, Rate | None],
        valid_from: date,
        actor: str,
        *,
        confirm: bool = False,
    ) -> list[TaxRate]:
        """The rows, not yet stored, for those rates by category that are new or confirmed."""
        now, rows = timezone.now(), []
        for category, rate in stated.items():
            if rate is not None and not 0 <= rate <= HIGHEST:
                cause = say("a rate of withholding tax lies between 0 and 50%")
                raise Refusal(cause, field=f"{category}_tax_pct")
            row = self.on(valid_from, person, category)
            stands = row and row.rate == rate and not (confirm or self.is_outdated(row))
            if rate is not None and not stands:
                rows.append(TaxRate(None, person, category, valid_from, rate, now, actor))
        return rows


def _moves_abroad(people: Collection[int]) -> dict[int, datetime]:
    """When each one's address or account last went to another country than Switzerland."""
    found: dict[int, datetime] = {}
    for model, column in ((Contact, "country"), (BankAccount, "iban")):
        rows = model.objects.filter(person__in=people).exclude(**{column: ""}).order_by("pk")
        countries: dict[int, str] = {}
        for person, text, at in rows.values_list("person", column, "recorded_at"):
            at_home = banking.is_domestic(text) if model is BankAccount else text == "CH"
            if not at_home and countries.get(person) != text[:2]:
                found[person] = max(at, found.get(person, at))
            countries[person] = text[:2]
    return found


def record(
    person: int, valid_from: date, pension: Rate | None, capital: Rate | None, actor: str
) -> list[TaxRate]:
    """It applies to payments that enter a file from now on. A repeat confirms the rate."""
    if pension is None and capital is None:
        raise Refusal(say("give a rate for pensions or for capital"), field="pension_tax_pct")
    stated = {Category.PENSION.value: pension, Category.CAPITAL.value: capital}
    rows = Rates([person]).changes(person, stated, valid_from, actor, confirm=True)
    return TaxRate.objects.bulk_create(rows)


def withheld(first: date, last: date) -> QuerySet[Payment]:
    """The taxed payments that stood at the period's end, and earlier ones undone within it."""
    paid = Q(execute_on__range=(first, last)) & (Q(undone_on=None) | Q(undone_on__gt=last))
    undone = Q(execute_on__lt=first, undone_on__range=(first, last))
    return Payment.objects.filter(paid | undone, tax__gt=0).order_by("execute_on", "pk")


def total(first: date, last: date) -> Money:
    sums = withheld(first, last).aggregate(
        paid=Sum("tax", filter=Q(execute_on__gte=first), default=0),
        undone=Sum("tax", filter=Q(execute_on__lt=first), default=0),
    )
    return int(sums["paid"] - sums["undone"])
