"""The kinds of field, each with its bounds, and the fields that several calculators share."""

from collections.abc import Mapping
from typing import Any, Final

from vorsorge.exchange.calculators.model import Field
from vorsorge.exchange.figure_cells import FORTUNE, figure
from vorsorge.exchange.tables import INTEGER, YES_NO, CellParser
from vorsorge.exchange.tables.cells import Context, Value
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say


def _within(low: float, high: float, parser: CellParser, unit: int = 1) -> CellParser:
    def read(cell: Value, context: Context) -> Any:
        if not low / unit <= (value := parser.read(cell, context)) <= high / unit:
            cause = say("{cell} is not between {low:g} and {high:g}", cell=cell, low=low, high=high)
            raise Refusal(cause)
        return value

    return CellParser(read)


def percent(name: str, label: str, low: float = -50, high: float = 100, **more: Any) -> Field:
    parser = _within(low, high, CellParser(lambda cell, context: figure(cell, 100)), 100)
    return Field(name, label, "percent", parser, **more)


def share(name: str, label: str, default: str, high: float = 100, **more: Any) -> Field:
    return percent(name, label, 0, high, default=default, **more)


def number(name: str, label: str, low: float = 0, high: float = 130, **more: Any) -> Field:
    """By default an age, or a span of years."""
    parser = _within(low, high, CellParser(lambda cell, context: figure(cell)))
    return Field(name, label, "number", parser, **more)


def whole(name: str, label: str, low: int, high: int, **more: Any) -> Field:
    return Field(name, label, "integer", _within(low, high, INTEGER), **more)


def year(name: str, label: str, **more: Any) -> Field:
    return whole(name, label, 1900, 2200, **more)


def _not_negative(cell: Value, context: Context) -> Any:
    if (centimes := FORTUNE.read(cell, context)) < 0:
        raise Refusal(say("{cell} is negative", cell=cell))
    return centimes


def amount(name: str, label: str, *, required: bool = False, **more: Any) -> Field:
    default = "" if required else "0"
    return Field(name, label, "amount", CellParser(_not_negative), default, required, **more)


def choice(name: str, label: str, choices: Mapping[str, str], **more: Any) -> Field:
    def read(cell: Value, context: Context) -> str:
        if (word := str(cell).lower()) not in choices:
            raise Refusal(say("choose one of: {names}", names=", ".join(choices)))
        return word

    return Field(name, label, "choice", CellParser(read), choices=choices, **more)


def flag(name: str, label: str) -> Field:
    return Field(name, label, "flag", YES_NO)


def file(name: str, label: str, columns: str, *, required: bool = False) -> Field:
    return Field(name, label, "file", required=required, help=columns)


def _instalments(cell: Value, context: Context) -> Any:
    if (count := INTEGER.read(cell, context)) not in (1, 2, 3, 4, 6, 12):
        raise Refusal(say("choose one of: {names}", names="1, 2, 3, 4, 6, 12"))
    return count


SEXES: Final = {"m": phrase("Man"), "f": phrase("Woman")}
SEX: Final = choice("sex", phrase("Sex"), SEXES, required=True)
AGE: Final = number("age", phrase("Age"), required=True)
RATE: Final = percent("rate", phrase("Technical rate"), required=True)
INCREASE: Final = percent("increase", phrase("Yearly rise of the pension"), default="0")
CHILD_END_AGE: Final = number(
    "child_end_age", phrase("Children's pensions end at age"), default="25"
)
PER_YEAR: Final = Field(
    "per_year", phrase("Instalments a year, in advance"), "integer", CellParser(_instalments), "12"
)
BASIS: Final = (
    Field("basis", phrase("Technical bases"), "basis"),
    year("year", phrase("First year to be lived"), help=phrase("By default this year.")),
    number("longer_life", phrase("Years added to life expectancy at 65"), -10, 10),
    flag("period", phrase("Use that year's period table")),
)
"""A calculation gets only `basis`, by default the sample, and `year`."""
