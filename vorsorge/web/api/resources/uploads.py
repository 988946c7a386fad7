from datetime import datetime

from msgspec import Struct

from vorsorge.office import loading, models, uploads
from vorsorge.office.access import Missing, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.web.api.inputs import Files, Input, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import AnyFile, File, copied, each_of
from vorsorge.web.api.resources.consequences import Consequences
from vorsorge.web.api.resources.transactions import Outflow

api = Router("Uploads")

_READERS = (Right.READ_MEMBERS, Right.VALUE)


class NewUpload(Input, kw_only=True):
    kind: models.Upload.Kind
    file: Files
    """One, but for technical bases."""
    create_employers: bool | None = None
    name: str | None = None
    """Of technical bases, as is `base_year`."""
    base_year: Year | None = None


class StoredFile(Struct):
    name: str
    size: int
    sha256: str


class RowError(Struct):
    row: int | None
    """As a spreadsheet program numbers it."""
    column: str | None
    detail: str


class UploadReport(Struct):
    """What the last dry run or the booking found. Of errors and warnings it lists 1,000."""

    error_count: int
    errors: list[RowError]
    warning_count: int
    warnings: list[str]
    rows: int
    booked: int
    """The rows that are new to the fund. A file that is no table counts as one."""
    repeated: int
    corrected_members: int
    totals: dict[str, Money]
    """Control totals by column or by type, to compare with the file's source."""
    new_employers: list[str]
    outflows: list[Outflow]
    consequences: Consequences | None
    needs_approval: bool
    correction_run_id: int | None
    """The run that corrects closed years, once a plan or law file is booked."""

    @classmethod
    def of(cls, report: loading.Report) -> "UploadReport":
        return copied(
            cls,
            report,
            correction_run_id=report.run,
            error_count=report.problem_count,
            errors=[RowError(each.row, each.column, each.cause) for each in report.problems],
            outflows=[Outflow.of(each) for each in report.outflows],
            consequences=report.rules and Consequences.of(report.rules),
        )


class ListedUpload(Struct):
    id: int
    kind: models.Upload.Kind
    status: models.Upload.Status
    files: list[StoredFile]
    uploaded_by: str
    uploaded_at: datetime
    booked_at: datetime | None


class Upload(ListedUpload):
    report: UploadReport | None
    """Null until its dry run is over."""


class StartedUpload(ListedUpload):
    run_id: int


@api.get("uploads/", *_READERS)
def list_uploads(user: User, query: Paged) -> Page[ListedUpload]:
    """The newest comes first. An actuary finds only assumptions and bases."""
    return each_of(uploads.listing(user, **query.page), _listed)


@api.start("uploads/", *uploads.RIGHT_FOR.values())
def upload_file(user: User, body: NewUpload) -> StartedUpload:
    """Keeps a file and tries it, but books nothing. After the run, it is `checked` or `refused`."""
    return _started(uploads.receive(user, body.kind, body.file, body.stated("kind", "file")))


@api.get("uploads/<int:upload_id>/", *_READERS)
def get_upload(user: User, upload_id: int) -> Upload:
    return _upload(uploads.get(user, upload_id))


@api.start("uploads/<int:upload_id>/book/", *uploads.RIGHT_FOR.values())
def book_upload(user: User, upload_id: int) -> StartedUpload:
    """All or nothing. After the run, it is `booked`, `waiting` for an approval, or `refused`."""
    return _started(uploads.book(user, upload_id))


@api.get("uploads/<int:upload_id>/files/<int:index>/", *_READERS)
def download_upload(user: User, upload_id: int, index: int) -> AnyFile:
    """One of the `files`, counted from 0, as it came."""
    for path in uploads.paths(user, upload_id)[index : index + 1]:
        return File(path.name, path.read_bytes())
    raise Missing


def _listed(upload: models.Upload) -> ListedUpload:
    files = [StoredFile(**each) for each in upload.files]
    by = upload.uploaded_by.user.email
    return copied(ListedUpload, upload, files=files, uploaded_by=by)


def _upload(upload: models.Upload) -> Upload:
    report = UploadReport.of(uploads.report(upload)) if upload.report else None
    return copied(Upload, _listed(upload), report=report)


def _started(upload: models.Upload) -> StartedUpload:
    return copied(StartedUpload, _listed(upload), run_id=uploads.last_run(upload).pk)
