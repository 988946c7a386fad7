import pytest
from django.db import IntegrityError, connection, transaction

from tests.accounts.store.tampering import drop_triggers, sql
from tests.fund import Refused
from vorsorge.accounts.models import StoredEvent

COPY = "INTO event SELECT * FROM event WHERE true"
CHANGES = [
    "UPDATE event SET actor = 'someone else'",
    "DELETE FROM event WHERE version = 2",
    "DELETE FROM event",
    f"INSERT {COPY} ON CONFLICT (stream, version) DO UPDATE SET actor = 'someone else'",
    *{
        "sqlite": [
            f"REPLACE {COPY}",
            f"INSERT OR REPLACE {COPY}",
            "REPLACE INTO event (rowid, stream, version, type, schema_version, value_date, "
            "recorded_at, actor, payload, hash) SELECT rowid, stream, version + 100, type, "
            "schema_version, value_date, recorded_at, actor, payload, hash FROM event",
        ],
        "postgresql": ["TRUNCATE event", "TRUNCATE head, event CASCADE"],
    }[connection.vendor],
]


@pytest.mark.parametrize("statement", CHANGES)
def test_the_database_refuses_to_change_an_event(fund, statement):
    fund.join("2024-01-01")
    before = list(StoredEvent.objects.order_by("version").values())

    with pytest.raises(IntegrityError, match="events are append-only"), transaction.atomic():
        sql(statement)

    assert list(StoredEvent.objects.order_by("version").values()) == before


def test_a_stream_cannot_have_a_version_twice_even_without_the_triggers(fund):
    fund.join("2024-01-01")
    drop_triggers()

    with pytest.raises(IntegrityError, match=r"(?i)unique"), transaction.atomic():
        sql(f"INSERT {COPY}")


def test_verify_misses_the_triggers_and_init_restores_them(fund):
    fund.join("2024-01-01")
    drop_triggers()
    with pytest.raises(Refused, match=r"the fund: the trigger \w+ is missing; `vorsorge init`"):
        fund.verify()

    fund.run("init")

    assert fund.verify()["ok"]
    with pytest.raises(IntegrityError, match="events are append-only"), transaction.atomic():
        sql("DELETE FROM event")
