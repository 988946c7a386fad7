"""XTbML, the format in which the Society of Actuaries publishes tables."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Final

from vorsorge.exchange.tables.cells import key, quoted
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

if TYPE_CHECKING:
    from vorsorge.exchange.xml import Node

MEGABYTES: Final = 5
DEPTH: Final = 20
_DESCRIPTIONS = ("TableName", "TableDescription")


@dataclass(slots=True)
class Entry:
    """`position` is the age, then the calendar year if the table has that axis."""

    line: int
    position: tuple[str, ...]
    text: str = ""


@dataclass(slots=True)
class Document:
    texts: dict[str, list[str]] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)

    def text(self, *tags: str) -> str:
        return " ".join(text for tag in tags for text in self.texts.get(tag, ()))

    @property
    def sex(self) -> Sex | None:
        """The format has no field for it, but its descriptions name it."""
        words = set(re.findall("[a-z]+", self.text(*_DESCRIPTIONS).lower()))
        men, women = words & {"male", "males", "men"}, words & {"female", "females", "women"}
        return None if bool(men) == bool(women) else "m" if men else "f"

    @property
    def age_range(self) -> tuple[str, str] | None:
        first, last = self.texts.get("MinScaleValue"), self.texts.get("MaxScaleValue")
        return (first[0], last[0]) if first and last else None


def is_xml(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(200).lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def read(path: Path) -> Document:
    """One table by age, or by age and calendar year."""
    from vorsorge.exchange import xml

    document = Document()
    _collect(xml.read(path, "XTbML", ["XTbML"], megabytes=MEGABYTES, depth=DEPTH), (), document)
    if (tables := len(document.texts.get("Table", ()))) != 1:
        raise Refusal(
            say(
                "the file holds {tables} tables, not one; select tables are not supported",
                tables=tables,
            )
        )
    axes = document.texts.get("AxisName", [])
    if list(map(key, axes)) not in (["age"], ["age", "year"], ["age", "calendaryear"]):
        found = ", ".join(map(quoted, axes[:5]))
        if not found:
            raise Refusal(
                say("the table's axes are missing; only Age, or Age and Year, are supported")
            )
        raise Refusal(
            say(
                "the table's axes are {found}; only Age, or Age and Year, are supported",
                found=found,
            )
        )
    if (scale := document.text("ScalingFactor")).strip("0."):
        raise Refusal(
            say(
                "the ScalingFactor is {scale}; only unscaled values are supported",
                scale=quoted(scale),
            )
        )
    if stray := [entry for entry in document.entries if len(entry.position) != len(axes)]:
        raise Refusal(
            say("row {row}: the value does not stand on the table's axes", row=stray[0].line)
        )
    return document


def _collect(node: "Node", position: tuple[str, ...], document: Document) -> None:
    if step := node.attribute("t"):
        position = (*position, step)
    for child in node.children():
        _collect(child, position, document)
    if node.name == "Y":
        document.entries.append(Entry(node.line, position, node.text()))
    else:
        document.texts.setdefault(node.name, []).append(node.text())
