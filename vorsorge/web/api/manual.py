"""The OpenAPI document as the docs' pages show it: by topic, with the types that each one uses."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify

from vorsorge.web.api.shapes import Schema


class Row(NamedTuple):
    name: str
    type: SafeString
    required: bool
    text: SafeString


class Entry(NamedTuple):
    id: str
    summary: str
    method: str
    path: str
    text: SafeString
    parameters: list[Row]
    bodies: list[tuple[str, SafeString]]
    """The request's and each success's, as a label and a type."""
    failures: list[str]


class Shape(NamedTuple):
    name: str
    text: SafeString
    rows: list[Row]
    type: SafeString | None
    """Of one that is no object."""


@dataclass
class Topic:
    name: str
    entries: list[Entry] = field(default_factory=list)
    used: list[str] = field(default_factory=list)
    """The names of types, as they are met."""

    @property
    def slug(self) -> str:
        return slugify(self.name)

    def add(self, method: str, path: str, operation: Schema) -> None:
        parameters = [
            Row(
                f"{each['name']} ({each['in']})",
                self._type(each["schema"]),
                each.get("required", False),
                prose(each.get("description", "")),
            )
            for each in operation["parameters"]
        ]
        answers = operation["responses"]
        parts = {"Body": operation.get("requestBody", {})}
        parts |= {f"Answer {status}": each for status, each in answers.items()}
        bodies = [
            (f"{label}, {media_type}", self._type(content["schema"]))
            for label, part in parts.items()
            for media_type, content in part.get("content", {}).items()
        ]
        failures = [status for status, each in answers.items() if "$ref" in each]
        heading = operation["operationId"], operation["summary"], method.upper(), path
        text = prose(operation["description"])
        self.entries.append(Entry(*heading, text, parameters, bodies, failures))

    def shapes(self, document: Schema) -> Iterator[Shape]:
        for name in self.used:  # which grows by the types within
            schema = document["components"]["schemas"][name]
            rows = [
                Row(key, self._type(each), key in schema["required"], _about(each))
                for key, each in schema.get("properties", {}).items()
            ]
            yield Shape(name, _about(schema), rows, None if rows else self._type(schema))

    def _type(self, schema: Schema) -> SafeString:
        if "$ref" in schema:
            if (name := schema["$ref"].rpartition("/")[2]) not in self.used:
                self.used.append(name)
            return format_html('<a href="#type-{0}">{0}</a>', name)
        if options := schema.get("anyOf") or schema.get("oneOf"):
            return format_html_join(" or ", "{}", ([self._type(each)] for each in options))
        if "enum" in schema or "const" in schema:
            values = schema.get("enum") or [schema["const"]]
            return format_html_join(", ", "<code>{}</code>", ([each] for each in values))
        if "items" in schema:
            return format_html("list of {}", self._type(schema["items"]))
        if "results" in schema.get("properties", ()):
            return format_html("page of {}", self._type(schema["properties"]["results"]["items"]))
        if isinstance(values := schema.get("additionalProperties"), dict):
            return format_html("map of {}", self._type(values))
        kind = schema.get("format") or schema.get("type", "anything")
        return escape(kind if isinstance(kind, str) else " or ".join(kind))


def topics(document: Schema) -> list[Topic]:
    found: dict[str, Topic] = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            (tag,) = operation["tags"]
            found.setdefault(tag, Topic(tag)).add(method, path, operation)
    return list(found.values())


def prose(text: str) -> SafeString:
    """Of Markdown, the descriptions use only backticks."""
    return mark_safe(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text)))


def _about(schema: Schema) -> SafeString:
    parts = [schema.get("description", "")]
    parts += [f"Such as `{json.dumps(each)}`." for each in schema.get("examples", ())]
    if schema.get("default") is not None:
        parts.append(f"By default `{json.dumps(schema['default'])}`.")
    return prose(" ".join(parts).strip())
