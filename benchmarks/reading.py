"""Times a member's API figures and pages, over HTTP from `vorsorge serve` on PostgreSQL."""

import os
from collections.abc import Mapping
from contextlib import closing
from http import HTTPStatus
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Final

import click

from benchmarks import population, scratch, serving
from benchmarks.installation import Installation, check
from benchmarks.population import YEAR

_WARM_UP: Final = 5
_PORTAL_USERS: Final = 20
_ROW: Final = "{:<34}{:>8}{:>8}{:>9}{:>8}{:>9}"

Request = tuple[str, Mapping[str, str]]


def _queries(requests: list[Request]) -> str:
    """Counted in this process. Several numbers mean that it depends on the member."""
    from django.db import connection
    from django.test import Client, override_settings
    from django.test.utils import CaptureQueriesContext

    counts = []
    for path, headers in requests:
        with override_settings(ALLOWED_HOSTS=["*"]), CaptureQueriesContext(connection) as asked:
            Client().get(path, headers=headers, secure=True)
        counts.append(len(asked))
    connection.close()
    return "/".join(map(str, sorted(set(counts[1:]))))  # the first one fills the caches


def _measure(server: serving.Server, label: str, requests: list[Request]) -> None:
    with closing(server.connect()) as connection:
        answers = [serving.get(connection, *each) for each in requests[:_WARM_UP]]
        before = server.cpu_seconds()
        answers += [serving.get(connection, *each) for each in requests[_WARM_UP:]]
    cpu = 1_000 * (server.cpu_seconds() - before) / (len(requests) - _WARM_UP)
    if others := {status for status, _time in answers} - {HTTPStatus.OK}:
        raise click.ClickException(f"{label} answered {others}")
    times = serving.spread([time for _status, time in answers[_WARM_UP:]])
    click.echo(_ROW.format(label, *times, f"{cpu:.0f}", _queries(requests[:10])))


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
        click.echo(_ROW.format("", "wall s", "CPU s", "peak MB", "", ""))
        serving.fill(fund := Installation(Path(home), url), members)
        check(fund.measure("close-year", "close-year", YEAR), population.expected_totals(members))
        ids, clerk, count = serving.member_ids(), serving.log_in(), _WARM_UP + requests
        insured = [serving.log_in(each) for each in random.choices(ids, k=_PORTAL_USERS)]

        def of_anyone(path: str, headers: Mapping[str, str]) -> list[Request]:
            return [(path.format(each), headers) for each in random.choices(ids, k=count)]

        figures = "/api/v1/members/{}/figures/"
        replayed = f"{figures}?on={YEAR}-12-31&known_at=2200-01-01T00:00:00Z"
        rows: dict[str, list[Request]] = {
            "API figures, today": of_anyone(figures, clerk.token),
            "API figures, by replay": of_anyone(replayed, clerk.token),
            "staff member page": of_anyone("/staff/members/{}/", clerk.session),
            "portal overview": [("/portal/", e.session) for e in random.choices(insured, k=count)],
        }
        click.echo("\n" + _ROW.format("ms", "median", "95%", "slowest", "CPU", "queries"))
        with serving.serving() as server:
            for label, asked in rows.items():
                _measure(server, label, asked)


if __name__ == "__main__":
    main()
