"""Books an uploaded file through the importer of its kind. It checks no role."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts import rule_changes
from vorsorge.accounts.rule_changes import Proposal
from vorsorge.accounts.store import streams
from vorsorge.exchange import rule_files
from vorsorge.exchange.basis_files import read_basis
from vorsorge.exchange.imports import Imported
from vorsorge.exchange.members_file import import_members
from vorsorge.exchange.payees_file import import_payees
from vorsorge.exchange.pensioners_file import import_pensioners
from vorsorge.exchange.tables import Problem
from vorsorge.exchange.transactions_file import import_transactions
from vorsorge.office import rules, shelf
from vorsorge.office.models import Upload
from vorsorge.office.outflows import Outflow, Watch
from vorsorge.office.rules import Consequences
from vorsorge.rules.language import retell
from vorsorge.rules.money import Money
from vorsorge.tasks.models import Run
from vorsorge.valuation import bases, setup

LISTED: Final = 1_000

_TABLES: Final[Mapping[str, Callable[..., Imported]]] = {
    Upload.Kind.MEMBERS: import_members,
    Upload.Kind.PENSIONERS: import_pensioners,
    Upload.Kind.PAYEES: import_payees,
    Upload.Kind.TRANSACTIONS: import_transactions,
}
_RULES: Final[Mapping[str, Callable[..., Proposal | None]]] = {
    Upload.Kind.PLAN: rule_changes.propose_plan,
    Upload.Kind.LAW: rule_changes.propose_law,
}


class Report(Struct, kw_only=True):
    """Of problems and warnings it lists the first `LISTED`."""

    problem_count: int = 0
    problems: list[Problem] = []
    warning_count: int = 0
    warnings: list[str] = []
    rows: int = 0
    booked: int = 0
    """For a file that is no table, 1 if it is new to the fund. Else it is `repeated`."""
    repeated: int = 0
    corrected_members: int = 0
    bank_accounts: int = 0
    tax_rates: int = 0
    totals: dict[str, Money] = {}
    """Control totals by column or by type, to compare with the file's source."""
    new_employers: list[str] = []
    outflows: list[Outflow] = []
    rules: Consequences | None = None
    run: int | None = None
    """The run that corrects closed years, once a plan or law file is booked."""

    @property
    def needs_approval(self) -> bool:
        payees = self.bank_accounts or self.tax_rates
        return bool(self.outflows or payees or (self.rules and self.rules.rates))

    def retold(self) -> "Report":
        """It is stored in English, since its approver may read another language."""
        return replace(
            self,
            problems=[Problem(each.row, each.column, retell(each.cause)) for each in self.problems],
            warnings=[*map(retell, self.warnings)],
            rules=self.rules and self.rules.retold(),
        )


@dataclass(frozen=True)
class Loaded:
    report: Report
    changed: list[int] = field(default_factory=list)
    """The members whose data changed."""
    run: Run | None = None


def load(upload: Upload, actor: str) -> Loaded:
    """For a dry run, roll the transaction back."""
    paths = [shelf.path_of(file) for file in upload.files]
    if upload.kind in _TABLES:
        return _table(upload, paths[0], actor)
    if upload.kind == Upload.Kind.BANK:
        return _statement(paths[0], actor)
    if upload.kind in _RULES:
        proposal = _RULES[upload.kind](rule_files.read(paths[0]))
        found = rules.consequences(proposal)
        report = _of_document(found.changed, found.warnings)
        report.rules, report.corrected_members = found, found.members
        return Loaded(report, run=rules.record(proposal, actor))
    if upload.kind == Upload.Kind.BASIS:
        basis = read_basis(paths, upload.options["name"], upload.options.get("base_year"))
        return Loaded(_of_document(bases.record(basis, actor), list(basis.notes)))
    return Loaded(_of_document(setup.record_assumptions(rule_files.read(paths[0]), actor), []))


def _table(upload: Upload, path: Path, actor: str) -> Loaded:
    watch = Watch(streams.member_heads(), actor)
    create = upload.options.get("create_employers", False)
    imported = _TABLES[upload.kind](path, actor, create_employers=create)
    report = Report(**vars(imported), outflows=watch.outflows())
    report.warning_count, report.warnings = len(report.warnings), report.warnings[:LISTED]
    return Loaded(report, watch.changed())


def _statement(path: Path, actor: str) -> Loaded:
    from vorsorge.exchange import camt  # with lxml, which slows a command's start

    watch, found = Watch(streams.member_heads(), actor), camt.import_file(path, actor)
    report = Report(
        booked=found.booked,
        repeated=found.repeated,
        totals={"credits": found.credits, "debits": found.debits},
        warnings=found.warnings[:LISTED],
        warning_count=len(found.warnings),
        outflows=watch.outflows(),
    )
    return Loaded(report, watch.changed())


def _of_document(new: bool, warnings: list[str]) -> Report:
    return Report(
        booked=int(new), repeated=int(not new), warnings=warnings, warning_count=len(warnings)
    )
