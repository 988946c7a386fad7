"""Probes, and what the log may and may not hold."""

import json
import logging

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client

from tests.processes import closed_port
from tests.tasks import staff
from vorsorge import logs
from vorsorge.members.models import Person
from vorsorge.tasks.kinds.ledger import CloseYear

NAME, AHV_NUMBER = "Zwyssig", "756.1234.5678.97"


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.INFO)
    caplog.handler.setFormatter(logs.JsonLines())
    return lambda: [json.loads(line) for line in caplog.text.splitlines()]


@pytest.fixture
def probe(db, settings, tmp_path):
    settings.SECURE_SSL_REDIRECT, settings.ALLOWED_HOSTS = True, ["pk.example"]
    settings.HOME = tmp_path

    def get(name):
        response = Client().get(f"/health/{name}", headers={"Host": "127.0.0.1:8000"})
        return response.status_code, response.text

    return get


def test_a_local_probe_needs_neither_tls_nor_the_sites_name(probe):
    assert [probe("live"), probe("ready")] == [(200, "OK\n")] * 2


@pytest.mark.parametrize("lacking", ["database", "broker", "data folder"])
def test_only_the_log_says_why_the_server_is_not_ready(probe, settings, log, lacking):
    with closed_port() as port:
        if lacking == "database":
            MigrationRecorder(connection).migration_qs.filter(app="tasks").delete()
        elif lacking == "broker":
            settings.BROKER_URL = f"redis://127.0.0.1:{port}/0"
        else:
            settings.HOME /= "absent"

        assert probe("ready") == (503, "Service Unavailable\n")

    assert probe("live")[0] == 200
    assert log()[0]["message"] == f"not ready: the {lacking}"


def test_a_request_is_logged_by_its_route_and_never_by_its_address(db, log):
    found = Client().get(f"/account/login/?next=/staff/?q={NAME}")
    Client().generic(NAME, f"/account/{NAME}/{NAME}/")
    Client().get("/", headers={"Host": NAME})

    first, *others = (line for line in log() if line["message"] == "answered")
    assert (first["method"], first["route"], first["status"]) == ("GET", "account_login", 200)
    assert first["request"] == found["X-Request-ID"]
    assert [line["status"] for line in others] == [404, 400]
    assert NAME.lower() not in str(log()).lower()


def test_a_failed_request_is_traced_without_the_exceptions_text(db, log, monkeypatch):
    monkeypatch.setattr("vorsorge.web.middleware.declared", lambda *_: {}[NAME])

    failed = Client(raise_request_exception=False).get(f"/account/login/?q={NAME}")

    (line,) = (line for line in log() if "errors" in line)
    assert (failed.status_code, line["request"]) == (500, failed["X-Request-ID"])
    assert line["errors"][0]["type"] == "KeyError"
    assert line["errors"][0]["stack"][-2].startswith("vorsorge.web.middleware.process_view:")
    assert NAME not in str(log())


def test_a_chunk_that_the_database_refuses_is_logged_without_the_row(fund, log, monkeypatch):
    staff.hire(fund, 1, last_name=NAME, ahv_number=AHV_NUMBER)

    def store_the_person_again(*_):
        (person := Person.objects.get()).pk = None
        person.save()

    monkeypatch.setattr(CloseYear, "work", store_the_person_again)
    fund.close_year(2024)

    (line,) = (line for line in log() if "errors" in line)
    assert {"run", "chunk"} <= line.keys()
    assert line["errors"][0]["type"] == "django.db.utils.IntegrityError"
    assert line["errors"][1]["code"] in ("23505", "SQLITE_CONSTRAINT_UNIQUE")
    assert not [each for each in (NAME, "1234.5678", "12345678") if each in str(log())]


@pytest.mark.parametrize(
    ("logger", "arguments", "expected"),
    [
        ("vorsorge", ["failed: %r", ValueError(NAME)], "failed: 'ValueError'"),
        ("vorsorge", [ValueError(NAME)], "ValueError"),
        ("vorsorge", ["%d members", NAME], "%d members"),
        ("vorsorge", [f"{AHV_NUMBER} or 7561234567897"], "[withheld] or [withheld]"),
        ("vorsorge", ["to CH93 0076 2011 6238 5295 7."], "to [withheld]."),
        ("celery.app.trace", ["%(id)s: %(exc)s", {"id": 7, "exc": NAME}], "7: [withheld]"),
        ("py.warnings", [f"a.py:7: UserWarning: {NAME}"], "a.py:7: UserWarning"),
        (
            "waitress",
            [f"Exception while serving /{NAME}"],
            "[withheld] from test_monitoring.None:1",
        ),
    ],
)
def test_messages_do_not_quote_people(logger, arguments, expected):
    record = logging.LogRecord(
        logger, logging.ERROR, __file__, 1, arguments[0], tuple(arguments[1:]), None
    )

    assert json.loads(logs.JsonLines().format(record))["message"] == expected
