"""Loads the API and the portal on loopback during a year-end, and fails on any error.

Two thirds of the clients are members in the portal, and the others clerks who use the API. It stops
by itself.
"""

import os
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from threading import Event
from typing import Final, NamedTuple

import click

from benchmarks import population, scratch, serving
from benchmarks.installation import Installation, check
from benchmarks.population import YEAR

_PORTAL: Final = {"portal overview": "/portal/", "portal movements": "/portal/movements/"}
_API: Final = {
    "API figures": "/api/v1/members/{}/figures/",
    "API movements": "/api/v1/members/{}/movements/",
    "API runs": "/api/v1/runs/",
}
_ROW: Final = "{:<34}{:>8}{:>8}{:>9}{:>10}"


class Answer(NamedTuple):
    label: str
    status: int | str
    """The name of the error, if no answer came."""
    milliseconds: float


class Client(NamedTuple):
    paths: dict[str, str]
    headers: dict[str, str]
    random: Random

    def browse(
        self, server: serving.Server, ids: list[int], pause: float, over: Event
    ) -> list[Answer]:
        answers = []
        with closing(server.connect()) as connection:
            while not over.wait(self.random.uniform(0, 2 * pause)):
                label, path = self.random.choice(list(self.paths.items()))
                path = path.format(self.random.choice(ids))
                try:
                    answers.append(Answer(label, *serving.get(connection, path, self.headers)))
                except (OSError, HTTPException) as error:
                    answers.append(Answer(label, type(error).__name__, 0))
                    connection.close()
        return answers


def _report(answers: list[Answer], seconds: float) -> None:
    times: defaultdict[str, list[float]] = defaultdict(list)
    for each in sorted(each for each in answers if each.status == HTTPStatus.OK):
        times[each.label].append(each.milliseconds)
    click.echo("\n" + _ROW.format("ms", "median", "95%", "slowest", "requests"))
    for label, taken in times.items():
        click.echo(_ROW.format(label, *serving.spread(taken), len(taken)))
    errors = Counter(f"{e.label}: {e.status}" for e in answers if e.status != HTTPStatus.OK)
    click.echo(f"\n{len(answers):,} requests in {seconds:.0f} s, {errors.total()} errors")
    if errors or not answers:
        raise click.ClickException(f"errors: {dict(errors)}")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=100_000)
@click.option("--clients", type=click.IntRange(2, 90), default=50)
@click.option(
    "--pause",
    type=click.FloatRange(0),
    default=1.0,
    help="A client's mean seconds between an answer and its next request.",
)
@click.option(
    "--seconds",
    type=click.IntRange(1, 600),
    default=180,
    help="The load ends with the year-end, or at the latest after these.",
)
@click.option("--postgres", default="postgresql://", help="A server for a scratch database.")
def main(members: int, clients: int, pause: float, seconds: int, postgres: str) -> None:
    click.echo(f"{members:,} members, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    name, random, over = f"vorsorge_bench_{os.getpid()}", Random(YEAR), Event()
    with TemporaryDirectory() as home, scratch.database(postgres, name) as url:
        click.echo(_ROW.format("", "wall s", "CPU s", "peak MB", ""))
        serving.fill(fund := Installation(Path(home), url), members)
        ids = serving.member_ids()
        users = [
            Client(_API, serving.log_in().token, Random(number))
            if number % 3 == 1  # more tokens would meet the limit on requests from one address
            else Client(_PORTAL, serving.log_in(random.choice(ids)).session, Random(number))
            for number in range(clients)
        ]
        with serving.serving() as server, ThreadPoolExecutor(clients + 1) as pool:
            with closing(server.connect()) as connection:  # the first request loads the site
                serving.get(connection, "/portal/", users[0].headers)
            started = time.monotonic()
            try:
                browsing = [pool.submit(each.browse, server, ids, pause, over) for each in users]
                closing_year = pool.submit(fund.measure, "close-year", "close-year", YEAR)
                wait([closing_year], timeout=seconds)
            finally:
                over.set()
            answers = [answer for each in browsing for answer in each.result()]
            taken = time.monotonic() - started
            check(closing_year.result(), population.expected_totals(members))
        _report(answers, taken)


if __name__ == "__main__":
    main()
