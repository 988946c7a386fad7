"""The members file: one row for each employment."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Final

from vorsorge.accounts.domain.cases.entry import ART17_SUMS, check_entry_age
from vorsorge.accounts.domain.cases.past import PAST
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.store import bulk
from vorsorge.exchange.columns import columns
from vorsorge.exchange.imports import IDENTITY, Import, Imported, importing
from vorsorge.exchange.tables import Row, Table
from vorsorge.rules.money import WHOLE

COLUMNS: Final = columns(
    (*IDENTITY, "employer", "plan", "entry_date", "salary"),
    ("employment_pct", "opening_balance", "opening_bvg_balance", *ART17_SUMS, *PAST),
)

_FIELD_OF: Final = {
    "entry_date": "date",
    "opening_balance": "amount",
    "opening_bvg_balance": "bvg_amount",
}
_TOTALS: Final = (
    "salary",
    "opening_balance",
    "opening_bvg_balance",
    *ART17_SUMS,
    "withdrawn",
    "pledged",
    "bought_in",
)


def import_members(
    path: Path, actor: str, *, dry_run: bool = False, create_employers: bool = False
) -> Imported:
    table = Table(path, COLUMNS)
    with importing(
        path, table, actor, dry_run=dry_run, create_employers=create_employers, field_of=_FIELD_OF
    ) as run:
        for rows in bulk.chunked(table):
            run.result.rows += len(rows)
            run.enrol([(row, entry) for row in rows if (entry := _entry(run, row))])
    return run.result


def _entry(run: Import, row: Row) -> Transaction | None:
    values, before = row.values, len(run.problems)
    if "birth_date" in values and "entry_date" in values:
        with run.checking(row.number):
            check_entry_age(values["birth_date"], values["entry_date"])
    for name in _TOTALS:
        run.count(name, values.get(name))
    # The same date is not to be refused twice.
    checked = row if len(run.problems) == before else replace(row, complete=False)
    return run.transaction(checked, {"type": "entry", **_without_defaults(values)})


def _without_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """So that a row is recognised as a repeat whether or not it writes them out."""
    defaults = {"employment_pct": WHOLE, "opening_balance": 0}
    if not values.get("opening_balance"):
        defaults["opening_bvg_balance"] = 0
    return {name: value for name, value in values.items() if defaults.get(name) != value}
