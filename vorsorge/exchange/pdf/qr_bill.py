"""The payment part of a Swiss QR-bill, with its receipt, after SIX's style guide."""

from functools import cached_property
from itertools import groupby
from typing import Final, NamedTuple
from unicodedata import combining, normalize

import qrcode
from qrbill import QRBill
from reportlab.lib.units import mm
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from stdnum import iban as ibans

from vorsorge.books.billing.terms import grouped
from vorsorge.exchange.swiss_text import swiss_text
from vorsorge.members.postal import Address
from vorsorge.rules.money import Money, plain, swiss

HEIGHT: Final = 105 * mm
LARGEST: Final = 999_999_999_99

# The guide allows only Arial, Frutiger, Helvetica and Liberation Sans.
_REGULAR, _BOLD = "Helvetica", "Helvetica-Bold"
_RECEIPT, _MARGIN, _CODE = 62 * mm, 5 * mm, 46 * mm
_STROKED: Final = str.maketrans("ŁłĐđĦħ\u0131", "LlDdHhi")
_LONGEST: Final = {"name": 70, "street": 70, "house_num": 16, "pcode": 16, "city": 35, "country": 2}


class Party(NamedTuple):
    name: str
    address: Address

    @property
    def fields(self) -> dict[str, str]:
        texts = zip(_LONGEST.items(), (self.name, *self.address), strict=True)
        return {key: text and swiss_text(text, longest) for (key, longest), text in texts}

    @property
    def lines(self) -> list[str]:
        name, street, number, postcode, town, country = self.fields.values()
        abroad = "" if country == "CH" else f"{country}-"
        return [name, *filter(None, [f"{street} {number}".strip()]), f"{abroad}{postcode} {town}"]


class _Look(NamedTuple):
    heading: float
    value: float
    leading: float


_SMALL, _LARGE = _Look(6, 8, 9), _Look(8, 10, 11)


class Slip:
    def __init__(
        self,
        iban: str,
        creditor: Party,
        debtor: Party,
        amount: Money,
        reference: str,
        message: str,
        language: str,
    ) -> None:
        """A debtor without a complete address gets an empty box."""
        self.creditor, self.amount = creditor, amount
        self.debtor = debtor if debtor.address.is_complete else None
        self._bill = QRBill(
            account=iban,
            creditor=creditor.fields,
            debtor=self.debtor and self.debtor.fields,
            amount=plain(amount) if amount <= LARGEST else None,
            reference_number=reference,
            additional_information=swiss_text(message, 140),
            language=language,
        )
        self._reference = grouped(reference)

    @cached_property
    def payload(self) -> str:
        return str(self._bill.qr_data())

    def draw(self, canvas: Canvas) -> None:
        """On the lowest 105 mm of an A4 page."""
        canvas.saveState()
        canvas.setFillGray(0)
        self._frame(canvas)
        self._receipt(canvas)
        self._payment_part(canvas)
        canvas.restoreState()

    def _frame(self, canvas: Canvas) -> None:
        canvas.setLineWidth(0.5)
        canvas.lines([(0, HEIGHT, 210 * mm, HEIGHT), (_RECEIPT, 0, _RECEIPT, HEIGHT)])
        canvas.setFont(_REGULAR, 7)
        canvas.drawCentredString(
            105 * mm, HEIGHT + 1.5 * mm, self._say("Separate before paying in")
        )
        canvas.setFont(_BOLD, 11)
        for x, title in ((_MARGIN, "Receipt"), (_RECEIPT + _MARGIN, "Payment part")):
            canvas.drawString(x, HEIGHT - _MARGIN - 8, self._say(title))

    def _receipt(self, canvas: Canvas) -> None:
        top = HEIGHT - 12 * mm
        self._information(canvas, _MARGIN, top, 52 * mm, _SMALL, (52 * mm, 20 * mm))
        self._amount(canvas, _MARGIN, 12 * mm, _SMALL)
        canvas.setFont(_BOLD, 6)
        canvas.drawRightString(_RECEIPT - _MARGIN, 23 * mm - 6, self._say("Acceptance point"))

    def _payment_part(self, canvas: Canvas) -> None:
        left = _RECEIPT + _MARGIN
        _code(canvas, self.payload, left, 42 * mm)
        self._amount(canvas, left, 15 * mm, _LARGE)
        top = HEIGHT - _MARGIN
        self._information(canvas, left + 51 * mm, top, 87 * mm, _LARGE, (65 * mm, 25 * mm))

    def _information(
        self,
        canvas: Canvas,
        x: float,
        y: float,
        width: float,
        look: _Look,
        box: tuple[float, float],
    ) -> None:
        blocks = [
            ("Account / Payable to", [ibans.format(self._bill.account), *self.creditor.lines]),
            ("Reference", [self._reference]),
        ]
        if look is _LARGE and self._bill.additional_information:
            blocks.append(("Additional information", [self._bill.additional_information]))
        blocks.append(
            ("Payable by", self.debtor.lines) if self.debtor else ("Payable by (name/address)", [])
        )
        y -= look.heading * 0.75
        for heading, texts in blocks:
            canvas.setFont(_BOLD, look.heading)
            canvas.drawString(x, y, self._say(heading))
            canvas.setFont(_REGULAR, look.value)
            for text in texts:
                # Two lines each, so that the longest names and streets stay clear of the amount.
                for line in simpleSplit(_western(text), _REGULAR, look.value, width)[:2]:
                    canvas.drawString(x, y := y - look.leading, _cut(line, look.value, width))
            if not texts:
                _corners(canvas, x, y - 3 - box[1], *box)
            y -= 2 * look.leading

    def _amount(self, canvas: Canvas, x: float, indent: float, look: _Look) -> None:
        y = 37 * mm - look.heading * 0.75
        figure = swiss(self.amount).replace("'", " ") if self._bill.amount else ""
        for left, heading, text in ((x, "Currency", "CHF"), (x + indent, "Amount", figure)):
            canvas.setFont(_BOLD, look.heading)
            canvas.drawString(left, y, self._say(heading))
            canvas.setFont(_REGULAR, look.value)
            canvas.drawString(left, y - look.leading - 2, text)

    def _say(self, heading: str) -> str:
        return str(self._bill.label(heading))


def _code(canvas: Canvas, payload: str, x: float, y: float) -> None:
    """46 mm wide at error correction level M, with the Swiss cross of 7 mm in its middle."""
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_M, border=0)
    code.add_data(payload.encode(), optimize=0)
    rows, path = code.get_matrix(), canvas.beginPath()
    step = _CODE / len(rows)
    for down, row in enumerate(rows, 1):
        across = 0
        for dark, run in groupby(row):
            length = len(list(run))
            if dark:
                path.rect(x + across * step, y + _CODE - down * step, length * step, step)
            across += length
    canvas.drawPath(path, stroke=0, fill=1)
    for gray, width, height in ((1, 7, 7), (0, 6, 6), (1, 3.9, 1.17), (1, 1.17, 3.9)):
        canvas.setFillGray(gray)
        corner = x + (_CODE - width * mm) / 2, y + (_CODE - height * mm) / 2
        canvas.rect(*corner, width * mm, height * mm, stroke=0, fill=1)
    canvas.setFillGray(0)


def _corners(canvas: Canvas, x: float, y: float, width: float, height: float) -> None:
    canvas.setLineWidth(0.75)
    for left, inward in ((x, 3 * mm), (x + width, -3 * mm)):
        for low, upward in ((y, 3 * mm), (y + height, -3 * mm)):
            canvas.lines([(left, low, left + inward, low), (left, low, left, low + upward)])


def _western(text: str) -> str:
    """Helvetica lacks the letters of Eastern Europe, so they are printed without their accents."""
    return "".join(each if each.encode("cp1252", "ignore") else _bare(each) for each in text)


def _bare(letter: str) -> str:
    base = "".join(each for each in normalize("NFKD", letter) if not combining(each))
    base = base.translate(_STROKED)
    return base if base.isascii() and base.isprintable() else "."


def _cut(line: str, size: float, width: float) -> str:
    while stringWidth(line, _REGULAR, size) > width:
        line = f"{line[:-2]}…"
    return line
