"""Paragraphs and tables, and the pages that hold them."""

from collections.abc import Collection, Sequence
from io import BytesIO
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Table,
)

from vorsorge.exchange.pdf import style
from vorsorge.exchange.pdf.style import BOLD, MARGIN, PAGE, REGULAR, WIDTH, printable
from vorsorge.rules.language import phrase, say
from vorsorge.valuation.sections import Section, shown

_PADDING = 4
_LANGUAGE_TAG = phrase("en-GB")
"""Each catalog gives its own, which tells a screen reader how to pronounce the text."""


def paragraph(text: str, look: ParagraphStyle = style.BODY) -> Paragraph:
    return Paragraph(escape(printable(text)), look)


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    right: Collection[int] = (),
    totals: Collection[int] = (),
    size: float = 9,
) -> Table:
    """Columns in `right` hold figures.

    Text wraps between words, and the type shrinks if it must.
    """
    columns = range(len(header))

    def widest(texts: Sequence[str]) -> float:
        return max((stringWidth(each, BOLD, size) for each in texts), default=0) + 2 * _PADDING

    def narrowest(column: int) -> float:
        words = (word for row in (header, *rows) for word in row[column].split())
        return min(widest(list(words)), WIDTH / 3)

    least = [narrowest(column) for column in columns]
    wanted = [max(widest([header[c], *(row[c] for row in rows)]), least[c]) for c in columns]
    if sum(least) > WIDTH and size > 5:
        return table(header, rows, right=right, totals=totals, size=size - 0.5)
    if sum(wanted) <= WIDTH:
        widths = [each + (WIDTH - sum(wanted)) / len(header) for each in wanted]
    else:
        share = max(WIDTH - sum(least), 0) / max(sum(wanted) - sum(least), 1)
        widths = [low + (high - low) * share for low, high in zip(least, wanted, strict=True)]

    def cell(text: str, column: int, bold: bool) -> Flowable | str:
        if widest([text]) <= widths[column] + 0.01:  # a plain string is many times faster
            return printable(text)
        look = ParagraphStyle("cell", style.BODY, fontSize=size, leading=size + 2)
        look.fontName, look.alignment = (
            BOLD if bold else REGULAR,
            TA_RIGHT if column in right else TA_LEFT,
        )
        return paragraph(text, look)

    bold = {0, *(row + 1 for row in totals)}
    cells = [
        [cell(text, column, number in bold) for column, text in enumerate(row)]
        for number, row in enumerate([header, *rows])
    ]
    everywhere = (0, 0), (-1, -1)
    return Table(
        cells,
        widths,
        repeatRows=1,
        style=[
            ("FONT", *everywhere, REGULAR, size),
            ("TEXTCOLOR", *everywhere, style.INK),
            ("VALIGN", *everywhere, "BOTTOM"),
            *((f"{side}PADDING", *everywhere, _PADDING) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", *everywhere, 2.5) for side in ("TOP", "BOTTOM")),
            ("LINEBELOW", *everywhere, 0.25, style.RULE),
            ("LINEBELOW", (0, 0), (-1, 0), 0.75, style.ACCENT),
            *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column in right),
            *(("FONT", (0, row), (-1, row), BOLD, size) for row in bold),
            *(("BACKGROUND", (0, row), (-1, row), style.TINT) for row in bold - {0}),
        ],
    )


def key_figures(figures: Sequence[tuple[str, str]]) -> Table:
    """A band of large figures, each under its label."""
    return Table(
        [[printable(each[row]) for each in figures] for row in (0, 1)],
        WIDTH / len(figures),
        spaceBefore=10,
        spaceAfter=6,
        style=[
            ("BACKGROUND", (0, 0), (-1, -1), style.TINT),
            ("FONT", (0, 0), (-1, 0), REGULAR, 9),
            ("TEXTCOLOR", (0, 0), (-1, 0), style.MUTED),
            ("FONT", (0, 1), (-1, 1), BOLD, 15),
            ("TEXTCOLOR", (0, 1), (-1, 1), style.ACCENT),
            ("TOPPADDING", (0, 0), (-1, 0), 8),
            ("TOPPADDING", (0, 1), (-1, 1), 0),
            ("BOTTOMPADDING", (0, 1), (-1, 1), 9),
            ("LEFTPADDING", (0, 0), (-1, -1), 9),
        ],
    )


def section(part: Section, *charts: Flowable) -> Flowable:
    """On one page if it fits, with amounts in whole francs."""
    blocks: list[Flowable] = [paragraph(part.title, style.HEADING), *charts]
    if part.rows:
        units = [column.unit for column in part.columns]
        rows = [
            [shown(cell, unit, whole_francs=True) for cell, unit in zip(row, units, strict=True)]
            for row in part.rows
        ]
        right = [index for index, unit in enumerate(units) if unit != "text"]
        blocks.append(table([c.name for c in part.columns], rows, right=right, totals=part.totals))
    return KeepTogether([*blocks, *(paragraph(text, style.NOTE) for text in part.text)])


def document(
    blocks: Sequence[Flowable], *, title: str, footer: str, mark: str = "", language: str = ""
) -> bytes:
    """A4 pages with a footer and their number. `mark` warns at the top of every page."""

    def decorate(canvas: Canvas, _: object) -> None:
        canvas.setFont(REGULAR, 8)
        canvas.setFillColor(style.MUTED)
        canvas.drawString(MARGIN, MARGIN / 2, printable(footer))
        canvas.drawRightString(PAGE[0] - MARGIN, MARGIN / 2, str(canvas.getPageNumber()))
        canvas.setFont(BOLD, 8)
        canvas.setFillColor(style.WARNING)
        canvas.drawRightString(PAGE[0] - MARGIN, PAGE[1] - MARGIN * 0.6, printable(mark))

    file, frame = BytesIO(), Frame(MARGIN, MARGIN, WIDTH, PAGE[1] - 2 * MARGIN, 0, 0, 0, 0)
    BaseDocTemplate(
        file,
        pagesize=PAGE,
        pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
        title=title,
        author="",
        creator="Vorsorge",
        lang=language or say(_LANGUAGE_TAG),
        initialFontName=REGULAR,
        invariant=True,  # the same content gives the same bytes
    ).build(list(blocks))
    return file.getvalue()
