"""What a user states in a form or a request, read as the cells of a file are."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any, Final, TypeAlias

from django.utils.translation import gettext as _

from vorsorge.exchange.columns import PARSERS
from vorsorge.exchange.rows import column_of
from vorsorge.exchange.tables import AMOUNT, PERCENT, CellParser
from vorsorge.exchange.tables.cells import Context, tidy
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, retell, speaking
from vorsorge.rules.money import percent, plain

Stated: TypeAlias = Mapping[str, str | Decimal | int | date | bool | None]
"""By column name. Numbers are francs or percent, never centimes; None and "" are unknown."""

LONGEST_NOTE: Final = 2_000


class Invalid(Refusal):
    """Several refusals at once, so that a form can show them all."""

    def __init__(self, refusals: Iterable[Refusal]) -> None:
        self.refusals = [Refusal(str(each), field=column_of(each.field)) for each in refusals]
        lines = (f"{each.field}: {each}" if each.field else str(each) for each in self.refusals)
        super().__init__("\n".join(lines))


def causes(refusal: Refusal) -> list[Refusal]:
    """Of any refusal: each cause with its `field`, or None if it concerns the whole."""
    return refusal.refusals if isinstance(refusal, Invalid) else Invalid([refusal]).refusals


def refuse(refusals: Collection[Refusal]) -> None:
    if refusals:
        raise Invalid(refusals)


@contextmanager
def for_storing() -> Iterator[None]:
    """The ledger's texts are stored in English and retold to each reader, as a refusal is here."""
    try:
        with speaking(ENGLISH):
            yield
    except Refusal as refusal:
        raise Invalid(Refusal(retell(str(e)), field=e.field) for e in causes(refusal)) from None


def read(
    stated: Stated,
    known: Collection[str],
    required: Collection[str] = (),
    parsers: Mapping[str, CellParser] = PARSERS,
) -> dict[str, Any]:
    """The values in the ledger's units, without those that are empty."""
    cells = {name: cell for name, value in stated.items() if (cell := tidy(_spelled(value)))}
    values = {}
    refusals = [
        Refusal(_("This needs a value."), field=name) for name in required if name not in cells
    ]
    for name, cell in cells.items():
        try:
            if name not in known:
                raise Refusal(_("This takes no value here."))
            values[name] = _parsed(parsers[name], cell)
        except Refusal as refusal:
            refusals.append(Refusal(str(refusal), field=name))
    refuse(refusals)
    return values


def as_text(values: Mapping[str, Any]) -> dict[str, str]:
    """The reverse of `read`, in one spelling, to store or to fill a form with."""
    units = {AMOUNT: plain, PERCENT: percent}
    return {name: units.get(PARSERS[name], _spelled)(value) for name, value in values.items()}


def note(text: str, field: str, *, required: bool = False) -> str:
    """A user's own words, which may have several lines."""
    text = text.replace("\r\n", "\n").strip()
    if required and not text:
        raise Refusal(_("This needs a value."), field=field)
    check_length(text, LONGEST_NOTE, field)
    if not "".join(text.split()).replace("\u200d", "").isprintable():
        raise Refusal(_("This holds a control character."), field=field)
    return text


def check_length(text: str, longest: int, field: str) -> None:
    if len(text) > longest:
        cause = _("This is longer than %(count)s characters.") % {"count": longest}
        raise Refusal(cause, field=field)


def _spelled(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def _parsed(parser: CellParser, cell: str) -> Any:
    # A form names its unit, so 0.5 cannot mean a half as it may in a spreadsheet.
    if parser is PERCENT and not cell.endswith("%"):
        cell += "%"
    return parser.read(cell, Context(lambda: iter([cell])))
