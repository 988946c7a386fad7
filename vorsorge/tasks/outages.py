"""Waiting for a PostgreSQL server that is restarting."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Final, TypeVar

from django.db import connection

from vorsorge.accounts.store.bulk import TRANSIENT

logger = logging.getLogger(__name__)

T = TypeVar("T")

OUTAGE_SECONDS: Final = 60


def outlasting(work: Callable[[], T]) -> T:
    """Begin it again whenever the connection was lost and has come back."""
    while True:
        try:
            return work()
        except TRANSIENT:
            if not (_is_lost() and _comes_back()):
                raise


def _is_lost() -> bool:
    """And can be replaced. Any other fault would come again at once, and for ever."""
    if connection.vendor != "postgresql" or connection.in_atomic_block:
        return False
    return connection.connection is None or not connection.is_usable()


def _comes_back() -> bool:
    logger.warning("the database does not answer; waiting up to %d s", OUTAGE_SECONDS)
    connection.close()
    deadline = time.monotonic() + OUTAGE_SECONDS
    while time.monotonic() < deadline:
        time.sleep(0.25)
        with suppress(*TRANSIENT):
            connection.ensure_connection()
            return True
    return False
