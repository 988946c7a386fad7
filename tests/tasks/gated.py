"""The `vorsorge` command with small chunks, a fixed date and a gate, for `tests.processes`."""

import json
import os
import signal
import sys
import time
from datetime import datetime
from itertools import count
from pathlib import Path

from celery.signals import beat_init
from django.conf import settings
from django.db.backends.signals import connection_created
from django.utils import timezone

from vorsorge import cli

CHUNK_SIZE = 2
LIMIT_SECONDS = 120
"""Nothing is waited for longer, and no process outlives it. It only ends a test that is lost."""


def until(condition, what):
    deadline = time.monotonic() + LIMIT_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return found


def _install_gate(folder, hold_at):
    from vorsorge.accounts.models import StoredEvent
    from vorsorge.accounts.store import bulk
    from vorsorge.books.billing.models import Charge

    insert, writes = bulk.insert, count(1)

    def gated(model, rows):
        insert(model, rows)
        if model in (StoredEvent, Charge) and rows and next(writes) == hold_at:
            (folder / "held").touch()
            until((folder / "released").exists, "the release")

    def note_begin(execute, sql, *others):
        if sql.startswith("BEGIN"):
            (folder / "begun").touch()
        return execute(sql, *others)

    bulk.insert = gated
    beat_init.connect(lambda **_: (folder / "scheduling").touch(), weak=False)
    connection_created.connect(
        lambda connection, **_: connection.execute_wrappers.append(note_begin), weak=False
    )


def _main(options, *arguments):
    signal.alarm(LIMIT_SECONDS)
    options = json.loads(options)
    cli.setup()
    from vorsorge.tasks import dispatch

    settings.CHUNK_SIZE, dispatch.PATIENCE_SECONDS = CHUNK_SIZE, options["patience"]
    timezone.now = lambda: datetime.fromisoformat(options["now"])
    _install_gate(Path(os.environ["GATE"]), options["hold_at"])
    cli.main(arguments)


if __name__ == "__main__":
    _main(*sys.argv[1:])
