"""Names as people search for them: Müller, MUELLER and Muller are one."""

import re
import unicodedata
from typing import Final

# Letters that Unicode does not take apart into a base and an accent.
_BARE: Final = str.maketrans(
    {"ø": "o", "đ": "d", "ð": "d", "ł": "l", "\u0131": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)
_SPELT_UMLAUT: Final = re.compile("(?<=[aou])e")
_WORD: Final = re.compile(r"[^\W_]+")


def words(text: str) -> list[str]:
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).translate(_BARE)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(_SPELT_UMLAUT.sub("", text))


def search_key(last_name: str, first_name: str, ahv_number: str) -> str:
    """Sorts by name, and has a space before each word. D'Angelo is also there as one word."""
    last = words(last_name)
    joined = ["".join(last)] if len(last) > 1 else []
    return " ".join(["", *last, *words(first_name), *joined, ahv_number.replace(".", "")])
