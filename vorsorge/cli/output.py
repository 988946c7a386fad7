"""Printing: results on standard output, progress and remarks on standard error."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from textwrap import fill
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn
from rich.table import Table

from vorsorge.accounts.models import FUND_STREAM
from vorsorge.exchange import documents
from vorsorge.members import people
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import swiss
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import Watcher
from vorsorge.tasks.models import Run
from vorsorge.valuation.sections import Section, shown


def emit(document: Mapping[str, Any]) -> None:
    click.echo(json.dumps(document))


def emit_result(found: object) -> None:
    emit(documents.as_json(found))


def remark(text: str) -> None:
    click.echo(text, err=True)


def table(*columns: str, title: str | None = None, header: bool = True) -> Table:
    """Columns whose name ends in ">" are aligned to the right."""
    grid = Table(
        title=title,
        title_justify="left",
        title_style="bold",
        min_width=len(title or ""),
        box=box.SIMPLE_HEAD,
        show_edge=False,
        show_header=header,
        pad_edge=False,
        collapse_padding=True,
    )
    for name in columns:
        grid.add_column(name.rstrip(">"), justify="right" if name.endswith(">") else "left")
    return grid


def show(grid: Table) -> None:
    # Users' text is never markup, and a narrow terminal must not cut digits off an amount.
    console = Console(markup=False, emoji=False, highlight=False, width=2_000)
    with console.capture() as captured:
        console.print(grid)
    click.echo("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def amounts(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Whole numbers are amounts."""
    grid = table(*columns, title=title)
    for row in rows:
        grid.add_row(*(swiss(each) if type(each) is int else str(each or "") for each in row))
    show(grid)


def pairs(rows: Iterable[tuple[str, str]], title: str | None = None) -> None:
    grid = table("", ">", title=title, header=False)
    for row in rows:
        grid.add_row(*row)
    show(grid)


def section(part: Section) -> None:
    if part.rows:
        names = (each.name + ">" * (each.unit != "text") for each in part.columns)
        grid = table(*names, title=part.title, header=any(each.name for each in part.columns))
        for row in part.rows:
            grid.add_row(*map(shown, row, (each.unit for each in part.columns)))
        show(grid)
    else:
        click.echo(part.title)
    for text in part.text:
        click.echo(f"{fill(text, 100)}\n")


@contextmanager
def progress() -> Iterator[Watcher]:
    console, bars = Console(stderr=True), dict[int, TaskID]()
    columns = (TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn())
    with Progress(
        *columns,
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    ) as display:

        def watch(run: Run, done: int, total: int) -> None:
            if run.pk not in bars:
                bars[run.pk] = display.add_task(str(runs.job_of(run)))
            display.update(bars[run.pk], completed=done, total=total)

        yield watch


def named(causes: Iterable[tuple[int, str]]) -> list[tuple[str, str]]:
    """Causes by stream, with the stream replaced by its person."""
    causes = list(causes)
    labels = people.labels(stream for stream, _ in causes)
    return [
        (labels.get(stream) or (f"stream {stream}" if stream else "the fund"), cause)
        for stream, cause in causes
    ]


def refuse_failures(run: Run, consequence: str) -> None:
    causes = runs.result_of(run).failures
    if failures := named(causes.items()):
        lines = [f"{who}: {cause}" for who, cause in failures]
        whom = "" if FUND_STREAM in causes else f" for {len(lines)} of the members"
        heading = f"{runs.job_of(run)} failed{whom}; {consequence}"
        raise Refusal("\n".join([heading, *lines]))
