"""Times a year's statements through the `vorsorge` command, on SQLite and one core."""

import json
import os
import resource
import subprocess
import sys
import time
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Final

import click

from benchmarks import population
from benchmarks.population import YEAR

TARGET: Final = 40
"""Statements a second of CPU."""


def _run(home: Path, *arguments: object) -> tuple[Any, float, float]:
    """The command's JSON, and its seconds of CPU and on the clock."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("VORSORGE_")}
    command = [sys.executable, "-m", "vorsorge", *map(str, arguments), "--json"]
    cpu, started = _cpu(), time.monotonic()
    printed = subprocess.check_output(command, env=inherited | {"VORSORGE_HOME": str(home)})
    return json.loads(printed), _cpu() - cpu, time.monotonic() - started


def _cpu() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


@click.command()
@click.option("--members", default=2_000, show_default=True, type=click.IntRange(1))
def main(members: int) -> None:
    with TemporaryDirectory() as folder:
        home = Path(folder)
        (home / "plan.toml").write_text(population.PLAN, encoding="utf-8")
        population.write_members(home / "members.csv", members)
        _run(home, "init")
        _run(home, "fund-profile", files("vorsorge.demo").joinpath("profile.toml"))
        _run(home, "import", "plan", home / "plan.toml")
        _run(home, "import", "members", home / "members.csv", "--create-employers")
        _run(home, "close-year", YEAR)

        click.echo(f"{'':<12}{'CPU s':>8}{'wall s':>8}{'a second of CPU':>18}")
        for outcome in ("issued", "unchanged"):
            result, cpu, wall = _run(home, "statements", YEAR, "--out", home / outcome)
            click.echo(f"{outcome:<12}{cpu:>8.1f}{wall:>8.1f}{members / cpu:>18.0f}")
            if not result[outcome] == len(list((home / outcome).iterdir())) == members:
                raise click.ClickException(f"expected {members} statements, but got {result}")
            if members / cpu < TARGET:
                raise click.ClickException(f"that is below the target of {TARGET} a second")


if __name__ == "__main__":
    main()
