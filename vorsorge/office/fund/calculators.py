"""The actuarial calculators, on the fund's recorded bases and on files that are not kept."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Final

from django.core.files import File
from django.utils.translation import gettext as _

from vorsorge.exchange.calculators import CALCULATORS
from vorsorge.exchange.calculators.model import Calculator, Field, Result
from vorsorge.exchange.tables import TEXT, CellParser
from vorsorge.exchange.tables.cells import Context, Value
from vorsorge.office import access, shelf, stating
from vorsorge.office.access import User
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.valuation import bases

LARGEST_MB: Final = 1
MOST_ROWS: Final = 5_000
"""The caller waits, so a larger case is one for the command."""


def get(user: User, name: str) -> Calculator:
    access.require(user, Right.READ_FUND)
    if name not in CALCULATORS:
        raise access.Missing
    return CALCULATORS[name]


def basis_names(user: User) -> list[str]:
    access.require(user, Right.READ_FUND)
    return bases.names()


def calculate(user: User, name: str, stated: Stated, files: Mapping[str, "File[Any]"]) -> Result:
    """Both are by the fields' keys. Several values of a field are one text."""
    calculator = get(user, name)
    typed = {each.key: each for each in calculator.fields if each.kind != "file"}
    parsers = {key: CellParser(partial(_read, each)) for key, each in typed.items()}
    required = [key for key, each in typed.items() if each.required]
    read = stating.read(stated, typed, required, parsers)
    values = {typed[key].name: value for key, value in read.items()}
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        for each in calculator.fields:
            if each.kind == "file":
                values[each.name] = _saved(each, files.get(each.key), Path(scratch))
        try:
            result = calculator.run(values)
        except Refusal as refusal:
            keys = {each.name: each.key for each in calculator.fields}
            raise Refusal(str(refusal), field=keys.get(refusal.field or "")) from None
    if any(isinstance(each, list) and len(each) > MOST_ROWS for each in result.figures.values()):
        raise Refusal(_("The result has more than %(count)s rows.") % {"count": MOST_ROWS})
    return result


def _read(field: Field, cell: Value, context: Context) -> Any:
    return bases.named(TEXT.read(cell, context)) if field.kind == "basis" else field.read(str(cell))


def _saved(field: Field, file: "File[Any] | None", scratch: Path) -> Path | None:
    if file is None and field.required:
        raise Refusal(_("This needs a value."), field=field.key)
    if file is None:
        return None
    if file.size > LARGEST_MB * 1_000_000:
        cause = _("The file is larger than %(size)s MB.") % {"size": LARGEST_MB}
        raise Refusal(cause, field=field.key)
    path = scratch / field.name / shelf.harmless(file.name or "")
    path.parent.mkdir()
    path.write_bytes(b"".join(file.chunks()))
    return path
