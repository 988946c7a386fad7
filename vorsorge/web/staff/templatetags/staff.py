"""Filters that put the office's and the ledger's codes into words."""

from collections.abc import Mapping
from typing import Any, Final

from django import template
from stdnum import iban

from vorsorge.accounts.domain import wording
from vorsorge.accounts.domain.chart import Account
from vorsorge.exchange import documents
from vorsorge.office import labels
from vorsorge.office.labels import Label
from vorsorge.rules.money import Money
from vorsorge.web import formats
from vorsorge.web.staff import events, figures

register = template.Library()

_TONES: Final = {
    **dict.fromkeys(("active", "approved", "booked"), "success"),
    **dict.fromkeys(("open", "waiting", "hold", "payment", "due", "claim"), "warning"),
    **dict.fromkeys(("declined", "refused", "flag", "deadline"), "error"),
    **dict.fromkeys(("checked", "retired", "partly_retired", "survivor"), "info"),
}
_REMEDIES: Final = {
    "hold": "consent",
    "due": "payout",
    "deadline": "payout",
    "claim": "claim_settled",
    "retirement": "retirement",
    "spouse": "dependant",
}
"""The transaction that usually settles a topic of the work list."""

register.filter("remedy", lambda topic: _REMEDIES.get(topic, ""))
register.filter("rights", lambda employment: list(figures.rights(employment)))
register.filter("choice", events.choice)
register.filter("iban", lambda number: iban.format(number or ""))
register.filter("changes", lambda preview: list(figures.changes(preview)))
register.filter("status", lambda status: labels.STATUSES[status])
register.filter("measure", lambda name: labels.MEASURES.get(name) or labels.plainly(name))
register.filter("account", lambda account: wording.ACCOUNTS[account])
register.filter("tone", lambda state: _TONES.get(state, ""))


@register.filter
def at(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key, "")


@register.filter
def topic(name: str) -> Label:
    return labels.WORK_TOPICS.get(name) or labels.plainly(name)


@register.filter
def total(name: str) -> Label:
    """A control total is that of a type of transaction, or of a column."""
    if name == "opening_bvg_balance":
        return f"{total('opening_balance')} ({labels.FIELDS[name]})"
    return labels.FIELDS.get(name) or events.choice(name)


@register.filter
def held_in(amount: Money, account: Account) -> str:
    return documents.years(amount) if account is Account.SERVICE else formats.amount(amount)
