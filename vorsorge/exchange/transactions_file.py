"""The transactions file: one row for each thing that happened, in any order."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Final

from vorsorge.accounts.domain.catalogue import DETAILS
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import bulk
from vorsorge.exchange.columns import columns, spelled_out
from vorsorge.exchange.imports import Import, Imported, importing
from vorsorge.exchange.tables import Row, Table
from vorsorge.members import people
from vorsorge.rules.errors import Refusal

COLUMNS: Final = columns(("reference", "ahv_number", "date", "type"), spelled_out(DETAILS))


def import_transactions(
    path: Path, actor: str, *, dry_run: bool = False, create_employers: bool = False
) -> Imported:
    table, faulty = Table(path, COLUMNS), set[str]()
    with importing(path, table, actor, dry_run=dry_run, create_employers=create_employers) as run:
        # All rows are read first, since a member's rows are decided together.
        requests = [each for rows in bulk.chunked(table) for each in _requests(run, rows, faulty)]
        # The reversal of a faulty row is no fault of its own.
        while undoing := [each for each in requests if each.transaction.reverses in faulty]:
            requests = [each for each in requests if each.transaction.reverses not in faulty]
            faulty |= {each.transaction.reference or "" for each in undoing}
        run.booking.book(requests)
    return run.result


def _requests(run: Import, rows: Sequence[Row], faulty: set[str]) -> Iterator[Request]:
    run.result.rows += len(rows)
    ids = people.ids_of({row.values["ahv_number"] for row in rows if "ahv_number" in row.values})
    for row in rows:
        values = dict(row.values)
        member = ids.get(number := values.pop("ahv_number", None))
        if number and not member:
            run.refuse(row.number, [Refusal(people.unknown(number), field="ahv_number")])
        transaction = run.transaction(row, values, member)
        if transaction and member:
            run.count(transaction.type, transaction.amount)
            yield Request(row.number, member, transaction)
        elif "reference" in values:
            faulty.add(values["reference"])
