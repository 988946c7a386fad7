"""How much a file may ask of the reader. A million members are about 120 MB of CSV."""

from typing import Final

from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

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


_OVER: Final = {
    "MB": phrase("the file is over the limit of {limit} MB"),
    "unpacked MB": phrase("the file is over the limit of {limit} MB when unpacked"),
    "MB of a part": phrase("the file is over the limit of {limit} MB for its texts or styles"),
    "ratio": phrase("the file is over the limit of {limit} times its size when unpacked"),
    "parts": phrase("the file is over the limit of {limit} parts"),
    "sheets": phrase("the file is over the limit of {limit} sheets"),
    "rows": phrase("the file is over the limit of {limit} rows"),
    "columns": phrase("the file is over the limit of {limit} columns"),
    "characters": phrase("the file is over the limit of {limit} characters a row"),
    "elements": phrase("the file is over the limit of {limit} elements"),
    "depth": phrase("the file is over the limit of {limit} nested elements"),
}


def exceeded(limit: int, unit: str, fix: str | None = None) -> Refusal:
    """The refusal of a file with more than `limit` of something."""
    cause = say(_OVER[unit], limit=f"{limit:,}".replace(",", "'"))
    return Refusal(f"{cause}; {fix or say('split it into several files')}")
