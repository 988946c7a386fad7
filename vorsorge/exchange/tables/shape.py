"""Whether the cells of a row can be trusted to stand under their titles."""

import re

from vorsorge.exchange.tables.cells import Record, Sheet, quoted, tidy
from vorsorge.exchange.tables.header import Header
from vorsorge.exchange.tables.numbers import AMOUNT, PERCENT

_SPLIT_NUMBER = re.compile(r"(\D*\d{1,3},\d{3}(\.[-\d]+)?)|(.*\d,(\d\d?|-+) ?%?)")


def flaw(record: Record, header: Header, sheet: Sheet) -> str | None:
    """Why the row as a whole cannot be read, if it cannot."""
    if record.flaw:
        return record.flaw
    cells, width = record.cells, len(header.titles)
    if len(cells) < header.end and record.ends_abruptly:
        return (
            f"the file ends after {len(cells)} of this row's {header.end} cells and may be "
            "cut off; export it again, or end the row with a line break if it is complete"
        )
    if len(cells) <= header.end:
        return None
    surplus = [cell for cell in cells[header.end :] if tidy(str(cell))]
    if sheet.delimiter is None:
        return (
            f"{quoted(surplus[0])} has no header; add one, or clear the cell" if surplus else None
        )
    # The surplus is empty if the cell that was pushed out happened to be.
    if surplus or (len(cells) > width and sheet.delimiter == "," and _splits(record, header)):
        return (
            f"the row has more cells than the header ({len(cells)}, not {header.end}); put a "
            f"value that contains {quoted(sheet.delimiter)} in quotes, or name the extra column"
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
