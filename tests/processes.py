"""Real processes on a database of their own, which can be held in the middle of a transaction."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import pytest
import redis
from django.conf import settings
from django.db import connections

from benchmarks import scratch
from tests.databases import unused_name
from tests.fund import Fund
from tests.tasks.gated import CHUNK_SIZE, LIMIT_SECONDS, until
from vorsorge import database
from vorsorge.tasks.keys import key_prefix

ROOT = Path(__file__).parents[1]


@contextmanager
def closed_port():
    """A local port that is ours and on which nothing listens."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound.getsockname()[1]


class Process:
    def __init__(self, folder, command, environment):
        self.folder = folder
        with (folder / "stdout").open("w") as stdout, (folder / "stderr").open("w") as stderr:
            self.popen = subprocess.Popen(
                command,
                cwd=ROOT,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
            )

    @property
    def stderr(self):
        return (self.folder / "stderr").read_text()

    @property
    def stdout(self):
        return (self.folder / "stdout").read_text()

    def wait_for(self, condition, what):
        until(lambda: condition() or self.popen.poll() is not None, what)
        assert condition(), f"it ended before {what}:\n{self.stderr}"
        return self

    def logged(self, text):
        return self.wait_for(lambda: text in self.stderr, f"the log line {text!r}")

    def held(self):
        """Wait until it stands at its gate, with events written and not committed."""
        return self.wait_for((self.folder / "held").exists, "the gate")

    def scheduling(self):
        """Wait until beat has opened its schedule. Its first log line comes before that."""
        return self.wait_for((self.folder / "scheduling").exists, "its schedule")

    def release(self):
        (self.folder / "released").touch()
        return self

    def wait(self):
        return self.popen.wait(LIMIT_SECONDS)

    def json(self):
        assert self.wait() == 0, self.stderr
        return json.loads(self.stdout)

    def refusal(self):
        assert self.wait() == 1, self.stderr
        assert "Traceback" not in self.stderr, self.stderr
        return self.stderr

    def stop(self):
        self.popen.terminate()
        return self.wait()

    def kill(self):
        """With its children, as a power cut would."""
        if self.popen.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        return self.wait()


class Site:
    """An installation, and the processes that run on it. Its database is empty, or a copy."""

    def __init__(self, folder, stack, copy_of=None):
        self.folder, self.stack, self.numbers = folder, stack, count(1)
        self.home, self.database_url, self.broker_url = folder / "home", "", ""
        self.database_name = self.home / "vorsorge.sqlite3"
        if settings.DATABASE_URL:
            self.database_name = unused_name()
            self.database_url = stack.enter_context(
                scratch.database(settings.DATABASE_URL, self.database_name, copy_of or "template1")
            )
        elif copy_of:
            self.home.mkdir()
            shutil.copy(copy_of, self.database_name)

    @property
    def environment(self):
        return os.environ | {
            "VORSORGE_HOME": str(self.home),
            "VORSORGE_DATABASE_URL": self.database_url,
            "VORSORGE_BROKER_URL": self.broker_url,
        }

    def use_broker(self):
        if not settings.WORKER_BROKER_URL:
            if os.environ.get("CI") == "true" and settings.DATABASE_URL:
                pytest.fail("CI must set VORSORGE_BROKER_URL beside VORSORGE_DATABASE_URL")
            pytest.skip("real workers need Redis in VORSORGE_BROKER_URL")
        self.redis = self.stack.enter_context(redis.Redis.from_url(settings.WORKER_BROKER_URL))
        self.redis.ping()
        self.broker_url = settings.WORKER_BROKER_URL
        self.queue = f"{key_prefix(self.database_name)}vorsorge"
        self.stack.callback(scratch.remove_keys, self.broker_url, self.database_name)

    def python(self, *arguments, **environment):
        folder = self.folder / f"process-{next(self.numbers)}"
        folder.mkdir()
        command = [sys.executable, *map(str, arguments)]
        process = Process(folder, command, self.environment | {"GATE": str(folder)} | environment)
        self.stack.callback(process.kill)
        return process

    def start(self, *arguments, hold_at=0, patience=LIMIT_SECONDS, now="", **environment):
        """It stops at its `hold_at`th write of events, and bears a stall for `patience` seconds."""
        options = {"hold_at": hold_at, "patience": patience, "now": now or "2026-12-20T12:00+01:00"}
        return self.python(
            "-m", "tests.tasks.gated", json.dumps(options), *arguments, **environment
        )

    def worker(self, **options):
        return self.start("worker", "--concurrency=1", **options)

    def blocked(self, process):
        """Wait until a process waits for another's transaction."""
        if not self.database_url:
            return process.wait_for((process.folder / "begun").exists, "its transaction")

        def waits():
            with connections["default"].cursor() as cursor:
                cursor.execute(
                    "SELECT 1 FROM pg_stat_activity "
                    "WHERE datname = current_database() AND wait_event_type = 'Lock'"
                )
                return cursor.fetchone()

        return process.wait_for(waits, "a lock")

    @contextmanager
    def connected(self):
        """Point this process at the site's database too. Unlike in other tests, it commits."""
        usual = connections["default"]
        own = type(usual)(usual.settings_dict | {"NAME": self.database_name})
        connections["default"] = own
        try:
            yield
        finally:
            own.close()
            connections["default"] = usual


@pytest.fixture
def site(request, tmp_path):
    with_fund = "shared_fund" in request.fixturenames
    with ExitStack() as stack:
        yield Site(tmp_path, stack, request.getfixturevalue("initialised") if with_fund else None)


@pytest.fixture
def shared_fund(site, settings, clock, django_db_blocker):
    """An empty fund that both the test and the site's processes work on."""
    settings.HOME, settings.CHUNK_SIZE = site.home, CHUNK_SIZE
    with django_db_blocker.unblock(), site.connected():
        database.create_home()
        yield Fund(site.folder)
