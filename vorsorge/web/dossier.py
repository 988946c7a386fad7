"""A person's data as a zip file: a page to read, the same as JSON, and their documents."""

import json
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from io import BytesIO
from typing import Any, Final
from zipfile import ZIP_DEFLATED, ZipFile

from django.template.loader import render_to_string
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from vorsorge.office import details, labels
from vorsorge.office.books.payment_changes import ARRANGEMENT_FIELDS
from vorsorge.office.privacy.dossier import MONEY, Dossier
from vorsorge.office.privacy.holdings import Holding
from vorsorge.web import dossier_codes, formats
from vorsorge.web.staff import events

CONTENT_TYPE: Final = "application/zip"

_COLUMNS: Final = {
    **labels.FIELDS,
    **details.CONTACT_FIELDS,
    **details.BANK_FIELDS,
    **ARRANGEMENT_FIELDS,
    **dict.fromkeys(("at", "day", "on", "execute_on", "issued_on"), _("Date")),
    **dict.fromkeys(
        ("recorded_at", "created_at", "date_joined", "sent_at", "issued_at"), _("Recorded")
    ),
    **dict.fromkeys(("kind", "category", "action", "type", "occasion"), _("Type")),
    **dict.fromkeys(("status", "state"), _("Status")),
    **dict.fromkeys(("content", "particulars", "reported"), _("Details")),
    **dict.fromkeys(("amended", "amended_particulars"), _("Corrected")),
    **dict.fromkeys(("last_login", "last_used_at"), _("Last used")),
    **dict.fromkeys(("message", "note", "text"), _("Message")),
    **dict.fromkeys(("name", "party"), _("Name")),
    **dict.fromkeys(("recipient", "office"), _("Recipient")),
    **dict.fromkeys(("first", "valid_from"), _("Valid from")),
    **dict.fromkeys(("last", "replaced_at"), _("Last day")),
    **dict.fromkeys(("tax", "rate"), _("Withholding tax")),
    "value_date": _("Value date"),
    "proposed_at": _("Proposed"),
    "decided_at": _("Decided"),
    "due_on": _("Date"),
    "reason": _("Reason"),
    "employee_share": _("Employee's share"),
    "employer_share": _("Employer's share"),
    "number": _("Invoice"),
    "gross": _("Gross"),
    "estate": _("Plot of land"),
    "year": _("Year"),
    "debit": pgettext_lazy("side of an account", "Debit"),
    "credit": pgettext_lazy("side of an account", "Credit"),
    "role": _("Role"),
    "topic": _("Topic"),
}


def packed(dossier: Dossier) -> tuple[str, bytes]:
    """The file's name and content, in the active language."""
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as file:
        file.writestr("data.html", _page(dossier))
        file.writestr("data.json", json.dumps(dossier.as_json(), indent=1, ensure_ascii=False))
        for name, pdf in dossier.files():
            file.writestr(f"documents/{name}", pdf)
    return f"personal-data-{dossier.person.pk}.zip", content.getvalue()


def _page(dossier: Dossier) -> str:
    context = {
        "dossier": dossier,
        "language": get_language(),
        "sections": [_section(holding, rows) for holding, rows in dossier.records if rows],
        "events": [(each, *events.in_words(each, dossier.names)) for each in dossier.events],
    }
    return render_to_string("web/dossier.html", context)


def _section(holding: Holding, rows: list[dict[str, Any]]) -> dict[str, Any]:
    used = [name for name in rows[0] if any(row[name] not in (None, "") for row in rows)]
    codes = {name: dossier_codes.of_column(holding, name) for name in used}
    return {
        "title": holding.title,
        "columns": [_COLUMNS[name] for name in used],
        "rows": [[_cell(name, row[name], codes[name]) for name in used] for row in rows],
    }


def _cell(name: str, value: Any, codes: Mapping[str, labels.Label]) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return formats.moment(value)
    if isinstance(value, date):
        return formats.day(value)
    if name in MONEY or name == "rate":
        return formats.amount(value) if name in MONEY else formats.rate(value)
    if isinstance(value, dict):
        return "\n".join(_lines(value))
    return str(codes.get(value, value))


def _lines(values: dict[str, Any], within: str = "") -> Iterator[str]:
    for name, value in values.items():
        label = f"{within}{_COLUMNS.get(name) or labels.plainly(name)}"
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, dict):
                yield from _lines(each, f"{label} / ")
            elif each:
                yield f"{label}: {dossier_codes.of_field(name).get(str(each), each)}"
