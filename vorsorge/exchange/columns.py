"""The columns of the import files. Each field of a transaction is read according to its type."""

from collections.abc import Mapping
from datetime import date
from enum import StrEnum
from typing import Any, Final, get_args, get_type_hints

from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.exchange.tables import (
    AHV_NUMBER,
    AMOUNT,
    DATE,
    INTEGER,
    PERCENT,
    TEXT,
    YES_NO,
    CellParser,
    Column,
    choice,
)
from vorsorge.exchange.tables.vocabulary import HEADERS, SEXES
from vorsorge.exchange.translations import MORE_HEADERS, WORDS
from vorsorge.rules.ages import Sex
from vorsorge.rules.money import Money, Rate

RELATIVE_COLUMNS: Final = ("relative_ahv_number", "relative_last_name", "relative_first_name")
"""Together they stand for the field `relative`."""

_BY_TYPE: Final[Mapping[Any, CellParser]] = {
    Money: AMOUNT,
    Rate: PERCENT,
    Sex: choice(SEXES),
    bool: YES_NO,
    date: DATE,
    int: INTEGER,
    str: TEXT,
}


def _parser(hint: Any) -> CellParser:
    kind = next(iter(get_args(hint)), hint)
    if isinstance(kind, type) and issubclass(kind, StrEnum):
        return choice({option: WORDS.get(option, ()) for option in kind})
    return _BY_TYPE[kind]


PARSERS: Final[Mapping[str, CellParser]] = {
    **{
        name: _parser(hint)
        for name, hint in get_type_hints(Transaction, include_extras=True).items()
    },
    **dict.fromkeys(
        ("employer", "new_employer", "last_name", "first_name", *RELATIVE_COLUMNS), TEXT
    ),
    **dict.fromkeys(("ahv_number", "relative_ahv_number", "member_ahv_number"), AHV_NUMBER),
    **dict.fromkeys(("opening_balance", "opening_bvg_balance"), AMOUNT),
    **dict.fromkeys(("entry_date", "take_over_date"), DATE),
}


def columns(required: tuple[str, ...], optional: tuple[str, ...]) -> tuple[Column, ...]:
    return tuple(
        Column(
            name, PARSERS[name], HEADERS.get(name) or MORE_HEADERS.get(name, ()), name in required
        )
        for name in (*required, *optional)
    )


def spelled_out(fields: tuple[str, ...]) -> tuple[str, ...]:
    """The columns that these fields of a transaction are read from."""
    return tuple(
        name for field in fields for name in (RELATIVE_COLUMNS if field == "relative" else (field,))
    )
