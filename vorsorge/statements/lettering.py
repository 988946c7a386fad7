"""Fits any text to the kit's font and to a width."""

import re
from functools import lru_cache
from typing import Any
from unicodedata import category, name, normalize

from reportlab.pdfbase.pdfmetrics import getFont, stringWidth

from vorsorge.exchange.pdf import style
from vorsorge.exchange.pdf.style import REGULAR


@lru_cache(maxsize=4_096)
def wrapped(text: str, font: str, size: float, width: float) -> tuple[tuple[str, float], ...]:
    """Lines with their widths. A word that is longer than a line is broken."""
    text = _drawable(text)
    if (used := stringWidth(text, font, size)) <= width:
        return ((text, used),) if text else ()
    lines = [""]
    for word in text.split(" "):
        if stringWidth(joined := f"{lines[-1]} {word}".lstrip(), font, size) <= width:
            lines[-1] = joined
            continue
        lines += [""] if lines[-1] else []
        for letter in word:
            if lines[-1] and stringWidth(lines[-1] + letter, font, size) > width:
                lines.append("")
            lines[-1] += letter
    return tuple((line, stringWidth(line, font, size)) for line in lines)


def _drawable(text: str) -> str:
    """A letter that the font lacks is put together from its base and its accents."""
    if text.isascii() and text.isprintable():
        return text
    font: Any = getFont(REGULAR)
    known = font.face.charToGlyph

    def drawn(letter: str) -> str:
        if category(letter) in ("Cc", "Cf", "Zl", "Zp"):
            return " " if letter.isspace() else ""
        if ord(letter) in known:
            return letter
        parts = "".join(each for each in normalize("NFKD", letter) if ord(each) in known)
        return parts or _plain(letter)

    return "".join(map(drawn, style.printable(text)))


def _plain(letter: str) -> str:
    """Unicode's name says that Ɗ is a D with a hook."""
    base = re.fullmatch(r"LATIN .*?LETTER (?:.+? )??([A-Z]{1,2})(?: WITH .+)?", name(letter, ""))
    if base is None:
        return "?"
    return base[1] if letter.isupper() else base[1].lower()
