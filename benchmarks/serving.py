"""What the benchmarks over HTTP share: a fund, its logins, and `vorsorge serve` on loopback."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from secrets import token_hex
from statistics import quantiles
from threading import Thread
from typing import NamedTuple

import click
import django

from benchmarks import population
from benchmarks.installation import Installation


class Login(NamedTuple):
    """Each is the headers of one way in."""

    token: dict[str, str]
    session: dict[str, str]


class Server(NamedTuple):
    port: int
    pid: int

    def connect(self) -> HTTPConnection:
        return HTTPConnection("127.0.0.1", self.port, timeout=60)

    def cpu_seconds(self) -> float:
        """Linux tells it. Elsewhere it is not a number."""
        try:
            stat = Path(f"/proc/{self.pid}/stat").read_text()
        except FileNotFoundError:
            return float("nan")
        user, system = stat.rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def fill(fund: Installation, members: int) -> None:
    """Afterwards Django is set up on this fund."""
    plan, people = fund.home / "plan.toml", fund.home / "members.csv"
    plan.write_text(population.PLAN, encoding="utf-8")
    population.write_members(people, members)
    fund.measure("init", "init")
    fund.measure("import plan", "import", "plan", plan)
    fund.measure("import members", "import", "members", people, "--create-employers")
    os.environ.update(
        DJANGO_SETTINGS_MODULE="vorsorge.settings",
        VORSORGE_HOME=str(fund.home),
        VORSORGE_DATABASE_URL=fund.database_url,
        VORSORGE_BROKER_URL=fund.broker_url,
        VORSORGE_URL="",
    )
    django.setup()


def member_ids() -> list[int]:
    from django.db import connection

    from vorsorge.members.models import Person

    connection.cursor().execute("ANALYZE")  # as autovacuum would have by now
    return list(Person.objects.order_by("pk").values_list("pk", flat=True))


def log_in(member_id: int | None = None) -> Login:
    """As a new user: that member, or else a clerk."""
    from allauth.mfa.totp.internal.auth import TOTP
    from django.test import Client

    from vorsorge.members.models import Person
    from vorsorge.office import tokens
    from vorsorge.office.roles import Role
    from vorsorge.web.login import invitations

    person = Person.objects.get(pk=member_id) if member_id else None
    role, browser = Role.MEMBER if person else Role.CLERK, Client()
    user = invitations.create_user(f"{token_hex(8)}@example.org", role, person=person)
    TOTP.activate(user, token_hex())
    browser.force_login(user)
    return Login(
        {"Authorization": f"Bearer {tokens.issue(user, 'benchmark')[1]}"},
        {"Cookie": f"sessionid={browser.cookies['sessionid'].value}"},
    )


@contextmanager
def serving() -> Iterator[Server]:
    from django.db import connection

    connection.close()
    command = [sys.executable, "-m", "vorsorge", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr is not None
            if not (port := re.search(r"127\.0\.0\.1:(\d+)", line := server.stderr.readline())):
                raise click.ClickException(f"the server did not start: {line}")
            Thread(target=sys.stderr.writelines, args=[server.stderr], daemon=True).start()
            yield Server(int(port[1]), server.pid)
        finally:
            server.terminate()


def get(connection: HTTPConnection, path: str, headers: Mapping[str, str]) -> tuple[int, float]:
    """The status, and the milliseconds until the whole answer has come."""
    started = time.perf_counter()
    connection.request("GET", path, headers=headers)
    (response := connection.getresponse()).read()
    return response.status, 1_000 * (time.perf_counter() - started)


def spread(times: Sequence[float]) -> list[str]:
    """The median, the 95th percentile and the slowest."""
    cuts = quantiles(times, n=20, method="inclusive") if len(times) > 1 else [*times] * 19
    return [f"{each:.0f}" for each in (cuts[9], cuts[18], max(times))]
