"""Uploaded files in the data folder, each under its hash and its own name."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import rmtree
from tempfile import TemporaryDirectory, mkdtemp
from time import time
from typing import Any, Final, TypedDict

from django.conf import settings
from django.core.files import File
from django.utils.translation import gettext as _

from vorsorge.rules.errors import Refusal
from vorsorge.tasks.errands import KEPT_FOR

LARGEST_MB: Final = 200
_LONGEST_NAME_BYTES: Final = 150


class Kept(TypedDict):
    name: str
    size: int
    sha256: str


def folder() -> Path:
    path = Path(settings.HOME) / "uploads"
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def keep(file: "File[Any]") -> Kept:
    with TemporaryDirectory(dir=folder()) as scratch:
        kept = _copy(file, unfinished := Path(scratch) / "file")
        _place(kept).parent.mkdir(exist_ok=True)
        unfinished.replace(_place(kept))
    return kept


def hand_over(file: "File[Any]") -> str:
    """Holds a file that is not to be kept, until a run has `taken` it by this ticket."""
    (passing := folder() / "passing").mkdir(exist_ok=True)
    for old in passing.iterdir():
        with suppress(OSError):  # someone else has just taken it
            if time() - old.stat().st_mtime > KEPT_FOR.total_seconds():
                rmtree(old)
    place = Path(mkdtemp(dir=passing))
    try:
        _copy(file, place / harmless(file.name or ""))
    except Refusal:
        rmtree(place)
        raise
    return place.name


@contextmanager
def taken(ticket: str) -> Iterator[Path]:
    """The file is gone afterwards, unless the block has crashed and may be tried again."""
    place = folder() / "passing" / ticket
    try:
        if (path := next(place.glob("*"), None)) is None:
            raise Refusal(_("The stored file is missing or was altered. Please upload it again."))
        yield path
    except Refusal:
        rmtree(place, ignore_errors=True)
        raise
    rmtree(place, ignore_errors=True)


def _copy(file: "File[Any]", path: Path) -> Kept:
    digest, size = hashlib.sha256(), 0
    with path.open("wb") as copy:
        for chunk in file.chunks():
            if (size := size + len(chunk)) > LARGEST_MB * 1_000_000:
                cause = _("The file is larger than %(size)s MB.") % {"size": LARGEST_MB}
                raise Refusal(cause, field="file")
            digest.update(chunk)
            copy.write(chunk)
    return Kept(name=harmless(file.name or ""), size=size, sha256=digest.hexdigest())


def path_of(kept: Kept) -> Path:
    """What is booked must be what was checked."""
    try:
        with _place(kept).open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() == kept["sha256"]:
                return _place(kept)
    except FileNotFoundError:
        pass
    raise Refusal(_("The stored file is missing or was altered. Please upload it again."))


def _place(kept: Kept) -> Path:
    return folder() / kept["sha256"] / kept["name"]


def harmless(name: str) -> str:
    """Without folders or control characters, and short enough for any file system."""
    printable = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))
    short = printable.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return short.strip(". ") or "upload"
