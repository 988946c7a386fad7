"""XTbML, the format in which the Society of Actuaries publishes tables."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final
from xml.parsers import expat

from vorsorge.exchange.tables import limits
from vorsorge.exchange.tables.cells import key, quoted
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

FILE_BYTES: Final = 5 * limits.MB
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
    """One table by age, or by age and calendar year.

    A DOCTYPE is refused, so no entity is ever expanded and nothing is fetched.
    """
    if path.stat().st_size > FILE_BYTES:
        raise limits.exceeded(FILE_BYTES // limits.MB, "MB", say("no XTbML table is that large"))
    document = _parse(path.read_bytes())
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


def _parse(content: bytes) -> Document:
    document, parser = Document(), expat.ParserCreate()
    positions: list[str | None] = []
    pieces: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if not positions and tag.rpartition(":")[2] != "XTbML":
            raise Refusal(
                say("the file is XML but not XTbML: it starts with {tag}", tag=quoted(tag))
            )
        if len(positions) >= DEPTH:
            raise limits.exceeded(DEPTH, "depth", say("no XTbML table is that deep"))
        positions.append(attributes.get("t"))
        pieces.clear()

    def end(tag: str) -> None:
        name, text = tag.rpartition(":")[2], "".join(pieces).strip()
        if name == "Y":
            position = tuple(t.strip() for t in positions if t is not None)
            document.entries.append(Entry(parser.CurrentLineNumber, position, text))
        else:
            document.texts.setdefault(name, []).append(text)
        positions.pop()
        pieces.clear()

    def doctype(*declaration: object) -> None:
        raise Refusal(say("the file has a DOCTYPE, which XTbML does not need; remove it"))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, doctype
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise Refusal(say("the XML is damaged or cut off: {error}", error=error)) from error
    return document
