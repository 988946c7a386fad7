"""The zip archive of XML parts that an xlsx file is, read in bounded memory."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat

from vorsorge.exchange.tables import limits
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

_BLOCK_BYTES = 65_536
_DEPTH = 50
_SAVE_AGAIN = phrase("open it in a spreadsheet program and save it again, or save it as CSV")
# What zipfile, expat and the conversion of their output raise on bytes that make no sense.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)


class Handler:
    """Receives the elements of a part under their local names."""

    def __init__(self) -> None:
        self.text = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """An element opens."""

    def end(self, tag: str) -> None:
        """An element closes. `text` is what it holds, if it has no children."""


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    """The archive. Any sign of damage while it is open becomes a refusal."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _DAMAGE as error:
        raise Refusal(
            say("the xlsx file is damaged or cut off; {fix}", fix=say(_SAVE_AGAIN))
        ) from error


def check_size(path: Path) -> None:
    """Refuses a zip bomb without unpacking it.

    Declared sizes can be trusted: zipfile stops at them, and then fails on the checksum.
    """
    parts = 0
    with path.open("rb") as file:  # counted first, since zipfile holds the whole list in memory
        while block := file.read(limits.MB):
            parts += block.count(b"PK\x01\x02")
            if parts > limits.WORKBOOK_PARTS:
                raise limits.exceeded(limits.WORKBOOK_PARTS, "parts", say(_SAVE_AGAIN))
    with opened(path) as archive:
        entries = archive.infolist()
    if any(entry.flag_bits & 1 for entry in entries):
        raise Refusal(say("the file is encrypted; save it without a password"))
    if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
        raise Refusal(say("the file is not packed as xlsx files are; {fix}", fix=say(_SAVE_AGAIN)))
    unpacked = sum(entry.file_size for entry in entries)
    if unpacked > limits.UNPACKED_BYTES:
        raise limits.exceeded(limits.UNPACKED_BYTES // limits.MB, "unpacked MB")
    if unpacked > max(limits.PACKING_RATIO_FROM_BYTES, limits.PACKING_RATIO * path.stat().st_size):
        raise limits.exceeded(limits.PACKING_RATIO, "ratio", say(_SAVE_AGAIN))


def feed(archive: zipfile.ZipFile, part: str, handler: Handler, max_bytes: int) -> Iterator[None]:
    """Parses a part into `handler`, pausing after each block so that the caller can drain it."""
    if archive.getinfo(part).file_size > max_bytes:
        raise limits.exceeded(max_bytes // limits.MB, "MB of a part", say(_SAVE_AGAIN))
    parser = _parser(handler)
    with archive.open(part) as file:
        while block := file.read(_BLOCK_BYTES):
            parser.Parse(block)
            if file.tell() - parser.CurrentByteIndex > limits.MB:
                raise ValueError("a tag without end")
            yield
    parser.Parse(b"", True)
    yield


def _parser(handler: Handler) -> expat.XMLParserType:
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEPTH:
            raise ValueError("nested too deeply")
        handler.text = ""
        handler.start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        handler.end(tag.rpartition(":")[2] if ":" in tag else tag)

    def characters(text: str) -> None:
        handler.text = joined(handler.text, text)

    def doctype(*declaration: object) -> None:
        raise ValueError("entities can unpack without bound, and no workbook needs them")

    parser = expat.ParserCreate(intern=None)
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    return parser


def joined(text: str, more: str) -> str:
    """Two pieces of a cell's text as one, within the limit."""
    if len(text) + len(more) > limits.ROW_CHARACTERS:
        raise limits.exceeded(limits.ROW_CHARACTERS, "characters", say("check the export"))
    return text + more
