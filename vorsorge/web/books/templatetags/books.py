"""Puts the books' periods, sources and settings into words."""

from collections.abc import Callable
from datetime import date
from typing import Final

from django import template
from django.utils.translation import gettext_lazy as _
from stdnum import iban

from vorsorge.books.billing.terms import grouped
from vorsorge.office.labels import Label
from vorsorge.web import formats
from vorsorge.web.books.billing import FREQUENCIES

SOURCES: Final[dict[str, Label]] = {
    "ledger": _("Batch of events"),
    "invoice": _("Invoice"),
    "bank": _("Bank movement"),
    "assignment": _("Assignment"),
    "opening": _("Opening bank statement"),
    "payable": _("Amount payable"),
    "payment": _("Payment"),
    "valuation": _("Statutory valuation"),
}
SETTINGS: Final[dict[str, tuple[Label, Callable[[str], Label]]]] = {
    "starts_on": (_("Start of the books"), lambda day: formats.day(date.fromisoformat(day))),
    "bank.iban": ("IBAN", iban.format),
    "bank.qr_iban": ("QR-IBAN", iban.format),
    "bank.bic": ("BIC", str),
    "payroll.jump_pct": (_("Check changes of salary above"), "{}%".format),
    "payroll.high_salary": (
        _("Check starting salaries above"),
        lambda francs: formats.number(int(francs)),
    ),
    "billing.frequency": (_("Invoices"), FREQUENCIES.__getitem__),
    "billing.days_to_pay": (_("Days to pay"), str),
    "billing.reference_prefix": (_("First digits of QR references"), str),
    "payments.pension_day": (_("Pay day of pensions"), str),
}

register = template.Library()
register.filter(grouped)
register.filter("source", lambda name: SOURCES.get(name, name))
register.filter("setting", lambda key: SETTINGS[key][0] if key in SETTINGS else key)


@register.filter
def of_setting(value: str | None, key: str) -> Label:
    if not value:
        return "\N{EN DASH}"
    return SETTINGS[key][1](value) if key in SETTINGS else value


@register.filter
def period(name: object) -> str:
    """2025-03 as 03.2025. A year stays as it is."""
    return ".".join(reversed(str(name).split("-")))
