"""Databases beside the one that pytest-django keeps, for tests that commit or fill their own."""

import shutil
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.db import connections

from benchmarks import scratch


def unused_name():
    configured = connections["default"].settings_dict["NAME"].removeprefix("test_")
    return f"test_{configured[:45]}_{uuid4().hex[:12]}"


@contextmanager
def new_database(folder, copy_of=None):
    """The name of a database that lasts as long as the block."""
    if not settings.DATABASE_URL:
        name = folder / "sample.sqlite3"
        yield shutil.copy(Path(copy_of), name) if copy_of else name
        return
    name = unused_name()
    with scratch.database(settings.DATABASE_URL, name, copy_of or "template1"):
        yield name


@contextmanager
def connected_to(name, **others):
    """In this thread and in every new one."""
    usual, usual_settings = connections["default"], connections.settings["default"]
    connections.settings["default"] = usual_settings | others | {"NAME": name, "CONN_MAX_AGE": 0}
    connections["default"] = own = connections.create_connection("default")
    try:
        yield
    finally:
        own.close()
        connections["default"], connections.settings["default"] = usual, usual_settings
