"""The triggers that make the event table append-only, and any other table that asks for it."""

from typing import Any, Final

from django.db import connection

_KEYS: Final[dict[str, tuple[str, ...]]] = {"event": ("stream", "version")}
_OTHERS: Final[dict[str, dict[str, dict[str, str]]]] = {}

_ACTIVE: Final = {
    "postgresql": (
        "SELECT tgname FROM pg_trigger WHERE tgrelid = to_regclass(%s) AND tgenabled IN ('A', 'O')"
    ),
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = %s",
}


def protect(table: str, *key: str, **others: dict[str, str]) -> None:
    """For an app's `ready`. `key` is the table's only unique key.

    `others` are further triggers: by the database's vendor, each name with its statement.
    """
    _KEYS[table], _OTHERS[table] = key, others


def install(**_: Any) -> None:
    """Runs after every migration, since SQLite drops the triggers of a table that it alters."""
    with connection.cursor() as cursor:
        for table in _KEYS.keys() & connection.introspection.table_names():
            for statement in _lacking(table).values():
                cursor.execute(statement)


def missing() -> list[str]:
    return [name for table in _KEYS for name in _lacking(table)]


def _lacking(table: str) -> dict[str, str]:
    with connection.cursor() as cursor:
        cursor.execute(_ACTIVE[connection.vendor], [table])
        active = {name for (name,) in cursor.fetchall()}
    triggers = _postgresql(table) if connection.vendor == "postgresql" else _sqlite(table)
    triggers |= _OTHERS.get(table, {}).get(connection.vendor, {})
    return {name: statement for name, statement in triggers.items() if name not in active}


def _postgresql(table: str) -> dict[str, str]:
    name = f"{table}_is_append_only"
    return {
        name: (
            f"CREATE OR REPLACE FUNCTION refuse_{table}_change() RETURNS trigger "
            f"LANGUAGE plpgsql AS $$ BEGIN RAISE EXCEPTION '{table}s are append-only' "
            "USING ERRCODE = 'restrict_violation'; END $$; "
            f"CREATE OR REPLACE TRIGGER {name} BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            f"FOR EACH STATEMENT EXECUTE FUNCTION refuse_{table}_change(); "
            f"ALTER TABLE {table} ENABLE ALWAYS TRIGGER {name}"
        )
    }


def _sqlite(table: str) -> dict[str, str]:
    same_key = " AND ".join(f"{column} = NEW.{column}" for column in _KEYS[table])
    occasions = {
        "update": f"UPDATE ON {table}",
        "delete": f"DELETE ON {table}",
        # REPLACE deletes a row without firing the delete trigger, by either of its two keys.
        "replace": (
            f"INSERT ON {table} WHEN EXISTS (SELECT 1 FROM {table} WHERE {same_key}) "
            f"OR EXISTS (SELECT 1 FROM {table} WHERE rowid = NEW.rowid)"
        ),
    }
    return {
        f"{table}_refuses_{name}": (
            f"CREATE TRIGGER IF NOT EXISTS {table}_refuses_{name} BEFORE {occasion} "
            f"BEGIN SELECT RAISE(ABORT, '{table}s are append-only'); END"
        )
        for name, occasion in occasions.items()
    }
