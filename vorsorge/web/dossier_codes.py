"""Words for the codes that a person's rows store, as the workspace's pages have them."""

from collections.abc import Mapping

from django.conf import settings
from django.utils.translation import gettext as _

from vorsorge.books.chart import AccountRole
from vorsorge.books.payments import wording
from vorsorge.office import labels
from vorsorge.office.labels import Label
from vorsorge.office.privacy.holdings import Holding
from vorsorge.rules.language import say
from vorsorge.statements.notices import RECIPIENTS
from vorsorge.web.books import legal_reports
from vorsorge.web.books.payroll.labels import OCCASIONS, STANDINGS
from vorsorge.web.staff.views import documents


def of_column(holding: Holding, column: str) -> Mapping[str, Label]:
    """In the active language. A column of free text has none."""
    match holding.name, column:
        case "journal", "debit" | "credit":
            return {role.value: say(role.label) for role in AccountRole}
        case "payables" | "payments", "kind":
            return {kind: wording.kind(kind) for kind in wording.KINDS}
        case "payments", "status":
            return {
                "sent": _("Ordered"),
                "debited": _("Completed"),
                "returned": _("Came back"),
                "cancelled": _("Cancelled"),
            }
        case "tax_rates", "category":
            return {"pension": say("Pension"), "capital": say("Lump sum"), "refund": say("Refund")}
        case "invoices", "kind":
            return {"contributions": _("Contributions"), "buy_in": labels.TYPES["buy_in"][1]}
        case "documents", "kind":
            return documents.KINDS
        case "declarations", "state":
            return {state: label for state, (label, _tone) in STANDINGS.items()}
        case "notices", "recipient" | "status":
            return RECIPIENTS | legal_reports.STATES
    field = holding.model._meta.get_field(column)
    return dict(getattr(field, "flatchoices", ())) or of_field(column)


def of_field(name: str) -> Mapping[str, Label]:
    """For a value within a request, an approval or a declared row."""
    match name:
        case "language":
            return dict(settings.LANGUAGES)
        case "type":
            return {kind: label for kind, (_group, label) in labels.TYPES.items()}
        case "occasion":
            return OCCASIONS
        case "sex" | "civil_status" | "relation" | "destination":
            return labels.CHOICES
    return {}
