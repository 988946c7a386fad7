"""`vorsorge actuary`: calculations that need no fund. The modules `actuary_*` add to the group.

They import numpy, through `vorsorge.actuarial`, only when a command runs.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from django.utils import timezone

from vorsorge.cli import output
from vorsorge.cli.common import YEAR, Cell, Fortune
from vorsorge.exchange.figure_cells import figure
from vorsorge.exchange.tables import AMOUNT, CellParser
from vorsorge.exchange.tables.cells import Context, Value
from vorsorge.rules import money
from vorsorge.rules.errors import Refusal

if TYPE_CHECKING:
    from vorsorge.actuarial.basis import Basis


@click.group()
def actuary() -> None:
    """Actuarial calculations on tables and files. They need no database."""


def number(low: float, high: float, name: str = "number") -> Cell:
    """A number in a range. One named "pct" is given in percent, and becomes a fraction."""
    unit = 100 if name == "pct" else 1

    def read(cell: Value, context: Context) -> float:
        if not low / unit <= (value := figure(cell, unit)) <= high / unit:
            raise Refusal(f"{cell} is not between {low:g} and {high:g}")
        return value

    return Cell(name, CellParser(read))


def _not_negative(cell: Value, context: Context) -> money.Money:
    amount: money.Money = AMOUNT.read(cell, context)
    if amount < 0:
        raise Refusal(f"{cell} is negative")
    return amount


RATE = number(-50, 100, "pct")
SHARE = number(0, 100, "pct")
CONVERSION = number(0.1, 100, "pct")
AGE = number(0, 130, "age")
SPAN = number(0, 130, "years")
CHF = Fortune("chf", CellParser(_not_negative))
FILE = click.Path(path_type=Path)
SEX = click.Choice(["m", "f"], case_sensitive=False)

rate = click.option("--rate", type=RATE, required=True, help="The technical interest rate.")
base_year = click.option(
    "--base-year", type=YEAR, help="The year that the tables describe, if the files do not say."
)


def per_year(default: int) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--per-year",
        type=click.Choice([1, 2, 3, 4, 6, 12]),
        default=default,
        show_default=True,
        help="Instalments a year, in advance.",
    )


def with_basis(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that choose a basis, and passes `basis` and `year` instead."""

    @click.option(
        "--basis",
        "paths",
        type=FILE,
        multiple=True,
        help="A file of the basis; repeat for each. By default the sample basis.",
    )
    @base_year
    @click.option("--year", type=YEAR, help="The first year to be lived; by default this one.")
    @click.option("--period", is_flag=True, help="Use that year's period table.")
    @click.option("--longer-life", type=number(-10, 10, "years"), help="Added at 65.")
    @wraps(command)
    def chosen(
        paths: Sequence[Path],
        base_year: int | None,
        year: int | None,
        period: bool,
        longer_life: float | None,
        **options: Any,
    ) -> None:
        from vorsorge.actuarial.sample import sample_basis
        from vorsorge.exchange.basis_files import read_basis

        name = ", ".join(path.name for path in paths)
        basis = read_basis(paths, name, base_year) if paths else sample_basis()
        year = year or timezone.localdate().year
        basis = basis.period(year) if period else basis
        basis = basis.longer_lived(longer_life, year) if longer_life else basis
        command(basis=basis, year=year, **options)

    return chosen


def in_pct(fraction: Any) -> float:
    return round(float(fraction) * 100, 10)


def in_chf(centimes: Any) -> str:
    return money.plain(money.nearest(Fraction(float(centimes))))


def present(result: Mapping[str, Any], as_json: bool, basis: "Basis | None" = None) -> None:
    """Single figures as a list, each list of rows as a table, and the basis below them."""
    if as_json:
        output.emit({**result, "basis": _about(basis)} if basis else result)
        return
    single = {name: value for name, value in result.items() if not isinstance(value, list)}
    message = single.pop("message", None)
    if single:
        output.pairs((_label(name), _shown(value)) for name, value in single.items())
    for rows in (value for value in result.values() if isinstance(value, list) and value):
        grid = output.table(*(f"{_label(name)}>" for name in rows[0]))
        for row in rows:
            grid.add_row(*map(_shown, row.values()))
        output.show(grid)
    footer = [f"Basis: {basis.label}", basis.credit, *basis.notes] if basis else []
    for line in filter(None, (message, *footer)):
        click.echo(line)


def present_grid(
    names: tuple[str, str, str],
    rows: Sequence[float],
    columns: Sequence[float],
    cells: Sequence[Sequence[float]],
    as_json: bool,
) -> None:
    """Rates by two other rates. `names` are those of the rows, the columns and the cells."""
    if as_json:
        flat = [
            dict(zip(names, map(in_pct, (row, column, cell)), strict=True))
            for row, line in zip(rows, cells, strict=True)
            for column, cell in zip(columns, line, strict=True)
        ]
        output.emit({"rows": flat})
        return
    down, across, content = map(_label, names)
    titles = (f"{in_pct(column):g}>" for column in columns)
    grid = output.table(f"{down}>", *titles, title=f"{content}, by {across.lower()} (columns)")
    for row, line in zip(rows, cells, strict=True):
        grid.add_row(f"{in_pct(row):g}", *(f"{in_pct(cell):.2f}" for cell in line))
    output.show(grid)


def _about(basis: "Basis") -> dict[str, Any]:
    names = ("name", "label", "sample", "credit", "generational", "base_year", "notes")
    return {name: getattr(basis, name) for name in names}


def _label(name: str) -> str:
    return name.replace("_pct", " %").replace("_", " ").capitalize()


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    return "unknown" if value is None else str(value)


COMMANDS = (actuary,)
