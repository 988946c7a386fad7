"""Writes a backup while others work."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO, Final

from django.apps import apps
from django.conf import settings
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from vorsorge import home
from vorsorge.backup import container, tables
from vorsorge.books.checks import snapshot
from vorsorge.rules.errors import Refusal

TABLES: Final = "tables"
FILES: Final = "files"


@dataclass
class Contents:
    made_at: datetime
    rows: int = 0
    files: int = 0
    has_key: bool = False


def write(file: IO[bytes], *, with_key: bool = True) -> Contents:
    models, contents = tables.of(apps), Contents(timezone.now(), has_key=with_key)
    manifest = container.Manifest(
        container.FORMAT,
        version("vorsorge"),
        contents.made_at,
        sorted(MigrationRecorder.Migration.objects.values_list("app", "name")),
        {table: tables.columns(model) for table, model in models.items()},
    )
    with container.writing(file, manifest) as writer:
        if with_key:
            writer.add(home.KEY_FILE, _content(settings.HOME / home.KEY_FILE))
        with snapshot():
            for table, model in models.items():
                for number, (count, part) in enumerate(tables.dump(model)):
                    writer.add(f"{TABLES}/{table}/{number:06}.json", part)
                    contents.rows += count
        # A file is on disk before its record and never changes, so all that the rows name are here.
        for path in lasting_files():
            with suppress(FileNotFoundError):  # unfinished, or just erased
                name = f"{FILES}/{path.relative_to(settings.HOME)}"
                writer.add(name, _content(path, may_vanish=True))
                contents.files += 1
    return contents


def lasting_files() -> Iterator[Path]:
    passing = {settings.HOME / each for each in home.PASSING}
    for name in home.LASTING:
        for folder, below, files in os.walk(settings.HOME / name, onerror=_refuse_unless_gone):
            below[:] = sorted(each for each in below if Path(folder, each) not in passing)
            yield from (Path(folder, each) for each in sorted(files))


def _content(path: Path, *, may_vanish: bool = False) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        if may_vanish and isinstance(error, FileNotFoundError):
            raise
        raise _unreadable(error) from None


def _refuse_unless_gone(error: OSError) -> None:
    if not isinstance(error, FileNotFoundError):
        raise _unreadable(error)


def _unreadable(error: OSError) -> Refusal:
    return Refusal(f"{error.filename} cannot be read: {error.strerror}")
