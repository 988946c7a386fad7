"""Withholding tax: each payee's rates, and what was withheld."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Final

from django.db.models import QuerySet
from django.utils import timezone

from vorsorge.books.payments.models import TO_AN_INSTITUTION, Category, Kind, Payment, TaxRate
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Rate, pct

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

    def on(self, day: date, person: int | None, category: str) -> Rate | None:
        rows = self._rows.get((person, category), ())
        return next((each.rate for each in rows if each.valid_from <= day), None)

    def changes(
        self, person: int, stated: Mapping[str, Rate | None], valid_from: date, actor: str
    ) -> list[TaxRate]:
        """The rows, not yet stored, for those rates by category that differ from the present."""
        now, rows = timezone.now(), []
        for category, rate in stated.items():
            if rate is not None and not 0 <= rate <= HIGHEST:
                cause = say("a rate of withholding tax lies between 0 and 50%")
                raise Refusal(cause, field=f"{category}_tax_pct")
            if rate is not None and rate != self.on(valid_from, person, category):
                rows.append(TaxRate(None, person, category, valid_from, rate, now, actor))
        return rows


def record(
    person: int, valid_from: date, pension: Rate | None, capital: Rate | None, actor: str
) -> list[TaxRate]:
    """It applies to payments that enter a file from now on. A repeat changes nothing."""
    if pension is None and capital is None:
        raise Refusal(say("give a rate for pensions or for capital"), field="pension_tax_pct")
    stated = {Category.PENSION.value: pension, Category.CAPITAL.value: capital}
    return TaxRate.objects.bulk_create(Rates([person]).changes(person, stated, valid_from, actor))


def withheld(first: date, last: date) -> QuerySet[Payment]:
    """The payments of these days that bore tax, unless they came back or were cancelled."""
    taxed = Payment.objects.filter(tax__gt=0, undone_on=None, execute_on__range=(first, last))
    return taxed.order_by("execute_on", "pk")
