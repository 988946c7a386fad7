"""Erases who people were. Their events stay as they are, under an id that names nobody."""

import shutil
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Final

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec import Struct

from vorsorge import database
from vorsorge.accounts.store.writer import writing
from vorsorge.books.payroll.models import Proposal
from vorsorge.members.models import ERASED, Person
from vorsorge.office import idempotency
from vorsorge.office.labels import Label
from vorsorge.office.models import Erasure
from vorsorge.office.privacy import retention, traces
from vorsorge.office.privacy.holdings import HOLDINGS, Holding
from vorsorge.office.privacy.marks import Marks
from vorsorge.rules.errors import Refusal
from vorsorge.statements import archive
from vorsorge.statements.models import Document
from vorsorge.tasks import errands, runs

TITLES: Final[Mapping[str, Label]] = {
    "names": gettext_lazy("Name and AHV number"),
    **{each.name: each.title for each in HOLDINGS},
    "texts": gettext_lazy("Mentions in other records"),
    "files": gettext_lazy("Uploads and mails that name the person"),
}


class Extent(Struct):
    erased: dict[str, int]
    """The number of records and files, by topic."""
    bank_statements_kept: int
    """Uploaded ones that name the person, and must still be kept as vouchers."""


def preview(ids: Sequence[int]) -> Extent:
    """It refuses what `erase` would refuse."""
    check(ids)
    marks = Marks(ids)
    return _extent(ids, _files(marks), [*traces.cleaned_rows(marks)])


def erase(ids: Sequence[int], actor: str) -> Extent:
    """The files are searched before the fund is locked, and then only those that are new."""
    check(ids)
    _files(marks := Marks(ids))
    unrecorded = [*archive.unrecorded(timezone.localdate().year - retention.YEARS - 1)]
    with writing(actor, exclusive=True) as writer:
        check(ids)
        marks = marks.renewed(ids)
        files, texts = _files(marks), [*traces.cleaned_rows(marks)]
        extent = _extent(ids, files, texts)
        pdfs = [archive.path(each) for each in Document.objects.filter(person__in=ids)]
        _end_logins(ids)
        _erase_rows(ids, marks, texts)
        for key in ids:
            Person(key, f"{ERASED}{key}", "Erased", f"#{key}").save()
        Erasure.objects.bulk_create(
            Erasure(person_id=key, erased_at=writer.now, actor=actor) for key in ids
        )
        # Before the commit: after a crash the rows are still there, and it can be repeated.
        _remove([*pdfs, *unrecorded, *files.named])
        transaction.on_commit(database.empty_log, robust=True)
        return extent


def check(ids: Sequence[int]) -> None:
    for standing in retention.standings(ids, timezone.localdate()).values():
        if standing.obstacles:
            raise Refusal(" ".join(standing.obstacles))


def _files(marks: Marks) -> traces.Files:
    """Unless they are named in something that staff still have to deal with."""
    if traces.in_unassigned_movement(marks):
        raise Refusal(_("A bank movement that names this person is not assigned."))
    if traces.in_open_declaration(marks):
        raise Refusal(_("A declaration is open."))
    if (found := traces.files(marks, timezone.localdate())).awaited:
        raise Refusal(_("Something that names this person waits for approval."))
    return found


def _extent(ids: Sequence[int], files: traces.Files, texts: Sequence[traces.Cleaned]) -> Extent:
    counts = Counter(names=len(ids))
    for each in HOLDINGS:
        if each.deleted or each.blanked:
            counts[each.name] += each.rows(ids).count()
    own = {(each.model, key) for each in HOLDINGS if each.deleted for key in _keys(each, ids)}
    counts["texts"] = sum((model, key) not in own for model, key, _ in texts)
    counts["files"] = len(files.named)
    return Extent(dict(+counts), len(files.vouchers))


def _keys(holding: Holding, ids: Sequence[int]) -> list[object]:
    return list(holding.rows(ids).values_list("pk", flat=True))


def _end_logins(ids: Sequence[int]) -> None:
    logins = User.objects.filter(profile__person__in=ids)
    if keys := {str(key) for key in logins.values_list("pk", flat=True)}:
        logins.update(is_active=False)
        Session.objects.filter(expire_date__lt=timezone.now()).delete()
        for session in Session.objects.all():
            if session.get_decoded().get(SESSION_KEY) in keys:
                session.delete()


def _erase_rows(ids: Sequence[int], marks: Marks, texts: Sequence[traces.Cleaned]) -> None:
    for each in HOLDINGS:
        if each.deleted:
            each.rows(ids).delete()
        elif each.blanked:
            each.rows(ids).update(**dict.fromkeys(each.blanked, ""))
    unmatched = Q(particulars__ahv_number__in=sorted(marks.numbers), person=None)
    Proposal.objects.filter(unmatched).delete()
    idempotency.forget_old()
    for model, key, cleaned in texts:
        model._base_manager.filter(pk=key).update(**cleaned)


def _remove(files: Sequence[Path]) -> None:
    """Also all results of long work, which hold PDFs that cannot be searched and can be redone."""
    at_work = {errands.folder(key) for key in runs.unfinished().values_list("pk", flat=True)}
    try:
        for path in files:
            path.unlink(missing_ok=True)
        for folder in set(errands.folder(0).parent.glob("*")) - at_work:
            with suppress(FileNotFoundError):
                shutil.rmtree(folder)
    except OSError as error:
        cause = _("A file cannot be removed: %(cause)s")
        raise Refusal(cause % {"cause": error.strerror}) from None
