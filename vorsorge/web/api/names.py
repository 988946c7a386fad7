"""What the API calls the services' Structs and fields, where their own names would mislead."""

from collections.abc import Mapping
from typing import Final

from msgspec.structs import FieldInfo

from vorsorge.accounts.domain import explanation, figures
from vorsorge.books.payments import lists
from vorsorge.office.fund import checks, plans, runs, surplus, valuations, years
from vorsorge.rules.money import Rate
from vorsorge.tasks.kinds import statements
from vorsorge.web.api import inputs

_STRUCTS: Final[Mapping[type, str]] = {
    explanation.Item: "Movement",
    figures.Compared: "ComparedBenefit",
    figures.Flagged: "Flag",
    lists.FileMade: "PaymentFile",
    lists.OpenItem: "Payable",
    lists.PaymentMade: "Payment",
    checks.Below: "Shortfall",
    checks.Comparison: "MinimumComparison",
    checks.Verified: "LedgerCheck",
    plans.Decision: "BoardRate",
    plans.Version: "PlanVersion",
    runs.Outcome: "RunResult",
    runs.RunState: "Run",
    statements.Counts: "StatementCounts",
    surplus.Share: "SurplusShare",
    surplus.Shared: "Surplus",
    valuations.Summary: "ValuationSummary",
    years.Issue: "YearReportIssue",
}
_FIELDS: Final = {"identity": "member", "employer_name": "employer", "cause": "detail"}


def of_struct(kind: type) -> str:
    return _STRUCTS.get(kind, kind.__name__)


def of_field(kind: type, field: FieldInfo) -> str:
    if Rate in inputs.options(field.type):
        return field.name.removesuffix("_pct") + "_pct"
    if (kind, field.name) == (runs.RunState, "kind"):  # as in the request that starts it
        return "type"
    return _FIELDS.get(field.name, field.name)
