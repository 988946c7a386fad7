"""Puts declarations and proposals into words."""

from collections.abc import Iterator
from datetime import date

from django import template
from django.utils.html import format_html

from vorsorge.exchange.columns import PARSERS
from vorsorge.exchange.payroll.showing import DeclarationSummary, ProposedTransaction
from vorsorge.exchange.tables import AMOUNT, DATE, PERCENT
from vorsorge.office import labels
from vorsorge.office.labels import Label
from vorsorge.rules.money import chf, pct
from vorsorge.web import formats
from vorsorge.web.books.payroll.labels import OCCASIONS, STANDINGS, address
from vorsorge.web.staff.events import choice

register = template.Library()
register.filter(address)
register.filter("occasion", lambda name: OCCASIONS[name])
register.filter("standing", lambda name: STANDINGS[name][0])


@register.filter
def badge(name: str) -> str:
    return format_html('<span class="badge {1}">{0}</span>', *STANDINGS[name])


@register.filter
def progress(declaration: DeclarationSummary) -> str:
    if declaration.nature != "real":
        return declaration.nature
    return next((state for state in ("open", "replaced") if declaration.states[state]), "done")


@register.filter
def fields(stated: ProposedTransaction) -> list[tuple[Label, str]]:
    return list(_fields(stated))


def _fields(stated: ProposedTransaction) -> Iterator[tuple[Label, str]]:
    names = {**labels.FIELDS, **labels.FIELDS_OF_TYPES.get(stated.type, {})}
    for name, text in stated.details.items():
        if PARSERS[name] is AMOUNT:
            yield names[name], formats.amount(chf(text))
        elif PARSERS[name] is PERCENT:
            yield names[name], formats.rate(pct(text))
        elif PARSERS[name] is DATE:
            yield names[name], formats.day(date.fromisoformat(text))
        elif name != "employer":
            yield names[name], str(choice(text)) if name == "civil_status" else text
