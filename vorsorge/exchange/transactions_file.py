"""The transactions file: one row for each thing that happened, in any order."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Final

from vorsorge.accounts.domain.catalogue import faults, type_named
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import bulk
from vorsorge.exchange.imports import Import, Imported, column, importing
from vorsorge.exchange.tables import AHV_NUMBER, AMOUNT, DATE, PERCENT, TEXT, Row, Table, choice
from vorsorge.exchange.tables.vocabulary import SEXES
from vorsorge.members import people
from vorsorge.members.employers import Directory
from vorsorge.rules.errors import Refusal
from vorsorge.rules.rulebook import Rulebook

COLUMNS: Final = (
    column("reference", TEXT, required=True),
    column("ahv_number", AHV_NUMBER, required=True),
    column("date", DATE, required=True),
    column("type", TEXT, required=True),
    column("amount", AMOUNT),
    column("bvg_amount", AMOUNT),
    column("degree_pct", PERCENT),
    column("reverses", TEXT),
    column("employment_pct", PERCENT),
    column("end_date", DATE),
    column("employer", TEXT),
    column("plan", TEXT),
    column("new_employer", TEXT),
    column("new_plan", TEXT),
    column("birth_date", DATE),
    column("sex", choice(SEXES)),
    column("salary", AMOUNT),
)


def import_transactions(
    path: Path, actor: str, *, dry_run: bool = False, create_employers: bool = False
) -> Imported:
    table = Table(path, COLUMNS)
    with importing(path, table, actor, dry_run=dry_run, create_employers=create_employers) as run:
        # All rows are read first, since a member's rows are decided together.
        run.booking.book([each for rows in bulk.chunked(table) for each in _requests(run, rows)])
    return run.result


def resolve(
    values: Mapping[str, Any], rules: Rulebook, employers: Directory
) -> tuple[dict[str, Any], list[Refusal]]:
    """A transaction's fields with names turned into codes, and the names that are unknown."""
    fields = {name: value for name, value in values.items() if name != "ahv_number"}
    refusals = []
    for name in fields.keys() & {"type", "plan", "new_plan", "employer", "new_employer"}:
        try:
            if name == "type":
                fields[name] = type_named(fields[name]).name
            elif name.endswith("plan"):
                fields[name] = rules.code(fields[name])
            else:
                fields[name] = employers.id_of(fields[name])
        except Refusal as refusal:
            refusals.append(Refusal(str(refusal), field=name))
    return fields, sorted(refusals, key=lambda refusal: refusal.field or "")


def _requests(run: Import, rows: Sequence[Row]) -> Iterator[Request]:
    run.result.rows += len(rows)
    ids = people.ids_of({row.values["ahv_number"] for row in rows if "ahv_number" in row.values})
    for row in rows:
        fields, refusals = resolve(row.values, run.rules, run.employers)
        if row.complete and not refusals:
            transaction = Transaction(**fields)
            refusals = faults(transaction)
        if (number := row.values.get("ahv_number")) and number not in ids:
            refusals.append(Refusal(people.unknown(number), field="ahv_number"))
        run.refuse(row.number, refusals)
        if row.complete and not refusals:
            run.count(transaction.type, transaction.amount)
            yield Request(row.number, ids[row.values["ahv_number"]], transaction)
