"""Downloads: a stored valuation of either kind, and a year's statements."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any, Final
from zipfile import ZipFile

from vorsorge.exchange import ias19_files, ias19_pdf, valuation_files, valuation_pdf, workbooks
from vorsorge.office import access, shelf
from vorsorge.office.access import READ, Topic, User
from vorsorge.office.exports import Export
from vorsorge.office.roles import Right
from vorsorge.statements import archive, issuing
from vorsorge.tasks import runs
from vorsorge.tasks.kinds.statements import Statements
from vorsorge.tasks.models import Run
from vorsorge.valuation import report, storage
from vorsorge.valuation.figures import Figures
from vorsorge.valuation.ias19.note import Note
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.sections import Cell, Column
from vorsorge.valuation.setup import KIND as STATUTORY
from vorsorge.valuation.setup import Setup

_AMOUNTS: Final = {
    "part": ("insured_salary", "balance", "shadow", "vested"),
    "pension": ("amount", "bvg_amount"),
}
"""Of a valuation's data, what its workbook shows beside the results."""


def document(user: User, valuation_id: int) -> dict[str, Any]:
    """What the commands print with --json."""
    found = _valuation(user, valuation_id)
    if found.kind == STATUTORY:
        return valuation_files.as_json(found, Figures.of(found))
    return ias19_files.as_json(Note(found))


def pdf(user: User, valuation_id: int) -> Export:
    """The report for the board, or the IAS 19 note. Neither has anything on a person."""
    found = _valuation(user, valuation_id)
    if found.kind == STATUTORY:
        return _written(found, "pdf", partial(valuation_pdf.write, found))
    return _written(found, "pdf", partial(ias19_pdf.write, Note(found)))


def workbook(user: User, valuation_id: int) -> Export:
    """With each member's results: by name, or for an actuary by person number."""
    profile, found = access.require(user, Right.READ_FIGURES), _valuation(user, valuation_id)
    if not access.may(user, Right.READ_MEMBERS):
        export = _written(found, "xlsx", partial(_write_without_names, found))
    elif found.kind == STATUTORY:
        export = _written(found, "xlsx", partial(valuation_files.write_workbook, found))
    else:
        export = _written(found, "xlsx", partial(ias19_files.write_workbook, Note(found)))
    access.log(profile, READ, Topic.EXPORT, [None], export.name)
    return export


def statements(user: User, run_id: int) -> tuple[str, IO[bytes]]:
    """A name and an open zip file, with everyone's latest edition of what a run has issued."""
    profile = access.require(user, Right.READ_MEMBERS)
    run = access.one(Run.objects.filter(kind="statements").exclude(finished_at=None), run_id)
    job, failed = runs.job_of(run), runs.result_of(run).failures
    assert isinstance(job, Statements)
    file = TemporaryFile(dir=shelf.folder())  # noqa: SIM115 - the response closes it
    with ZipFile(file, "w") as bundle:
        for each in issuing.latest(job.order):
            if each.person_id not in failed:
                bundle.writestr(each.file_name, archive.pdf(each))
    file.seek(0)
    name = f"{'certificates' if job.certificates else 'statements'}-{job.year}.zip"
    access.log(profile, READ, Topic.EXPORT, [None], name)
    return name, file


def _valuation(user: User, valuation_id: int) -> Valuation:
    access.require(user, Right.READ_FUND)
    return access.one(Valuation.objects.filter(conclusion__isnull=False), valuation_id)


def _written(found: Valuation, suffix: str, write: Callable[[Path], None]) -> Export:
    stem = "valuation" if found.kind == STATUTORY else "ias19"
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        write(path := Path(scratch) / f"{stem}-{found.year}-{found.pk}.{suffix}")
        return Export(path.name, path.read_bytes())


def _write_without_names(found: Valuation, path: Path) -> None:
    """From the stored valuation alone, which holds no name and no AHV number."""
    if found.kind == STATUTORY:
        figures = Figures.of(found)
        stated = report.assumptions(figures, Setup.of(found).assumptions)
        mark = " ".join(report.warnings(figures))
        sections = [*report.main_sections(figures), report.cash_flows(figures), stated]
    else:
        note = Note(found)
        mark, sections = note.mark, note.sections()
    with workbooks.workbook(path, mark) as book:
        book.sections("Valuation", sections)
        for first in islice(storage.pieces(found), 1):  # a fund without members has none
            for name, kind in (("Members", "part"), ("Pensions", "pension")):
                amounts = [*_AMOUNTS[kind], *(first[f"{kind}_results"].dtype.names or ())]
                texts = map(Column, ("Person no.", "Plan", "Sex", "Kind"))
                money = (Column(each.replace("_", " ").capitalize(), "money") for each in amounts)
                columns = [*texts, Column("Age", "number"), *money]
                book.table(name, columns, _rows(found, kind, amounts))


def _rows(found: Valuation, kind: str, amounts: list[str]) -> Iterator[list[Cell]]:
    for piece in storage.pieces(found):
        tables = piece[f"{kind}s"], piece[f"{kind}_results"]
        names = [name for table in tables for name in table.dtype.names or ()]
        for data, results in zip(*(table.tolist() for table in tables), strict=True):
            row = dict(zip(names, (*data, *results), strict=True))
            if kind == "part":
                key, what = row["stream"], "Active" if row["number"] > 0 else "Disabled"
            else:
                key, what = max(row["person"], 0) or row["stream"], report.BENEFITS[row["benefit"]]
            who = str(key), row["plan"], "f" if row["female"] else "m", what, round(row["age"], 2)
            yield [*who, *(row[name] for name in amounts)]
