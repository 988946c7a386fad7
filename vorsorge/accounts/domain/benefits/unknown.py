"""What nobody has reported of a member's past. It counts as none, and always says so."""

from typing import Final

from vorsorge.accounts.domain.records import Past
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.language import phrase, say

FOR_BUY_IN: Final = (Past.WITHDRAWN,)
FOR_CAPITAL: Final = (Past.PLEDGED, Past.BOUGHT_IN)
FOR_HOME: Final = (Past.WITHDRAWN, *FOR_CAPITAL)

_NAMES: Final = {
    Past.WITHDRAWN: phrase("home withdrawals"),
    Past.PLEDGED: phrase("pledges"),
    Past.BOUGHT_IN: phrase("recent buy-ins"),
    Past.DIVORCE_GAP: phrase("divorce transfers"),
}


def remarks(walk: Walk, needed: tuple[Past, ...]) -> list[str]:
    """One sentence, if any of what a figure rests on is unknown."""
    missing = [each for each in walk.position.records.unknown(walk.day) if each in needed]
    if not missing:
        return []
    names = ", ".join(say(_NAMES[each]) for each in missing)
    return [say("unknown from the former institution, and counted as none: {names}", names=names)]


def warnings(walk: Walk, needed: tuple[Past, ...]) -> list[str]:
    return [
        say("{remark}; book its answer with the type past, and 0 for none", remark=each)
        for each in remarks(walk, needed)
    ]
