"""The triggers that make the event table append-only."""

from typing import Any, Final

from django.db import connection

_MESSAGE: Final = "events are append-only"

_CREATE: Final = {
    "postgresql": {
        "event_is_append_only": (
            "CREATE OR REPLACE FUNCTION refuse_event_change() RETURNS trigger LANGUAGE plpgsql AS "
            f"$$ BEGIN RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'restrict_violation'; END $$; "
            "CREATE OR REPLACE TRIGGER event_is_append_only "
            "BEFORE UPDATE OR DELETE OR TRUNCATE ON event "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change(); "
            "ALTER TABLE event ENABLE ALWAYS TRIGGER event_is_append_only"
        )
    },
    "sqlite": {
        f"event_refuses_{name}": (
            f"CREATE TRIGGER IF NOT EXISTS event_refuses_{name} BEFORE {occasion} "
            f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
        )
        for name, occasion in {
            "update": "UPDATE ON event",
            "delete": "DELETE ON event",
            # REPLACE deletes a row without firing the delete trigger, by either of its two keys.
            "replace": (
                "INSERT ON event WHEN EXISTS "
                "(SELECT 1 FROM event WHERE stream = NEW.stream AND version = NEW.version) "
                "OR EXISTS (SELECT 1 FROM event WHERE rowid = NEW.rowid)"
            ),
        }.items()
    },
}

_ACTIVE: Final = {
    "postgresql": (
        "SELECT tgname FROM pg_trigger "
        "WHERE tgrelid = 'event'::regclass AND tgenabled IN ('A', 'O')"
    ),
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'event'",
}


def install(**_: Any) -> None:
    """Runs after every migration, since SQLite drops the triggers of a table that it alters."""
    if "event" in connection.introspection.table_names():
        with connection.cursor() as cursor:
            for name in missing():
                cursor.execute(_CREATE[connection.vendor][name])


def missing() -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(_ACTIVE[connection.vendor])
        active = {name for (name,) in cursor.fetchall()}
    return [name for name in _CREATE[connection.vendor] if name not in active]
