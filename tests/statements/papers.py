"""Issues documents through the commands, and reads their text back."""

import re
from collections import defaultdict
from decimal import Decimal
from importlib.resources import files
from pathlib import Path

from django.utils import timezone
from pypdf import PdfReader

from vorsorge.members import people
from vorsorge.members.models import Contact

PROFILE = files("vorsorge.demo").joinpath("profile.toml").read_text(encoding="utf-8")
MM = 72 / 25.4


class Paper:
    def __init__(self, path, described=None):
        self.path, self.described, self.pieces = Path(path), described, []
        reader = PdfReader(path)
        self.pages = len(reader.pages)
        for number, page in enumerate(reader.pages):

            def note(text, _, matrix, *__, number=number, page=page):
                if text.strip():
                    top = (page.mediabox.height - matrix[5]) / MM
                    self.pieces.append((number, round(top, 1), matrix[4] / MM, text.strip()))

            page.extract_text(visitor_text=note)
        self.text = " ".join(piece[-1] for piece in self.pieces)

    def rows(self):
        lines = defaultdict(list)
        for page, top, _, text in self.pieces:
            lines[page, top].append(text)
        return list(lines.values())

    def row(self, label):
        """What stands to the right of a label, the last time that it begins a line."""
        return [cells[1:] for cells in self.rows() if cells[0] == label][-1]

    def amounts(self, label):
        return [number(each) for each in self.row(label)]

    def roll_forward(self):
        """The rows with both columns, from the opening to the closing balance."""
        rows = self.rows()
        first, last = [i for i, cells in enumerate(rows) if cells[0].startswith("Balance on")][:2]
        return [list(map(number, cells[1:])) for cells in rows[first : last + 1] if len(cells) == 3]

    def adds_up(self):
        *lines, closing = self.roll_forward()
        return [sum(column) for column in zip(*lines, strict=True)] == closing


def number(text):
    assert re.fullmatch(r"(CHF )?-?\d{1,3}('\d{3})*\.\d\d", text), text
    return Decimal(text.removeprefix("CHF ").replace("'", ""))


class Papers:
    def __init__(self, fund):
        self.fund, self.out = fund, fund.folder / "out"

    def issue(self, kind, member, *arguments, language="en"):
        ahv_number = getattr(member, "ahv_number", member)
        options = ["--out", self.out, *(["--language", language] if language else [])]
        described = self.fund.json("statement", kind, ahv_number, *arguments, *options)
        return Paper(described["file"], described)

    def annual(self, member, year=2025, *options, **language):
        return self.issue("annual", member, year, *options, **language)

    def run(self, year=2025, *options):
        return self.fund.json("statements", year, "--out", self.out, *options)

    def record_profile(self, text=PROFILE, *options):
        return self.fund.json("fund-profile", self.fund.file("profile.toml", text), *options)

    def move(self, member, **contact):
        address = {"street": "Probegasse", "house_number": "7", "postcode": "8000"}
        Contact.objects.create(
            person=people.find(member.ahv_number),
            recorded_at=timezone.now(),
            **address | {"town": "Zürich", "country": "CH"} | contact,
        )
