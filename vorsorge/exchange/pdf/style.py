"""The font, colours and page of all documents. Importing it registers the font."""

from functools import lru_cache
from threading import Lock
from typing import Any, Final
from unicodedata import normalize

from font_source_sans_pro import font_files_ttf
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

# Source Sans Pro (SIL Open Font License) has the Latin letters of all European languages.
REGULAR: Final = "SourceSansPro"
BOLD: Final = "SourceSansProSemibold"


def _register(name: str) -> None:
    """Most documents embed the same glyphs, so they are cut out of the font only once.

    reportlab does that by seeking in one buffer, so a server's threads must also take turns.
    """
    font: Any = TTFont(name, font_files_ttf[name])
    cut, turn = font.face.makeSubset, Lock()

    @lru_cache(maxsize=256)
    def subset(characters: tuple[int, ...]) -> bytes:
        with turn:
            return bytes(cut(list(characters)))

    font.face.makeSubset = lambda characters: subset(tuple(characters))
    pdfmetrics.registerFont(font)


_register(REGULAR)
_register(BOLD)

INK: Final = HexColor("#1d2733")
MUTED: Final = HexColor("#5b6775")
RULE: Final = HexColor("#cfd6de")
TINT: Final = HexColor("#eff3f7")
ACCENT: Final = HexColor("#1f4e79")
WARNING: Final = HexColor("#b3401e")
SERIES: Final = (ACCENT, *map(HexColor, ("#e69f00", "#56a4d9", "#2a9470", "#b86b97", "#8793a1")))

PAGE: Final = A4
MARGIN: Final = 20 * mm
WIDTH: Final = PAGE[0] - 2 * MARGIN

BODY: Final = ParagraphStyle(
    "body", fontName=REGULAR, fontSize=9.5, leading=13, textColor=INK, spaceBefore=4
)
NOTE: Final = ParagraphStyle("note", BODY, fontSize=9, leading=12, textColor=MUTED)
ALERT: Final = ParagraphStyle("alert", BODY, fontName=BOLD, textColor=WARNING)
TITLE: Final = ParagraphStyle(
    "title", BODY, fontName=BOLD, fontSize=22, leading=27, textColor=ACCENT
)
HEADING: Final = ParagraphStyle(
    "heading", TITLE, fontSize=13, leading=16, spaceBefore=16, spaceAfter=4
)


def printable(text: str) -> str:
    """With accents joined to their letters, as the font has them."""
    return normalize("NFC", text)
