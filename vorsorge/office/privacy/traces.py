"""Where people turn up without being filed: in texts of the database, and in the data folder."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, Final, TypeAlias

from django.conf import settings
from django.db.models import Model, Q
from django.utils import timezone

from vorsorge.books.bank import movements
from vorsorge.books.bank.models import Movement, Remittance
from vorsorge.books.payroll.models import Declaration, Proposal
from vorsorge.office import shelf
from vorsorge.office.models import Approval, IdempotencyRecord, MemberRequest, Upload
from vorsorge.office.privacy import retention
from vorsorge.office.privacy.marks import Marks
from vorsorge.tasks.models import Chunk, Run

Cleaned: TypeAlias = tuple[type[Model], Any, dict[str, Any]]

_WAITING: Final = Q(status=Approval.Status.WAITING)

SEARCHED: Final[tuple[tuple[type[Model], Q, tuple[str, ...]], ...]] = (
    (Approval, ~_WAITING, ("content", "effect", "reason")),
    (MemberRequest, Q(), ("note", "reason")),
    (Upload, Q(), ("files", "report")),
    (IdempotencyRecord, Q(), ("answer",)),
    (Declaration, Q(), ("file_name", "remarks")),
    (Proposal, Q(person=None), ("particulars", "amended_particulars", "examined")),
    (Proposal, ~Q(reason=""), ("reason",)),
    (Movement, Q(), ("reference", "end_to_end_id")),
    (Remittance, Q(), ("party", "iban", "text", "obstacle")),
    (Run, Q(), ("result", "failures")),
    (Chunk, ~Q(failures={}), ("failures",)),
)
"""What waits for approval is never altered: it would be carried out with a part missing."""


def cleaned_rows(marks: Marks) -> Iterator[Cleaned]:
    """Each row that names one of them, with its key and what its columns become."""
    for model, which, columns in SEARCHED:
        for key, *values in (
            model._base_manager.filter(which).values_list("pk", *columns).iterator()
        ):
            cleaned = [_cleaned(marks, model, each) for each in values]
            if cleaned != values:
                yield model, key, dict(zip(columns, cleaned, strict=True))


def _cleaned(marks: Marks, model: type[Model], value: Any) -> Any:
    if model is IdempotencyRecord:  # without the record, a repeated write would be done again
        answer = json.loads(value)
        return value if (rest := marks.removed_from(answer)) == answer else json.dumps(rest)
    return marks.removed_from(value)


def in_unassigned_movement(marks: Marks) -> bool:
    """It may be their money, and without its words nobody could tell any more."""
    words = "reference", "remittance__party", "remittance__iban", "remittance__text"
    rows = movements.unassigned().values_list(*words)
    return any(marks.in_text(text) for row in rows for text in row if text)


def in_open_declaration(marks: Marks) -> bool:
    """In a row that is not matched to them yet, such as that of their return."""
    rows = Proposal.objects.filter(person=None, state="open")
    stated = rows.values_list("particulars", "amended_particulars")
    return any(marks.removed_from(each) != each for row in stated for each in row)


@dataclass
class Files:
    named: list[Path] = field(default_factory=list)
    vouchers: list[Path] = field(default_factory=list)
    """Bank statements that name them, but whose own ten years are not over."""
    awaited: bool = False
    """Something that names them waits for approval."""


def files(marks: Marks, today: date) -> Files:
    vouchers, waiting, found = set[str](), set[str](), Files()
    for upload in Upload.objects.only("kind", "status", "files", "booked_at"):
        hashes = {each["sha256"] for each in upload.files}
        if upload.status == Upload.Status.WAITING:
            waiting |= hashes
        elif upload.kind == Upload.Kind.BANK and upload.booked_at:
            is_young = today <= retention.ten_years_from(timezone.localdate(upload.booked_at))
            vouchers |= hashes if is_young else set()
    for folder in (shelf.folder(), settings.HOME / "mail"):
        for path in sorted(folder.rglob("*")):
            if path.is_file() and marks.in_file(path):
                found.awaited |= path.parent.name in waiting
                (found.vouchers if path.parent.name in vouchers else found.named).append(path)
    proposed = Approval.objects.filter(_WAITING).values_list("content", flat=True)
    found.awaited |= any(marks.removed_from(each) != each for each in proposed)
    return found
