"""What someone with full access to the database could do to a test's own ledger."""

from django.db import connection

from vorsorge.accounts.store import guards
from vorsorge.members.models import Person


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else None


def drop_triggers():
    if connection.vendor == "postgresql":
        sql("DROP TRIGGER event_is_append_only ON event")
    else:
        for name in ("update", "delete", "replace"):
            sql(f"DROP TRIGGER event_refuses_{name}")


def tamper(statement, *parameters):
    """Change the event table, and leave the triggers as they were."""
    drop_triggers()
    sql(statement, *parameters)
    guards.install()


def stream_of(member):
    return Person.objects.get(ahv_number=member.ahv_number).pk
