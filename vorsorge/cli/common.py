"""Arguments and options that commands share."""

import getpass
import sys
from collections.abc import Callable
from datetime import date, datetime, time
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import click
from django.utils import timezone

from vorsorge import database
from vorsorge.exchange.figure_cells import FORTUNE
from vorsorge.exchange.tables import AHV_NUMBER, DATE, CellParser
from vorsorge.exchange.tables.cells import Context, tidy
from vorsorge.members.models import Employer
from vorsorge.rules.errors import Refusal

P = ParamSpec("P")
T = TypeVar("T")


class Cell(click.ParamType[Any]):
    """Reads an argument as a file's cell is read, so both take the same spellings."""

    def __init__(self, name: str, parser: CellParser) -> None:
        self.name, self.parser = name, parser

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        if not (cell := tidy(value)):
            self.fail("it is empty", param, ctx)
        try:
            return self.parser.read(cell, Context(lambda: iter([cell])))
        except Refusal as refusal:
            self.fail(str(refusal), param, ctx)


class Moment(click.ParamType[datetime]):
    name = "timestamp"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        """Zurich time unless it has an offset. A bare date means the end of that day."""
        try:
            if len(value) <= len("2025-12-31"):
                moment = datetime.combine(date.fromisoformat(value), time.max)
            else:
                moment = datetime.fromisoformat(value)
            if not 1900 <= moment.year <= 9000:
                raise ValueError(value)
        except ValueError:
            self.fail(f"{value!r} is not a moment such as 2025-03-31T17:00:00+02:00", param, ctx)
        return moment if timezone.is_aware(moment) else timezone.make_aware(moment)


AHV = Cell("ahv", AHV_NUMBER)
CHF = Cell("chf", FORTUNE)
DAY = Cell("date", DATE)
YEAR = click.IntRange(1900, 2200)
NUMBER = click.IntRange(1, 2**53)
PATH = click.Path(path_type=Path)
FILE = click.Path(path_type=Path, dir_okay=False)

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
dry_run = click.option("--dry-run", is_flag=True, help="Show the result and store nothing.")
on = click.option("--on", type=DAY, help="At the end of this day; by default today.")
known_at = click.option("--known-at", type=Moment(), help="As the fund knew it at this moment.")
assume_yes = click.option("--yes", is_flag=True, help="At a terminal, do not ask before booking.")
create_employers = click.option(
    "--create-employers", is_flag=True, help="Add employers that the fund does not know."
)


def needs_database(command: Callable[P, T]) -> Callable[P, T]:
    @wraps(command)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        database.require_current()
        return command(*args, **kwargs)

    return checked


def on_the_fund(command: Callable[..., None]) -> Callable[..., None]:
    return as_json(needs_database(command))


def confirm(question: str, *, skip: bool) -> None:
    """Someone at a terminal is asked. A script's decision is taken as approved."""
    if asks(skip):
        click.confirm(question, abort=True, err=True)


def asks(skip: bool) -> bool:
    return not skip and sys.stdin.isatty()


def actor() -> str:
    try:
        return f"command:{getpass.getuser()}"
    except (KeyError, OSError):  # a user id without a name, as in some containers
        return "command"


def employer(name: str) -> Employer:
    if found := Employer.objects.filter(key=" ".join(name.split()).casefold()).first():
        return found
    raise Refusal(f"the fund has no employer {name!r}")
