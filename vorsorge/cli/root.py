"""The group of all commands, and how a failure reaches the user."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click
from django.db import DatabaseError, InterfaceError

from vorsorge import cli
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


for _module in iter_modules(cli.__path__, f"{cli.__name__}."):
    for _command in getattr(import_module(_module.name), "COMMANDS", ()):
        root.add_command(_command)
