"""Runs the `vorsorge` command and its workers, and prints their time and memory."""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any, Final, NamedTuple

import click
import psycopg
import redis

_ROW: Final = "{:<34}{:>8}{:>8}{:>9}"
_MAXRSS_PER_MB: Final = 1_000_000 if sys.platform == "darwin" else 1_000_000 / 1_024
_WORKER_START_SECONDS: Final = 60


class Usage(NamedTuple):
    wall: float
    cpu: float
    peak_mb: float


@dataclass(frozen=True)
class Installation:
    home: Path
    database_url: str
    broker_url: str = ""
    silent: bool = False
    usage: dict[str, Usage] = field(default_factory=dict)
    """Of the commands so far, by their labels."""

    @property
    def environment(self) -> dict[str, str]:
        return {
            "VORSORGE_HOME": str(self.home),
            "VORSORGE_DATABASE_URL": self.database_url,
            "VORSORGE_BROKER_URL": self.broker_url,
        }

    def measure(self, label: str, *arguments: object) -> Any:
        """Run a command, print its figures, and return its JSON."""
        with TemporaryFile() as output:
            started = time.monotonic()
            self._reap(label, self._start(output, None, *arguments, "--json"), started)
            output.seek(0)
            return json.load(output)

    @contextmanager
    def worker(self, number: int) -> Iterator[None]:
        log = self.home / f"worker-{number}.log"
        with log.open("wb") as output:
            process = self._start(output, output, "worker", "--concurrency=1")
        try:
            deadline = time.monotonic() + _WORKER_START_SECONDS
            while " ready." not in log.read_text():
                if time.monotonic() > deadline:
                    raise click.ClickException(f"the worker did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield
        finally:
            os.kill(process.pid, signal.SIGTERM)  # `terminate` might reap it before it is measured
            self._reap(f"  worker {number}", process)

    def _start(
        self, stdout: IO[bytes], stderr: IO[bytes] | None, *arguments: object
    ) -> subprocess.Popen[bytes]:
        environment = os.environ | self.environment
        command = [sys.executable, "-m", "vorsorge", *map(str, arguments)]
        return subprocess.Popen(command, env=environment, stdout=stdout, stderr=stderr)

    def _reap(self, label: str, process: subprocess.Popen[bytes], started: float = 0) -> None:
        """The CPU time includes the process's children, and the memory is that of the largest."""
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise click.ClickException(f"{label.strip()} exited with {process.returncode}")
        wall, cpu = started and time.monotonic() - started, used.ru_utime + used.ru_stime
        usage = self.usage[label] = Usage(wall, cpu, used.ru_maxrss / _MAXRSS_PER_MB)
        if not self.silent:
            figures = f"{wall:.1f}" if wall else "", f"{cpu:.1f}", f"{usage.peak_mb:.0f}"
            click.echo(_ROW.format(label, *figures))


def check(result: dict[str, Any], expected: dict[str, Any]) -> None:
    found = {name: result[name] for name in expected}
    if found != expected:
        raise click.ClickException(f"expected {expected}, found {found}")


def servers(command: Callable[..., None]) -> Callable[..., None]:
    postgres = click.option(
        "--postgres", default="postgresql://", help="A server for scratch databases."
    )
    broker = click.option(
        "--redis", "broker", default="redis://127.0.0.1:6379/0", help="For the workers."
    )
    return postgres(broker(command))


@contextmanager
def measuring(members: int, broker: str) -> Iterator[Path]:
    """Like `prepared`, with the heading for the commands' figures."""
    with prepared(members, broker) as home:
        click.echo(_ROW.format("", "wall s", "CPU s", "peak MB"))
        yield home


@contextmanager
def prepared(members: int, broker: str) -> Iterator[Path]:
    """Describes the machine, and yields a scratch data folder."""
    click.echo(f"{members:,} members, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    try:
        with redis.Redis.from_url(broker) as client, TemporaryDirectory() as home:
            client.ping()  # before minutes of work, not after
            yield Path(home)
    except (psycopg.OperationalError, redis.RedisError) as error:
        raise click.ClickException(f"PostgreSQL and Redis are needed: {error}") from None
