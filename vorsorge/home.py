"""Where a fund's data is kept."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Final

KEY_FILE: Final = "secret-key"
SQLITE_FILE: Final = "vorsorge.sqlite3"
LASTING: Final = ("documents", "uploads")
"""The folders that a backup holds."""
PASSING: Final = ("results", "mail", "uploads/passing", "beat-schedule", "sample-files")
"""What a fund can do without."""


def home() -> Path:
    if chosen := os.environ.get("VORSORGE_HOME"):
        return Path(chosen).expanduser().absolute()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "vorsorge"


def private(path: str, flags: int) -> int:
    """An opener for a file that only its owner may read."""
    return os.open(path, flags, 0o600)


def flush(folder: Path) -> None:
    """So that its new entries outlast a power cut."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def secret_key(folder: Path) -> str:
    """The installation's key, or a new one while it has none."""
    try:
        return _stored_key(folder)
    except OSError:
        return secrets.token_urlsafe(48)


def keep_secret_key(folder: Path, key: str) -> str:
    """Store `key` unless there is one already, and return the one that is stored."""
    if not (folder / KEY_FILE).exists():
        with NamedTemporaryFile("w", dir=folder) as file, suppress(FileExistsError):
            print(key, file=file, flush=True)
            os.fsync(file.fileno())
            os.link(file.name, folder / KEY_FILE)  # complete, mode 600, and never over another
    return _stored_key(folder)


def _stored_key(folder: Path) -> str:
    return (folder / KEY_FILE).read_text(encoding="ascii", errors="replace").strip()
