from collections.abc import Mapping
from typing import Final

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from vorsorge.exchange.payroll.showing import DeclarationSummary
from vorsorge.office.labels import Label

OCCASIONS: Final[Mapping[str, Label]] = {
    "entry": _("Entry"),
    "return": _("Return to work"),
    "change": pgettext_lazy("declaration", "Change"),
    "salary": _("Current salary"),
    "address": _("New address"),
    "interruption": _("Interruption"),
    "exit": _("Exit"),
    "retirement": _("Retirement"),
    "missing": _("Not in the list"),
}
STANDINGS: Final[Mapping[str, tuple[Label, str]]] = {
    "blocked": (_("Cannot be booked"), "error"),
    "flagged": (_("To check"), "warning"),
    "plausible": (_("Plausible"), "info"),
    "unchanged": (_("No change"), ""),
    "open": (_("In review"), "warning"),
    "accepted": (_("Accepted"), "success"),
    "declined": (_("Declined"), "error"),
    "replaced": (_("Replaced"), ""),
    "void": (_("Test"), ""),
    "test": (_("Test"), ""),
    "duplicate": (_("Duplicate"), ""),
    "done": (_("Completed"), "success"),
}
"""The verdicts and states of proposals, and of whole declarations, each with its tone."""


def address(declaration: DeclarationSummary) -> str:
    route = "books:declaration" if declaration.employer_id else "books:transfer"
    for_staff = declaration.verdicts is not None
    return reverse(route if for_staff else "books:own_declaration", args=[declaration.id])
