"""Lays a letter out on A4, straight on the canvas, which is fast enough for a large fund."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any, Final, Literal, NamedTuple

from reportlab import rl_config
from reportlab.lib.colors import Color
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import getFont
from reportlab.pdfgen.canvas import Canvas

from vorsorge.exchange.pdf import style
from vorsorge.exchange.pdf.style import BOLD, MARGIN, PAGE, REGULAR, WIDTH
from vorsorge.statements.lettering import wrapped

rl_config.useA85 = 0  # it makes a file a quarter larger, and is slow


class Row(NamedTuple):
    label: str
    values: Sequence[str] = ()
    look: Literal["plain", "total", "detail"] = "plain"


@dataclass
class Section:
    title: str
    columns: Sequence[str] = ()
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    texts: list[tuple[str, str]] = field(default_factory=list)
    """Running text, each beside its label."""
    column_width: float = 31 * mm


class Tile(NamedTuple):
    label: str
    figure: str
    caption: str


@dataclass(kw_only=True)
class Letter:
    language: str
    sender: str
    sender_line: str
    recipient: Sequence[str]
    window: str
    facts: Sequence[tuple[str, str]]
    title: str
    alerts: Sequence[str]
    tiles: Sequence[Tile]
    sections: Sequence[Section]
    footer: str
    slip: Callable[[Canvas], None] | None = None
    """Draws a payment part at the foot of the first page."""


class _Pen(NamedTuple):
    font: str
    size: float
    colour: Color

    @property
    def leading(self) -> float:
        return self.size * 1.22


_BODY: Final = _Pen(REGULAR, 9, style.INK)
_SMALL: Final = _Pen(REGULAR, 8, style.MUTED)
_ROWS: Final = {"plain": _BODY, "total": _Pen(BOLD, 9, style.INK), "detail": _SMALL}

# From the top left corner. The address fits the window of a C5 envelope, right or left.
_WINDOW_X: Final = {"right": 120 * mm, "left": 22 * mm}
_WINDOW_TOP: Final = 53 * mm
_WINDOW_WIDTH: Final = 72 * mm
_WINDOW_HEIGHT: Final = 28 * mm
_BELOW_WINDOW: Final = 92 * mm
_TOP: Final = 16 * mm
_BOTTOM: Final = PAGE[1] - 18 * mm
_ABOVE_SLIP: Final = PAGE[1] - 112 * mm
_RIGHT: Final = MARGIN + WIDTH
_PAD: Final = 4


@dataclass
class _Block:
    """What stays together on a page. Positions count down from its top."""

    height: float = 0
    texts: list[tuple[float, float, _Pen, str]] = field(default_factory=list)
    boxes: list[tuple[float, float, float, float, Color]] = field(default_factory=list)

    def write(
        self, x: float, top: float, width: float, pen: _Pen, text: str, *, right: bool = False
    ) -> float:
        """Returns the height below the last line."""
        for line, used in wrapped(text, pen.font, pen.size, width):
            self.texts.append((x + width - used if right else x, top + pen.size * 0.92, pen, line))
            top += pen.leading
        return top

    def rule(self, top: float, thickness: float, colour: Color) -> None:
        self.boxes.append((MARGIN, top - thickness, WIDTH, thickness, colour))


def pdf(letter: Letter) -> bytes:
    groups = [[_head(letter)], *(list(_section(each)) for each in letter.sections)]
    pages = _paginated(groups, _ABOVE_SLIP if letter.slip else _BOTTOM)
    file = BytesIO()
    # Invariant: the same letter gives the same bytes.
    options: dict[str, Any] = {"initialFontName": REGULAR, "lang": letter.language}
    canvas = Canvas(file, PAGE, invariant=True, **options)
    canvas.setTitle(letter.title)
    canvas.setAuthor(letter.sender)
    canvas.setSubject("")
    canvas.setCreator("Vorsorge")
    for number, page in enumerate(pages, 1):
        if letter.slip and number == 1:
            letter.slip(canvas)
            _draw(canvas, page)
            continue
        foot = _Block()
        foot.write(MARGIN, 0, WIDTH - 12 * mm, _SMALL, letter.footer)
        foot.write(MARGIN, 0, WIDTH, _SMALL, f"{number}/{len(pages)}", right=True)
        _draw(canvas, [*page, (_BOTTOM + 5 * mm, foot)])
    canvas.save()
    return file.getvalue()


def _paginated(
    groups: Sequence[Sequence[_Block]], bottom: float
) -> list[list[tuple[float, _Block]]]:
    """A section is only broken if it is longer than a page. `bottom` is the first page's."""
    pages: list[list[tuple[float, _Block]]] = [[]]
    top = 0.0
    for group in groups:
        whole = sum(block.height for block in group)
        for index, block in enumerate(group):
            needed = whole if index == 0 and whole <= _BOTTOM - _TOP else block.height
            if top + needed > bottom and pages[-1]:
                pages.append([])
                top, bottom = _TOP, _BOTTOM
            pages[-1].append((top, block))
            top += block.height
    return pages


def _draw(canvas: Any, page: Sequence[tuple[float, _Block]]) -> None:
    """In PDF's own operators, since `drawString` would take a third of a statement's time."""
    code, document = [], canvas._doc
    for top, block in page:
        for x, y, width, height, colour in block.boxes:
            bottom = PAGE[1] - top - y - height
            code.append(f"{_fill(colour)} {x:.2f} {bottom:.2f} {width:.2f} {height:.2f} re f")
        for x, y, pen, text in block.texts:
            font: Any = getFont(pen.font)
            code.append(f"BT {_fill(pen.colour)} {x:.2f} {PAGE[1] - top - y:.2f} Td")
            for subset, glyphs in font.splitString(text, document):
                name = font.getSubsetInternalName(subset, document)
                code.append(f"{name} {pen.size} Tf <{glyphs.hex()}> Tj")
            code.append("ET")
    canvas.addLiteral("\n".join(code))
    canvas.showPage()


def _fill(colour: Color) -> str:
    return f"{colour.red:.3f} {colour.green:.3f} {colour.blue:.3f} rg"


def _head(letter: Letter) -> _Block:
    block = _Block(boxes=[(MARGIN, _TOP - 4 * mm, WIDTH, 1.2 * mm, style.ACCENT)])
    top = block.write(MARGIN, _TOP, WIDTH, _Pen(BOLD, 14, style.ACCENT), letter.sender)
    block.write(MARGIN, top + 1, WIDTH, _SMALL, letter.sender_line)
    _address(block, letter)

    # Personal data stay clear of the window, however the letter slides in its envelope.
    x, top = (MARGIN if letter.window == "right" else 122 * mm), _WINDOW_TOP
    for label, value in letter.facts:
        below = block.write(x, top + 0.9, 28 * mm, _SMALL, label)
        top = max(below, block.write(x + 29 * mm, top, 42 * mm, _BODY, value)) + 1.5

    top = max(top + 8, _BELOW_WINDOW)
    top = block.write(MARGIN, top, WIDTH, _Pen(BOLD, 19, style.ACCENT), letter.title) + 2
    for alert in letter.alerts:
        top = block.write(MARGIN, top + 2, WIDTH, _Pen(BOLD, 9, style.WARNING), alert)
    block.height = _tiles(block, top + 7, letter.tiles) if letter.tiles else top
    return block


def _address(block: _Block, letter: Letter) -> None:
    """A long address gets smaller type, since none of it may be cut off."""

    def fits(size: float) -> bool:
        lines = sum(len(wrapped(each, REGULAR, size, _WINDOW_WIDTH)) for each in letter.recipient)
        return lines * _Pen(REGULAR, size, style.INK).leading <= _WINDOW_HEIGHT

    pen, top = _Pen(REGULAR, next(filter(fits, (10.5, 9, 8, 7)), 6), style.INK), _WINDOW_TOP
    for line in letter.recipient:
        top = block.write(_WINDOW_X[letter.window], top, _WINDOW_WIDTH, pen, line)


def _tiles(block: _Block, top: float, tiles: Sequence[Tile]) -> float:
    gap, inset = 3 * mm, 9
    width = (WIDTH + gap) / len(tiles) - gap
    lefts, y = [MARGIN + index * (width + gap) for index in range(len(tiles))], top + 7
    for line, pen in enumerate((_BODY, _Pen(BOLD, 16, style.ACCENT), _SMALL)):
        y = max(
            block.write(x + inset, y, width - 2 * inset, pen, tile[line])
            for x, tile in zip(lefts, tiles, strict=True)
        )
    block.boxes += [(x, top, width, y + 7 - top, style.TINT) for x in lefts]
    return y + 7


def _section(section: Section) -> Iterator[_Block]:
    width, count = section.column_width, len(section.columns)

    def line(block: _Block, top: float, row: Row, pen: _Pen, value_pen: _Pen) -> float:
        x = MARGIN + _PAD + (8 if row.look == "detail" else 0)
        bottom = block.write(x, top, _RIGHT - count * width - x, pen, row.label)
        top += (pen.size - value_pen.size) * 0.92
        for index, value in enumerate(row.values):
            left = _RIGHT - (count - index) * width
            below = block.write(left + _PAD, top, width - 2 * _PAD, value_pen, value, right=True)
            bottom = max(bottom, below)
        return bottom

    head, heading = _Block(), Row(section.title, section.columns)
    head.height = line(head, 11, heading, _Pen(BOLD, 11, style.ACCENT), _SMALL) + 2.5
    head.rule(head.height, 0.75, style.ACCENT)
    yield head
    for row in section.rows:
        block = _Block()
        block.height = line(block, 1.6, row, _ROWS[row.look], _ROWS[row.look]) + 1.4
        if row.look == "total":
            block.boxes.append((MARGIN, 0, WIDTH, block.height, style.TINT))
        block.rule(block.height, 0.25, style.RULE)
        yield block
    for label, text in section.texts:
        block, indent = _Block(), 36 * mm if label else _PAD
        below = block.write(MARGIN + _PAD, 3, 33 * mm, _Pen(BOLD, 8.5, style.INK), label)
        pen = _Pen(REGULAR, 8.5, style.INK) if label else _BODY
        block.height = max(below, block.write(MARGIN + indent, 3, WIDTH - indent, pen, text))
        yield block
    if section.notes:
        block = _Block()
        block.height = block.write(MARGIN + _PAD, 3, WIDTH - _PAD, _SMALL, " ".join(section.notes))
        yield block
