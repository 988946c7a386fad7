"""Opens a file by what it holds, whatever its name says."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vorsorge.exchange.tables import delimited, limits, workbook
from vorsorge.exchange.tables.cells import Sheet
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

_OTHER_KINDS = {
    b"%PDF": phrase("a PDF"),
    b"\xd0\xcf\x11\xe0": phrase("an old .xls workbook, or encrypted with a password"),
    b"\x1f\x8b": phrase("a gzip archive"),
    b"{\\rtf": phrase("an RTF document"),
    b"<?xml": phrase("XML"),
    b"<html": phrase("a web page"),
    b"<!DOCTYPE": phrase("a web page"),
}


def sheets(path: Path) -> list[Sheet]:
    """The sheets of a workbook, or the ways to split a text file."""
    if not path.is_file():
        if path.exists():
            raise Refusal(say("{path} is not a file; name a CSV or xlsx file", path=path))
        raise Refusal(say("{path} does not exist; name a CSV or xlsx file", path=path))
    size = path.stat().st_size
    if not size:
        raise Refusal(say("the file is empty"))
    if size > limits.FILE_BYTES:
        raise limits.exceeded(limits.FILE_BYTES // limits.MB, "MB")
    with path.open("rb") as file:
        start = file.read(16)
    for signature, kind in _OTHER_KINDS.items():
        if start.startswith(signature):
            raise Refusal(
                say("the file is {kind}; save the table as plain xlsx or CSV", kind=say(kind))
            )
    is_zip = start.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    return workbook.sheets(path) if is_zip else delimited.sheets(path)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns the operating system's objections into refusals."""
    try:
        yield
    except OSError as error:
        raise Refusal(
            say("{path} cannot be read: {error}", path=path, error=error.strerror)
        ) from error
