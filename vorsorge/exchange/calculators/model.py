"""How a calculator describes what it takes and gives. Its texts are for `say`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Final, Literal, TypeAlias

from django.utils import timezone

from vorsorge.exchange.tables import CellParser
from vorsorge.exchange.tables.cells import Context
from vorsorge.rules import money
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

if TYPE_CHECKING:
    from vorsorge.actuarial.basis import Basis

Kind: TypeAlias = Literal[
    "percent", "number", "integer", "amount", "date", "text", "choice", "flag", "file", "basis"
]

_LARGEST: Final = 1e15
"""Beyond it a float has lost its units, and the inputs were no real case."""


@dataclass(frozen=True)
class Field:
    """A calculation gets a percentage as a fraction, a file as a path and a basis as a `Basis`."""

    name: str
    label: str
    kind: Kind
    parser: CellParser | None = None
    """It holds the bounds. A file and a basis have none."""
    default: str = ""
    """As a user would type it."""
    required: bool = False
    most: int = 1
    """How many values it takes. With more than one, the calculation gets a tuple."""
    help: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """Its name in forms and in the API."""
        return f"{self.name}_pct" if self.kind == "percent" else self.name

    def but(self, **changes: Any) -> "Field":
        return replace(self, **changes)

    def read(self, text: str) -> Any:
        """Several values are separated by spaces or semicolons, since a comma may be decimal."""
        if self.most == 1:
            return self._one(text)
        words = text.replace(" %", "%").replace(";", " ").replace(", ", " ").split()
        return tuple(map(self._one, words))

    def _one(self, cell: str) -> Any:
        assert self.parser
        return self.parser.read(cell, Context(lambda: iter([cell])))


@dataclass(frozen=True)
class Result:
    figures: dict[str, Any]
    """In JSON's types: single figures, lists of rows, and perhaps a `message`."""
    basis: "Basis | None" = None
    remarks: Sequence[str] = ()
    """On how a file was read."""
    grid: bool = False
    """The `rows` have three columns, and the last is shown by the other two."""
    toml: str = ""
    """The table as a plan file takes it, if that was asked for."""

    def as_json(self) -> dict[str, Any]:
        if not self.basis:
            return self.figures
        names = ("name", "label", "sample", "credit", "generational", "base_year", "notes")
        return self.figures | {"basis": {name: getattr(self.basis, name) for name in names}}


@dataclass(frozen=True)
class Calculator:
    name: str
    title: str
    summary: str
    work: Callable[..., Result]
    fields: Sequence[Field]

    def run(self, given: Mapping[str, Any]) -> Result:
        """From parsed values by name, with all that are required. Defaults fill in the rest."""
        values = {each.name: _value(each, given.get(each.name)) for each in self.fields}
        if "basis" in values:
            _adjust_basis(values)
        result = self.work(**values)
        if not all(abs(each) < _LARGEST for each in _floats(result.figures)):
            raise Refusal(say("these inputs give no usable result; check the rates and terms"))
        return result


def _value(about: Field, given: Any) -> Any:
    if given is None or given == ():
        return about.read(about.default) if about.default or about.most > 1 else None
    if about.most > 1 and len(given) > about.most:
        raise Refusal(say("give at most {count} values", count=about.most), field=about.name)
    return given


def _adjust_basis(values: dict[str, Any]) -> None:
    """Folds the fields of `fields.BASIS` into `basis` and `year`."""
    from vorsorge.actuarial.sample import sample_basis

    basis, year = values["basis"] or sample_basis(), values["year"] or timezone.localdate().year
    if values.pop("period"):
        basis = basis.period(year)
    if years := values.pop("longer_life"):
        basis = basis.longer_lived(years, year)
    values.update(basis=basis, year=year)


def _floats(value: Any) -> Iterator[float]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _floats(each)
    elif isinstance(value, int | float):
        yield value


def in_pct(fraction: Any) -> float:
    return round(float(fraction) * 100, 10)


def in_chf(centimes: Any) -> str:
    return money.plain(money.nearest(Fraction(float(centimes))))


def millionths(fraction: float) -> money.Rate:
    return round(fraction * money.WHOLE)


def grid(
    names: tuple[str, str, str], rows: Sequence[float], columns: Sequence[float], cells: Any
) -> list[dict[str, float]]:
    """Rates by two other rates. `names` are those of the rows, the columns and the cells."""
    return [
        dict(zip(names, map(in_pct, (row, column, cell)), strict=True))
        for row, line in zip(rows, cells, strict=True)
        for column, cell in zip(columns, line, strict=True)
    ]
