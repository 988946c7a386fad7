"""Databases and Redis keys that a benchmark or a test has to itself, and removes afterwards."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psycopg
import redis
from psycopg.sql import SQL, Identifier

from vorsorge.tasks.keys import key_prefix


@contextmanager
def database(server: str, name: str, template: str = "template1") -> Iterator[str]:
    """Yields the URL of a new database on the PostgreSQL server that `server` points to."""
    _administer(server, "CREATE DATABASE {} TEMPLATE {}", name, template)
    try:
        yield _url(server, name)
    finally:
        _administer(server, "DROP DATABASE {} WITH (FORCE)", name)


def settle(url: str) -> None:
    """Finish the housekeeping for earlier writes, so that it does not fall into a measurement."""
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("VACUUM ANALYZE")
        with suppress(psycopg.errors.InsufficientPrivilege):
            connection.execute("CHECKPOINT")


def is_durable(server: str) -> bool:
    with psycopg.connect(_url(server, "postgres")) as connection:
        query = "SELECT current_setting('fsync'), current_setting('synchronous_commit')"
        return "off" not in next(connection.execute(query))


def remove_keys(broker: str, database_name: str) -> None:
    with redis.Redis.from_url(broker) as client:
        for key in client.scan_iter(f"{key_prefix(database_name)}*"):
            client.delete(key)


def _url(server: str, name: str) -> str:
    parts = urlsplit(server)
    return f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")


def _administer(server: str, statement: str, *names: str) -> None:
    with psycopg.connect(_url(server, "postgres"), autocommit=True) as connection:
        connection.execute(SQL(statement).format(*map(Identifier, names)))
