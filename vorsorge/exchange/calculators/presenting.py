"""A result as sections, for the terminal and the page alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, Final, TypeAlias

from vorsorge.exchange.calculators.labels import AMOUNTS, LABELS, WORDS
from vorsorge.exchange.calculators.model import Result
from vorsorge.rules.language import retell, say
from vorsorge.valuation.sections import Cell, Column, Section

Writer: TypeAlias = Callable[[float, int], str]
"""A number with so many decimals."""

_CODED: Final = {"sex", "table", "rule", "finding"}


def plainly(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0:,.{decimals}f}".replace(",", "'")


def sections(result: Result, write: Writer = plainly) -> Iterator[Section]:
    """The single figures, and then each list of rows."""
    figures = {
        name: each for name, each in result.figures.items() if name not in ("message", "source")
    }
    single: list[list[Cell]] = [
        [say(LABELS[name]), *_cells(name, [value], write, 6)]
        for name, value in figures.items()
        if not isinstance(value, list)
    ]
    if single:
        yield Section("", [Column(""), Column("", "number")], single)
    for rows in (each for each in figures.values() if isinstance(each, list) and each):
        yield _grid(rows, write) if result.grid else _table(rows, write)


def notes(result: Result) -> list[str]:
    """What the figures mean, and what they rest on."""
    found = [result.figures.get("message"), *result.remarks]
    if source := result.figures.get("source"):
        found.append(say("Source: {name}", name=source))
    if basis := result.basis:
        found += [say("Basis: {basis}.", basis=retell(basis.label))] * (not source)
        found += map(retell, (basis.credit, *basis.notes))
    return [each for each in found if each]


def _table(rows: Sequence[Mapping[str, Any]], write: Writer) -> Section:
    columns = [
        Column(say(LABELS[name]), "text" if name in _CODED else "number") for name in rows[0]
    ]
    columns[0] = Column(columns[0].name)
    cells = (_cells(name, [row[name] for row in rows], write, 4) for name in rows[0])
    return Section("", columns, [list(row) for row in zip(*cells, strict=True)])


def _grid(rows: Sequence[Mapping[str, Any]], write: Writer) -> Section:
    down, across, content = rows[0]
    cells = {(row[down], row[across]): f"{write(row[content], 2)}%" for row in rows}
    lefts, tops = (list(dict.fromkeys(row[name] for row in rows)) for name in (down, across))
    titles = (Column(each, "number") for each in _cells(across, tops, write, 4))
    return Section(
        say(
            "{content}. Columns: {across}", content=say(LABELS[content]), across=say(LABELS[across])
        ),
        [Column(say(LABELS[down])), *titles],
        [
            [label, *(cells[left, top] for top in tops)]
            for left, label in zip(lefts, _cells(down, lefts, write, 4), strict=True)
        ],
    )


def _cells(name: str, values: Sequence[Any], write: Writer, most: int) -> list[str]:
    """All with as many decimals as any of them needs, up to `most`."""
    numbers = [each for each in values if isinstance(each, float)]
    decimals = next(
        n for n in range(most + 1) if all(round(x, n) == round(x, most) for x in numbers)
    )

    def cell(value: Any) -> str:
        if value is None:
            return say("unknown")
        if isinstance(value, bool):
            return say("yes") if value else say("no")
        if isinstance(value, str):
            return say(WORDS[value]) if value in WORDS else f"{Decimal(value):,}".replace(",", "'")
        if name in ("year", "fixing_year"):
            return str(value)
        if name in AMOUNTS:
            return plainly(value, 2)
        return write(value, decimals) + "%" * name.endswith("_pct")

    return list(map(cell, values))
