"""One at a time: collecting, invoicing, and booking or assigning the bank's entries."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from django.db import connection

from vorsorge.accounts.store.writer import Writer, writing

_LOCK: Final = 831_40_66  # the BVG's number and the article on contributions; any number would do


@contextmanager
def receivables(actor: str, *, dry_run: bool = False) -> Iterator[Writer]:
    """A transaction. The fund's lock comes first, as for every writer."""
    with writing(actor, dry_run=dry_run) as writer:
        if connection.vendor == "postgresql":  # SQLite has one writer at a time anyway
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])
        yield writer
