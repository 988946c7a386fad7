"""Uploaded files in the data folder, each under its hash and its own name."""

import hashlib
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Final, TypedDict

from django.conf import settings
from django.core.files import File
from django.utils.translation import gettext as _

from vorsorge.rules.errors import Refusal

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
    digest, size = hashlib.sha256(), 0
    with TemporaryDirectory(dir=folder()) as scratch:
        unfinished = Path(scratch) / "file"
        with unfinished.open("wb") as copy:
            for chunk in file.chunks():
                if (size := size + len(chunk)) > LARGEST_MB * 1_000_000:
                    cause = _("The file is larger than %(size)s MB.") % {"size": LARGEST_MB}
                    raise Refusal(cause, field="file")
                digest.update(chunk)
                copy.write(chunk)
        kept = Kept(name=harmless(file.name or ""), size=size, sha256=digest.hexdigest())
        _place(kept).parent.mkdir(exist_ok=True)
        unfinished.replace(_place(kept))
    return kept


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
