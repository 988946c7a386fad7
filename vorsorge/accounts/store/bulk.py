"""Many rows in one statement: binary COPY on PostgreSQL, executemany on SQLite.

A row is a tuple in the order of the model's fields.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import cache
from itertools import islice
from typing import Any, Final, TypeAlias, TypeVar, cast

from django.conf import settings
from django.core.exceptions import EmptyResultSet
from django.db import InterfaceError, OperationalError, connection
from django.db.models import Field, Model, QuerySet

Row: TypeAlias = tuple[Any, ...]
T = TypeVar("T")

TRANSIENT: Final = (OperationalError, InterfaceError)
"""The database is away, or has broken a deadlock: the same work will succeed later."""


def chunked(items: Iterable[T]) -> Iterator[list[T]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, settings.CHUNK_SIZE)):
        yield chunk


@cache
def fields(model: type[Model]) -> "list[Field[Any, Any]]":
    return list(model._meta.concrete_fields)


def columns(model: type[Model]) -> list[str]:
    return [field.attname for field in fields(model)]


def keep_to_indexes() -> None:
    """For the rest of a long transaction that looks up a chunk of keys at a time.

    PostgreSQL has no statistics on uncommitted rows, and would scan all of them for every chunk.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # The penalty on a scan that cannot be avoided would make it look worth compiling.
            cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL jit = off")


def select(selection: QuerySet[Any], names: Sequence[str]) -> list[Row]:
    """Like `values_list`. Django's cursor has PostgreSQL send text, which is slow to parse."""
    rows = selection.values_list(*names)
    if connection.vendor != "postgresql":
        return list(rows)
    import psycopg

    connection.ensure_connection()
    try:
        statement, parameters = rows.query.sql_with_params()
    except EmptyResultSet:
        return []
    binary = psycopg.Cursor(connection.connection)
    binary.format = psycopg.pq.Format.BINARY
    wrap = connection.make_debug_cursor if connection.queries_logged else connection.make_cursor
    with wrap(cast(Any, binary)) as cursor:
        cursor.execute(psycopg.ClientCursor(connection.connection).mogrify(statement, parameters))
        return list(cursor.fetchall())


def insert(model: type[Model], rows: Sequence[Row]) -> None:
    if not rows:
        return
    if connection.vendor == "postgresql":
        _copy(model, model._meta.db_table, rows)
    else:
        _execute_many(model, "INSERT", rows)


def replace(model: type[Model], rows: Sequence[Row]) -> None:
    """Overwrite existing rows. The model's first field is its key."""
    if not rows:
        return
    if connection.vendor != "postgresql":
        _execute_many(model, "REPLACE", rows)
        return
    table, (key, *others) = model._meta.db_table, map(connection.ops.quote_name, columns(model))
    assignments = ", ".join(f"{column} = staged.{column}" for column in others)
    with connection.cursor() as cursor:
        cursor.execute(
            f"CREATE TEMPORARY TABLE IF NOT EXISTS staged_{table} (LIKE {table}); "
            f"TRUNCATE staged_{table}"
        )
        _copy(model, f"staged_{table}", rows)
        # The range spares the planner, which has no statistics here, a scan of the whole table.
        cursor.execute(
            f"UPDATE {table} SET {assignments} FROM staged_{table} AS staged "
            f"WHERE {table}.{key} = staged.{key} AND {table}.{key} BETWEEN %s AND %s",
            [min(row[0] for row in rows), max(row[0] for row in rows)],
        )


def _column_list(model: type[Model]) -> str:
    return ", ".join(map(connection.ops.quote_name, columns(model)))


def _copy(model: type[Model], table: str, rows: Sequence[Row]) -> None:
    from psycopg.types.string import BytesBinaryDumper

    # In binary form json is its text, and naming it so keeps psycopg from encoding it again.
    types = [str(field.db_type(connection)).replace("json", "text") for field in fields(model)]
    statement = f"COPY {table} ({_column_list(model)}) FROM STDIN (FORMAT BINARY)"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.adapters.register_dumper(bytes, BytesBinaryDumper)  # compiled, unlike the default
        with cursor.copy(statement) as copy:
            copy.set_types(types)
            for row in rows:
                copy.write_row(row)


def _execute_many(model: type[Model], verb: str, rows: Sequence[Row]) -> None:
    @cache
    def text(value: date) -> str | None:
        if isinstance(value, datetime):
            return connection.ops.adapt_datetimefield_value(value)
        return value.isoformat()

    slots = ", ".join(["%s"] * len(fields(model)))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"{verb} INTO {model._meta.db_table} ({_column_list(model)}) VALUES ({slots})",
            [[text(value) if isinstance(value, date) else value for value in row] for row in rows],
        )
