"""The members file: one row for each employment."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Final

from vorsorge.accounts.domain.amendments import check_birth_date
from vorsorge.accounts.domain.cases.entry import check_entry_age
from vorsorge.accounts.domain.events import Registered
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import bulk
from vorsorge.exchange.imports import Import, Imported, column, importing
from vorsorge.exchange.tables import AHV_NUMBER, AMOUNT, DATE, PERCENT, TEXT, Row, Table, choice
from vorsorge.exchange.tables.vocabulary import SEXES
from vorsorge.members import people
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal

COLUMNS: Final = (
    column("ahv_number", AHV_NUMBER, required=True),
    column("last_name", TEXT, required=True),
    column("first_name", TEXT, required=True),
    column("birth_date", DATE, required=True),
    column("sex", choice(SEXES), required=True),
    column("employer", TEXT, required=True),
    column("plan", TEXT, required=True),
    column("entry_date", DATE, required=True),
    column("salary", AMOUNT, required=True),
    column("employment_pct", PERCENT),
    column("opening_balance", AMOUNT),
    column("opening_bvg_balance", AMOUNT),
)

_COLUMN_OF: Final = {
    "date": "entry_date",
    "amount": "opening_balance",
    "bvg_amount": "opening_bvg_balance",
}


def import_members(
    path: Path, actor: str, *, dry_run: bool = False, create_employers: bool = False
) -> Imported:
    table = Table(path, COLUMNS)
    # Exclusive, so that two imports cannot both create a person, or lock members crosswise.
    with importing(
        path,
        table,
        actor,
        dry_run=dry_run,
        create_employers=create_employers,
        exclusive=True,
        column_of=_COLUMN_OF,
    ) as run:
        for rows in bulk.chunked(table):
            run.result.rows += len(rows)
            checked = [(row, entry) for row in rows if (entry := _entry(run, row))]
            run.booking.book(_requests(run, checked))
    return run.result


def _entry(run: Import, row: Row) -> Transaction | None:
    """The row's transaction. A row with a faulty cell is still checked as far as it goes."""
    values, before, employer, plan = row.values, len(run.problems), None, None
    if "employer" in values:
        with run.checking(row.number):
            employer = run.employers.id_of(values["employer"])
    if "plan" in values:
        with run.checking(row.number):
            plan = run.rules.code(values["plan"])
    if "birth_date" in values:
        with run.checking(row.number):
            check_birth_date(values["birth_date"])
    if "birth_date" in values and "entry_date" in values:
        with run.checking(row.number, "entry_date"):
            check_entry_age(values["birth_date"], values["entry_date"])
    if not row.complete or len(run.problems) > before:
        return None

    for name in ("salary", "opening_balance", "opening_bvg_balance"):
        run.count(name, values.get(name))
    return Transaction(
        "entry",
        values["entry_date"],
        employer=employer,
        plan=plan,
        salary=values["salary"],
        employment_pct=values.get("employment_pct"),
        amount=values.get("opening_balance"),
        bvg_amount=values.get("opening_bvg_balance"),
    )


def _requests(run: Import, entries: Sequence[tuple[Row, Transaction]]) -> Iterator[Request]:
    stated = [
        Person(**{name: row.values[name] for name in ("ahv_number", "last_name", "first_name")})
        for row, _ in entries
    ]
    for (row, entry), person in zip(entries, people.match_or_create(stated), strict=True):
        if isinstance(person, Refusal):
            run.refuse(row.number, [person])
        else:
            identity = Registered(row.values["birth_date"], row.values["sex"])
            yield Request(row.number, person.pk, entry, identity)
