"""Whatever a file holds, the answer is rows, problems or a refusal."""

import io
import struct
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.exchange.tables.samples import (
    ANNA,
    CLEAN,
    CLEAN_ROWS,
    HEADER,
    MEMBERS,
    VALUES,
    Reading,
    write_workbook,
)
from vorsorge.exchange.tables import INTEGER, limits
from vorsorge.exchange.tables.cells import Context, Number, tidy
from vorsorge.rules.errors import Refusal

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [*CLEAN_ROWS[:2], [*CLEAN_ROWS[2][:8], 85000.5, (0.8, "0.0%")]]
WORKBOOK = write_workbook(io.BytesIO(), {"Data": ROWS}).getvalue()
with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as _archive:
    PARTS = {name: _archive.read(name) for name in _archive.namelist()}

repeatable = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


def packed(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_sheet(old, new):
    return packed(PARTS | {SHEET: PARTS[SHEET].replace(old, new)})


@st.composite
def damaged(draw, content):
    pieces = st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b"-", b"9", b"e9", b"<"])
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        content = content[:at] + draw(pieces) + content[at + draw(st.integers(0, 3)) :]
    return content


UNREADABLE = {
    "empty": b"",
    "PDF": b"%PDF-1.7\n",
    "password": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "neither CSV nor xlsx": bytes(range(256)),
    "not an xlsx file": packed({"members.csv": CLEAN}),
    "cut off": WORKBOOK[:-100],
    "damaged": with_sheet(b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "a">]><worksheet'),
    "xlsx file is damaged": with_sheet(b"<sheetData>", b"<sheetData>" + b"<a>" * 100),
    "characters a row": b"a" * 100_001,
    "1'000 columns": b"a," * 1_001,
    "5'000'000 rows": CLEAN.encode() + b"\n" * 5_000_000,
    "100 times its size": with_sheet(b"<sheetData>", b"<sheetData>" + b" " * 11_000_000),
    "2'000 parts": packed(PARTS | {str(number): "" for number in range(2_000)}),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_refuses_the_file(read, cause):
    with pytest.raises(Refusal, match=cause):
        read(UNREADABLE[cause])


def test_refuses_what_is_not_a_file(tmp_path):
    with pytest.raises(Refusal, match="is not a file"):
        Reading(tmp_path)
    with pytest.raises(Refusal, match="does not exist"):
        Reading(tmp_path / "absent.csv")


def test_refuses_a_huge_file_by_its_size(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(1_000_000_001)
    with pytest.raises(Refusal, match="1'000 MB"):
        Reading(tmp_path / "huge.csv")


def test_a_zip_bomb_gains_nothing_by_understating_its_size(read):
    bomb = bytearray(UNREADABLE["100 times its size"])
    entry = bomb.rindex(SHEET.encode()) - 46  # in the central directory
    struct.pack_into("<I", bomb, entry + 24, 5_000)
    with pytest.raises(Refusal, match="damaged"):
        read(bytes(bomb))


def test_reading_stops_at_the_limit_of_problems(read, monkeypatch):
    monkeypatch.setattr(limits, "PROBLEMS", 3)
    problems = read(HEADER + f"\n{ANNA.replace('.97', '.90')}" * 10).problems
    assert [problem.row for problem in problems] == [2, 3, 4, 4]
    assert "too many problems" in problems[-1].cause


@repeatable
@given(st.sampled_from(["utf-8", "utf-16", "cp1252"]).map(CLEAN.encode).flatmap(damaged))
def test_damaged_text(read, content):
    with suppress(Refusal):
        reading = read(content)
        assert reading.problems or all(row.complete for row in reading.rows)


@repeatable
@given(damaged(WORKBOOK))
def test_a_damaged_archive_is_never_misread(read, content):
    with suppress(Refusal):
        reading = read(content)
        assert reading.problems or reading.values == VALUES


@repeatable
@given(st.data())
def test_damaged_xml(read, data):
    part = data.draw(st.sampled_from([name for name in PARTS if name.startswith(("xl", "_"))]))
    with suppress(Refusal):
        read(packed(PARTS | {part: data.draw(damaged(PARTS[part]))}))


@repeatable
@given(
    st.text().map(tidy)
    | st.text("0123456789.,'-/%E+: ²٣").map(tidy)
    | st.builds(
        Number,
        st.floats(allow_nan=False, allow_infinity=False),
        st.sampled_from(["plain", "percent", "date"]),
    )
)
def test_any_cell_is_read_or_refused(cell):
    for parser in {INTEGER, *(column.parse for column in MEMBERS)}:
        with suppress(Refusal):
            parser.read(cell, Context(lambda: iter([cell])))
