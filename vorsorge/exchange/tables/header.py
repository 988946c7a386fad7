"""Finds the header row, and the column that each of its cells names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import product, takewhile

from vorsorge.exchange.tables import limits
from vorsorge.exchange.tables.cells import (
    CellParser,
    Record,
    Sheet,
    key,
    quoted,
    tidy,
    without_spelt_umlauts,
    words,
)
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


@dataclass(frozen=True)
class Column:
    """A column that a file may have. If `required`, it must be there and filled in every row."""

    name: str
    parse: CellParser
    aliases: tuple[str, ...] = ()
    required: bool = False

    @cached_property
    def keys(self) -> frozenset[str]:
        """Every header that names this column, as `key` reduces it."""
        units = [f"{word} {unit}" for unit in self.parse.units for word in ("", "in", "en")]
        # Each piece is reduced once: their pairs run to thousands, at every start of a command.
        labels, suffixes = (
            {"".join(words(text)) for text in texts}
            for texts in ((self.name, *self.aliases), ("", *units))
        )
        forms = {form for a, b in product(labels, suffixes) for form in (a + b, b + a)}
        return frozenset(map(without_spelt_umlauts, forms))

    def resembles(self, title: str) -> bool:
        """Whether a title that names no column is this one's, misspelt or with words added."""
        labels = (self.name, *self.aliases)
        title_words = set(map(key, words(title)))
        return any(set(map(key, words(label))) <= title_words for label in labels) or bool(
            get_close_matches(key(title), [key(label) for label in labels], n=1, cutoff=0.82)
        )


@dataclass(frozen=True)
class Header:
    """A row read as a header."""

    number: int
    titles: list[str]
    columns: dict[int, Column]

    @classmethod
    def of(cls, record: Record, columns: Sequence[Column]) -> "Header":
        titles = [tidy(str(cell)[: limits.TEXT_CHARACTERS]) for cell in record.cells]
        keys = {index: key(title) for index, title in enumerate(titles) if title}
        named = {
            i: column for i, label in keys.items() for column in columns if label in column.keys
        }
        return cls(record.number, titles, named)

    @cached_property
    def names(self) -> set[str]:
        return {column.name for column in self.columns.values()}

    @cached_property
    def end(self) -> int:
        """The number of cells up to the last title."""
        return max(index for index, title in enumerate(self.titles) if title) + 1

    @cached_property
    def untitled(self) -> list[int]:
        return [index for index in range(self.end) if not self.titles[index]]

    @property
    def unknown(self) -> list[str]:
        return [title for i, title in enumerate(self.titles) if title and i not in self.columns]

    def lacks(self, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column.required and column.name not in self.names]


def locate(sheets: Sequence[Sheet], columns: Sequence[Column]) -> tuple[Sheet, Header]:
    """The one visible sheet that holds the table, and its header."""
    found = [
        (sheet, header)
        for sheet in sheets
        if not sheet.hidden and (header := _best_header(sheet, columns))
    ]
    if not found:
        expected = ", ".join(c.name for c in [c for c in columns if c.required] or columns)
        raise Refusal(
            say(
                "no header row in the first {count} rows; the file needs a row that names the "
                "columns: {expected}",
                count=limits.HEADER_WITHIN_ROWS,
                expected=expected,
            )
        )
    rivals = [quoted(s.name) for s, header in found if s.name and not header.lacks(columns)]
    if len(rivals) > 1:
        raise Refusal(
            say(
                "the sheets {sheets} each hold such a table; put all rows on one sheet, or save "
                "each sheet as a file of its own",
                sheets=", ".join(rivals),
            )
        )
    sheet, header = max(found, key=lambda pair: (not pair[1].lacks(columns), len(pair[1].names)))
    if faults := list(_faults(header, columns)):
        lines = (say("row {row}: {cause}", row=header.number, cause=fault) for fault in faults)
        raise Refusal("\n".join(lines))
    return sheet, header


def _best_header(sheet: Sheet, columns: Sequence[Column]) -> Header | None:
    """The first row with all required columns, or else the one that comes closest."""
    best = None
    any_required = any(column.required for column in columns)
    for record in takewhile(lambda r: r.number <= limits.HEADER_WITHIN_ROWS, sheet.records()):
        header = Header.of(record, columns)
        if any_required and not header.lacks(columns):
            return header
        if len(header.names) > (len(best.names) if best else 0):
            best = header
    return best


def _faults(header: Header, columns: Sequence[Column]) -> Iterator[str]:
    if missing := [column.name for column in header.lacks(columns)]:
        fault = say("required columns are missing: {columns}", columns=", ".join(missing))
        if unknown := ", ".join(map(quoted, header.unknown[:20])):
            fault = say("{fault} (not recognised: {titles})", fault=fault, titles=unknown)
        yield fault
    for column in columns:
        titles = [quoted(header.titles[i]) for i, c in header.columns.items() if c is column]
        if len(titles) > 1:
            yield say(
                "{titles} are each the column {name}; keep only one",
                titles=say(" and ").join(titles),
                name=column.name,
            )
        if not titles and not column.required:
            # Ignoring such a title would import everybody without, say, their savings.
            for title in filter(column.resembles, header.unknown):
                yield say(
                    "the column {title} is not known but looks like {name}; call it {name}, or "
                    "remove it if it is something else",
                    title=quoted(title),
                    name=column.name,
                )
