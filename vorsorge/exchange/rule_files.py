"""Plan and law files: TOML, as any editor saves it."""

from pathlib import Path
from typing import Final

from vorsorge.exchange.tables import encoding, files
from vorsorge.rules.documents import Stated, read_toml
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

MAX_BYTES: Final = 1_000_000


def read(path: Path) -> Stated:
    with files.reading(path):
        if path.stat().st_size > MAX_BYTES:
            raise Refusal(
                say("{path} is larger than 1 MB, which no plan or law file is", path=path.name)
            )
        try:
            codec = encoding.detect(path)
        except Refusal:
            raise Refusal(
                say("{path} is not a text file; save it as TOML", path=path.name)
            ) from None
        text = "".join(encoding.lines(path, codec))
        if line := _damaged_line(path.read_bytes(), codec, text):
            raise Refusal(
                say(
                    "line {line} of {path} holds a character in another encoding; type it again, "
                    "and save the file as UTF-8",
                    line=line,
                    path=path.name,
                )
            )
        return read_toml(text)


def _damaged_line(content: bytes, codec: str, text: str) -> int | None:
    """An editor saves a file in one encoding. So a byte that breaks UTF-8 is taken for cp1252
    only if nothing else in the file is UTF-8, and if the outcome looks like words.
    """
    lines = list(enumerate(text.split("\n"), 1))
    if codec == "utf-8-sig":
        try:
            content.decode("utf-8")
        except UnicodeDecodeError as error:
            if not content.decode("utf-8", "ignore").isascii():
                return len(content[: error.end].splitlines())
            return next((number for number, line in lines if encoding.is_garbled(line)), None)
    return next((number for number, line in lines if "\ufffd" in line), None)
