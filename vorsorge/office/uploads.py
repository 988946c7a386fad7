"""A file's way: it is kept and tried, its report is read, and then it is booked."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Final

import msgspec
from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.exchange.imports import FileRefused
from vorsorge.exchange.tables import INTEGER, TEXT, YES_NO, Problem
from vorsorge.office import access, errands, loading, paging, proposals, rules, shelf, stating
from vorsorge.office.access import CHANGED, READ, Topic, User
from vorsorge.office.loading import Loaded, Report
from vorsorge.office.models import Approval, Profile, Upload
from vorsorge.office.paging import Page
from vorsorge.office.proposals import Outdated
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, speaking
from vorsorge.tasks.models import Run

RIGHT_FOR: Final[Mapping[str, Right]] = {
    Upload.Kind.MEMBERS: Right.BOOK,
    Upload.Kind.PENSIONERS: Right.BOOK,
    Upload.Kind.PAYEES: Right.BOOK,
    Upload.Kind.TRANSACTIONS: Right.BOOK,
    Upload.Kind.BANK: Right.BOOK,
    Upload.Kind.PLAN: Right.CHANGE_RULES,
    Upload.Kind.LAW: Right.CHANGE_RULES,
    Upload.Kind.ASSUMPTIONS: Right.VALUE,
    Upload.Kind.BASIS: Right.VALUE,
}

_OPTIONS: Final = {"create_employers": YES_NO, "name": TEXT, "base_year": INTEGER}


def kinds(user: User) -> list[Upload.Kind]:
    """Those that the user may upload."""
    return [kind for kind in Upload.Kind if access.may(user, RIGHT_FOR[kind])]


def receive(
    user: User, kind: str, files: Sequence["File[Any]"], options: Stated | None = None
) -> Upload:
    """Keep a file, and try it in a run. Then its status says if it has errors, and `report` which.

    `options` has `create_employers` for a table, or the `name` and `base_year` of a basis.
    """
    access.require(user, *RIGHT_FOR.values())
    if kind not in RIGHT_FOR:
        raise Refusal(_("This kind of file is not known."), field="kind")
    profile, is_basis = access.require(user, RIGHT_FOR[kind]), kind == Upload.Kind.BASIS
    chosen = stating.read(options or {}, _OPTIONS, ["name"] * is_basis, _OPTIONS)
    if not 1 <= len(files) <= (settings.DATA_UPLOAD_MAX_NUMBER_FILES if is_basis else 1):
        raise Refusal(_("Choose one file. Only technical bases may have several."), field="file")
    kept = [shelf.keep(file) for file in files]
    with transaction.atomic():
        upload = Upload.objects.create(
            kind=kind,
            files=kept,
            options=chosen,
            status=Upload.Status.RECEIVED,
            uploaded_by=profile,
            uploaded_at=timezone.now(),
        )
        dry_run.start(user, upload.pk)
    return Upload.objects.get(pk=upload.pk)


def book(user: User, upload_id: int) -> Upload:
    """After its run it is booked, waits for approval, or has errors. A repeat changes nothing."""
    access.require(user, RIGHT_FOR[access.one(_visible(user), upload_id).kind])
    booking.start(user, upload_id)
    return Upload.objects.get(pk=upload_id)


@errands.errand("try_upload", gettext_lazy("Dry run of a file"), *RIGHT_FOR.values(), writes=True)
def dry_run(user: User, upload_id: int) -> int:
    upload, profile = _locked(user, upload_id)
    if upload.status == Upload.Status.RECEIVED:
        _try(upload, profile, keep=False)
        access.log(profile, READ, Topic.UPLOAD, [None], f"tried {upload.pk}")
    return upload_id


@errands.errand("book_upload", gettext_lazy("Booking of a file"), *RIGHT_FOR.values(), writes=True)
def booking(user: User, upload_id: int) -> int:
    upload, profile = _locked(user, upload_id)
    if upload.status in (Upload.Status.BOOKED, Upload.Status.WAITING):
        return upload_id
    loaded = _try(upload, profile, keep=True)
    if loaded.report.needs_approval:
        content = {"kind": upload.kind, "name": upload.name}
        proposals.propose(profile, Approval.Kind.UPLOAD, content, loaded.report, upload=upload)
        _note(upload, Upload.Status.WAITING, loaded.report)
    elif not loaded.report.problems:
        _note_booking(upload, profile, loaded)
        rules.launched(loaded.run)
    return upload_id


def last_run(upload: Upload) -> Run:
    """That of its dry run or of its booking."""
    runs = Run.objects.filter(job__name__in=[dry_run.name, booking.name])
    return runs.filter(job__arguments__upload_id=upload.pk).latest("pk")


def listing(user: User, *, after: int | None = None, size: int = paging.SIZE) -> Page[Upload]:
    return paging.newest_first(
        _visible(user).select_related("uploaded_by__user").defer("report"), after, size
    )


def get(user: User, upload_id: int) -> Upload:
    upload = access.one(_visible(user), upload_id)
    access.log(access.require(user, *Right), READ, Topic.UPLOAD, [None], f"read {upload.pk}")
    return upload


def report(upload: Upload) -> Report:
    return msgspec.convert(upload.report, Report).retold()


def paths(user: User, upload_id: int) -> list[Path]:
    """The files as they came, to download."""
    return [shelf.path_of(file) for file in get(user, upload_id).files]


def carry_out(approval: Approval, profile: Profile) -> Run | None:
    assert approval.upload is not None
    with stating.for_storing():
        loaded = loading.load(approval.upload, profile.actor)
    if _gist(loaded.report) != _gist(report(approval.upload)):
        raise Outdated(
            _(
                "The file's payouts or rates have changed since the proposal. It must be "
                "proposed again."
            )
        )
    _note_booking(approval.upload, profile, loaded)
    return loaded.run


def _gist(found: Report) -> object:
    return (
        found.outflows,
        found.bank_accounts,
        found.tax_rates,
        found.rules and (found.rules.rates, found.rules.reopens),
    )


def _visible(user: User) -> QuerySet[Upload]:
    access.require(user, Right.READ_MEMBERS, Right.VALUE)
    everything = access.may(user, Right.READ_MEMBERS)
    return Upload.objects.filter(kind__in=Upload.Kind if everything else kinds(user))


def _locked(user: User, upload_id: int) -> tuple[Upload, Profile]:
    upload = access.one(_visible(user).select_for_update(), upload_id)
    return upload, access.require(user, RIGHT_FOR[upload.kind])


def _try(upload: Upload, profile: Profile, *, keep: bool) -> Loaded:
    """What needs an approval is never kept."""
    try:
        with transaction.atomic(), speaking(ENGLISH):
            loaded = loading.load(upload, profile.actor)
            transaction.set_rollback(not keep or loaded.report.needs_approval)
    except Refusal as refusal:
        problems = _problems(refusal)
        loaded = Loaded(Report(problem_count=len(problems), problems=problems[: loading.LISTED]))
    status = Upload.Status.REFUSED if loaded.report.problems else Upload.Status.CHECKED
    _note(upload, status, loaded.report)
    return loaded


def _problems(refusal: Refusal) -> list[Problem]:
    if isinstance(refusal, FileRefused):
        return refusal.problems
    return [Problem(None, None, line) for line in str(refusal).splitlines() if line.strip()]


def _note(upload: Upload, status: Upload.Status, found: Report) -> None:
    upload.status, upload.report = status, as_stored(found)
    upload.save()


def _note_booking(upload: Upload, profile: Profile, loaded: Loaded) -> None:
    upload.booked_at, loaded.report.run = timezone.now(), loaded.run.pk if loaded.run else None
    _note(upload, Upload.Status.BOOKED, loaded.report)
    access.log(profile, CHANGED, Topic.UPLOAD, loaded.changed or [None], f"booked {upload.pk}")
