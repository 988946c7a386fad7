"""What the importers share: all or nothing, and every error in one pass."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Final

from vorsorge.accounts.booking import Booking
from vorsorge.accounts.domain.events import Registered
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import bulk
from vorsorge.accounts.store.writer import writing
from vorsorge.exchange import rows
from vorsorge.exchange.tables import Problem, Row, Table
from vorsorge.members import people
from vorsorge.members.employers import Directory
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

_NAMES: Final = ("ahv_number", "last_name", "first_name")
IDENTITY: Final = (*_NAMES, "birth_date", "sex")


class FileRefused(Refusal):
    def __init__(self, path: Path, problems: list[Problem]) -> None:
        self.problems = sorted(dict.fromkeys(problems), key=lambda problem: problem.row or 0)
        if (count := len(self.problems)) > 1:
            heading = say(
                "{path} has {count} errors; nothing was stored", path=path.name, count=count
            )
        else:
            heading = say("{path} has 1 error; nothing was stored", path=path.name)
        super().__init__("\n".join([heading, *map(str, self.problems)]))


@dataclass
class Imported:
    rows: int = 0
    booked: int = 0
    repeated: int = 0
    corrected_members: int = 0
    bank_accounts: int = 0
    tax_rates: int = 0
    """New ones, like the bank accounts, from a payees file."""
    totals: dict[str, Money] = field(default_factory=dict)
    """Control totals over all rows, to compare with the file's source."""
    new_employers: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Import:
    """One file on its way into the ledger. `field_of` names the field that a column fills."""

    def __init__(self, booking: Booking, employers: Directory, field_of: Mapping[str, str]) -> None:
        self.booking = booking
        self.employers = employers
        self.problems: list[Problem] = []
        self.result = Imported()
        self._field_of = field_of
        self._column_of = {name: column for column, name in field_of.items()}

    def transaction(
        self, row: Row, values: Mapping[str, Any], member: int | None = None
    ) -> Transaction | None:
        """None if the row has a fault, which is then noted."""
        fields = {
            self._field_of.get(name, name): v for name, v in values.items() if name not in _NAMES
        }
        stated, refusals = rows.transaction(
            fields, member, self.booking.fund.rules, self.employers, complete=row.complete
        )
        self.refuse(row.number, refusals)
        return stated

    def enrol(self, stated: Sequence[tuple[Row, Transaction]]) -> None:
        """Book transactions for people whom their rows describe, and who may be new."""
        described = [Person(**{name: row.values[name] for name in _NAMES}) for row, _ in stated]
        requests = []
        for (row, transaction), person in zip(
            stated, people.match_or_create(described), strict=True
        ):
            if isinstance(person, Refusal):
                self.refuse(row.number, [person])
            else:
                identity = Registered(row.values["birth_date"], row.values["sex"])
                requests.append(
                    Request(row.number, person.pk, transaction, identity, repeatable=True)
                )
        self.booking.book(requests)

    @contextmanager
    def checking(self, row: int) -> Iterator[None]:
        """Note a refusal as a problem of this row, and go on."""
        try:
            yield
        except Refusal as refusal:
            self.refuse(row, [refusal])

    def refuse(self, row: int, refusals: Iterable[Refusal]) -> None:
        for refusal in refusals:
            column = self._column_of.get(refusal.field or "") or rows.column_of(refusal.field)
            self.problems.append(Problem(row, column, str(refusal)))

    def count(self, total: str, amount: Money | None) -> None:
        if amount is not None:
            self.result.totals[total] = self.result.totals.get(total, 0) + amount


@contextmanager
def importing(
    path: Path,
    table: Table,
    actor: str,
    *,
    dry_run: bool,
    create_employers: bool,
    field_of: Mapping[str, str] | None = None,
) -> Iterator[Import]:
    """Commits only if nothing was wrong.

    A file with `field_of` describes people. It is booked in the order of its rows and may create
    them, so it keeps other writers out.
    """
    with writing(actor, exclusive=bool(field_of), dry_run=dry_run) as writer:
        bulk.keep_to_indexes()
        run = Import(Booking(writer), Directory(create=create_employers), field_of or {})
        yield run

        booked, result = run.booking.result, run.result
        for row, refusal in booked.refusals:
            run.refuse(row, [refusal])
        if problems := table.problems + run.problems:
            raise FileRefused(path, problems)
        result.booked, result.repeated = booked.booked, booked.repeated
        result.corrected_members = booked.corrected_members
        result.new_employers = run.employers.created
        result.warnings += table.notes
        result.warnings += [str(Problem(row, None, text)) for row, text in sorted(booked.warnings)]
