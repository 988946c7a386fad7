"""What staff read about their files, runs and valuations, in each language."""

from datetime import date
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from tests.accounts.pensions.files import earner
from tests.valuation.small import pensioner, value
from vorsorge.actuarial.frp4_review import review
from vorsorge.exchange.basis_files import read_basis
from vorsorge.exchange.imports import FileRefused
from vorsorge.exchange.members_file import import_members
from vorsorge.exchange.tables import AMOUNT, TEXT, Column, Table
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, speaking
from vorsorge.tasks import schedule
from vorsorge.tasks.kinds import value as valuing
from vorsorge.valuation import report, setup, storage
from vorsorge.valuation.figures import Figures

ERRORS = {
    "en": [
        "members.csv has 3 errors; nothing was stored",
        'row 2, column birth_date: "31.02.1985" is not a date of the calendar; '
        "write it as 31.12.2025",
        'row 3, column salary: "{much}" is not an amount in francs; write it as 85000.50',
        "row 4, column last_name: the cell is empty; fill it in",
    ],
    "de": [
        "members.csv hat 3 Fehler; es wurde nichts gespeichert",
        'Zeile 2, Spalte birth_date: "31.02.1985" gibt es im Kalender nicht; '
        "schreiben Sie das Datum wie 31.12.2025",
        'Zeile 3, Spalte salary: "{much}" ist nicht lesbar; erwartet wird ein Betrag in Franken; '
        "schreiben Sie ihn wie 85000.50",
        "Zeile 4, Spalte last_name: die Zelle ist leer; füllen Sie sie aus",
    ],
    "fr": [
        "members.csv contient 3 erreurs; rien n'a été enregistré",
        'ligne 2, colonne birth_date: "31.02.1985" n\'existe pas dans le calendrier; '
        "écrivez la date comme 31.12.2025",
        'ligne 3, colonne salary: "{much}" n\'est pas un montant en francs; '
        "écrivez-le comme 85000.50",
        "ligne 4, colonne last_name: la cellule est vide; remplissez-la",
    ],
    "it": [
        "members.csv contiene 3 errori; non è stato salvato nulla",
        'riga 2, colonna birth_date: "31.02.1985" non esiste nel calendario; '
        "scriva la data come 31.12.2025",
        'riga 3, colonna salary: "{much}" non è un importo in franchi; lo scriva come 85000.50',
        "riga 4, colonna last_name: la cella è vuota; la compili",
    ],
}


def lines(text):
    return str(text).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'").splitlines()


@pytest.mark.parametrize("language", ERRORS)
def test_a_faulty_file_lists_its_errors_by_row(fund, language):
    faults = {"born": "31.02.1985"}, {"salary": "{much}"}, {"last_name": ""}
    path = fund.table("members.csv", [fund.member_row("2025-01-01", **each) for each in faults])

    with speaking(language), pytest.raises(FileRefused) as refused:
        import_members(path, "clerk", create_employers=True)

    assert lines(refused.value) == ERRORS[language]


@pytest.mark.parametrize("language", ERRORS)
def test_errors_that_were_kept_in_english_read_the_same(language):
    with speaking(language):
        assert lines(retell("\n".join(ERRORS["en"]))) == ERRORS[language]


def test_notes_name_their_rows(tmp_path):
    (tmp_path / "a.csv").write_text("Liste\nname;salary;Hobby\nKim;5;Golf\nTotal;5;\n")

    with speaking("de"):
        table = Table(tmp_path / "a.csv", [Column("name", TEXT), Column("salary", AMOUNT)])
        list(table)

    assert table.notes[:2] == [
        'die unbekannte Spalte "Hobby" wurde übergangen',
        "Titel über der Kopfzeile übersprungen: Zeile 1",
    ]


def test_a_basis_is_the_same_whoever_reads_it(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("age,qx\n98,0.3\n99,0.4\n")
    english = read_basis([path], "Own")

    with speaking("it"):
        assert read_basis([path], "Own").notes == english.notes
        assert retell(english.notes[0]).startswith("in mancanza vale la mortalità generale qx: ")
        path.write_text("age,qx\n97,0.3\n99,0.4\n")
        with pytest.raises(Refusal, match="riga 3, colonna qx: una lacuna prima di questa riga"):
            read_basis([path], "Own")


def test_what_a_run_waits_for_names_no_command(fund):
    earner(fund)

    with speaking("de"):
        waiting = schedule.others_wait_for(date(2026, 12, 20))

    assert waiting["Die Bewertung"] == [
        "2025 ist nicht abgeschlossen; zuerst braucht es den Jahresabschluss",
        "das Vermögen per Ende 2025 fehlt; erfassen Sie es zuerst",
    ]


def test_a_valuation_is_stored_in_english_and_read_in_any_language(fund):
    earner(fund)
    value(fund, 2025, 600_000)
    english = Figures.of(storage.find(setup.KIND))

    with speaking("fr"):
        valuing.value(2025, 600_000_00, "actuary")
        figures = Figures.of(storage.find(setup.KIND))
        section = report.technical_rate(figures)

    assert (figures.guideline, figures.basis) == (english.guideline, english.basis)
    assert section.text[0].startswith("Le taux ")


def test_a_review_is_retold_sentence_by_sentence():
    english = review(date(2025, 12, 31), 0.03, limit=0.02, generational=True).message

    with speaking("de"):
        assert retell(english) == (
            "Der Satz von 3% übersteigt die Obergrenze vom 30. September 2025 (2%). "
            "Der Experte muss dies sachlich begründen. Der Satz sollte zudem mit angemessener "
            "Marge unter der erwarteten Nettorendite liegen."
        )


@pytest.mark.parametrize(
    ("language", "coverage", "mark"),
    [
        ("de", "Deckungsgrad nach Art. 44 BVV 2", "MUSTERGRUNDLAGEN"),
        ("fr", "art. 44 OPP 2", "EXEMPLE"),
        ("it", "grado di copertura secondo", "BASI DI ESEMPIO"),
    ],
)
def test_the_board_gets_its_report_in_its_language(fund, language, coverage, mark):
    earner(fund)
    pensioner(fund)
    pdf, xlsx = fund.folder / "a.pdf", fund.folder / "a.xlsx"

    result = value(fund, 2025, 600_000, "--pdf", pdf, "--xlsx", xlsx, "--language", language)

    pages = [page.extract_text() for page in PdfReader(pdf).pages]
    assert coverage in pages[0]
    assert all(mark in page for page in pages)
    assert not {"the", "of", "and"} & set(" ".join(pages).split())
    with ZipFile(xlsx) as book:
        assert coverage in book.read("xl/worksheets/sheet1.xml").decode()
    assert result["warnings"][0].startswith("SAMPLE BASIS")
