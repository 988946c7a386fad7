"""Plan and law files: TOML, as any editor saves it."""

from pathlib import Path
from typing import Final

from vorsorge.exchange.tables import encoding, files
from vorsorge.rules.documents import Stated, read_toml
from vorsorge.rules.errors import Refusal

MAX_BYTES: Final = 1_000_000


def read(path: Path) -> Stated:
    with files.reading(path):
        if path.stat().st_size > MAX_BYTES:
            raise Refusal(f"{path.name} is larger than 1 MB, which no plan or law file is")
        try:
            codec = encoding.detect(path)
        except Refusal:
            raise Refusal(f"{path.name} is not a text file; save it as TOML") from None
        return read_toml("".join(encoding.lines(path, codec)))
