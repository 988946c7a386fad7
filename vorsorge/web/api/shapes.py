"""The JSON Schema of a type, as `inputs` reads it and `documents.as_json` writes it."""

import ast
import inspect
from collections.abc import Mapping
from datetime import datetime
from enum import Enum
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import NoneType
from typing import Any, Final, TypeAlias, get_args, get_origin

import msgspec
from django.core.files.uploadedfile import UploadedFile
from msgspec import Struct

from vorsorge.accounts.domain import explanation
from vorsorge.office.paging import Page
from vorsorge.rules.money import Money, Rate
from vorsorge.web.api import inputs, names
from vorsorge.web.api.inputs import Input
from vorsorge.web.api.outputs import Named

Schema: TypeAlias = dict[str, Any]

_UNITS: Final[Mapping[str, Schema]] = {
    "Amount": {
        "type": "string",
        "pattern": r"^-?[0-9]+\.[0-9]{2}$",
        "description": "Swiss francs, exact.",
        "examples": ["1250.00"],
    },
    "Percent": {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]{1,4})?$", "examples": ["1.25"]},
    "Quantity": {
        "type": "string",
        "pattern": r"^-?[0-9]+\.[0-9]{2}([0-9]{2})?$",
        "description": "In the account's unit: francs or points, or years with four decimals.",
        "examples": ["1250.00"],
    },
}
_OF_ANY_ACCOUNT: Final = (explanation.AccountYear, explanation.Item)


class Relative(Struct):
    """Null stands for the member, or for someone whom the reader may not know."""

    ahv_number: str
    last_name: str
    first_name: str


class Shapes:
    """Collects the named schemas that those it hands out refer to."""

    def __init__(self) -> None:
        self.components: dict[str, Schema] = {}
        self._named: dict[str, type] = {}

    def of(self, hint: Any, money: str = "Amount") -> Schema:
        origin, arguments = get_origin(hint), get_args(hint)
        if hint in (Money, Rate):
            name = money if hint == Money else "Percent"
            self.components[name] = _UNITS[name]
            return _reference(name)
        if len(options := inputs.options(hint)) > 1:
            return self._union(hint, [self.of(each, money) for each in options])
        if origin is Named:
            return self.of(arguments[0])
        if origin is Page:
            address = {"type": ["string", "null"], "description": "The next page's address."}
            return _object({"results": self.of(list[arguments[0]]), "next": address})  # type: ignore[valid-type]
        if origin in (list, tuple):
            return {"type": "array", "items": self.of(arguments[0], money)}
        if origin is dict:
            return {"type": "object", "additionalProperties": self.of(arguments[1], money)}
        if isinstance(hint, type) and issubclass(hint, Struct):
            return self._struct(hint)
        return _plain(hint)

    def properties(self, kind: type[Struct]) -> dict[str, Schema]:
        found, texts = {}, _docstrings(kind)
        for name, field in inputs.fields(kind).items():
            hint = field.type if issubclass(kind, Input) else _as_written(name, field.type)
            schema = self.of(hint, "Quantity" if kind in _OF_ANY_ACCOUNT else "Amount")
            if name in texts:
                schema["description"] = texts[name]
            if issubclass(kind, Input) and field.default not in (None, msgspec.NODEFAULT):
                schema["default"] = msgspec.to_builtins(field.default)
            found[names.of_field(kind, field)] = schema
        return found

    def _struct(self, kind: type[Struct]) -> Schema:
        name = names.of_struct(kind)
        if name not in self._named:
            self._named[name] = kind
            schema = self.components[name] = _object(self.properties(kind))
            if issubclass(kind, Input):
                required = [each.name for each in inputs.fields(kind).values() if each.required]
                schema |= {"required": required, "additionalProperties": False}
            if kind.__doc__:
                schema["description"] = inspect.cleandoc(kind.__doc__)
        if self._named[name] is not kind:
            raise TypeError(f"{kind} and {self._named[name]} would both be called {name}")
        return _reference(name)

    def _union(self, hint: Any, schemas: list[Schema]) -> Schema:
        if not all(inspect.isclass(each) and issubclass(each, Input) for each in get_args(hint)):
            return {"anyOf": schemas}
        mapping = {tag: self.of(each)["$ref"] for tag, each in inputs.by_tag(hint).items()}
        return {"oneOf": schemas, "discriminator": {"propertyName": "type", "mapping": mapping}}


def _as_written(name: str, hint: Any) -> Any:
    """`as_json` puts names in the place of these ids."""
    if name.endswith("employer"):
        return str | None if NoneType in inputs.options(hint) else str
    return Relative | None if name in ("person", "dependant") else hint


def _plain(hint: Any) -> Schema:
    if hint is UploadedFile:
        return {"type": "string", "format": "binary"}
    if isinstance(hint, type) and issubclass(hint, Enum):
        return {"type": "string", "enum": [each.value for each in hint]}
    schema = msgspec.json.schema(hint)
    if hint is datetime:
        schema["format"] = "date-time"
    return {"type": "string", **schema} if "enum" in schema else schema


def _reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _object(properties: Mapping[str, Schema]) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


@cache
def _docstrings(kind: type) -> dict[str, str]:
    """Those below a class's fields, which Python does not keep."""
    found = {name: text for base in kind.__bases__ for name, text in _docstrings(base).items()}
    if kind.__module__.startswith("vorsorge."):
        for field, below in pairwise(_classes(inspect.getfile(kind)).get(kind.__name__, [])):
            match field, below:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = inspect.cleandoc(text)
    return found


@cache
def _classes(file: str) -> dict[str, list[ast.stmt]]:
    module = ast.parse(Path(file).read_bytes())
    return {each.name: each.body for each in module.body if isinstance(each, ast.ClassDef)}
