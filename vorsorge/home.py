"""Where a fund's data is kept."""

import os
from pathlib import Path


def home() -> Path:
    if chosen := os.environ.get("VORSORGE_HOME"):
        return Path(chosen).expanduser().absolute()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "vorsorge"
