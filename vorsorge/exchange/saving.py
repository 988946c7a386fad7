"""Writes a file wholly or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from vorsorge.rules.errors import Refusal


@contextmanager
def saving(path: Path) -> Iterator[BinaryIO]:
    """A file that is there already stays as it is until the new one is complete."""
    unfinished = path.parent / f".{path.name}.{os.getpid()}"
    try:
        with unfinished.open("wb") as file:
            yield file
        unfinished.replace(path)
    except OSError as error:
        raise Refusal(f"{path} cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
