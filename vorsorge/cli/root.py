"""The group of all commands, and how a failure reaches the user."""

from importlib import import_module
from typing import Any, Final

import click
from django.db import DatabaseError, InterfaceError

from vorsorge.rules.errors import Refusal

# The names of each module's `COMMANDS`, so that a command loads only what it needs.
_MODULES: Final = {
    "actuary": "actuary",
    "backup": "backup restore seal",
    "bank": "bank",
    "billing": "invoices set-employer",
    "book": "book rename",
    "collective": "reset-point-value reserves",
    "demo": "demo",
    "ias19": "ias19 ias19-show ias19-list",
    "imports": "import",
    "journal": "books",
    "legal_reports": "central-office out-of-contact guarantee-fund home-notices home-notice",
    "operate": "init status resume verify rebuild worker beat",
    "oversight": "compare work-list share-surplus",
    "payees": "payments",
    "payments": "pay",
    "payroll": "payroll transfers",
    "privacy": "personal-data retention erase",
    "rules": "set-rate set-indexation recalculate",
    "runs": "credit close-year report",
    "serve": "serve invite deactivate",
    "show": "show divorce-share pass-on history",
    "statements": "statements statement documents fund-profile",
    "token": "token",
    "value": "value valuation valuations",
    "value_inputs": "set-assets default-assumptions",
}
_MODULE_OF: Final = {name: module for module, names in _MODULES.items() for name in names.split()}


class Root(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_MODULE_OF)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For a misspelt name all are loaded, and click suggests the nearest.
        for module in [_MODULE_OF[cmd_name]] if cmd_name in _MODULE_OF else _MODULES:
            for command in import_module(f"{__package__}.{module}").COMMANDS:
                self.add_command(command)
        return super().get_command(ctx, cmd_name)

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
