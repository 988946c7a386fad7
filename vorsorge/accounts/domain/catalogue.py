"""Every fact and every transaction type that the ledger knows."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Final

from vorsorge.accounts.domain import events
from vorsorge.accounts.domain.cases import employment, entry
from vorsorge.accounts.domain.events import Event, Fact, Rank
from vorsorge.accounts.domain.transactions import SELECTORS, Transaction, TransactionType
from vorsorge.rules.errors import Refusal

_CASES: Final = (entry, employment)

FACTS: Final[tuple[type[Fact], ...]] = tuple(fact for case in _CASES for fact in case.FACTS)

MEMBER_EVENTS: Final[tuple[type[Event], ...]] = (
    events.Registered,
    events.BirthDateCorrected,
    events.SexCorrected,
    events.Reversed,
    events.Posted,
    events.YearClosed,
    *FACTS,
)

_AMENDMENTS: Final = (
    TransactionType(
        "birth_date",
        "Corrects the birth date, for the member's whole history",
        Rank.ENTRY,
        None,
        required=("birth_date",),
    ),
    TransactionType(
        "sex", "Corrects the sex, for the member's whole history", Rank.ENTRY, None, ("sex",)
    ),
    TransactionType(
        "reversal",
        "Takes back the transaction named in `reverses`, as if it had never been booked",
        Rank.ENTRY,
        None,
        required=("reverses",),
    ),
)

TYPES: Final[Mapping[str, TransactionType]] = {
    each.name: each for each in (*(each for case in _CASES for each in case.TYPES), *_AMENDMENTS)
}

DETAILS: Final = tuple(
    name for name in Transaction.__struct_fields__ if name not in ("type", "date", "reference")
)


def type_named(name: str) -> TransactionType:
    """In any case, and with spaces or hyphens for its underscores."""
    name = name.lower().replace(" ", "_").replace("-", "_")
    if name not in TYPES:
        close = get_close_matches(name, TYPES, n=1)
        hint = f"did you mean {close[0]}?" if close else f"known are {', '.join(TYPES)}"
        raise Refusal(f"unknown type {name!r}; {hint}", field="type")
    return TYPES[name]


def faults(transaction: Transaction) -> list[Refusal]:
    """The fields that a transaction lacks, and those that its type would silently ignore."""
    kind, found = type_named(transaction.type), []
    for field in DETAILS:
        value = getattr(transaction, field)
        if value is None:
            if field in kind.required:
                found.append(Refusal(f"a {kind.name} needs a value here", field=field))
        # Exports describe the member in every row, and fill unused number columns with zeros.
        elif value and field not in (
            *kind.required,
            *kind.optional,
            *SELECTORS,
            "birth_date",
            "sex",
        ):
            found.append(Refusal(f"a {kind.name} takes no value here", field=field))
    return found
