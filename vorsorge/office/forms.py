"""What each transaction asks for, to generate forms and serializers from."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Final, Literal, TypeAlias, get_args, get_type_hints

from vorsorge.accounts.domain.catalogue import TYPES, type_named
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.exchange import members_file, tables
from vorsorge.exchange.columns import PARSERS, spelled_out
from vorsorge.exchange.rows import column_of
from vorsorge.office import labels
from vorsorge.office.labels import Label
from vorsorge.office.outflows import PAYMENTS

Kind: TypeAlias = Literal[
    "amount",
    "percent",
    "date",
    "yes_no",
    "integer",
    "text",
    "ahv_number",
    "choice",
    "employer",
    "plan",
]

_KINDS: Final[Mapping[tables.CellParser, Kind]] = {
    tables.AMOUNT: "amount",
    tables.PERCENT: "percent",
    tables.DATE: "date",
    tables.YES_NO: "yes_no",
    tables.INTEGER: "integer",
    tables.TEXT: "text",
    tables.AHV_NUMBER: "ahv_number",
}
_NAMED: Final[Mapping[str, Kind]] = {
    "employer": "employer",
    "new_employer": "employer",
    "plan": "plan",
    "new_plan": "plan",
}


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    """An `employer` is given by name and a `plan` by code. An empty `yes_no` is unknown, not no."""
    label: Label
    required: bool
    choices: tuple[tuple[str, Label], ...] = ()


@dataclass(frozen=True)
class Form:
    name: str
    label: Label
    group: Label
    fields: tuple[Field, ...]
    pays_out: bool = False
    """It always needs an approval. Whether a reversal does, its preview says."""

    @property
    def names(self) -> list[str]:
        return [field.name for field in self.fields]

    @property
    def required(self) -> list[str]:
        return [field.name for field in self.fields if field.required]


def of_transactions() -> list[Form]:
    """All of them, with those of one group together."""
    return [of_transaction(name) for name in {**labels.TYPES, **TYPES} if name in TYPES]


@cache
def of_transaction(type_: str) -> Form:
    kind = type_named(type_)
    # A relative who is known already needs no name.
    required = {"date", *map(column_of, kind.required)}
    names = spelled_out(("date", *kind.required, *kind.optional, "reference"))
    fields = tuple(field(name, name in required, kind.name) for name in names)
    group, label = labels.TYPES.get(kind.name) or (labels.OTHER, labels.plainly(kind.name))
    return Form(kind.name, label, group, fields, kind.name in PAYMENTS.values())


def of_new_member() -> Form:
    """The columns of the members file."""
    fields = tuple(field(column.name, column.required) for column in members_file.COLUMNS)
    return Form("member", labels.NEW_MEMBER, labels.OTHER, fields)


def field(name: str, required: bool, type_: str = "") -> Field:
    own = labels.FIELDS_OF_TYPES.get(type_, {})
    label = own.get(name) or labels.FIELDS.get(name) or labels.plainly(name)
    kind = _NAMED.get(name) or _KINDS.get(PARSERS[name], "choice")
    return Field(name, kind, label, required, _choices(name) if kind == "choice" else ())


def _choices(name: str) -> tuple[tuple[str, Label], ...]:
    hint = get_args(get_type_hints(Transaction)[name])[0]
    options = hint if isinstance(hint, type) and issubclass(hint, StrEnum) else get_args(hint)
    return tuple((str(each), labels.CHOICES.get(each) or labels.plainly(each)) for each in options)
