"""What the importers share: all or nothing, and every error in one pass."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from vorsorge.accounts.booking import Booking
from vorsorge.accounts.store.writer import writing
from vorsorge.exchange.tables import CellParser, Column, Problem, Table
from vorsorge.exchange.tables.vocabulary import HEADERS
from vorsorge.members.employers import Directory
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money


def column(name: str, parse: CellParser, *, required: bool = False) -> Column:
    return Column(name, parse, HEADERS.get(name, ()), required)


class FileRefused(Refusal):
    def __init__(self, path: Path, problems: list[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.row or 0)
        count = f"{len(problems)} error{'s' if len(problems) > 1 else ''}"
        heading = f"{path.name} has {count}; nothing was stored"
        super().__init__("\n".join([heading, *map(str, self.problems)]))


@dataclass
class Imported:
    rows: int = 0
    booked: int = 0
    repeated: int = 0
    corrected_members: int = 0
    totals: dict[str, Money] = field(default_factory=dict)
    """Control totals over all rows, to compare with the file's source."""
    new_employers: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Import:
    """One file on its way into the ledger."""

    def __init__(self, booking: Booking, *, create_employers: bool) -> None:
        self.booking = booking
        self.rules = booking.fund.rules
        self.employers = Directory(create=create_employers)
        self.problems: list[Problem] = []
        self.result = Imported()

    @contextmanager
    def checking(self, row: int, column_name: str | None = None) -> Iterator[None]:
        """Note a refusal as a problem of this row, and go on."""
        try:
            yield
        except Refusal as refusal:
            self.problems.append(Problem(row, column_name or refusal.field, str(refusal)))

    def refuse(self, row: int, refusals: Iterable[Refusal]) -> None:
        self.problems += [Problem(row, refusal.field, str(refusal)) for refusal in refusals]

    def count(self, total: str, amount: Money | None) -> None:
        self.result.totals[total] = self.result.totals.get(total, 0) + (amount or 0)


@contextmanager
def importing(
    path: Path,
    table: Table,
    actor: str,
    *,
    dry_run: bool,
    create_employers: bool,
    exclusive: bool = False,
    column_of: Mapping[str, str] | None = None,
) -> Iterator[Import]:
    """Commits only if nothing was wrong. `column_of` gives the file's names for booked fields."""
    with writing(actor, exclusive=exclusive, dry_run=dry_run) as writer:
        run = Import(Booking(writer), create_employers=create_employers)
        yield run

        booked, result, names = run.booking.result, run.result, column_of or {}
        problems = table.problems + run.problems
        for row, refusal in booked.refusals:
            name = refusal.field and names.get(refusal.field, refusal.field)
            problems.append(Problem(row, name, str(refusal)))
        if problems:
            raise FileRefused(path, problems)
        result.booked, result.repeated = booked.booked, booked.repeated
        result.corrected_members = booked.corrected_members
        result.new_employers = run.employers.created
        result.warnings += table.notes
        result.warnings += [f"row {row}: {warning}" for row, warning in sorted(booked.warnings)]
