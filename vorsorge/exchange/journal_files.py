"""The journal and the January list as CSV or xlsx, by the file's name."""

import codecs
import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any, Final, Literal, TypeAlias

from django.db.models import Max, Sum

from vorsorge.books import profile
from vorsorge.books.journal import periods
from vorsorge.books.journal.models import Closing
from vorsorge.books.journal.periods import Months
from vorsorge.books.reports import yearly
from vorsorge.exchange.saving import saving
from vorsorge.exchange.workbooks import Value, workbook
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import plain
from vorsorge.valuation.sections import Cell, Column

Form: TypeAlias = Literal["csv", "xlsx"]

_ENTRY: Final = (
    *map(Column, ("entry", "period", "value_date")),
    *map(Column, ("debit", "debit_name", "credit", "credit_name")),
    Column("amount", "money"),
    *map(Column, ("source", "source_id", "kind", "employer_id", "person_id")),
)
_SUMMARY: Final = (*_ENTRY[1:2], *_ENTRY[3:8])
_LIST: Final = tuple(
    map(Column, ("last_name", "first_name", "ahv_number", "birth_date", "fund", "out_of_contact"))
)
_FORMULA: Final = ("=", "+", "-", "@")


def write_journal(months: Months, path: Path, *, summary: bool = False) -> None:
    """It names nobody, so a closed period gives the same bytes whatever is renamed or erased."""
    closings = Closing.objects.filter(period__range=months)
    is_closed = closings.filter(period=months.last).exists()
    closed_at = closings.aggregate(at=Max("closed_at"))["at"] if is_closed else None
    charts, today = dict(closings.values_list("period", "headings")), periods.headings()

    def sides(row: Mapping[str, Any]) -> list[Cell]:
        chart = charts.get(row["period"], today)
        return [*chart[row["debit"]], *chart[row["credit"]]]

    def entries() -> Iterator[list[Cell]]:
        for row in months.entries().order_by("period", "id").values(*periods.COLUMNS).iterator():
            head = [str(row["id"]), f"{row['period']:%Y-%m}", str(row["day"])]
            tail = (row[name] for name in ("source", "source_id", "kind", "employer", "person"))
            yield [*head, *sides(row), row["amount"], *(str(each or "") for each in tail)]

    def sums() -> Iterator[list[Cell]]:
        found = months.entries().values("period", "debit", "credit").annotate(sum=Sum("amount"))
        yield from sorted([f"{row['period']:%Y-%m}", *sides(row), row["sum"]] for row in found)

    mark = f"{months}" if is_closed else f"{months} (open)"
    _write(path, *((_SUMMARY, sums()) if summary else (_ENTRY, entries())), mark, closed_at)


def write_january_list(year: int, path: Path) -> None:
    """Art. 24c FZG."""
    if (fund := profile.current()) is None:
        cause = say("the list needs the fund's name; record it with `vorsorge fund-profile FILE`")
        raise Refusal(cause)
    rows: Iterable[list[Value]] = (
        [
            *each[:3],
            each.birth_date,
            fund.name,
            "yes" if each.out_of_contact else "no",
        ]
        for each in yearly.january_list(year)
    )
    _write(path, _LIST, rows, f"{fund.name}, {year}-12")


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise Refusal(say("{path} must end in .csv or .xlsx", path=path.name))


def _write(
    path: Path,
    columns: Sequence[Column],
    rows: Iterable[Sequence[Value]],
    mark: str,
    created: datetime | None = None,
) -> None:
    check_name(path)
    if path.suffix.lower() == ".xlsx":
        with workbook(path, mark, created) as book:
            book.table("Data", columns, rows)
        return
    with saving(path) as file:
        # With the mark and semicolons, a Swiss Excel opens it as it is.
        writer = csv.writer(codecs.getwriter("utf-8-sig")(file), delimiter=";")
        writer.writerow(column.name for column in columns)
        writer.writerows(map(_as_text, row) for row in rows)


def _as_text(cell: Value) -> str:
    if isinstance(cell, date):
        return f"{cell:%d.%m.%Y}"
    if isinstance(cell, int):
        return plain(cell)
    return f"'{cell}" if str(cell).startswith(_FORMULA) else str(cell)
