"""Looks things up in a tree, and says in which line something is missing or wrong."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Final

from lxml import etree

from vorsorge.exchange.tables.cells import quoted
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

_DAY: Final = re.compile(r"(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?", re.ASCII)
_NUMBER: Final = re.compile(r"[+-]?(\d{1,13}(\.\d{0,12})?|\.\d{1,12})", re.ASCII)
_BOOLEANS: Final = {"true": True, "1": True, "false": False, "0": False}


@dataclass(frozen=True, slots=True)
class Node:
    """An element. A path is names with slashes between them, as in `Work/EntryDate`.

    A name matches in the namespace of the element above it, or in one of `namespaces`. So another
    party's extension is never mistaken for the format's own element.
    """

    element: etree._Element
    namespaces: frozenset[str] = frozenset()

    def within(self, *namespaces: str) -> "Node":
        """The same element, for a format that is spread over several namespaces."""
        return Node(self.element, frozenset(namespaces))

    @property
    def name(self) -> str:
        return self.element.tag.rpartition("}")[2]

    @property
    def namespace(self) -> str:
        return self.element.tag.rpartition("}")[0][1:]

    @property
    def line(self) -> int:
        line: object = self.element.sourceline
        return line if isinstance(line, int) else 0

    def attribute(self, name: str) -> str:
        return self.element.get(name, "").strip()

    def children(self) -> list["Node"]:
        """Those of every namespace."""
        return [Node(child, self.namespaces) for child in self.element]

    def all(self, path: str) -> list["Node"]:
        found = [self]
        for name in path.split("/") if path else ():
            found = [child for node in found for child in node._named(name)]
        return found

    def find(self, path: str) -> "Node | None":
        """The element, if it is there. Two of them are refused, since either might be meant."""
        found = self.all(path)
        if len(found) > 1:
            raise found[1].refusal(say("it is given twice"))
        return found[0] if found else None

    def one(self, path: str) -> "Node":
        if (found := self.find(path)) is None:
            raise self.refusal(say("{name} is missing", name=path))
        return found

    def text(self, path: str = "") -> str:
        """With single spaces, and empty if the element is missing."""
        found = self.find(path)
        return " ".join((found.element.text or "").split()) if found else ""

    def required(self, path: str = "") -> str:
        if not (text := self.one(path).text()):
            raise self.one(path).refusal(say("it is empty"))
        return text

    def day(self, path: str = "") -> date:
        """Of a date or a time, as it is written there: a time zone shifts nothing."""
        if match := _DAY.fullmatch(text := self.required(path)):
            with suppress(ValueError):
                return date.fromisoformat(match[1])
        raise self.one(path).refusal(say("{cell} is no date such as 2025-12-31", cell=quoted(text)))

    def decimal(self, path: str = "") -> Decimal:
        if not _NUMBER.fullmatch(text := self.required(path)):
            raise self.one(path).refusal(
                say("{cell} is no number such as 1250.50", cell=quoted(text))
            )
        return Decimal(text)

    def money(self, path: str = "") -> Money:
        centimes = self.decimal(path) * 100
        if centimes % 1:
            raise self.one(path).refusal(
                say("{cell} has fractions of a centime", cell=quoted(self.text(path)))
            )
        return Money(int(centimes))

    def boolean(self, path: str = "") -> bool:
        if (text := self.required(path)) not in _BOOLEANS:
            raise self.one(path).refusal(say("{cell} is neither true nor false", cell=quoted(text)))
        return _BOOLEANS[text]

    def refusal(self, cause: str) -> Refusal:
        return Refusal(self.located(cause))

    def located(self, cause: str) -> str:
        return say(
            "line {line}, element {name}: {cause}", line=self.line, name=self.name, cause=cause
        )

    def _named(self, name: str) -> Iterator["Node"]:
        for child in self.element.iterchildren("{*}" + name):
            node = Node(child, self.namespaces)
            if node.namespace in self.namespaces or node.namespace == self.namespace:
                yield node
