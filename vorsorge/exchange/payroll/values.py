"""Values that the XML formats share."""

from collections.abc import Mapping
from datetime import date
from typing import Final, TypeVar

from vorsorge.accounts.domain.catalogue import EARLIEST_DATE, LATEST_DATE
from vorsorge.exchange.tables import AHV_NUMBER, TEXT, CellParser
from vorsorge.exchange.tables.cells import Context, quoted, tidy
from vorsorge.exchange.xml import Node
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, pct, swiss

T = TypeVar("T")

_NO_DATE: Final = date(1900, 1, 1)


def text(node: Node, path: str, *, required: bool = False) -> str:
    """Held to the same rules as a spreadsheet's cell."""
    found = tidy(node.required(path) if required else node.text(path))
    try:
        return found and _read(TEXT, found)
    except Refusal as refusal:
        raise node.one(path).refusal(str(refusal)) from None


def ahv_number(node: Node, path: str, remarks: list[str]) -> str | None:
    """A wrong one concerns that person alone, and so does not refuse the file."""
    if not (found := node.text(path)):
        return None
    try:
        return _read(AHV_NUMBER, found)
    except Refusal:
        remarks.append(node.one(path).located(say("this is no valid AHV number of 13 digits")))
        return None


def day(node: Node, path: str = "") -> date:
    if not EARLIEST_DATE <= (found := node.day(path)) <= LATEST_DATE:
        raise node.one(path).refusal(say("{value} is not a plausible date", value=found))
    return found


def any_day(node: Node, path: str) -> date | None:
    """Payroll programs write 9999-12-31 for no end, and 1900-01-01 or less for no date."""
    return day(node, path) if node.find(path) and _NO_DATE < node.day(path) < date.max else None


def amount(node: Node, path: str) -> Money:
    if (found := node.money(path)) < 0:
        raise node.one(path).refusal(say("{value} is negative", value=swiss(found)))
    return found


def percentage(node: Node, path: str) -> Rate | None:
    if not node.find(path):
        return None
    if not 0 <= (found := pct(round(node.decimal(path), 4))) <= WHOLE:
        raise node.one(path).refusal(
            say("{value}% is not between 0 and 100", value=node.text(path))
        )
    return found


def one_of(node: Node, path: str, meanings: Mapping[str, T]) -> T:
    if (found := node.text(path)) not in meanings:
        expected = ", ".join(filter(None, meanings))
        cause = say(
            "{cell} is not known here; write one of: {expected}",
            cell=quoted(found),
            expected=expected,
        )
        raise node.one(path).refusal(cause)
    return meanings[found]


def _read(parser: CellParser, cell: str) -> str:
    return str(parser.read(cell, Context(lambda: iter([cell]))))
