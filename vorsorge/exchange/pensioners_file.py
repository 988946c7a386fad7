"""The pensioners file: one row for each pension, and one for each dependant of a member."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Final

from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import bulk
from vorsorge.exchange.columns import columns
from vorsorge.exchange.imports import IDENTITY, Import, Imported, importing
from vorsorge.exchange.tables import Row, Table
from vorsorge.members import people
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_PENSION: Final = ("pension", "bvg_pension", "start_date")

COLUMNS: Final = columns(
    (*IDENTITY, "take_over_date"),
    (
        "employer",
        "plan",
        "pension_type",
        *_PENSION,
        "end_date",
        "degree_pct",
        "salary",
        "bvg_salary",
        "opening_balance",
        "opening_bvg_balance",
        "member_ahv_number",
        "relation",
        "marriage_date",
    ),
)

_FIELD_OF: Final = {
    "take_over_date": "date",
    "opening_balance": "amount",
    "opening_bvg_balance": "bvg_amount",
    "member_ahv_number": "relative",
}


def import_pensioners(
    path: Path, actor: str, *, dry_run: bool = False, create_employers: bool = False
) -> Imported:
    table, dependants, faulty = Table(path, COLUMNS), list[Row](), set[str]()
    with importing(
        path, table, actor, dry_run=dry_run, create_employers=create_employers, field_of=_FIELD_OF
    ) as run:
        for rows in bulk.chunked(table):
            run.result.rows += len(rows)
            pensions = []
            for row in rows:
                for name in ("pension", "bvg_pension", "opening_balance", "opening_bvg_balance"):
                    run.count(name, row.values.get(name))
                if "member_ahv_number" in row.values or "relation" in row.values:
                    dependants.append(row)
                elif stated := run.transaction(row, {"type": "pension_take_over", **row.values}):
                    pensions.append((row, stated))
                elif "ahv_number" in row.values:
                    faulty.add(row.values["ahv_number"])
            run.enrol(pensions)
        # A member's faulty row is no fault of the dependants.
        dependants = [
            row for row in dependants if row.values.get("member_ahv_number") not in faulty
        ]
        # Last, since a dependant's row may stand above the member's.
        for rows in bulk.chunked(dependants):
            run.booking.book(_dependants(run, rows))
    return run.result


def _dependants(run: Import, rows: Sequence[Row]) -> Iterator[Request]:
    ids = people.ids_of({row.values.get("member_ahv_number", "") for row in rows})
    for row in filter(lambda row: row.complete, rows):
        values = row.values
        if (member := ids.get(number := values.get("member_ahv_number", ""))) is None:
            cause = people.unknown(number) if number else say("a dependant needs a value here")
            run.refuse(row.number, [Refusal(cause, field="member_ahv_number")])
            continue
        relative = {f"relative_{name}": values[name] for name in IDENTITY}
        married = values.get("relation") in ("spouse", "partner")
        if married and "marriage_date" not in values:
            cause = say("give the day on which the marriage or the partnership began")
            run.refuse(row.number, [Refusal(cause, field="marriage_date")])
            continue
        since = values["marriage_date"] if married else values["birth_date"]
        stated = [
            {"type": "dependant", "date": since, **relative}
            | {name: values[name] for name in ("relation", "end_date") if name in values}
        ]
        if values.get("pension"):
            stated.append(
                {"type": "dependant_pension", "date": values["take_over_date"]}
                | {"relative_ahv_number": values["ahv_number"]}
                | {name: values[name] for name in _PENSION if name in values}
            )
        for each in stated:
            if transaction := run.transaction(row, each, member):
                yield Request(row.number, member, transaction, repeatable=True)
