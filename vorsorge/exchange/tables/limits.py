"""How much a file may ask of the reader. A million members are about 120 MB of CSV."""

from typing import Final

from vorsorge.rules.errors import Refusal

MB: Final = 1_000_000

FILE_BYTES: Final = 1_000 * MB
ROWS: Final = 5_000_000
COLUMNS: Final = 1_000
ROW_CHARACTERS: Final = 100_000
TEXT_CHARACTERS: Final = 200
HEADER_WITHIN_ROWS: Final = 100
PROBLEMS: Final = 100_000

SHEETS: Final = 200
WORKBOOK_PARTS: Final = 2_000
UNPACKED_BYTES: Final = 2_000 * MB
SHARED_TEXT_BYTES: Final = 300 * MB
SETTINGS_BYTES: Final = 20 * MB
# Real sheets shrink 5 to 25 times. Small ones may shrink more, and do no harm.
PACKING_RATIO: Final = 100
PACKING_RATIO_FROM_BYTES: Final = 10 * MB


def exceeded(limit: int, what: str, fix: str = "split it into several files") -> Refusal:
    """The refusal of a file with more than `limit` of something."""
    figure = f"{limit:,}".replace(",", "'")
    return Refusal(f"the file is over the limit of {figure} {what}; {fix}")
