import codecs

import pytest

from tests.exchange.tables.samples import (
    ANNA,
    CLEAN,
    HEADER,
    MEMBERS,
    RENE,
    TRANSACTIONS,
    VALUES,
)
from vorsorge.exchange.tables import Problem
from vorsorge.rules.errors import Refusal

SAME_AS_CLEAN = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    **{name: CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be")},
    "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "two encodings": "Übersicht\n".encode() + CLEAN.encode("cp1252"),
    "semicolon": CLEAN.replace(",", ";"),
    "tab": CLEAN.replace(",", "\t"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.rstrip(),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": f"Meldung; Stand 31.12.2025\n\nArbeitgeber:,Beispiel AG\n{CLEAN}",
    "blank rows": f"{HEADER}\n\n{ANNA}\n,,, ,\n-----\n{RENE}\n\n",
    "empty first columns": f",,{HEADER}\n,,{ANNA}\n,,{RENE}\n",
    "trailing delimiters": f"{HEADER}\n{ANNA},\n{RENE},\n".replace(",", ";"),
    "short row": f"{HEADER}\n{ANNA}\n{RENE.rstrip(',')}\n",
    "repeated header": f"{HEADER}\n{ANNA}\n{HEADER.upper()}\n{RENE}\n",
    "units": f"{HEADER}\n,,,,,,,,CHF,%,CHF,CHF\n{ANNA}\n{RENE}\n",
    "total": f"{CLEAN}Total,,,,,,,,165'000.50,,50000,30000\n",
    "total under a name": f"{CLEAN},Summe,2 Personen,,,,,,165000.50,,,\n",
    "total of an employer": f"{CLEAN}Sous-total,,,,,Genève SA,,,85000.50,,,\n",
    "total without label": f"{CLEAN},,,,,,,,165000.50,180,50000,\n",
    "remarks": f"{CLEAN}# checked, twice\nVertraulich\nErstellt am 31.12.2025, HR\nSeite 1 von 1",
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_reads_like_the_clean_form(read, form):
    reading = read(SAME_AS_CLEAN[form])
    assert (reading.problems, reading.values) == ([], VALUES)


@pytest.mark.parametrize(
    "header",
    [
        "AHV No.,Surname,Given Name,Date of Birth,Gender,Company,Plan,Start Date,"
        "Annual Salary (CHF),Employment %,Opening Balance,Opening BVG Balance",
        "AHV-NR.,NAME,VORNAME,Geburtsdatum (TT.MM.JJJJ),Geschlecht,Arbeitgeber,Vorsorgeplan,"
        "Eintritt,Jahreslohn in CHF,Beschaeftigungsgrad in %,Altersguthaben,BVG-Altersguthaben",
        "N° AVS,Nom,Prenom,Date de naissance,Sexe,Employeur,Plan,Date d’entrée,Salaire annuel,"
        "Taux d'activité (%),Avoir de vieillesse,Avoir de vieillesse LPP",
        "Numero AVS,Cognome,Nome,Data di nascita,Sesso,Datore di lavoro,Piano,Data di entrata,"
        "Salario annuo,Grado di occupazione,Avere di vecchiaia,Avere di vecchiaia LPP",
    ],
)
def test_headers_in_four_languages(read, header):
    assert read(CLEAN.replace(HEADER, header)).values == VALUES


@pytest.mark.parametrize("columns", [MEMBERS, TRANSACTIONS])
def test_no_header_names_two_columns(columns):
    keys = [key for column in columns for key in column.keys]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("sex,employer", "a,b", "missing: sex, employer"),
        ("salary", "Monatslohn", "missing: salary"),
        ("salary", "Lohn (monatlich)", "missing: salary"),
        ("salary", "Salary (EUR)", "missing: salary"),
        ("salary", "Salary in %", "missing: salary"),
        ("opening_balance", "opening_balanse", "looks like opening_balance"),
        ("opening_balance", "Altersguthaben per 31.12.2023", "looks like opening_balance"),
        ("employment_pct", "Jahreslohn", "each the column salary"),
        (HEADER, "", "no header row"),
    ],
)
def test_refuses_a_doubtful_header(read, old, new, cause):
    with pytest.raises(Refusal, match=cause):
        read(CLEAN.replace(old, new))


def test_what_is_passed_over_is_noted(read):
    reading = read(f"Lohnliste\n,{HEADER},Abteilung\n1,{ANNA},Verkauf\n,Total,,,,,,,,80000\n")
    assert reading.values == VALUES[:1]
    assert reading.notes == [
        'ignored the unknown column "Abteilung"',
        "skipped titles above the header: row 1",
        "ignored column number 1, which has no header: row 3",
        "skipped totals: row 4",
    ]


def test_every_problem_comes_with_its_row_and_column(read):
    anna = ANNA.replace(".97", ".90").replace("80000", "85.000").replace("Muster", '"Mus\nter"')
    reading = read(f"sep=,\nTitle\n\n{HEADER}\n{anna}\n{RENE.replace('René', '')}\n{ANNA}\n")

    assert reading.places == [(4, "ahv_number"), (4, "salary"), (5, "first_name")]
    assert [row.complete for row in reading.rows] == [False, False, True]
    assert VALUES[0].keys() - reading.values[0].keys() == {"ahv_number", "salary"}


def test_a_problem_prints_its_place():
    assert str(Problem(7, "salary", "wrong")) == "row 7, column salary: wrong"
    assert str(Problem(None, None, "wrong")) == "wrong"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (ANNA.replace("80000", "85,000") + "\n", "more cells"),
        (RENE.replace("85000.50", "85,000") + "\n", "more cells"),
        (RENE.replace("85000.50", "85000,50") + "\n", "more cells"),
        (ANNA[: ANNA.index("80000") + 3], "cut off"),
        ("756.12", "cut off"),
        (ANNA.replace("Muster", '"Muster') + f"\n{RENE}\n", "quotation mark"),
        (ANNA.replace("Muster", '"Muster') + f"\n{RENE}" * 2000, "quotation mark"),
        (ANNA.replace("Anna", '"Anna') + "\n" + RENE.replace("René", 'René"'), "quotation mark"),
    ],
    ids=range(8),
)
def test_a_row_out_of_shape_gives_no_values(read, row, cause):
    reading = read(f"{HEADER}\n{row}")
    assert (reading.places, reading.values) == ([(2, None)], [{}])
    assert cause in reading.problems[0].cause


@pytest.mark.parametrize(
    "row",
    [
        ANNA.replace("756.1234.5678.97,Muster", ",Total"),
        ANNA.replace("756.1234.5678.97", "#N/A"),
        f"#{ANNA}",
        ",Total,Anna,,,,,,80000,,,",
        ",von Muster,,,,,,,,,,",
        ",,,,,,,,70000,,,",
        ANNA.replace("756.1234.5678.97", "7.56E+12").replace(",", ";"),
        HEADER.replace("last_name,first_name", "first_name,last_name"),
    ],
)
def test_a_row_that_may_be_a_member_is_never_skipped(read, row):
    assert (4, "ahv_number") in read(f"{CLEAN}{row}\n").places


def test_a_member_may_be_called_total(read):
    assert read(CLEAN.replace("Muster", "Total")).values[0]["last_name"] == "Total"


def test_a_member_above_the_header_is_not_a_title(read):
    assert read(f"{ANNA}\n{HEADER}\n{RENE}\n").places == [(1, None)]


def test_a_later_row_settles_a_date_but_a_footer_does_not(read):
    unsettled = CLEAN.replace("1985-04-12", "12/04/1985")
    assert read(unsettled.replace("1970-12-31", "31/12/1970")).values == VALUES
    assert (2, "birth_date") in read(f"{unsettled},,Date:,31/12/2025\n").places


def test_a_transaction_cut_off_in_its_reference_is_not_a_footer(read):
    assert read("reference,ahv_number,date,type\nBeleg 1", TRANSACTIONS).places == [(2, None)]
