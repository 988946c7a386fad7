"""The `vorsorge` command with small chunks, short waits, and a trap for its transactions.

While the file `trap` lists streams, whoever has written an event of one does not commit.
"""

import os
import signal
import sys
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db import connection

from tests.tasks.gated import CHUNK_SIZE
from vorsorge import cli

SIGN = "-- trapped process "
"""In the statement that PostgreSQL shows for such a transaction."""


def _trapped_streams():
    with suppress(FileNotFoundError):
        return set(map(int, (settings.HOME / "trap").read_text().split()))
    return set()


def _install_trap():
    from vorsorge.accounts.models import StoredEvent
    from vorsorge.accounts.store import bulk

    insert = bulk.insert

    def trapped(model, rows):
        insert(model, rows)
        while model is StoredEvent and _trapped_streams() & {row[0] for row in rows}:
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT pg_sleep(0.05) {SIGN}{os.getpid()}")

    bulk.insert = trapped


def _main(lifetime, *arguments):
    signal.alarm(int(lifetime))
    cli.setup()
    from vorsorge.tasks import dispatch, kinds, schedule
    from vorsorge.tasks.app import app

    settings.CHUNK_SIZE = CHUNK_SIZE
    dispatch.PATIENCE_SECONDS, schedule.STALLED_AFTER = 3, timedelta(seconds=1)
    kinds.load()  # or they would add their nightly work, which the hour of the test might start
    app.conf.beat_schedule = {"resume": app.conf.beat_schedule["resume-runs"] | {"schedule": 2}}
    if arguments[0] == "worker":
        _install_trap()
    cli.main(arguments)


if __name__ == "__main__":
    _main(*sys.argv[1:])
