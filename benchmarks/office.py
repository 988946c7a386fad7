"""Times the search, the work list and a member's services in a large fund on PostgreSQL."""

import os
import time
from collections.abc import Callable
from statistics import median
from typing import Final

import click
import django

from benchmarks import population, scratch
from benchmarks.installation import Installation, measuring, servers

_REPEATS: Final = 20


def _time(label: str, call: Callable[[], object], repeats: int = _REPEATS) -> None:
    walls, cpu = [], time.process_time()
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        walls.append(1000 * (time.perf_counter() - started))
    own = 1000 * (time.process_time() - cpu) / repeats
    click.echo(f"{label:<34}{median(walls):>10.0f}{max(walls):>10.0f}{own:>10.0f}")


def _services(last: int) -> None:
    from django.contrib.auth.models import User
    from django.db import connection

    from vorsorge.office import employers, members, portal, search, simulations, work
    from vorsorge.office.models import Profile

    def analyse() -> None:
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")  # as autovacuum would have

    clerk = Profile.objects.create(user=User.objects.create(username="clerk"), role="clerk").user
    analyse()
    click.echo(f"\n{'':<34}{'median ms':>10}{'worst ms':>10}{'CPU ms':>10}")
    _time("search, everyone matches", lambda: search.people(clerk, "must"))
    _time("search, one matches", lambda: search.people(clerk, f"kim {last - 1}"))
    _time("search, nobody matches", lambda: search.people(clerk, "nobody"))
    _time("search, a late page", lambda: search.people(clerk, "kim", after=last))
    _time("search by employer", lambda: search.people(clerk, "kim", employer_id=1))
    _time("search by plan", lambda: search.people(clerk, plan="comfort"))
    _time("figures", lambda: members.get(clerk, last))
    _time("chart", lambda: portal.chart(clerk, last))
    _time("retirement simulation", lambda: simulations.simulate(clerk, last, "retirement", {}))
    _time("an employer's staff", lambda: employers.staff(clerk, 1, population.YEAR), 5)
    _time("employers with head counts", lambda: employers.listing(clerk), 5)
    _time("work list, examining everyone", work.catch_up, 1)
    analyse()
    _time("work list", lambda: work.listing(clerk), 5)
    connection.close()


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=100_000)
@servers
def main(members: int, postgres: str, broker: str) -> None:
    name = f"vorsorge_bench_{os.getpid()}"
    with measuring(members, broker) as home, scratch.database(postgres, name) as url:
        fund, plan, people = Installation(home, url), home / "plan.toml", home / "members.csv"
        plan.write_text(population.PLAN, encoding="utf-8")
        population.write_members(people, members)
        fund.measure("init", "init")
        fund.measure("import plan", "import", "plan", plan)
        fund.measure("import members", "import", "members", people, "--create-employers")
        os.environ.update(
            VORSORGE_HOME=str(home),
            VORSORGE_DATABASE_URL=url,
            DJANGO_SETTINGS_MODULE="vorsorge.settings",
        )
        django.setup()
        _services(members)


if __name__ == "__main__":
    main()
