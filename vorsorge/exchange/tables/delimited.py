"""CSV files as rows of cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import cast

from vorsorge.exchange.tables import encoding, limits
from vorsorge.exchange.tables.cells import Cell, Record, Sheet
from vorsorge.exchange.tables.identifiers import mentions_ahv_number
from vorsorge.rules.language import phrase, say

_DELIMITERS = ";,\t|"
_DECLARATION = re.compile(r'"?sep=([;,\t|])"?[;,\t ]*\n', re.IGNORECASE)
_OPEN_QUOTE = phrase('a quotation mark (") opens a cell and is not closed; remove or close it')


def sheets(path: Path) -> list[Sheet]:
    """The file split in every way that it may be meant. The header shows which one is right."""
    codec = encoding.detect(path)
    declared = _DECLARATION.fullmatch(next(encoding.lines(path, codec), ""))
    return [
        Sheet(partial(_records, path, codec, delimiter, bool(declared)), delimiter=delimiter)
        for delimiter in (declared[1] if declared else _DELIMITERS)
    ]


def _records(path: Path, codec: str, delimiter: str, declared: bool) -> Iterator[Record]:
    line, row_characters, exhausted = "", 0, False

    def watched_lines() -> Iterator[str]:
        nonlocal line, row_characters, exhausted
        with closing(encoding.lines(path, codec)) as lines:
            if declared:  # Excel hides that line, so it has no row number
                next(lines, None)
            for line in lines:
                row_characters += len(line)
                if row_characters > limits.ROW_CHARACTERS:
                    raise csv.Error("a row without end")
                yield line.removesuffix("\x1a")  # the end-of-file mark of DOS
        exhausted = True

    reader = csv.reader(watched_lines(), delimiter=delimiter, skipinitialspace=True)
    number = lines_read = 0
    try:
        for number, cells in enumerate(reader, 1):
            if len(cells) > limits.COLUMNS:
                raise limits.exceeded(limits.COLUMNS, "columns", say("check row {row}", row=number))
            record = Record(number, cast("list[Cell]", cells), ends_abruptly=line[-1] != "\n")
            # The reader asks for a line beyond the last only while it is inside quotes.
            if exhausted or (reader.line_num > lines_read + 1 and _swallow_rows(cells, delimiter)):
                record.flaw = say(_OPEN_QUOTE)
            lines_read, row_characters = reader.line_num, 0
            yield record
    except csv.Error:
        yield Record(number + 1, [], say(_OPEN_QUOTE))


def _swallow_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is really other people's rows between two stray quotes."""
    return any(
        line.count(delimiter) > 1 and any(map(mentions_ahv_number, line.split(delimiter)))
        for cell in cells
        for line in cell.split("\n")[1:]
    )
