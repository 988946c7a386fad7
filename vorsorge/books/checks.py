"""What `verify` checks of the books. Each part of them has a module `checks` with a `check`."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.db import DataError, connection, transaction

from vorsorge.accounts import audit
from vorsorge.accounts.models import FUND_STREAM
from vorsorge.accounts.seals import checking
from vorsorge.books import setup
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


def verify() -> audit.Audit:
    """The ledger, its stored seals, and then the books."""
    found = audit.verify()
    damaged = {stream for stream, _ in found.findings if stream != FUND_STREAM}
    found.findings += [each for each in checking.stored() if each[0] not in damaged]
    found.findings += [(FUND_STREAM, each) for each in findings()]
    return found


def findings() -> list[str]:
    """None for a fund without books."""
    if setup.stated() is None:
        return []
    found: list[str] = []
    for app in apps.get_app_configs():
        if app.name.startswith(f"{__package__}.") and find_spec(f"{app.name}.checks"):
            try:
                with snapshot():
                    found += import_module(f"{app.name}.checks").check()
            except (Refusal, ValueError, DataError) as error:  # damage must not end the audit
                found.append(say("the books cannot be checked: {error}", error=error))
    return found


@contextmanager
def snapshot() -> Iterator[None]:
    """For reading: all queries see one moment, and no writer has to wait.

    Within a caller's transaction, it is the caller who keeps the writers out.
    """
    if connection.in_atomic_block:
        with transaction.atomic():
            yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    else:
        connection.ensure_connection()
        sqlite: Any = connection
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual
