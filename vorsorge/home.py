"""Where a fund's data is kept."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Final

_KEY_FILE: Final = "secret-key"


def home() -> Path:
    if chosen := os.environ.get("VORSORGE_HOME"):
        return Path(chosen).expanduser().absolute()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "vorsorge"


def secret_key(folder: Path) -> str:
    """The installation's key, or a new one while it has none."""
    try:
        return _stored_key(folder)
    except OSError:
        return secrets.token_urlsafe(48)


def keep_secret_key(folder: Path, key: str) -> str:
    """Store `key` unless there is one already, and return the one that is stored."""
    if not (folder / _KEY_FILE).exists():
        with NamedTemporaryFile("w", dir=folder) as file, suppress(FileExistsError):
            print(key, file=file, flush=True)
            os.fsync(file.fileno())
            os.link(file.name, folder / _KEY_FILE)  # complete, mode 600, and never over another
    return _stored_key(folder)


def _stored_key(folder: Path) -> str:
    return (folder / _KEY_FILE).read_text(encoding="ascii", errors="replace").strip()
