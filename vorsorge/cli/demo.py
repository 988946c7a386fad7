"""The `demo` command."""

import shlex
import shutil
import sys
from pathlib import Path
from typing import Final

import click
from django.conf import settings

from vorsorge import database
from vorsorge.cli import common, output, serve
from vorsorge.cli.runs import present_year_end
from vorsorge.demo.build import Built, build

_STATEMENTS_UP_TO: Final = 1_000
"""A larger sample leaves its PDFs to the `statements` command."""


@click.command()
@click.option("--members", type=click.IntRange(1, 2_000_000), default=200, show_default=True)
@click.option("--no-serve", is_flag=True, help="Stop after the report.")
@serve.port
@common.as_json
def demo(members: int, no_serve: bool, port: int, as_json: bool) -> None:
    """Build a seeded sample fund, close and value its years through last December, and serve it."""
    if no_serve:
        _build(members, as_json)
        return
    from vorsorge.demo import logins
    from vorsorge.web import server

    with server.listen(server.LOOPBACK, port) as listener:  # first, in case the port is taken
        built = _build(members, as_json)
        server.keep_local(listener, demo=True)
        click.echo("Logins, with new passwords at each start:\n", err=as_json)
        for role, email, password in logins.renew(built.example):
            click.echo(f"  {role.value:<15}{email:<28}{password}", err=as_json)
        click.echo(err=as_json)
        serve.run(listener)


def _build(members: int, as_json: bool) -> Built:
    from vorsorge.demo import statements  # slow to import

    database.initialise()
    with output.progress() as watch:
        built = build(members, common.actor(), watch)
        if members <= _STATEMENTS_UP_TO:
            statements.issue(common.actor(), watch)
    present_year_end(built.last_year_end, as_json)
    if not as_json:
        click.echo(
            f"\nThe sample fund is in {database.location()}, and the files that it was built from "
            f"in {built.folder}.\nAll its people and companies are fictitious. Go on with:\n\n"
            f"{_activation()}  export VORSORGE_HOME={shlex.quote(str(settings.HOME))}\n"
            f"  vorsorge show {built.example} --explain\n"
            "  vorsorge valuation --pdf valuation.pdf\n"
        )
    return built


def _activation() -> str:
    """`make demo` runs the command from an environment that the user's shell does not know."""
    script = Path(sys.executable).with_name("activate")
    known = shutil.which("vorsorge") or not script.exists()
    return "" if known else f"  source {shlex.quote(str(script))}\n"


COMMANDS = (demo,)
