from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stdnum.ch import ssn

from vorsorge.exchange.tables import (
    AHV_NUMBER,
    AMOUNT,
    DATE,
    INTEGER,
    PERCENT,
    TEXT,
    YES_NO,
    Column,
    choice,
)
from vorsorge.exchange.tables.cells import Context, tidy
from vorsorge.exchange.tables.vocabulary import SEXES
from vorsorge.rules.errors import Refusal

SEX = choice(SEXES)
AHV = "756.1234.5678.97"
NEW_YEARS_EVE = date(2025, 12, 31)


def parse(parser, text, *neighbours):
    return parser.read(tidy(text), Context(lambda: iter([text, *neighbours])))


def cases(*groups):
    return [(parser, text, result) for parser, result, texts in groups for text in texts]


@pytest.mark.parametrize(
    ("parser", "text", "value"),
    cases(
        (AMOUNT, 85_000_50, ["85000.5", "85'000.50", "85’000.50", "85 000,50", "85000,50"]),
        (AMOUNT, 85_000_50, ["85,000.50", "85.000,50", "85\u00a0000,50", "85\u202f000.50"]),
        (AMOUNT, 85_000_50, ["85000.500", "85000.50000000001", "8.500050E+04"]),
        (AMOUNT, 85_000_00, ["CHF 85'000.-", "Fr. 85'000.\u2013", "85'000.-- CHF", "85.000,-"]),
        (AMOUNT, 1_250_000_00, ["1.250.000", "1,250,000", "1'250'000"]),
        (AMOUNT, -12_50, ["-12.50", "\u221212,5", "CHF -12.50", "-CHF 12.50", "(12.50)"]),
        (PERCENT, 800_000, ["80", "80%", "80 %", "80.000"]),
        (PERCENT, 805_000, ["80,5"]),
        (PERCENT, 8_000, ["0.8%"]),
        (PERCENT, 0, ["0"]),
        (INTEGER, 1200, ["1200", "1'200", "1200.0"]),
        (DATE, NEW_YEARS_EVE, ["31.12.2025", "2025-12-31", "2025/12/31", "20251231", "46022"]),
        (DATE, NEW_YEARS_EVE, ["31/12/2025", "12/31/2025", "31-12-2025", "31.12.2025 00:00"]),
        (DATE, NEW_YEARS_EVE, ["2025-12-31T00:00:00Z", "12/31/2025 12:00:00 AM", "31-Dec-2025"]),
        (DATE, NEW_YEARS_EVE, ["31. Dezember 2025", "31 déc. 2025", "31 dicembre 2025"]),
        (DATE, date(1985, 4, 3), ["3.4.1985", "03.04.1985", "April 3rd, 1985"]),
        (DATE, date(2024, 8, 1), ["1er août 2024", "1° agosto 2024"]),
        (DATE, date(1985, 5, 5), ["05/05/1985"]),
        (AHV_NUMBER, AHV, [AHV, "7561234567897", "756 1234 5678 97", f'="{AHV}"', f"'{AHV}"]),
        (TEXT, "Zoë von Muster", [" Zoe\u0308  von\u00a0Muster\u200b", "Zoë\nvon Muster"]),
        (TEXT, "'t Voorbeeld", ["'t Voorbeeld"]),
        (TEXT, "Šarić-JOÃO", ["Šarić-JOÃO"]),
        (SEX, "f", ["F", "w", "Weiblich", "féminin", "Donna"]),
        (SEX, "m", ["M", "H", "maennlich", "MÄNNLICH"]),
        (YES_NO, True, ["Ja", "oui", "Sì", "x", "1", "TRUE"]),
        (YES_NO, False, ["Nein", "non", "no", "0", "FALSCH"]),
    ),
)
def test_reads(parser, text, value):
    assert parse(parser, text) == value


@pytest.mark.parametrize(
    ("parser", "text", "cause"),
    cases(
        (AMOUNT, "ambiguous", ["85.000", "85,000", "CHF 1.250", "-85.000"]),
        (AMOUNT, "not an amount", ["85'00", "8 5000", "1.250.00", "EUR 100", "85000-", "NaN", "-"]),
        (AMOUNT, "not an amount", ["80%", "31.12.2025", "85.50.-", "85.000.-", "1'000 000"]),
        (AMOUNT, "fractions of a centime", ["85000.505", "0.001"]),
        (AMOUNT, "too large", ["1000000000", "-1'000'000'000"]),
        (AMOUNT, "lost digits", ["1.23E+06"]),
        (PERCENT, "may mean 80% or 0.8%", ["0.8", "0,8"]),
        (PERCENT, "may mean 100% or 1%", ["1"]),
        (INTEGER, "not a whole number", ["1.5"]),
        (INTEGER, "ambiguous", ["1.000"]),
        (DATE, "whether the day or the month", ["03/04/1985", "03-04-1985"]),
        (DATE, "century", ["12.04.85", "12/04/85", "12-Apr-85"]),
        (DATE, "calendar", ["29.02.2025", "12.31.2025", "2025-13-01"]),
        (DATE, "not a date", ["1985", "120485", "31.12.9999", "1 jui 2024", "April 1985"]),
        (DATE, "time of day", ["2025-12-30T23:00:00Z"]),
        (AHV_NUMBER, "check digit", ["756.1234.5678.90"]),
        # 7+15+6+0+0+12 = 40, so the check digit of the rounded number happens to fit
        (AHV_NUMBER, "rounded", ["7.56004E+12", "7,56004E+12", "7560040000000"]),
        (AHV_NUMBER, "not an AHV number", ["756.1234.5678", "123.45.678.113"]),
        (TEXT, "garbled", ["MÃ¼ller", "MŸller", "Ren\u201a", "M\ufffdller", "Áèñè"]),
        (TEXT, "control character", ["An\x00na"]),
        (TEXT, "200 characters", ["a" * 201]),
        (TEXT, "spreadsheet error", ["#NV", "#N/A", "#BEZUG!"]),
        (TEXT, "lost digits", ["1.23457E+15"]),
        (SEX, "one of: f, m", ["d", "1"]),
    ),
)
def test_refuses(parser, text, cause):
    with pytest.raises(Refusal, match=cause):
        parse(parser, text)


def test_the_column_settles_the_order_of_day_and_month():
    assert parse(DATE, "03/04/1985", "25/12/1990") == date(1985, 4, 3)
    assert parse(DATE, "03/04/1985", "12/25/1990") == date(1985, 3, 4)
    with pytest.raises(Refusal, match="day first and dates with the month first"):
        parse(DATE, "03/04/1985", "25/12/1990", "12/25/1990")
    with pytest.raises(Refusal, match="nothing in the column"):
        parse(DATE, "03/04/1985", "25.12.1990")


def test_a_label_cannot_stand_for_two_choices():
    with pytest.raises(ValueError, match="two options"):
        choice({"f": ("m",), "m": ()})


@pytest.mark.parametrize(
    ("parser", "cell", "value"),
    [
        (TEXT, 1001.0, "1001"),
        (AHV_NUMBER, 7561234567897, AHV),
        (AMOUNT, 85000.1 - 85000, 10),
        (AMOUNT, 85.125 * 8, 681_00),
        (AMOUNT, (85000.5, '"CHF" #,##0.00;[Red]-#,##0.00'), 85_000_50),
        (AMOUNT, (85000.5, "[$CHF-807] #,##0.00"), 85_000_50),
        (AMOUNT, 0, 0),
        (PERCENT, (0.8, "0%"), 800_000),
        (PERCENT, (0.575, "0.0 %"), 575_000),
        (PERCENT, (1, 9), 1_000_000),
        (PERCENT, (80, '0"%"'), 800_000),
        (PERCENT, 80, 800_000),
        (DATE, NEW_YEARS_EVE, NEW_YEARS_EVE),
        (DATE, 46022, NEW_YEARS_EVE),
        (DATE, date(1925, 1, 1), date(1925, 1, 1)),
        (YES_NO, False, False),
    ],
)
def test_reads_workbook_cells(read_sheet, parser, cell, value):
    assert read_sheet([["x"], [cell]], [Column("x", parser)]).values == [{"x": value}]


@pytest.mark.parametrize(
    ("parser", "cell", "cause"),
    [
        (AMOUNT, 85000.505, "fractions of a centime"),
        (AMOUNT, NEW_YEARS_EVE, "formatted as a date"),
        (AMOUNT, (0.8, "0%"), "formatted as a percent"),
        (AMOUNT, "=1+1", "no stored result"),
        (PERCENT, 0.8, "ambiguous"),
        (AHV_NUMBER, 7.56004e12, "rounded"),
        (TEXT, NEW_YEARS_EVE, "formatted as a date"),
        (DATE, 1985, "not a date"),
        (DATE, datetime.fromisoformat("2025-12-30T23:00"), "time of day"),
    ],
)
def test_refuses_workbook_cells(read_sheet, parser, cell, cause):
    [problem] = read_sheet([["x"], [cell]], [Column("x", parser)]).problems
    assert cause in problem.cause


@settings(derandomize=True, deadline=None, database=None)
@given(
    centimes=st.integers(0, 10**11 - 1),
    marks=st.sampled_from(["'.", "’.", "',", " ,", " .", ",.", ".,"]),
)
def test_an_amount_with_centimes_reads_in_every_notation(centimes, marks):
    francs = f"{centimes // 100:,}".replace(",", marks[0])
    assert parse(AMOUNT, f"{francs}{marks[1]}{centimes % 100:02d}") == centimes


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**9 - 1))
def test_check_digits_agree_with_stdnum(serial):
    for last_digit in range(10):
        number = ssn.format(f"756{serial:09d}{last_digit}")
        if ssn.is_valid(number):
            assert parse(AHV_NUMBER, number) == number
        else:
            with pytest.raises(Refusal, match="check digit"):
                parse(AHV_NUMBER, number)
