"""From bytes to lines of text: a byte-order mark, else UTF-8, else cp1252."""

import codecs
import re
from collections.abc import Generator
from pathlib import Path

from vorsorge.exchange.tables import limits
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_NOT_UTF_8 = re.compile("[\udc80-\udcff]")

_CONTINUATION = "[" + bytes(range(0x80, 0xC0)).decode("cp1252", "ignore") + "\x80-\x9f]"
_GARBLED = re.compile(
    "|".join(
        (
            "\ufffd|ï¿½",  # a letter that some program has already given up on
            f"[ÂÃÄÅ]{_CONTINUATION}|â€|[a-z]Ã(?![A-Za-z])",  # UTF-8 read as cp1252: MÃ¼ller
            r"[^\W\d][ŸŠŽ„”\u201a\u02c6‰†‡][a-z]|[a-z][ŸŠŽ\u201a]",  # Mac or DOS text: MŸller
            f"(?:{_CONTINUATION}|[À-ÿ]){{4}}",  # another script's code page: Áèñè
        )
    )
)


def is_garbled(text: str) -> bool:
    """Whether the text bears the marks of having been read in the wrong encoding."""
    return not text.isascii() and _GARBLED.search(text) is not None


def detect(path: Path) -> str:
    """The encoding of a text file. Refuses one that is not text or has too many lines."""
    with path.open("rb") as file:
        encoding = marked_encoding(file.read(4096))
    lines = 0
    with path.open(encoding=encoding, errors="replace") as text:
        if len(_BINARY.findall(text.read(4096))) > 4:
            raise Refusal(say("the file is neither CSV nor xlsx; save it as one of them"))
        text.seek(0)
        while block := text.read(limits.MB):
            lines += block.count("\n")
            if lines > limits.ROWS:
                raise limits.exceeded(limits.ROWS, "rows")
    return encoding


def marked_encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that is half of every Latin letter.
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return encoding
    return "utf-8-sig"


def lines(path: Path, encoding: str) -> Generator[str, None, None]:
    """The lines, each in its own encoding, as a file may be joined together from two exports."""
    errors = "surrogateescape" if encoding == "utf-8-sig" else "replace"
    with path.open(encoding=encoding, errors=errors) as file:
        while line := file.readline(limits.ROW_CHARACTERS + 1):
            if len(line) > limits.ROW_CHARACTERS:
                raise limits.exceeded(limits.ROW_CHARACTERS, "characters", say("check the export"))
            if not line.isascii() and _NOT_UTF_8.search(line):
                line = line.encode("utf-8", errors).decode("cp1252", "replace")
            yield line
