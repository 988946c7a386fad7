"""Downloads: a stored valuation of either kind, and a year's statements."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from django.utils.translation import gettext_lazy as _

from vorsorge.exchange import ias19_files, ias19_pdf, valuation_files, valuation_pdf
from vorsorge.office import access, shelf
from vorsorge.office.access import READ, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.exports import Export
from vorsorge.office.roles import Right
from vorsorge.statements import archive, issuing
from vorsorge.tasks import runs
from vorsorge.tasks.kinds.statements import Statements
from vorsorge.tasks.models import Run
from vorsorge.valuation.figures import Figures
from vorsorge.valuation.ias19.note import Note
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.setup import KIND as STATUTORY


class Bundle(NamedTuple):
    name: str
    content: IO[bytes]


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


def _valuation(user: User, valuation_id: int) -> Valuation:
    access.require(user, Right.READ_FUND)
    return access.one(Valuation.objects.filter(conclusion__isnull=False), valuation_id)


@errand("export_valuation", _("Export of a valuation"), Right.READ_FIGURES, check=_valuation)
def workbook(user: User, valuation_id: int) -> Export:
    """With each member's results: by name, or for an actuary by person number."""
    profile, found = access.require(user, Right.READ_FIGURES), _valuation(user, valuation_id)
    named = access.may(user, Right.READ_MEMBERS)
    if found.kind == STATUTORY:
        write = partial(valuation_files.write_workbook, found, named=named)
    else:
        write = partial(ias19_files.write_workbook, Note(found), named=named)
    export = _written(found, "xlsx", write)
    access.log(profile, READ, Topic.EXPORT, [None], export.name)
    return export


def _statements_run(user: User, run_id: int) -> Run:
    return access.one(Run.objects.filter(kind="statements").exclude(finished_at=None), run_id)


@errand("export_statements", _("Export of statements"), Right.READ_MEMBERS, check=_statements_run)
def statements(user: User, run_id: int) -> Bundle:
    """An open zip file, with everyone's latest edition of what a run has issued."""
    profile = access.require(user, Right.READ_MEMBERS)
    run = _statements_run(user, run_id)
    job, failed = runs.job_of(run), runs.result_of(run).failures
    assert isinstance(job, Statements)
    file = TemporaryFile(dir=shelf.folder())  # noqa: SIM115 - whoever reads it closes it
    with ZipFile(file, "w") as bundle:
        for each in issuing.latest(job.order):
            if each.person_id not in failed:
                bundle.writestr(each.file_name, archive.pdf(each))
    file.seek(0)
    name = f"{'certificates' if job.certificates or job.pensions else 'statements'}-{job.year}.zip"
    access.log(profile, READ, Topic.EXPORT, [None], name)
    return Bundle(name, file)


def _written(found: Valuation, suffix: str, write: Callable[[Path], None]) -> Export:
    stem = "valuation" if found.kind == STATUTORY else "ias19"
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        write(path := Path(scratch) / f"{stem}-{found.year}-{found.pk}.{suffix}")
        return Export(path.name, path.read_bytes())
