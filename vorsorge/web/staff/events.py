"""The events of a member's timeline in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cache
from typing import Any, Final, get_args, get_type_hints

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.accounts import reading
from vorsorge.accounts.domain import wording
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.events import Correction, Fact, Posted, Reversed
from vorsorge.exchange import documents
from vorsorge.exchange.documents import Names
from vorsorge.office import labels
from vorsorge.office.access import Identity
from vorsorge.office.labels import FIELDS, Label
from vorsorge.office.members import Entry
from vorsorge.office.outflows import DEPOSITS, PAYMENTS
from vorsorge.rules.language import retell
from vorsorge.rules.money import Money, Rate
from vorsorge.web import formats

_BOOKED_AS: Final = {
    **PAYMENTS,
    **DEPOSITS,
    "assets_declared": "declaration",
    "birth_date_corrected": "birth_date",
    "civil_status_set": "civil_status",
    "claim_settled": "claim_settled",
    "consent_given": "consent",
    "degree_set": "disability",
    "dependant_ended": "dependant_end",
    "dependant_pension_taken_over": "dependant_pension",
    "dependant_recorded": "dependant",
    "died": "death",
    "disability_taken_over": "pension_take_over",
    "employer_changed": "employer_change",
    "exited": "exit",
    "fully_orphaned": "full_orphan",
    "incapacitated": "incapacity",
    "insurance_continued": "stay_insured",
    "leave_taken": "unpaid_leave",
    "level_set": "employment_level",
    "maintenance_noticed": "maintenance_notice",
    "maintenance_reported": "maintenance_report",
    "maintenance_revoked": "maintenance_end",
    "married": "marriage",
    "old_age_pension_taken_over": "pension_take_over",
    "other_income_set": "other_income",
    "past_stated": "past",
    "payment_instructed": "payment_details",
    "pension_commuted": "commutation",
    "pension_shared": "divorce_pension",
    "pensioner_taken_over": "pension_take_over",
    "plan_changed": "plan_change",
    "pledged": "pledge",
    "reservation_made": "health_reservation",
    "retired": "retirement",
    "reversed": "reversal",
    "salary_set": "salary",
    "sex_corrected": "sex",
    "surplus_credited": "surplus",
    "survivor_taken_over": "pension_take_over",
    "taken_over": "take_over",
}
_TITLES: Final[Mapping[str, Label]] = {
    "registered": _("Registered"),
    "entered": _("Entry"),
    "posted": _("Posting"),
    "flagged": _("Flagged"),
    "flag_cleared": _("Flag cleared"),
    "year_closed": _("Year closed"),
    **{tag: labels.TYPES[name][1] for tag, name in _BOOKED_AS.items() if name in labels.TYPES},
}
_FIELDS: Final[Mapping[str, Label]] = {
    **FIELDS,
    "accepted": _("Accepted"),
    "arrival": FIELDS["arrival_date"],
    "award": _("Yearly maintenance awarded"),
    "balance": _("Retirement balance"),
    "began": FIELDS["start_date"],
    "benefit": FIELDS["benefit_at_marriage"],
    "benefit_before": FIELDS["benefit_before_withdrawal"],
    "bvg_balance": FIELDS["bvg_amount"],
    "bvg_divorce_gap": FIELDS["divorce_gap_bvg"],
    "capital": _("Lump sum"),
    "capital_share": FIELDS["capital_pct"],
    "converted": _("Former spouse's yearly pension"),
    "degree": FIELDS["degree_pct"],
    "dependant": _("Dependant"),
    "fact": _("Event"),
    "final": _("Final payment"),
    "for_age": FIELDS["age"],
    "from_accident": FIELDS["accident"],
    "incapacity": _("Start of the incapacity"),
    "level": FIELDS["employment_pct"],
    "lost_earnings": _("Presumed lost earnings"),
    "married_on": FIELDS["marriage_date"],
    "on": _("Date"),
    "original_entry": FIELDS["original_entry_date"],
    "person": _("Dependant"),
    "reason": _("Reason"),
    "salary_until": _("End of continued pay"),
    "share": _("Share"),
    "status": FIELDS["civil_status"],
    "until": FIELDS["end_date"],
    "versions": _("Event"),
}
_INTERNAL: Final = ("employment", "named_employer", "cause", "amounts")


@dataclass(frozen=True)
class Told:
    entry: Entry
    title: Label
    details: list[tuple[Label, str]]
    reversible: bool


def is_routine(entry: Entry) -> bool:
    """What the ledger wrote by itself."""
    return entry.entry.row.type in ("posted", "year_closed")


def tell(entry: Entry, names: Names) -> Told:
    own = entry.entry
    reversible = isinstance(own.event, Fact | Correction | Reversed) and not own.reversed
    return Told(entry, *in_words(own, names), reversible)


def in_words(entry: reading.Entry, names: Names) -> tuple[Label, list[tuple[Label, str]]]:
    """Its title and its details."""
    title = _TITLES.get(entry.row.type) or labels.plainly(entry.row.type)
    return title, list(_details(entry.event, names))


def choice(value: str) -> Label:
    """A relation or civil status, or the kind of a transfer."""
    if value in labels.CHOICES:
        return labels.CHOICES[value]
    return labels.TYPES[value][1] if value in labels.TYPES else labels.plainly(value)


def _details(event: Struct, names: Names) -> Iterator[tuple[Label, str]]:
    for name, hint in _hints(type(event)).items():
        value = getattr(event, name)
        if name in _INTERNAL or (not value and not (value is False and name == "consent")):
            continue
        if isinstance(value, tuple) and isinstance(value[0], Struct):
            yield from (detail for each in value for detail in _details(each, names))
        else:
            label = _("Type") if name == "kind" else _FIELDS.get(name) or labels.plainly(name)
            yield label, _written(name, value, hint, names)
    if isinstance(event, Posted):
        for account, kinds in event.amounts.items():
            write = documents.years if account is Account.SERVICE else formats.amount
            for kind, amount in kinds.items():
                yield f"{wording.KINDS[kind][0]} ({wording.ACCOUNTS[account]})", write(amount)


def _written(name: str, value: Any, hint: Any, names: Names) -> str:
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, date):
        return formats.day(value)
    if isinstance(value, StrEnum) or name == "sex":
        return str(choice(value))
    for unit, write in ((Money, formats.chf), (Rate, formats.rate)):
        if unit in (hint, *get_args(hint)):
            return write(value)
    if name == "employer":
        return names.employers[value]
    if name in ("person", "dependant"):
        known = names.people.get(value)
        return (Identity.of(known) if known else Identity(value)).label
    if name in ("fact", "versions"):
        return ", ".join(f"#{each}" for each in (value if name == "versions" else [value]))
    return retell(value) if name == "reason" else str(value)


@cache
def _hints(kind: type[Struct]) -> dict[str, Any]:
    hints = get_type_hints(kind, include_extras=True)
    return {name: hints[name] for name in kind.__struct_fields__}
