"""Every fact and every transaction type that the ledger knows."""

from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from typing import Any, Final, get_args, get_type_hints

from msgspec.structs import astuple

from vorsorge.accounts.domain import events
from vorsorge.accounts.domain.cases import (
    buy_in,
    death,
    disability,
    divorce,
    employment,
    entry,
    family,
    home,
    notices,
    past,
    payout,
    retirement,
    take_over,
)
from vorsorge.accounts.domain.cases import exit as leaving
from vorsorge.accounts.domain.events import Event, Fact, Rank
from vorsorge.accounts.domain.transactions import SELECTORS, Transaction, TransactionType
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.law import FIRST_YEAR
from vorsorge.rules.money import WHOLE, Money, Rate, percent, swiss
from vorsorge.rules.rulebook import Rulebook

_CASES: Final = (
    entry,
    employment,
    leaving,
    payout,
    buy_in,
    home,
    family,
    divorce,
    retirement,
    disability,
    death,
    notices,
    past,
    take_over,
)

FACTS: Final[tuple[type[Fact], ...]] = tuple(fact for case in _CASES for fact in case.FACTS)

MEMBER_EVENTS: Final[tuple[type[Event], ...]] = (
    events.Registered,
    events.BirthDateCorrected,
    events.SexCorrected,
    events.Reversed,
    events.Posted,
    events.Flagged,
    events.FlagCleared,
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
        "accept_flag",
        "Staff have looked at the flagged fact with the number in `event`, and let it stand",
        Rank.ENTRY,
        None,
        required=("event",),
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


EARLIEST_DATE: Final = date(1880, 1, 1)
LATEST_DATE: Final = date(2200, 12, 31)

_HINTS: Final = get_type_hints(Transaction, include_extras=True)
# Withdrawals may have taken the deposits of Art. 17 FZG below zero.
_AMOUNTS: Final = {name for name in DETAILS if Money in get_args(_HINTS[name])} - {"art17_deposits"}
_RATES: Final = {name for name in DETAILS if Rate in get_args(_HINTS[name])}
_WHOLE_OF: Final = {
    "bvg_amount": "amount",
    "bvg_pension": "pension",
    "withdrawn_bvg": "withdrawn",
    "divorce_gap_bvg": "divorce_gap",
}


def type_named(name: str) -> TransactionType:
    """In any case, and with spaces or hyphens for its underscores."""
    name = name.lower().replace(" ", "_").replace("-", "_")
    if name not in TYPES:
        close = get_close_matches(name, TYPES, n=1)
        hint = (
            say("did you mean {name}?", name=close[0])
            if close
            else say("known are {names}", names=", ".join(TYPES))
        )
        raise Refusal(say("unknown type {name!r}; {hint}", name=name, hint=hint), field="type")
    return TYPES[name]


def faults(transaction: Transaction, rules: Rulebook) -> list[Refusal]:
    """The fields that a transaction lacks, and those that its type would silently ignore."""
    kind, found = type_named(transaction.type), []
    for field in kind.required:
        if getattr(transaction, field) is None:
            cause = say("a {keyword} needs a value here", keyword=kind.name)
            found.append(Refusal(cause, field=field))
    # Exports describe the member in every row, and fill unused number columns with zeros.
    taken = {*kind.required, *kind.optional, *SELECTORS, "birth_date", "sex"}
    for field, value in zip(DETAILS, astuple(transaction)[3:], strict=True):
        if value and field not in taken:
            cause = say("a {keyword} takes no value here", keyword=kind.name)
            found.append(Refusal(cause, field=field))
    # A marriage or a birth may be older than the law.
    if kind.decide and (
        kind.rank not in (Rank.PERSON, Rank.MARRIAGE) or transaction.date.year >= FIRST_YEAR
    ):
        try:
            rules.law(transaction.date.year)
        except Refusal as refusal:
            found.append(Refusal(str(refusal), field="date"))
    return found


def value_faults(fields: Mapping[str, Any], *, complete: bool = True) -> list[Refusal]:
    """The values that no transaction could have."""
    found = []
    # A payout may leave its total open, and a total that could not be read is not zero.
    unstated = 0 if complete and fields.get("type") == "entry" else -1
    for name, value in fields.items():
        if name in _AMOUNTS and value < 0:
            found.append(Refusal(say("{value} is negative", value=swiss(value)), field=name))
        elif name in _RATES and not 0 <= value <= WHOLE:
            cause = say("{value}% is not between 0 and 100", value=percent(value))
            found.append(Refusal(cause, field=name))
        elif isinstance(value, date) and not EARLIEST_DATE <= value <= LATEST_DATE:
            found.append(Refusal(say("{value} is not a plausible date", value=value), field=name))
        elif name in _WHOLE_OF and value > (total := fields.get(_WHOLE_OF[name], unstated)) >= 0:
            cause = say(
                "the BVG share of {value} is above the total of {total}",
                value=swiss(value),
                total=swiss(total),
            )
            found.append(Refusal(cause, field=name))
    return found
