"""Whether the cells of a row can be trusted to stand under their titles."""

import re

from vorsorge.exchange.tables.cells import Record, Sheet, quoted, tidy
from vorsorge.exchange.tables.header import Header
from vorsorge.exchange.tables.numbers import AMOUNT, PERCENT
from vorsorge.rules.language import say

_SPLIT_NUMBER = re.compile(r"(\D*\d{1,3},\d{3}(\.[-\d]+)?)|(.*\d,(\d\d?|-+) ?%?)")


def flaw(record: Record, header: Header, sheet: Sheet) -> str | None:
    """Why the row as a whole cannot be read, if it cannot."""
    if record.flaw:
        return record.flaw
    cells, width = record.cells, len(header.titles)
    if len(cells) < header.end and record.ends_abruptly:
        return say(
            "the file ends after {count} of this row's {width} cells and may be cut off; export "
            "it again, or end the row with a line break if it is complete",
            count=len(cells),
            width=header.end,
        )
    if len(cells) <= header.end:
        return None
    surplus = [cell for cell in cells[header.end :] if tidy(str(cell))]
    if sheet.delimiter is None:
        return (
            say("{cell} has no header; add one, or clear the cell", cell=quoted(surplus[0]))
            if surplus
            else None
        )
    # The surplus is empty if the cell that was pushed out happened to be.
    if surplus or (len(cells) > width and sheet.delimiter == "," and _splits(record, header)):
        return say(
            "the row has more cells than the header ({count}, not {width}); put a value that "
            "contains {delimiter} in quotes, or name the extra column",
            count=len(cells),
            width=header.end,
            delimiter=quoted(sheet.delimiter),
        )
    return None


def _splits(record: Record, header: Header) -> bool:
    """Whether two neighbouring cells may be one, cut at a comma: 85,000 or 85000,50."""
    cells = record.cells
    return any(
        _SPLIT_NUMBER.fullmatch(f"{cells[index]},{cells[index + 1]}")
        for index, column in header.columns.items()
        if column.parse in (AMOUNT, PERCENT)
    )
