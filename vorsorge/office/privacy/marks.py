"""Recognises people in text that is not filed under them."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any, Final

from django.contrib.auth.models import User
from django.db.models import Q

from vorsorge.members.models import BankAccount, Contact, FormerIdentity, Person
from vorsorge.members.spelling import words
from vorsorge.office.privacy.holdings import Ids

REMOVED: Final = "[erased]"
_BLOCK: Final = 1_000_000
_OVERLAP: Final = 1_000


class Marks:
    """Their AHV numbers, and those names, IBANs and e-mail addresses that nobody else has too."""

    def __init__(self, ids: Ids) -> None:
        columns = ("ahv_number", "last_name", "first_name")
        known = [
            *Person.objects.filter(pk__in=ids).values_list(*columns),
            *FormerIdentity.objects.filter(person__in=ids).values_list(*columns),
        ]
        self.numbers = {number for number, _, _ in known}
        self._name_parts = {part for _, *name in known for part in name}
        self._codes = {"".join(words(each)) for each in self.numbers | _ibans(ids)}
        names = {_spaced(f"{last} {first}"): (last, first) for _, last, first in known}
        phrases = _emails(ids)
        for spaced, (last, first) in names.items():
            if not _has_namesake(ids, spaced):
                phrases |= {f"{last} {first}", f"{first} {last}"}
        self._phrases = {_spaced(each) for each in phrases if len(words(each)) > 1}
        self._searched: dict[tuple[Path, int, int], bool] = {}

    def renewed(self, ids: Ids) -> "Marks":
        """As they are now. If that is the same, no file has to be searched again."""
        fresh = Marks(ids)
        if (fresh._codes, fresh._phrases) == (self._codes, self._phrases):
            fresh._searched = self._searched
        return fresh

    def in_text(self, text: str) -> bool:
        spaced = _spaced(text)
        compact = spaced.replace(" ", "")
        return any(each in compact for each in self._codes) or any(
            each in spaced for each in self._phrases
        )

    def in_file(self, path: Path) -> bool:
        """In its name or its text, also in that of a workbook."""
        try:
            status = path.stat()
            if (key := (path, status.st_size, status.st_mtime_ns)) not in self._searched:
                self._searched[key] = any(map(self.in_text, chain([path.name], _texts(path))))
        except FileNotFoundError:  # someone's work in progress
            return False
        return self._searched[key]

    def removed_from(self, value: Any) -> Any:
        """A text, or each text in a JSON value, is replaced as a whole."""
        if isinstance(value, str):
            return REMOVED if self.in_text(value) else value
        if isinstance(value, list):
            return [self.removed_from(each) for each in value]
        if isinstance(value, dict):
            texts = {each for each in value.values() if isinstance(each, str)}
            named = self._name_parts if texts & self.numbers else set()
            return {
                key: REMOVED if isinstance(each, str) and each in named else self.removed_from(each)
                for key, each in value.items()
            }
        return value


def _spaced(text: str) -> str:
    return f" {' '.join(words(text))} "


def _has_namesake(ids: Ids, spaced: str) -> bool:
    """Martin Peter is also found in texts on Peter Martin, and on Hans Martin Peter."""
    alike = Q(*(Q(search_key__contains=f" {word} ") for word in spaced.split()))
    return (
        Person.objects.filter(alike).exclude(pk__in=ids).exists()
        or FormerIdentity.objects.filter(alike).exclude(person__in=ids).exists()
    )


def _ibans(ids: Ids) -> set[str]:
    accounts = BankAccount.objects.values_list("iban", flat=True)
    own = set(accounts.filter(person__in=ids))
    return own.difference(accounts.filter(iban__in=own).exclude(person__in=ids))


def _emails(ids: Ids) -> set[str]:
    contacts = Contact.objects.values_list("email", flat=True)
    logins = User.objects.values_list("email", flat=True)
    own = {*contacts.filter(person__in=ids), *logins.filter(profile__person__in=ids)} - {""}
    return own.difference(
        contacts.filter(email__in=own).exclude(person__in=ids),
        logins.filter(email__in=own).exclude(profile__person__in=ids),
    )


def _texts(path: Path) -> Iterator[str]:
    unreadable = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError)
    with suppress(*unreadable), zipfile.ZipFile(path) as workbook:
        for entry in workbook.infolist():
            with workbook.open(entry) as part:
                yield from _blocks(part)
        return
    with path.open("rb") as file:
        yield from _blocks(file)


def _blocks(file: IO[bytes]) -> Iterator[str]:
    """Without its zero bytes, UTF-16 reads like Latin-1."""
    tail = b""
    while block := file.read(_BLOCK):
        block = tail + block.replace(b"\0", b"")
        yield block.decode(errors="replace")
        if not block.isascii():
            yield block.decode("cp1252", errors="replace")
        tail = block[-_OVERLAP:]
