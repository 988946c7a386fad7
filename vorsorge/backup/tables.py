"""Any model's rows as JSON, the same from and to both databases."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import islice
from typing import Any, Final

import msgspec
from django.apps.registry import Apps
from django.db import connection
from django.db.models import BinaryField, Field, JSONField, Max, Model, TextField
from django.db.models.functions import Cast, Length

_MOST_ROWS: Final = 2_000
_MOST_BYTES: Final = 8_000_000
_PARSED: Final = {"BinaryField": bytes, "DateTimeField": datetime, "DateField": date}


def of(apps: Apps) -> dict[str, type[Model]]:
    """By table, with those of many-to-many fields."""
    models = apps.get_models(include_auto_created=True)
    return {each._meta.db_table: each for each in models if not each._meta.proxy}


def columns(model: type[Model]) -> list[str]:
    return sorted(str(field.column) for field in model._meta.concrete_fields)


def dump(model: type[Model]) -> Iterator[tuple[int, bytes]]:
    """A few rows at a time, with their number."""
    fields, size = _fields(model), _rows_at_a_time(model)
    # As text, JSON's null stays apart from SQL's.
    selected: list[Any] = [
        Cast(each.attname, TextField()) if isinstance(each, JSONField) else each.attname
        for each in fields
    ]
    rows = model._base_manager.order_by("pk").values_list(*selected).iterator(size)
    while part := list(islice(rows, size)):
        yield len(part), msgspec.json.encode(part)


def load(model: type[Model], part: bytes) -> int:
    """Straight into the table, so that no default and no `pre_save` changes a value."""
    kinds = tuple(
        _PARSED[name] | None if (name := each.get_internal_type()) in _PARSED else Any
        for each in _fields(model)
    )
    rows: Sequence[tuple[Any, ...]] = msgspec.json.decode(part, type=list[tuple[kinds]])  # type: ignore[valid-type]
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns(model)))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(
                f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(kinds))})",
                [list(map(_for_sqlite, row)) for row in rows],
            )
    return len(rows)


def _fields(model: type[Model]) -> "list[Field[Any, Any]]":
    return sorted(model._meta.concrete_fields, key=lambda field: str(field.column))


def _rows_at_a_time(model: type[Model]) -> int:
    """Fewer where a row may hold a whole PDF or payment file."""
    blobs = [Max(Length(each.name)) for each in _fields(model) if isinstance(each, BinaryField)]
    longest = sum(model._base_manager.aggregate(most=each)["most"] or 0 for each in blobs)
    return max(1, min(_MOST_ROWS, _MOST_BYTES // (longest or 1)))


def _for_sqlite(value: Any) -> Any:
    if isinstance(value, datetime):
        return connection.ops.adapt_datetimefield_value(value)
    return value.isoformat() if isinstance(value, date) else value
