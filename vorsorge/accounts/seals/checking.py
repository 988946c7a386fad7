"""Holds the events to seals. That each chain leads up to its hashes is for `audit` to check."""

import re
from collections.abc import Iterable, Iterator, Sequence
from hashlib import file_digest, sha256
from pathlib import Path
from typing import Final, TypeAlias

from django.db import connection

from vorsorge.accounts.models import FUND_STREAM
from vorsorge.accounts.seals import sealing
from vorsorge.accounts.seals.models import Seal
from vorsorge.accounts.seals.sealing import End
from vorsorge.accounts.store import bulk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

Finding: TypeAlias = tuple[int, str]

_LINE: Final = re.compile(rb"(\d{1,18}) (\d{1,9}) ([0-9a-f]{64})\s*")


def stored() -> list[Finding]:
    """A stream is named once, with the earliest seal that it breaks."""
    damaged, broken = [], dict[int, str]()
    for seal in Seal.objects.order_by("pk"):
        digest = sha256()
        for text in sealing.file_of(seal):
            digest.update(text)
        if digest.hexdigest() == seal.digest:
            broken = dict(_broken(sealing.stored_ends(seal), seal.digest)) | broken
        else:
            cause = say("the stored seal {seal} has been changed", seal=seal.digest[:8])
            damaged.append((FUND_STREAM, cause))
    return damaged + sorted(broken.items())


def digest_in(text: str) -> str | None:
    """As someone copies it from paper: in groups, or in capitals."""
    compact = re.sub(r"[\s-]", "", text).lower()
    return compact if re.fullmatch(r"[0-9a-f]{64}", compact) else None


def kept_digest(digest: str) -> list[Finding]:
    """It vouches for a stored seal, to which `stored` holds the events."""
    if Seal.objects.filter(digest=digest).exists():
        return []
    cause = say(
        "no seal has the digest {digest}: unless it is mistyped or another fund's, the ledger "
        "was rewritten or put back to an earlier state; the seal's file would name the members",
        digest=digest,
    )
    return [(FUND_STREAM, cause)]


def kept_file(path: Path) -> tuple[str, list[Finding]]:
    """The file's digest, and what differs from it. It needs no stored seal."""
    try:
        with path.open("rb") as file:
            digest = file_digest(file, "sha256").hexdigest()
            file.seek(0)
            if file.readline(100).strip() != sealing.HEADING.strip():
                raise Refusal(say("{path} is not the file of a seal", path=path))
            found = list(_broken(bulk.chunked(_read(file, path)), digest))
    except OSError as error:
        cause = say(
            "{path} is neither a digest nor a readable file: {error}",
            path=path,
            error=error.strerror,
        )
        raise Refusal(cause) from None
    if not found and kept_digest(digest):  # a file that lost lines would vouch for less
        cause = say(
            "the events fit {path}, but no seal has its digest: the file or a seal was changed",
            path=path,
        )
        found.append((FUND_STREAM, cause))
    return digest, found


def _read(lines: Iterable[bytes], path: Path) -> Iterator[End]:
    for number, line in enumerate(lines, start=2):
        if not (found := _LINE.fullmatch(line)):
            raise Refusal(say("{path} is damaged in line {number}", path=path, number=number))
        yield int(found[1]), int(found[2]), bytes.fromhex(found[3].decode())


def _broken(chunks: Iterable[Sequence[End]], digest: str) -> Iterator[Finding]:
    for ends in filter(None, chunks):
        hashes = _hashes(ends)
        for stream, version, sealed in ends:
            if stream not in hashes:
                cause = say(
                    "event #{event} is in the seal {seal}, and has been removed",
                    event=version,
                    seal=digest[:8],
                )
                yield stream, cause
            elif hashes[stream] != sealed:
                cause = say(
                    "the events up to #{last} are not those in the seal {seal}",
                    last=version,
                    seal=digest[:8],
                )
                yield stream, cause


def _hashes(ends: Sequence[End]) -> dict[int, bytes]:
    """A join finds each by the key. The ORM would send a thousand alternatives."""
    keys = ", ".join(f"({stream:d}, {version:d})" for stream, version, _ in ends)
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH sealed (stream, version) AS (VALUES {keys}) "
            "SELECT stream, hash FROM sealed JOIN event USING (stream, version) "
            f"WHERE stream BETWEEN {min(ends)[0]:d} AND {max(ends)[0]:d}"
        )
        return dict(cursor.fetchall())
