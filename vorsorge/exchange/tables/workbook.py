"""The sheets of an xlsx file, and what their cells refer to: shared texts and number formats.

The parts are read directly (ECMA-376, part 1, section 18). python-calamine hides what a safe import
must see: it drops percent formats, and gives error cells and uncalculated formulas as empty.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from vorsorge.exchange.tables import archive, limits
from vorsorge.exchange.tables.cells import Format, Record, Sheet
from vorsorge.exchange.tables.worksheet import Lookups, Rows, SharedTexts
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_BUILT_IN: dict[int, Format] = {
    **dict.fromkeys((9, 10), "percent"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "date"),
}
_LITERALS = re.compile(r'"[^"]*"|\[[^][]*\]|[\\_*].')
_TRUE = ("1", "true")


class _Elements(archive.Handler):
    """The attributes of a small part's elements, by "parent/tag"."""

    def __init__(self, package: zipfile.ZipFile, part: str | None) -> None:
        super().__init__()
        self._open = [""]
        self._found: dict[str, list[dict[str, str]]] = {}
        if part:
            list(archive.feed(package, part, self, limits.SETTINGS_BYTES))

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        self._found.setdefault(f"{self._open[-1]}/{tag}", []).append(local)
        self._open.append(tag)

    def end(self, tag: str) -> None:
        self._open.pop()

    def at(self, path: str) -> list[dict[str, str]]:
        return self._found.get(path, [])

    def is_set(self, path: str, flag: str) -> bool:
        return any(element.get(flag) in _TRUE for element in self.at(path))


def sheets(path: Path) -> list[Sheet]:
    """The worksheets, in the order of their tabs."""
    archive.check_size(path)
    with archive.opened(path) as package:
        main = _first(_links(package, "", "officeDocument"))
        book = _Elements(package, main if main and main.endswith(".xml") else None)
        tabs = book.at("sheets/sheet")
        if not main or not tabs:
            raise Refusal(
                say("the file is a zip archive but not an xlsx file; save it as xlsx or CSV")
            )
        if len(tabs) > limits.SHEETS:
            raise limits.exceeded(limits.SHEETS, "sheets")
        lookups = Lookups(
            texts=_texts(package, _first(_links(package, main, "sharedStrings"))),
            formats=_formats(_Elements(package, _first(_links(package, main, "styles")))),
            from_1904=book.is_set("workbook/workbookPr", "date1904"),
            uncalculated=book.is_set("workbook/calcPr", "fullCalcOnLoad"),
        )
        parts = _links(package, main, "worksheet")
        used = [parts[tab["id"]] for tab in tabs if tab["id"] in parts]
        if len(set(used)) < len(used):
            raise ValueError("sheets that share a part multiply the work beyond the limits")
        return [
            Sheet(
                partial(_records, path, parts[tab["id"]], lookups),
                name=tab["name"],
                hidden=tab.get("state", "visible") != "visible",
            )
            for tab in tabs
            if tab["id"] in parts  # the others are charts
        ]


def _links(package: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of one kind that `part` refers to, by the id of the reference."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    present = set(package.namelist())
    links = _Elements(package, listing if listing in present else None)
    return {
        link["Id"]: posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        for link in links.at("Relationships/Relationship")
        if link["Type"].endswith(f"/{kind}")
    }


def _first(links: dict[str, str]) -> str | None:
    return next(iter(links.values()), None)


def _texts(package: zipfile.ZipFile, part: str | None) -> list[str]:
    handler = SharedTexts()
    if part in package.namelist():
        list(archive.feed(package, part, handler, limits.SHARED_TEXT_BYTES))
    return handler.texts


def _formats(styles: _Elements) -> list[Format]:
    known = _BUILT_IN | {
        int(custom["numFmtId"]): _format(custom["formatCode"])
        for custom in styles.at("numFmts/numFmt")
    }
    formats = [known.get(int(xf.get("numFmtId", 0)), "plain") for xf in styles.at("cellXfs/xf")]
    return formats or ["plain"]


def _format(code: str) -> Format:
    symbols = _LITERALS.sub("", code).lower()
    if "%" in symbols:
        return "percent"
    # A digit placeholder makes it a number, whatever unquoted currency stands beside it.
    is_date = re.search("[dmyhs]", symbols) and not re.search(r"#|(?<![.0])0|standard", symbols)
    return "date" if is_date else "plain"


def _records(path: Path, part: str, lookups: Lookups) -> Iterator[Record]:
    rows = Rows(lookups)
    with archive.opened(path) as package:
        for _ in archive.feed(package, part, rows, limits.UNPACKED_BYTES):
            yield from rows.drain()
