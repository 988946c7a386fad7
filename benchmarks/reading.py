"""Times a member's API figures and staff page, over HTTP from `vorsorge serve` on PostgreSQL."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from secrets import token_hex
from statistics import quantiles
from tempfile import TemporaryDirectory
from typing import Final

import click
import django

from benchmarks import population, scratch
from benchmarks.installation import Installation, check
from benchmarks.population import YEAR

_WARM_UP: Final = 5
_ROW: Final = "{:<34}{:>8}{:>8}{:>9}"


def _fill(fund: Installation, members: int) -> None:
    plan, people = fund.home / "plan.toml", fund.home / "members.csv"
    plan.write_text(population.PLAN, encoding="utf-8")
    population.write_members(people, members)
    click.echo(_ROW.format("", "wall s", "CPU s", "peak MB"))
    fund.measure("init", "init")
    fund.measure("import plan", "import", "plan", plan)
    fund.measure("import members", "import", "members", people, "--create-employers")
    check(fund.measure("close-year", "close-year", YEAR), population.expected_totals(members))


def _become_clerk(fund: Installation) -> tuple[dict[str, str], dict[str, str], list[int]]:
    """The headers of a token and of a login, and the members' ids."""
    os.environ.update(
        DJANGO_SETTINGS_MODULE="vorsorge.settings",
        VORSORGE_HOME=str(fund.home),
        VORSORGE_DATABASE_URL=fund.database_url,
        VORSORGE_URL="",
    )
    django.setup()
    from allauth.mfa.totp.internal.auth import TOTP
    from django.db import connection
    from django.test import Client

    from vorsorge.members.models import Person
    from vorsorge.office import tokens
    from vorsorge.office.roles import Role
    from vorsorge.web.login import invitations

    with closing(connection):
        clerk, browser = invitations.create_user("clerk@example.org", Role.CLERK), Client()
        TOTP.activate(clerk, token_hex())
        browser.force_login(clerk)
        connection.cursor().execute("ANALYZE")  # as autovacuum would have by now
        return (
            {"Authorization": f"Bearer {tokens.issue(clerk, 'benchmark')[1]}"},
            {"Cookie": f"sessionid={browser.cookies['sessionid'].value}"},
            list(Person.objects.order_by("pk").values_list("pk", flat=True)),
        )


@contextmanager
def _serving() -> Iterator[HTTPConnection]:
    command = [sys.executable, "-m", "vorsorge", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr is not None
            if not (port := re.search(r"127\.0\.0\.1:(\d+)", line := server.stderr.readline())):
                raise click.ClickException(f"the server did not start: {line}")
            with closing(HTTPConnection("127.0.0.1", int(port[1]), timeout=60)) as connection:
                yield connection
        finally:
            server.terminate()


def _milliseconds(connection: HTTPConnection, path: str, headers: Mapping[str, str]) -> float:
    started = time.perf_counter()
    connection.request("GET", path, headers=headers)
    (response := connection.getresponse()).read()
    if response.status != HTTPStatus.OK:
        raise click.ClickException(f"{path} answered {response.status}")
    return 1_000 * (time.perf_counter() - started)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=100_000)
@click.option(
    "--requests",
    type=click.IntRange(20, 500),  # more would meet the limit on requests a minute
    default=300,
    help="For each row, one after another, to members drawn at random.",
)
@click.option("--postgres", default="postgresql://", help="A server for a scratch database.")
def main(members: int, requests: int, postgres: str) -> None:
    click.echo(f"{members:,} members, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    name, random = f"vorsorge_bench_{os.getpid()}", Random(YEAR)
    with TemporaryDirectory() as home, scratch.database(postgres, name) as url:
        _fill(fund := Installation(Path(home), url), members)
        token, login, ids = _become_clerk(fund)
        replayed = f"?on={YEAR}-12-31&known_at=2200-01-01T00:00:00Z"
        rows = {
            "API figures, today": ("/api/v1/members/{}/figures/", token),
            "API figures, by replay": ("/api/v1/members/{}/figures/" + replayed, token),
            "staff member page": ("/staff/members/{}/", login),
        }
        click.echo("\n" + _ROW.format("ms", "median", "95%", "slowest"))
        with _serving() as connection:
            for label, (path, headers) in rows.items():
                paths = [path.format(each) for each in random.choices(ids, k=_WARM_UP + requests)]
                times = [_milliseconds(connection, each, headers) for each in paths][_WARM_UP:]
                cuts = quantiles(times, n=20, method="inclusive")
                figures = (f"{each:.0f}" for each in (cuts[9], cuts[18], max(times)))
                click.echo(_ROW.format(label, *figures))


if __name__ == "__main__":
    main()
