from collections.abc import Mapping
from datetime import date
from functools import reduce
from operator import or_
from typing import Annotated, Any, Final, Literal

from django.core.files.base import ContentFile
from msgspec import Meta, Struct

from vorsorge.exchange.calculators import CALCULATORS, presenting
from vorsorge.exchange.calculators.model import Calculator, Field
from vorsorge.office.access import User
from vorsorge.office.fund import calculators
from vorsorge.office.roles import Right
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Input
from vorsorge.web.api.operations import Router

api = Router("Calculators")

_HINTS: Final[Mapping[str, Any]] = {
    "percent": inputs.Percent,
    "amount": inputs.Amount,
    "number": float,
    "integer": int,
    "date": date,
    "flag": bool,
}
_REMARKS: Final = {
    "file": "The text of a CSV or XTbML file.",
    "basis": "The name of a recorded basis; by default the sample.",
}


def _declared(field: Field) -> tuple[Any, ...]:
    hint: Any = Literal[tuple(field.choices)] if field.choices else _HINTS.get(field.kind, str)
    if field.most > 1:
        hint = Annotated[list[hint], Meta(max_length=field.most)]
    default = f"By default {field.default}." if field.default else ""
    texts = f"{field.label}.", _REMARKS.get(field.kind), field.help, default
    hint = Annotated[hint, Meta(description=" ".join(filter(None, texts)))]
    return (field.key, hint) if field.required else (field.key, hint | None, None)


def _question(calculator: Calculator) -> Any:
    name = calculator.name.title().replace("-", "") + "Calculation"
    fields = map(_declared, calculator.fields)
    return inputs.of_fields(name, (), *fields, tag=calculator.name, doc=calculator.summary)


Question = reduce(or_, map(_question, CALCULATORS.values()))


class Calculation(Struct):
    figures: dict[str, Any]
    """What `vorsorge actuary TYPE --json` prints."""
    notes: list[str]
    toml: str | None
    """A table as a plan file takes it, if that was asked for."""


@api.preview("calculations/", Right.READ_FUND)
def calculate(user: User, body: Question) -> Calculation:  # type: ignore[valid-type]
    """One of the actuarial calculators. Nothing is stored."""
    given = Input.stated(body)
    calculator = calculators.get(user, given.pop("type"))
    files = {
        each.key: _file(each.key, given.pop(each.key))
        for each in calculator.fields
        if each.kind == "file" and each.key in given
    }
    stated = {
        key: " ".join(map(str, each)) if isinstance(each, list) else each
        for key, each in given.items()
    }
    found = calculators.calculate(user, calculator.name, stated, files)
    return Calculation(found.as_json(), presenting.notes(found), found.toml or None)


def _file(key: str, text: str) -> "ContentFile[bytes]":
    suffix = "xml" if text.lstrip("\ufeff \r\n").startswith("<") else "csv"
    return ContentFile(text.encode(), f"{key}.{suffix}")
