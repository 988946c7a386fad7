"""Cells that hold amounts, percentages and counts."""

import re
from decimal import Decimal
from typing import Final

from vorsorge.exchange.tables.cells import CellParser, Context, Number, Value, quoted
from vorsorge.rules import money
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

SCIENTIFIC: Final = re.compile(r"\d([.,]\d+)?[eE]\+\d{1,3}", re.ASCII)

_AN_AMOUNT = phrase("an amount in francs; write it as 85000.50")
_A_PERCENTAGE = phrase("a percentage; write it as 80 or 80%")
_A_WHOLE_NUMBER = phrase("a whole number")
_WRONG_FORMAT = {
    "date": phrase("{cell} is formatted as a date, so it is not {expected}"),
    "percent": phrase("{cell} is formatted as a percent, so it is not {expected}"),
}
_BELOW_A_CENTIME = phrase("{cell} has fractions of a centime; round it to 2 decimals")
_TOO_PRECISE = phrase("{cell} is too precise; round it to 4 decimals")
_NOT_WHOLE = phrase("{cell} is not a whole number")

_BOUND = 1_000_000_000
# What floating point leaves behind in a sum below the bound. Anything more was meant.
_NOISE = Decimal("0.000001")

_APOSTROPHES = "\u2018\u2019\u02bc\u2032\u00b4`"
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_TYPOGRAPHY = str.maketrans(dict.fromkeys(_APOSTROPHES, "'") | dict.fromkeys(_DASHES, "-"))

_FRANCS = r"(?:CHF|S?Frs?\.?|Franken|francs?|franchi)"
_CURRENCY = re.compile(rf"^([-+]?) ?{_FRANCS} ?| ?{_FRANCS}$", re.IGNORECASE)
_USUAL_AMOUNT = re.compile(r"(\d{1,9}|[1-9]\d{0,2}'\d{3})(?:[.,](\d\d?))?", re.ASCII)
_NO_CENTIMES = re.compile(r"[.,]--?$")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]? ?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = re.compile(
    r"""
    (?P<sign>[-+]?)[ ]?
    (?P<whole> \d{1,20} | [1-9]\d{0,2} (?P<group>[ '.,]) \d{3} (?:(?P=group)\d{3}){0,5} )
    (?: (?!(?P=group)) [.,] (?P<fraction>\d{1,20}) )?
    """,
    re.VERBOSE | re.ASCII,
)


def _decimal(text: str, cell: Value, expected: str) -> Decimal:
    """The number in `text`. A single point or comma is the decimal mark."""
    match = _NUMBER.fullmatch(text)
    if not match:
        raise Refusal(say("{cell} is not {expected}", cell=quoted(cell), expected=say(expected)))
    whole = match["whole"].replace(match["group"] or " ", "")
    return Decimal(f"{match['sign']}{whole}.{match['fraction'] or 0}")


def _stored(cell: Number, expected: str, *formats: str) -> Decimal:
    if cell.format not in formats:
        raise Refusal(say(_WRONG_FORMAT[cell.format], cell=quoted(cell), expected=say(expected)))
    return Decimal(repr(cell.value))


def _scaled(number: Decimal, factor: int, cell: Value, too_fine: str) -> int:
    if abs(number) >= _BOUND:
        raise Refusal(
            say("{cell} is too large; numbers are below 1'000'000'000", cell=quoted(cell))
        )
    scaled = round(number * factor)
    if abs(number - Decimal(scaled) / factor) >= _NOISE:
        raise Refusal(say(too_fine, cell=quoted(cell)))
    return scaled


def _refuse_if_ambiguous(text: str, cell: Value) -> None:
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise Refusal(
            say(
                "{cell} is ambiguous: the last three digits may be decimals or not; write "
                "{whole} if they are not, else two decimals",
                cell=quoted(cell),
                whole=text[:-4] + text[-3:],
            )
        )


def _unrounded(text: str) -> Decimal:
    """An amount in scientific notation, provided that its digits reach down to the centime."""
    francs = Decimal(text.replace(",", "."))
    if int(francs.as_tuple().exponent) > -2:
        raise Refusal(
            say("{cell} may have lost digits; write the amount out, as 85000.50", cell=quoted(text))
        )
    return francs


def _amount(cell: Value, context: Context) -> money.Money:
    # Amounts seldom repeat, so the usual forms take a short cut: it halves the time of an import.
    usual = _USUAL_AMOUNT.fullmatch(str(cell))
    if usual and (isinstance(cell, str) or cell.format == "plain"):
        francs, centimes = usual.groups("")
        return int(francs.replace("'", "") + centimes.ljust(2, "0"))
    return _any_amount(cell)


def _any_amount(cell: Value) -> money.Money:
    if isinstance(cell, Number):
        francs = _stored(cell, _AN_AMOUNT, "plain")
    elif SCIENTIFIC.fullmatch(cell):
        francs = _unrounded(cell)
    else:
        text = cell.translate(_TYPOGRAPHY)
        if text.startswith("(") and text.endswith(")"):  # an accountant's minus
            text = "-" + text[1:-1]
        text = _CURRENCY.sub(r"\1", text, count=1)
        text = _NO_CENTIMES.sub(lambda dash: dash[0][0] + "00", text)
        _refuse_if_ambiguous(text, cell)
        francs = _decimal(text, cell, _AN_AMOUNT)
    return _scaled(francs, money.FRANC, cell, _BELOW_A_CENTIME)


def _percent(cell: Value, context: Context) -> money.Rate:
    if isinstance(cell, Number):
        marked = cell.format == "percent"
        percent = _stored(cell, _A_PERCENTAGE, "plain", "percent") * (100 if marked else 1)
    else:
        marked = cell.endswith("%")
        percent = _decimal(
            cell.translate(_TYPOGRAPHY).removesuffix("%").strip(), cell, _A_PERCENTAGE
        )
    rate = _scaled(percent, money.PERCENT, cell, _TOO_PRECISE)
    if not marked and 0 < abs(rate) <= money.PERCENT:
        raise Refusal(
            say(
                "{cell} is ambiguous: it may mean {large}% or {small}%; write it with the % sign",
                cell=quoted(cell),
                large=money.percent(rate * 100),
                small=money.percent(rate),
            )
        )
    return rate


def _integer(cell: Value, context: Context) -> int:
    if isinstance(cell, Number):
        number = _stored(cell, _A_WHOLE_NUMBER, "plain")
    else:
        text = cell.translate(_TYPOGRAPHY)
        _refuse_if_ambiguous(text, cell)
        number = _decimal(text, cell, _A_WHOLE_NUMBER)
    return _scaled(number, 1, cell, _NOT_WHOLE)


def is_figure(cell: Value) -> bool:
    """Whether the cell shows a number in some form, even one too large or unclear to be read."""
    if isinstance(cell, Number):
        return cell.format != "date"
    text = _CURRENCY.sub("", cell.translate(_TYPOGRAPHY))
    return re.fullmatch(r"[-+\d '.,%]*", text) is not None


AMOUNT: Final = CellParser(_amount, units=("CHF", "Fr", "SFr", "Franken", "francs", "franchi"))
PERCENT: Final = CellParser(
    _percent, units=("%", "pct", "percent", "Prozent", "pour cent", "percento")
)
INTEGER: Final = CellParser(_integer)
