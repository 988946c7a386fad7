"""From bytes to a tree, with no DTD, no entity and no network, and within limits."""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any, Final

from lxml import etree

from vorsorge.exchange.tables import files, limits
from vorsorge.exchange.tables.cells import quoted
from vorsorge.exchange.tables.encoding import marked_encoding
from vorsorge.exchange.xml.nodes import Node
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

MEGABYTES: Final = 100
DEPTH: Final = 40
ELEMENTS: Final = 2_000_000  # a tree takes some 300 bytes an element

_BLOCK: Final = 65_536
_SAFELY: Final[dict[str, Any]] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "huge_tree": False,
}
_LATE_DECLARATION: Final = re.compile(rb"(\s+)(<\?xml\s[^>]*>)")
_OTHER_KINDS: Final = {
    b"%PDF": phrase("a PDF"),
    b"PK\x03\x04": phrase("a zip archive or a workbook"),
    b"\x1f\x8b": phrase("a gzip archive"),
}
_KNOWN_ROOTS: Final = {
    "html": phrase("a web page"),
    "Document": phrase("a bank's message"),
    "DeclareSalary": phrase("a salary declaration"),
    "DeclareSalaryConsumer": phrase("a salary declaration"),
    "UEBERTRAGUNG": phrase("BVG Exchange exit data"),
}


def read(
    source: Path | bytes,
    what: str,
    roots: Collection[str],
    *,
    megabytes: int = MEGABYTES,
    depth: int = DEPTH,
) -> Node:
    """The root element, which has one of the names in `roots`. The caller checks its namespace.

    `what` completes "the file is not ...", in the reader's language.
    """
    content, encoding = _decodable(_content(source, megabytes))
    if not content.strip():
        raise Refusal(say("the file is empty"))
    if not content.lstrip().startswith(b"<"):
        kinds = (kind for start, kind in _OTHER_KINDS.items() if content.startswith(start))
        raise _foreign(say(next(kinds, phrase("no XML"))), what)
    try:
        if (name := _root_name(content, encoding)) not in roots:
            if name in _KNOWN_ROOTS:
                raise _foreign(say(_KNOWN_ROOTS[name]), what)
            raise _foreign(say("XML that starts with {tag}", tag=quoted(name)), what)
        return Node(_tree(content, encoding, depth))
    except etree.XMLSyntaxError as error:
        raise _damaged(error.msg, error.lineno) from error


def _content(source: Path | bytes, megabytes: int) -> bytes:
    most = megabytes * limits.MB
    if isinstance(source, Path):
        with files.reading(source), source.open("rb") as file:
            source = file.read(most + 1)
    if len(source) > most:
        raise limits.exceeded(megabytes, "MB")
    return source


def _decodable(content: bytes) -> tuple[bytes, str | None]:
    """An editor that saves in another encoding leaves the declaration as it was: its mark wins."""
    encoding = None
    if (marked := marked_encoding(content[:4096])) != "utf-8-sig":
        try:
            content, encoding = content.decode(marked).encode(), "utf-8"
        except UnicodeError:
            raise Refusal(say("the file is damaged or cut off; export it again")) from None
    elif content.startswith(codecs.BOM_UTF8):
        content, encoding = content.removeprefix(codecs.BOM_UTF8), "utf-8"
    if late := _LATE_DECLARATION.match(content):
        content = late[2] + late[1] + content[late.end() :]
    return content, encoding


class _RootFoundError(Exception):
    pass


class _Prolog:
    """Stops the parser at the first element, or before it has read any declaration of a DTD."""

    name = ""

    def doctype(self, *declaration: object) -> None:
        if str(declaration[0]).lower() == "html":
            self.start("html")
        raise Refusal(say("the file has a DOCTYPE, which is never read; remove it"))

    def start(self, tag: str, *attributes: object) -> None:
        self.name = tag.rpartition("}")[2]
        raise _RootFoundError

    def close(self) -> None:
        pass


def _root_name(content: bytes, encoding: str | None) -> str:
    prolog: Any = _Prolog()
    parser = etree.XMLParser(target=prolog, encoding=encoding, **_SAFELY)
    with suppress(_RootFoundError):
        for start in range(0, len(content), _BLOCK):
            parser.feed(content[start : start + _BLOCK])
        parser.close()
    return str(prolog.name)


def _tree(content: bytes, encoding: str | None, most_depth: int) -> etree._Element:
    parser: Any = etree.XMLPullParser(
        ("start", "end"), encoding=encoding, remove_comments=True, remove_pis=True, **_SAFELY
    )
    depth = elements = 0
    for start in range(0, len(content), _BLOCK):
        try:
            parser.feed(content[start : start + _BLOCK])
        finally:  # the parser has a limit of depth too, and words it less well
            for event, _ in parser.read_events():
                depth += 1 if event == "start" else -1
                elements += event == "start"
                if depth > most_depth:
                    raise limits.exceeded(most_depth, "depth", say("check the export"))
        for fault in parser.feed_error_log.filter_from_fatals():  # an unknown entity raises none
            raise _damaged(fault.message, fault.line)
        if elements > ELEMENTS:
            raise limits.exceeded(ELEMENTS, "elements")
    try:
        root: etree._Element = parser.close()
    except etree.XMLSyntaxError as error:
        if depth:
            raise Refusal(
                say("the XML is cut off in line {line}; export or copy it again", line=error.lineno)
            ) from error
        raise
    return root


def _foreign(kind: str, what: str) -> Refusal:
    return Refusal(say("the file is not {what}: it is {kind}", what=what, kind=kind))


def _damaged(message: str, line: int | None) -> Refusal:
    if "encoding" in message.lower():
        return Refusal(say("the file is not in the encoding that it declares; save it as UTF-8"))
    cause = quoted(message.partition(", line ")[0].strip())
    return Refusal(
        say("the XML is damaged or cut off in line {line}: {error}", line=line, error=cause)
    )
