"""Tells the furniture of a report (totals, remarks, rules) from rows of data that have errors.

In doubt a row is data: its errors then stop the import, whereas a skipped member goes unnoticed.
"""

import re
from collections.abc import Mapping

from vorsorge.exchange.tables.cells import (
    Cell,
    CellParser,
    Number,
    Record,
    Unreadable,
    key,
    tidy,
    words,
)
from vorsorge.exchange.tables.dates import DATE
from vorsorge.exchange.tables.header import Header
from vorsorge.exchange.tables.identifiers import AHV_NUMBER, mentions_ahv_number
from vorsorge.exchange.tables.numbers import AMOUNT, PERCENT, is_figure
from vorsorge.exchange.tables.words import TEXT

_TOTAL = re.compile(
    r"(sub|zwischen|gesamt|end)?(total[es]?|totaux|totali|summe|sum|somme|somma|ergebnis)|gesamt"
)
_HEAD_COUNT = re.compile(r"\d+ [^\W\d]+\.?")
_RULE = re.compile(r"[-=_*]{3,}")
_COMMENT = re.compile(r"#(?![A-Z/0]{2}|\d|[?#])|//")  # but not #N/A, or the reference #12
_NOT_A_NAME = re.compile(r"[:*]| .* .*\d|^(end|ende|fin|fine|page|pagina|seite) ", re.IGNORECASE)
_UNSPLIT_ROW = re.compile(r"([,;|].*){3}")


def filled_cells(record: Record) -> dict[int, Cell]:
    """The cells that say something, by position."""
    cells = (tidy(cell) if isinstance(cell, str) else cell for cell in record.cells)
    return {i: cell for i, cell in enumerate(cells) if cell and not _RULE.fullmatch(str(cell))}


def is_about_a_person(filled: Mapping[int, Cell], header: Header) -> bool:
    """Whether the row has an AHV number anywhere, or something like a date where one belongs."""
    return any(
        mentions_ahv_number(cell) or (_parser(header, i) is DATE and str(cell)[0].isdigit())
        for i, cell in filled.items()
    )


def is_labelled_total(filled: Mapping[int, Cell], header: Header) -> bool:
    """Whether the row says "Total" and has little but figures besides."""
    texts = {i: str(cell) for i, cell in filled.items() if not _could_be_a_sum(cell)}
    labels = [i for i, text in texts.items() if any(map(_TOTAL.fullmatch, words(text)))]
    if not labels:
        return False
    # Nobody's name stands in the AHV column, so such a label may come with that of an employer.
    return len(texts) == 1 or _parser(header, labels[0]) is AHV_NUMBER


def has_only_figures(filled: Mapping[int, Cell], header: Header) -> bool:
    """Whether only amounts and percentages are filled in, as in a total without a label."""
    return all(_parser(header, index) in (AMOUNT, PERCENT) for index in filled)


def is_remark(filled: Mapping[int, Cell], header: Header) -> bool:
    """Whether the row is a comment, a heading or a footer."""
    index, first = next(iter(filled.items()))
    if not isinstance(first, str):
        return False
    if _COMMENT.match(first) or (first.endswith(":") and len(filled) <= 2):
        return True
    if _UNSPLIT_ROW.search(first) or is_figure(first):
        return False
    if _parser(header, index) is TEXT:
        return len(filled) == 1 and _NOT_A_NAME.search(first) is not None
    if len(filled) == 1:
        return first.isalpha() or " " in first
    return len(filled) == 2 and first.count(" ") >= 2  # a sentence, split at its comma


def has_only_units(filled: Mapping[int, Cell], header: Header) -> bool:
    """Whether the row is a second line of the header: CHF under the salary, % under the level."""
    return all(
        (parser := _parser(header, index))
        and (cell == "-" or key(str(cell)) in map(key, parser.units))
        for index, cell in filled.items()
    )


def _could_be_a_sum(cell: Cell) -> bool:
    if isinstance(cell, Unreadable | Number):
        return True
    return is_figure(cell) or cell.startswith("=") or _HEAD_COUNT.fullmatch(cell) is not None


def _parser(header: Header, index: int) -> CellParser | None:
    column = header.columns.get(index)
    return column.parse if column else None
