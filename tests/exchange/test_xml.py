from datetime import date

import pytest

from vorsorge.exchange import xml
from vorsorge.rules.errors import Refusal

NOTE = """<?xml version="1.0" encoding="UTF-8"?>
<Note xmlns="urn:note" xmlns:x="urn:other">
  <Town>  Gen<!-- a remark -->ève
  </Town><x:Town>Elsewhere</x:Town>
  <Paid><On>2025-12-31+01:00</On><Amount> 1000.1 </Amount></Paid>
</Note>"""


def read(content, **limits):
    content = content.encode() if isinstance(content, str) else content
    return xml.read(content, "a note", ["Note"], **limits)


@pytest.mark.parametrize(
    "content",
    [
        NOTE,
        "\n " + NOTE,
        NOTE.encode("utf-8-sig"),
        NOTE.encode("utf-16"),
        NOTE.encode("utf-16-be"),
        NOTE.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    ],
)
def test_a_file_reads_alike_however_it_was_saved(content):
    note = read(content)
    assert note.text("Town") == "Genève"
    assert (note.day("Paid/On"), note.money("Paid/Amount")) == (date(2025, 12, 31), 100_010)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" \n", "the file is empty"),
        ("%PDF-1.7", "not a note: it is a PDF"),
        ("name;salary", "not a note: it is no XML"),
        ("<!DOCTYPE html><html><br>", "not a note: it is a web page"),
        ("<Letter/>", 'it is XML that starts with "Letter"'),
        (NOTE[:-30], "cut off in line 5"),
        (NOTE.replace("</On>", ""), "damaged or cut off in line 5"),
        (NOTE + NOTE, "damaged or cut off in line 6"),
        (NOTE.encode("cp1252"), "not in the encoding that it declares"),
        (NOTE.replace("UTF-8", "Klingon"), "not in the encoding that it declares"),
        ('<!DOCTYPE Note [<!ENTITY a "b">]><Note>&a;</Note>', "DOCTYPE"),
        ('<!DOCTYPE Note SYSTEM "note.dtd"><Note/>'.encode("utf-16"), "DOCTYPE"),
        ("<Note>&a;</Note>", "damaged or cut off"),
        pytest.param("<Note>" * 5000, "limit of 40 nested elements", id="deep"),
        pytest.param("<Note>" + " " * 1_000_000, "limit of 1 MB", id="large"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content, megabytes=1)


def test_a_wrong_value_is_refused_with_its_line():
    note = read(NOTE.replace("1000.1", "1000.105").replace("12-31", "02-30"))
    for look_up, cause in [
        (lambda: note.money("Paid/Amount"), "line 5, element Amount: .* fractions of a centime"),
        (lambda: note.day("Paid/On"), "line 5, element On: .* no date"),
        (lambda: note.decimal("Town"), "line 3, element Town: .* no number"),
        (lambda: note.one("Paid/By"), "line 2, element Note: Paid/By is missing"),
        (lambda: note.within("urn:other").text("Town"), "line 4, element Town: it is given twice"),
    ]:
        with pytest.raises(Refusal, match=cause):
            look_up()


def test_written_text_stays_text():
    note = xml.document("Note", "urn:note")
    xml.add(note, "To/Name", "<b>Meier\x00&\nCo</b>")
    assert read(xml.serialised(note)).text("To/Name") == "<b>Meier & Co</b>"
