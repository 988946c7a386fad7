"""A PostgreSQL cluster and a Redis of a test's own, on free ports of this machine."""

import os
import secrets
import shutil
import signal
import subprocess
from pathlib import Path

import psycopg
import pytest
import redis

from tests.processes import LIMIT_SECONDS, closed_port, until


def program(name):
    """Debian keeps PostgreSQL's server programs off the path."""
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default="")
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")
    return found


class Server:
    user = None

    def __init__(self, folder, lifetime):
        self.folder, self.lifetime, self.password = folder, lifetime, secrets.token_hex(8)
        with closed_port() as self.port:
            folder.mkdir()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop(signal.SIGINT)

    def start(self):
        """It ends after its lifetime, even if the test is killed."""
        command = map(str, ["timeout", "--foreground", self.lifetime, *self.command()])
        with (self.folder / "log").open("a") as log:
            self.popen = subprocess.Popen(
                list(command), cwd=self.folder, user=self.user, stdout=log, stderr=log
            )
        until(lambda: self.popen.poll() is not None or self.answers(), "a server's start")
        assert self.popen.poll() is None, (self.folder / "log").read_text()

    def stop(self, how):
        self.popen.send_signal(how)
        self.popen.wait(LIMIT_SECONDS)


class Postgres(Server):
    """With the default settings, so each commit is flushed to the disk."""

    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root

    def __enter__(self):
        (self.folder / "password").write_text(self.password)
        if self.user:
            shutil.chown(self.folder, self.user)
        options = "-D data -U postgres -A scram-sha-256 --pwfile password -E UTF8 --no-sync"
        command = [program("initdb"), *options.split()]
        subprocess.run(command, cwd=self.folder, user=self.user, check=True, capture_output=True)
        return super().__enter__()

    def command(self):
        return [program("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", ""]

    def url(self, database="postgres", role="postgres"):
        return f"postgresql://{role}:{self.password}@127.0.0.1:{self.port}/{database}"

    def execute(self, statement, *where):
        with psycopg.connect(self.url(*where), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def answers(self):
        try:
            return self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False


class Redis(Server):
    """It saves nothing, so a restart loses everything."""

    def command(self):
        options = ["--bind", "127.0.0.1", "--port", self.port, "--requirepass", self.password]
        return [program("redis-server"), *options, "--save", ""]

    @property
    def url(self):
        return f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def execute(self, *command):
        with redis.Redis.from_url(self.url) as client:
            return client.execute_command(*command)

    def answers(self):
        try:
            return self.execute("PING")
        except redis.ConnectionError:
            return False
