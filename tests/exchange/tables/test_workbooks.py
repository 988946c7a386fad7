from datetime import date

import pytest
import xlsxwriter

from tests.exchange.tables.samples import CLEAN_ROWS, NAMES, VALUES, Reading, write_workbook
from vorsorge.exchange.tables import AMOUNT, DATE, TEXT, Column
from vorsorge.rules.errors import Refusal

ANNA = [7561234567897, "Muster", "Anna", date(1985, 4, 12), "w", "Beispiel AG", "basis"]
ANNA += [date(2024, 1, 1), 80000, (1, "0%"), 50000, 30000]


@pytest.mark.parametrize("options", [{}, {"date_1904": True}, {"constant_memory": True}])
def test_a_report_reads_like_the_clean_form(read_sheet, options):
    total = ["Total", *[None] * 7, "=SUM(J4:J5)"]
    rows = [["Meldung"], [], NAMES, ANNA, CLEAN_ROWS[2], [], total]
    reading = read_sheet([[None, *row] for row in rows], **options)

    assert (reading.problems, reading.values) == ([], VALUES)
    assert [row.number for row in reading.rows] == [4, 5]


def test_the_content_decides_and_not_the_extension(tmp_path):
    assert Reading(write_workbook(tmp_path / "a.csv", {"A": CLEAN_ROWS})).values == VALUES


def test_the_visible_sheet_with_the_header_is_read(tmp_path):
    sheets = {"Info": [["Name"]], "Data": CLEAN_ROWS, "Old": [NAMES, ANNA]}
    reading = Reading(write_workbook(tmp_path / "a.xlsx", sheets, hidden=["Old"]))

    assert reading.values == VALUES
    assert reading.notes == ['ignored the sheet "Info"', 'ignored the sheet "Old"']


def test_two_sheets_with_the_header_are_refused(tmp_path):
    with pytest.raises(Refusal, match='"Bern", "Sion"'):
        Reading(write_workbook(tmp_path / "a.xlsx", {"Bern": CLEAN_ROWS, "Sion": CLEAN_ROWS}))


def test_formulas_errors_and_styled_text(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["amount", "name"])
        for row, result in enumerate([1200.5, "#DIV/0!", ""], 1):
            sheet.write_formula(row, 0, "=C1/D1", None, result)
        sheet.write_rich_string(1, 1, "Mus", book.add_format({"bold": True}), "ter")
        sheet.write(2, 1, "Muster\r\nMeier")
    reading = Reading(tmp_path / "a.xlsx", [Column("amount", AMOUNT), Column("name", TEXT)])

    assert reading.values[0] == {"amount": 1200_50, "name": "Muster"}
    assert reading.values[1] == {"name": "Muster Meier"}
    assert reading.places == [(3, "amount"), (4, "amount")]


def test_a_value_beyond_the_header_is_a_problem(read_sheet):
    assert read_sheet([NAMES, [*ANNA, None, 5000]]).places == [(2, None)]


def test_a_half_converted_column_of_american_dates_is_refused(read_sheet):
    rows = [["born"], [date(1985, 12, 4)], ["04/13/1985"]]
    assert read_sheet(rows, [Column("born", DATE)]).places == [(3, "born")]


def test_a_cell_in_the_last_corner_is_refused_without_filling_the_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, NAMES)
        sheet.write("XFD1048576", "x")
    with pytest.raises(Refusal, match="row 1048576"):
        Reading(tmp_path / "a.xlsx")
