"""Filters that put the services' codes into words, and their sections into cells."""

from collections.abc import Mapping
from typing import Final

from django import template
from django.utils.translation import gettext_lazy as _

from vorsorge.office import labels
from vorsorge.office.labels import Label
from vorsorge.valuation.sections import Cell, Section, Unit
from vorsorge.web import formats
from vorsorge.web.fund import charts

register = template.Library()

_WORDS: Final[Mapping[str, Label]] = {
    **labels.MEASURES,
    "savings": _("Savings plan"),
    "primacy": _("Benefit primacy"),
    "average": _("Average contribution"),
    "points": _("Points"),
    "balance": _("Retirement balance"),
    "projected_pension": _("Projected pension"),
    "disability_pension": _("Disability pension"),
    "spouse_pension": _("Spouse's pension"),
    "child_pension": _("Child's pension"),
    "pension": _("Pension in payment"),
    "reserve": _("Reserve"),
    "vested": _("Vested benefit"),
    "unadjusted": _("Unadjusted"),
    "floored": _("Not below zero"),
    "bound": _("Entry gain bound"),
    "natural": _("Natural contribution"),
    "linear": _("Entry gain released evenly"),
    "retrospective": _("Retrospective reserve"),
    "entry_gain": _("Entry gain"),
    "statutory": _("Statutory valuation"),
    "ias19": _("IAS 19 valuation"),
    "The valuation": _("Statutory valuation"),
    "The reset of point values": _("Point-value reset"),
}


@register.filter
def in_words(code: str) -> Label:
    return _WORDS.get(code) or labels.plainly(code)


@register.filter
def percent(value: object) -> str:
    return charts.percent(value) if isinstance(value, int | float) else "\N{EN DASH}"


@register.filter
def written(section: Section, exact: bool = False) -> list[tuple[bool, list[tuple[str, bool]]]]:
    """For each row whether it is a sum, and each cell's text and whether that is a number."""
    units = [column.unit for column in section.columns]
    return [
        (
            index in section.totals,
            [(_text(c, unit, exact), unit != "text") for c, unit in zip(row, units, strict=True)],
        )
        for index, row in enumerate(section.rows)
    ]


def _text(cell: Cell, unit: Unit, exact: bool) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if unit == "money":
        return formats.amount(round(cell)) if exact else formats.francs(cell)
    if unit == "percent":
        return charts.percent(cell)
    return str(cell) if unit == "text" else formats.number(cell, 4 if unit == "number" else 0)
