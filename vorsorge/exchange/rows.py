"""From the values that a user gave to a transaction, with every fault that needs no ledger."""

from collections.abc import Mapping
from typing import Any, Final

from vorsorge.accounts.domain.catalogue import faults, type_named, value_faults
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.exchange.columns import RELATIVE_COLUMNS
from vorsorge.exchange.tables.cells import key
from vorsorge.exchange.translations import TYPES
from vorsorge.members import people
from vorsorge.members.employers import Directory
from vorsorge.rules.errors import Refusal
from vorsorge.rules.rulebook import Rulebook

_TRANSLATED: Final = {key(word): name for name, words in TYPES.items() for word in words}


def transaction(
    values: Mapping[str, Any],
    member: int | None,
    rules: Rulebook,
    employers: Directory,
    *,
    complete: bool = True,
) -> tuple[Transaction | None, list[Refusal]]:
    """Values that are not `complete` give no transaction, but are checked as far as they go."""
    fields = {name: value for name, value in values.items() if name not in RELATIVE_COLUMNS}
    refusals = value_faults(fields, complete=complete)
    for name in ("type", "employer", "new_employer", "plan", "new_plan"):
        try:
            if name == "type" and name in fields:
                fields[name] = type_named(_TRANSLATED.get(key(fields[name]), fields[name])).name
            elif name in fields:
                fields[name] = (rules.code if "plan" in name else employers.id_of)(fields[name])
        except Refusal as refusal:
            refusals.append(Refusal(str(refusal), field=name))
            complete = False
    if not complete:
        return None, refusals

    if member and any(name in values for name in RELATIVE_COLUMNS):
        try:
            fields["relative"] = people.relative(member, *map(values.get, RELATIVE_COLUMNS))
        except Refusal as refusal:
            return None, [*refusals, refusal]
    stated = Transaction(**fields)
    refusals += faults(stated, rules)
    return None if refusals else stated, refusals


def column_of(field: str | None) -> str | None:
    return RELATIVE_COLUMNS[0] if field == "relative" else field
