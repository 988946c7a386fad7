"""The figures in the files of a basis, each with the row that it came from."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Final, NamedTuple

from vorsorge.actuarial.basis import Quantity
from vorsorge.actuarial.curves import LAST_AGE
from vorsorge.exchange import xtbml
from vorsorge.exchange.figure_cells import FIGURE, figure
from vorsorge.exchange.tables import (
    INTEGER,
    Column,
    Problem,
    Table,
    choice,
    files,
    limits,
    vocabulary,
)
from vorsorge.exchange.tables.cells import key, quoted
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

MORTALITY: Final = "qx"
IMPROVEMENT: Final = "improvement"
YEARS: Final = range(1800, 2401)
ROWS: Final = 100_000

_SUFFIXES: Final[dict[Sex | None, tuple[str, ...]]] = {
    None: ("",),
    "m": ("_men", "_male", "_m", "_Männer", "_hommes", "_uomini"),
    "f": ("_women", "_female", "_f", "_Frauen", "_femmes", "_donne"),
}
_OTHER_SEX: Final = {
    "m": phrase("the column is for men, but the row is not"),
    "f": phrase("the column is for women, but the row is not"),
}
_MEANINGS: Final = {
    f"{name}{suffixes[0]}": (str(name), sex)
    for name in (MORTALITY, IMPROVEMENT, *Quantity)
    for sex, suffixes in _SUFFIXES.items()
}
_FIGURES: Final = [
    Column(
        title,
        FIGURE,
        (
            *(f"{name}{suffix}" for suffix in _SUFFIXES[sex][1:]),
            *(["qy"] if title == "qx_women" else []),
        ),
    )
    for title, (name, sex) in _MEANINGS.items()
]
_COLUMNS: Final = [
    Column("age", INTEGER, ("x", "Alter", "età"), required=True),
    Column("sex", choice(vocabulary.SEXES), vocabulary.HEADERS["sex"]),
    Column("year", INTEGER, ("calendar year", "Jahr", "Kalenderjahr", "année", "anno")),
    Column("base_year", INTEGER, ("Basisjahr", "année de base", "anno base")),
    *_FIGURES,
]


class Figure(NamedTuple):
    value: float
    path: Path
    row: int
    column: str | None


Series = dict[tuple[int, int | None], Figure]
"""By age and, in a table that has them, calendar year."""


@dataclass
class Sheaf:
    """What has been read so far. A series without a sex is for both."""

    series: dict[tuple[str, Sex | None], Series] = field(default_factory=dict)
    base_years: set[int] = field(default_factory=set)
    problems: list[tuple[Path, Problem]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def read(self, path: Path) -> None:
        """CSV, xlsx or XTbML, by what the file holds."""
        found = len(self.problems), sum(map(len, self.series.values()))
        try:
            with files.reading(path):
                (self._read_xtbml if xtbml.is_xml(path) else self._read_table)(path)
        except Refusal as refusal:
            self.problems.append((path, Problem(None, None, str(refusal))))
        if found == (len(self.problems), sum(map(len, self.series.values()))):
            cause = say(
                "no figures; it needs rows under age and one of: qx, {names}",
                names=", ".join(Quantity),
            )
            self.problems.append((path, Problem(None, None, cause)))

    def object_to(self, at: Figure, cause: str) -> None:
        self.problems.append((at.path, Problem(at.row, at.column, cause)))

    def _read_table(self, path: Path) -> None:
        table = Table(path, _COLUMNS)
        for count, row in enumerate(table):
            if count >= ROWS:
                raise limits.exceeded(ROWS, "rows")
            if row.complete:
                self._read_row(path, row.number, row.values)
        self.problems += [(path, problem) for problem in table.problems]
        self.notes += [f"{path.name}: {note}" for note in table.notes]

    def _read_row(self, path: Path, number: int, values: dict[str, Any]) -> None:
        if "base_year" in values:
            self.base_years.add(values["base_year"])
        for title in filter(_MEANINGS.__contains__, values):
            name, sex = _MEANINGS[title]
            cell = Figure(values[title], path, number, title)
            if sex and values.get("sex", sex) != sex:
                self.object_to(cell, say(_OTHER_SEX[sex]))
            else:
                self._add(name, sex or values.get("sex"), values["age"], values.get("year"), cell)

    def _read_xtbml(self, path: Path) -> None:
        document = xtbml.read(path)
        name, sex = _subject(path, document)
        ages = set()
        for entry in document.entries:
            try:
                age, *year = map(_whole, entry.position)
                cell = Figure(figure(entry.text), path, entry.line, None)
            except Refusal as refusal:
                self.problems.append((path, Problem(entry.line, None, str(refusal))))
                continue
            ages.add(age)
            self._add(name, sex, age, year[0] if year else None, cell)
        if missing := [end for end in document.age_range or () if _whole(end) not in ages]:
            raise Refusal(
                say("the table declares age {age} but has no value for it", age=missing[0])
            )

    def _add(self, name: str, sex: Sex | None, age: int, year: int | None, cell: Figure) -> None:
        if not 0 <= age <= LAST_AGE:
            self.object_to(
                cell._replace(column=None),
                say("age {age} is not in 0..{last}", age=age, last=LAST_AGE),
            )
        elif year is not None and year not in YEARS:
            self.object_to(
                cell._replace(column=None), say("{year} is not a calendar year", year=year)
            )
        elif (first := self.series.setdefault((name, sex), {}).get((age, year))) is not None:
            self.object_to(
                cell,
                say(
                    "age {age} is given twice: see {path}, row {row}",
                    age=age,
                    path=first.path.name,
                    row=first.row,
                ),
            )
        else:
            self.series[name, sex][age, year] = cell


def _subject(path: Path, document: xtbml.Document) -> tuple[str, Sex | None]:
    """What an XTbML table is about. A file that is named like a column holds that column."""
    for column in _FIGURES:
        name, sex = _MEANINGS[column.name]
        if key(path.stem) in column.keys and name != IMPROVEMENT:
            return name, sex or document.sex
    content = document.text("ContentType")
    if "disab" in content.lower() and "mortality" in content.lower():
        return Quantity.DISABLED_MORTALITY, document.sex
    if content and not any(word in content.lower() for word in ("mortality", "life table", "cso")):
        raise Refusal(
            say(
                "the table holds {content}, not mortality; name the file after its column, such "
                "as disability_men.xml",
                content=quoted(content),
            )
        )
    return MORTALITY, document.sex


def _whole(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 4):
        raise Refusal(say("{cell} is not an age or a year", cell=quoted(text)))
    return int(text)
