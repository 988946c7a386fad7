"""What staff may correct in a proposal, read as the cells of a file are."""

from collections.abc import Mapping
from typing import Any, Final

from vorsorge.accounts import fund
from vorsorge.books.payroll.reports import Occasion
from vorsorge.books.payroll.reviewing import KEEPING, OF_NOTICE, OF_PERSON, OF_TRANSFER
from vorsorge.exchange import columns
from vorsorge.exchange.tables import TEXT, YES_NO, CellParser, choice
from vorsorge.members.employers import Directory

_ALL: Final = {
    **columns.PARSERS,
    **dict.fromkeys(KEEPING, YES_NO),
    "code": TEXT,
    "occasion": choice({each: () for each in Occasion if each is not Occasion.MISSING}),
}
PARSERS: Final[Mapping[str, CellParser]] = {
    name: _ALL[name] for name in (*OF_PERSON, *OF_NOTICE, *KEEPING, *OF_TRANSFER)
}


def resolved(changes: Mapping[str, Any]) -> dict[str, Any]:
    """With the employer's id for its name, and the plan's code as the fund spells it."""
    found = dict(changes)
    if "employer" in found:
        found["employer"] = Directory().id_of(found["employer"])
    if "plan" in found:
        found["plan"] = fund.current().rules.code(found["plan"])
    return found
