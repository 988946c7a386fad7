"""Times a large fund's year-end through the `vorsorge` command, and checks its totals."""

import json
import os
import signal
import subprocess
import sys
import time
from calendar import monthrange
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any, Final

import click
import psycopg
import redis

from benchmarks import population, scratch
from benchmarks.population import YEAR

_ROW: Final = "{:<34}{:>8}{:>8}{:>9}"
_MAXRSS_PER_MB: Final = 1_000_000 if sys.platform == "darwin" else 1_000_000 / 1_024
_WORKER_START_SECONDS: Final = 60


@dataclass(frozen=True)
class Installation:
    home: Path
    database_url: str
    broker_url: str = ""

    def measure(self, label: str, *arguments: object) -> Any:
        """Run a command, print its figures, and return its JSON."""
        with TemporaryFile() as output:
            started = time.monotonic()
            _reap(label, self._start(output, None, *arguments, "--json"), started)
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
            _reap(f"  worker {number}", process)

    def _start(
        self, stdout: IO[bytes], stderr: IO[bytes] | None, *arguments: object
    ) -> subprocess.Popen[bytes]:
        environment = os.environ | {
            "VORSORGE_HOME": str(self.home),
            "VORSORGE_DATABASE_URL": self.database_url,
            "VORSORGE_BROKER_URL": self.broker_url,
        }
        command = [sys.executable, "-m", "vorsorge", *map(str, arguments)]
        return subprocess.Popen(command, env=environment, stdout=stdout, stderr=stderr)


def _reap(label: str, process: subprocess.Popen[bytes], started: float | None = None) -> None:
    """The CPU time includes the process's children, and the memory is that of the largest."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise click.ClickException(f"{label.strip()} exited with {process.returncode}")
    wall = f"{time.monotonic() - started:.1f}" if started else ""
    cpu, memory = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _MAXRSS_PER_MB
    click.echo(_ROW.format(label, wall, f"{cpu:.1f}", f"{memory:.0f}"))


def _fill(fund: Installation, members: int, monthly: bool) -> None:
    plan, people = fund.home / "plan.toml", fund.home / "members.csv"
    plan.write_text(population.PLAN, encoding="utf-8")
    population.write_members(people, members)
    fund.measure("init", "init")
    fund.measure("import plan", "import", "plan", plan)
    fund.measure("import members", "import", "members", people, "--create-employers")
    for month in range(1, 12) if monthly else ():
        through = f"{YEAR}-{month:02d}-{monthrange(YEAR, month)[1]}"
        fund.measure(f"credit --through {through}", "credit", "--through", through)


def _check(result: dict[str, Any], expected: dict[str, Any]) -> None:
    found = {name: result[name] for name in expected}
    if found != expected:
        raise click.ClickException(f"expected {expected}, found {found}")


def _benchmark(home: Path, members: int, monthly: bool, server: str, broker: str) -> None:
    name = f"vorsorge_bench_{os.getpid()}"
    totals = population.expected_totals(members)
    expected = {"members": members, **totals}
    with ExitStack() as stack:
        alone = Installation(home, stack.enter_context(scratch.database(server, name)))
        _fill(alone, members, monthly)
        copy = stack.enter_context(scratch.database(server, f"{name}_copy", template=name))
        stack.callback(scratch.remove_keys, broker, f"{name}_copy")

        _check(alone.measure("close-year, one process", "close-year", YEAR), expected)
        shared = Installation(home, copy, broker)
        with shared.worker(1), shared.worker(2):
            _check(shared.measure("close-year, two workers", "close-year", YEAR), expected)
        audit = shared.measure("verify", "verify")
        _check(audit, {"members": members, "posted_balance": totals["closing_balance"]})
    click.echo(f"\n{audit['events']:,} events. The totals are as expected: {totals}")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=100_000)
@click.option("--monthly", is_flag=True, help="Credit January to November first.")
@click.option("--postgres", default="postgresql://", help="A server for scratch databases.")
@click.option("--redis", "broker", default="redis://127.0.0.1:6379/0", help="For the workers.")
def main(members: int, monthly: bool, postgres: str, broker: str) -> None:
    click.echo(f"{members:,} members, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    click.echo(_ROW.format("", "wall s", "CPU s", "peak MB"))
    try:
        with redis.Redis.from_url(broker) as client, TemporaryDirectory() as home:
            client.ping()  # before minutes of work, not after
            _benchmark(Path(home), members, monthly, postgres, broker)
    except (psycopg.OperationalError, redis.RedisError) as error:
        raise click.ClickException(f"PostgreSQL and Redis are needed: {error}") from None


if __name__ == "__main__":
    main()
