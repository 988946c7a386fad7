"""The group of all commands, and how a failure reaches the user."""

from typing import Any

import click
from django.db import DatabaseError, InterfaceError

from vorsorge.cli import book, demo, imports, operate, oversight, rules, runs, show
from vorsorge.rules.errors import Refusal


class Root(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Refusal as refusal:
            raise click.ClickException(str(refusal)) from None
        except (DatabaseError, InterfaceError) as error:
            raise click.ClickException(f"the database failed: {str(error).strip()}") from None


@click.group(cls=Root, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="vorsorge")
def root() -> None:
    """Administers a Swiss occupational pension fund.

    VORSORGE_HOME is the data folder. VORSORGE_DATABASE_URL selects PostgreSQL, and
    VORSORGE_BROKER_URL selects Celery workers on Redis.
    """


for _module in (operate, demo, imports, book, rules, runs, show, oversight):
    for _command in _module.COMMANDS:
        root.add_command(_command)
