"""The file: a gzipped tar that is written and read as a stream. docs/backup.md has the format."""

import gzip
import tarfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import IO, Any, Final

import msgspec
from msgspec import Struct

from vorsorge.rules.errors import Refusal

FORMAT: Final = 1
_FIRST: Final = "vorsorge-backup.json"
_LAST: Final = "checksum"


class _Versioned(Struct):
    format: int


class Manifest(_Versioned):
    release: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, list[str]]
    """Each one's columns."""


class _Checksum:
    def __init__(self) -> None:
        self._digest = sha256()

    def add(self, name: str, content: bytes) -> None:
        self._digest.update(f"{sha256(content).hexdigest()}  {name}\n".encode())

    def __bytes__(self) -> bytes:
        return self._digest.hexdigest().encode()


class Writer:
    def __init__(self, tar: tarfile.TarFile, made_at: datetime) -> None:
        self._tar, self._made_at, self.checksum = tar, made_at, _Checksum()

    def add(self, name: str, content: bytes) -> None:
        entry = tarfile.TarInfo(name)
        entry.size, entry.mode, entry.mtime = len(content), 0o600, int(self._made_at.timestamp())
        self._tar.addfile(entry, BytesIO(content))
        _forget_entries(self._tar)
        self.checksum.add(name, content)


@contextmanager
def writing(file: IO[bytes], manifest: Manifest) -> Iterator[Writer]:
    """If the block fails, the file has no checksum, and so cannot pass for a backup."""
    with (
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file) as packed,
        tarfile.open(fileobj=packed, mode="w") as tar,
    ):
        writer = Writer(tar, manifest.made_at)
        writer.add(_FIRST, msgspec.json.encode(manifest))
        yield writer
        writer.add(_LAST, bytes(writer.checksum))


def read(path: Path) -> tuple[Manifest, Iterator[tuple[str, bytes]]]:
    """The entries are sound only once the last has been taken without a refusal."""
    entries = _checked(path)
    _, content = next(entries)
    try:
        if (found := msgspec.json.decode(content, type=_Versioned).format) > FORMAT:
            raise Refusal(f"{path} has format {found}, which needs a later release")
        return msgspec.json.decode(content, type=Manifest), entries
    except msgspec.DecodeError as error:
        raise Refusal(f"{path} is damaged: {error}") from None


def _checked(path: Path) -> Iterator[tuple[str, bytes]]:
    checksum, stated = _Checksum(), None
    for name, content in _entries(path):
        if stated is not None:
            raise stray(path, name)
        if name == _LAST:
            stated = content
        else:
            checksum.add(name, content)
            yield name, content
    if stated is None:
        raise _cut_off(path)
    if stated != bytes(checksum):
        raise Refusal(f"{path} is damaged: its content does not match its checksum")


def _entries(path: Path) -> Iterator[tuple[str, bytes]]:
    begun = False
    try:
        with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r:") as tar:
            while (entry := tar.next()) and (begun or entry.name == _FIRST):
                begun = True
                _forget_entries(tar)
                is_plain = entry.isfile() and _stays_below(entry.name)
                if not is_plain or not (file := tar.extractfile(entry)):
                    raise stray(path, entry.name)
                yield entry.name, file.read()
            while begun and packed.read(65_536):  # gzip checks its own sum at the very end
                pass
    except EOFError:
        raise _cut_off(path) from None
    except (gzip.BadGzipFile, zlib.error, tarfile.TarError) as error:
        if begun:
            raise Refusal(f"{path} is damaged: {error}") from None
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}") from None
    if not begun:
        raise Refusal(f"{path} is not a backup of Vorsorge; if it is encrypted, decrypt it first")


def _stays_below(name: str) -> bool:
    """After two slashes, the rest of a name would be an absolute path."""
    return "\0" not in name and not {"", ".", ".."}.intersection(name.split("/"))


def stray(path: Path, name: str) -> Refusal:
    return Refusal(f"{path} is damaged: {name!r} does not belong in it")


def _cut_off(path: Path) -> Refusal:
    return Refusal(f"{path} is cut off: its end is missing")


def _forget_entries(tar: Any) -> None:
    """tarfile remembers each one, and a large fund has millions."""
    tar.members.clear()
