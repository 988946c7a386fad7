"""The PDFs as they were issued. Each is named by its hash, and is on disk before its record."""

import logging
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from vorsorge import home
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal
from vorsorge.statements.models import Document

_logger = logging.getLogger(__name__)


def documents(person: Person | None = None) -> QuerySet[Document]:
    """The latest day first. Each says whether it is `superseded`."""
    later = Document.objects.filter(
        person=OuterRef("person"),
        kind=OuterRef("kind"),
        on=OuterRef("on"),
        edition__gt=OuterRef("edition"),
    )
    chosen = Document.objects.filter(person=person) if person else Document.objects.all()
    flags = {"superseded": Exists(later)}
    return chosen.annotate(**flags).order_by("-on", "-pk")


def path(document: Document) -> Path:
    return _folder() / str(document.on.year) / document.sha256[:2] / f"{document.sha256}.pdf"


def unrecorded(through_year: int) -> Iterator[Path]:
    """What a crash has left among the statements up to that year. Nothing says whose they are."""
    for folder in _folder().glob("[0-9]" * 4):
        if (year := int(folder.name)) <= through_year:
            known = set(Document.objects.filter(on__year=year).values_list("sha256", flat=True))
            yield from (each for each in folder.glob("*/*") if each.stem not in known)


def _folder() -> Path:
    return Path(settings.HOME) / "documents" / "statements"


def add(new: Sequence[Document]) -> None:
    """A crash leaves at worst a file that no record names."""
    with _writing():
        for document in new:
            document.sha256 = sha256(content := _rendered(document)).hexdigest()
            _write(path(document), content)
        depth = 5  # a new folder is an entry in its parent, up to the fund's home
        for folder in {each for one in new for each in path(one).parents[:depth]}:
            home.flush(folder)
    Document.objects.bulk_create(new)


def pdf(document: Document) -> bytes:
    """A lost or altered file is made again from its data, if that gives the very same bytes."""
    try:
        content = path(document).read_bytes()
    except OSError:
        content = b""
    if sha256(content).hexdigest() != document.sha256:
        if sha256(content := _rendered(document)).hexdigest() != document.sha256:
            _logger.error("%s is missing or altered", path(document))
            cause = _(
                "Document %(number)s is missing or altered. It must be restored from a backup."
            )
            raise Refusal(cause % {"number": document.number})
        with _writing():
            _write(path(document), content)
    return content


def export(chosen: Iterable[Document], folder: Path) -> int:
    """Copy documents into a folder, and return their number."""
    count = 0
    with _writing(folder):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for document in chosen:
            _write(folder / document.file_name, pdf(document), durable=False)
            count += 1
    return count


def _rendered(document: Document) -> bytes:
    from vorsorge.statements.pages import render  # reportlab takes long to import

    return render(document)


def _write(target: Path, content: bytes, *, durable: bool = True) -> None:
    """Whole or not at all, and readable only by its owner."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with NamedTemporaryFile(dir=target.parent, suffix=".part", delete=False) as file:
        try:
            file.write(content)
            file.flush()
            if durable:
                os.fsync(file.fileno())
            Path(file.name).replace(target)
        except BaseException:
            Path(file.name).unlink(missing_ok=True)
            raise


@contextmanager
def _writing(folder: Path | None = None) -> Iterator[None]:
    """Members read these refusals too, so where the archive lies is only logged."""
    try:
        yield
    except OSError as error:
        if folder:
            raise Refusal(f"documents cannot be written to {folder}: {error.strerror}") from None
        _logger.error("the archive cannot be written to: %s", error.strerror)
        cause = _("Documents cannot be written to the archive: %(cause)s")
        raise Refusal(cause % {"cause": error.strerror}) from None
