"""Cells that hold an AHV number."""

import re
from typing import Final

from vorsorge.exchange.tables.cells import Cell, CellParser, Context, Value, quoted
from vorsorge.exchange.tables.numbers import SCIENTIFIC
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_AHV = re.compile(r"(756)[. -]?(\d{4})[. -]?(\d{4})[. -]?(\d\d)", re.ASCII)
_MENTION = re.compile(rf"(?<!\d){_AHV.pattern}(?!\d)")
# 7.56004E+12 written out again. One in ten of these has a check digit that fits.
_ROUNDED = re.compile(r"756\d{3}0{7}")
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))


def mentions_ahv_number(cell: Cell) -> bool:
    """Whether the cell is about a person, even if the number in it is wrong."""
    return _MENTION.search(str(cell)) is not None


def _checks_out(number: str) -> bool:
    """The EAN-13 test. Summing bytes is several times faster than stdnum, once for every row."""
    digits = number.encode().translate(_DIGIT_VALUES)
    return (sum(digits[::2]) + 3 * sum(digits[1::2])) % 10 == 0


def _ahv_number(cell: Value, context: Context) -> str:
    text = str(cell).removesuffix(".0")
    match = _AHV.fullmatch(text)
    if _ROUNDED.fullmatch(text) or (not match and SCIENTIFIC.fullmatch(text)):
        raise Refusal(
            say(
                "{cell} is an AHV number that a spreadsheet has rounded, and its last digits are "
                "lost; format the column as text and enter the number again, with its dots",
                cell=quoted(cell),
            )
        )
    if not match:
        raise Refusal(
            say(
                "{cell} is not an AHV number; write 13 digits, as 756.1234.5678.97",
                cell=quoted(cell),
            )
        )
    groups = match.groups()
    if not _checks_out("".join(groups)):
        raise Refusal(
            say(
                "{cell} has a wrong check digit; compare it with the AHV insurance card",
                cell=quoted(cell),
            )
        )
    return ".".join(groups)


AHV_NUMBER: Final = CellParser(_ahv_number)
