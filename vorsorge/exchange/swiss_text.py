"""The character set of Swiss payment orders and QR-bills."""

import re
import unicodedata
from typing import Final

_FOREIGN: Final = re.compile("[^ -~\xa0-\xac\xae-\u017f€ȘșȚț]")
"""Outside the set: Latin up to Extended-A, without control characters."""
_SIGNS: Final = str.maketrans(
    dict.fromkeys("\u2018\u2019\u201a", "'")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2010\u2011\u2013\u2014", "-")
)
"""Typographic quotes and dashes."""


def swiss_text(text: str, longest: int) -> str:
    """A letter outside the set loses its accents, or else becomes a full stop."""

    def plainer(found: re.Match[str]) -> str:
        if unicodedata.category(found[0])[0] in "CM":
            return ""
        return _FOREIGN.sub("", unicodedata.normalize("NFKD", found[0])) or "."

    composed = unicodedata.normalize("NFC", " ".join(text.split())).translate(_SIGNS)
    return _FOREIGN.sub(plainer, composed)[:longest].strip() or "."
