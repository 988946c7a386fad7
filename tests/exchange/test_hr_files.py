"""Files as HR departments save them, from the import to the balance."""

import zipfile
from datetime import date

import pytest
import xlsxwriter

from tests.fund import Refused

AHV = "756.1234.5678.97"

CLEAN = f"""\
ahv_number,last_name,first_name,birth_date,sex,employer,plan,entry_date,salary,employment_pct,opening_balance,opening_bvg_balance
{AHV},Modèle,Zoë,1985-04-13,f,Exemple SA,bvg-minimum,2025-01-01,85000.50,80,50000,30000
"""

GERMAN = f"""\
Versichertenliste per 31.12.2025;;;;;;;;;;;

AHV-NR.;Name;Vorname;Geburtsdatum;Geschlecht;Arbeitgeber;Plan;Eintritt;\
Jahreslohn;Pensum;Altersguthaben;davon BVG
{AHV};Modèle;Zoë;13.04.1985;w;Exemple SA;BVG-Minimum;01.01.2025;85’000.50;80%;CHF 50'000.-;30'000
;;;;;;;;;;;
Total;;;;;;;;85’000.50;;50'000.00;30'000.00
"""

FRENCH = """\
N° AVS|Nom|Prénom|Date de naissance|Sexe|Employeur|Plan|Date d'entrée|Salaire annuel|\
Taux d'activité|Avoir de vieillesse|Part LPP
7561234567897|Modèle|Zoë|13/04/1985|F|Exemple SA|bvg-minimum|1.1.2025|85 000,50|80|50 000|30 000
""".replace("|", "\t")

ITALIAN = f"""\
cognome,nome,numero avs,data di nascita,sesso,datore di lavoro,piano,data di entrata,\
salario annuo,grado di occupazione,avere di vecchiaia,di cui lpp
Modèle,Zoë,{AHV},13.4.1985,donna,Exemple SA,bvg-minimum,45658,"85000,50",80,50000,30000
"""


def workbook(path, rows):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 1, row)
    return path


def check_members_file(fund, path):
    assert fund.json("import", "members", path, "--create-employers")["booked"] == 1

    shown = fund.json("show", AHV, "--on", "2025-12-31")
    assert (shown["last_name"], shown["first_name"]) == ("Modèle", "Zoë")
    # 1.25% interest, and 10% of 85,000.50 - 26,460.
    assert (shown["balance"], shown["bvg_balance"]) == ("56479.05", "36229.05")
    assert fund.json("import", "members", fund.file("clean.csv", CLEAN))["repeated"] == 1


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(CLEAN, "utf-8"), (GERMAN, "cp1252"), (FRENCH, "utf-16"), (ITALIAN, "utf-8-sig")],
    ids=["clean", "german", "french", "italian"],
)
def test_a_saved_text_file_reads_as_the_clean_form(fund, text, encoding):
    path = fund.folder / "export.csv"
    path.write_text(text, encoding=encoding, newline="\r\n")

    check_members_file(fund, path)


def test_a_workbook_reads_as_the_clean_form(fund):
    person = [7561234567897, "Modèle", "Zoë", date(1985, 4, 13), "weiblich", "Exemple SA"]
    job = ["bvg-minimum", date(2025, 1, 1), 85_000.5, 80, 50_000, 30_000]
    total = ["Total", *[None] * 7, 85_000.5]
    rows = [["Personal 2025"], [], GERMAN.splitlines()[2].split(";"), person + job, [], total]

    check_members_file(fund, workbook(fund.folder / "Personal.xlsx", rows))


def test_transactions_read_the_same_from_a_workbook_and_a_french_text_file(fund):
    kim = fund.join("2024-01-01", ahv_number=AHV, salary=0)
    header = ["Beleg-Nr.", "AHV-Nummer", "Valuta", "Art", "Betrag (CHF)", "davon BVG"]
    row = [4711, 7561234567897, date(2024, 6, 30), "Transfer in", 10_000, 4_000]
    french = f"""
        Référence;No AVS;Date de valeur;Type;Montant;Part LPP
        4711;{AHV};30.06.2024;TRANSFER_IN;10 000,00;CHF 4'000.-
    """

    fund.run("import", "transactions", workbook(fund.folder / "Mutationen.xlsx", [header, row]))

    assert kim.show("2024-12-31")["balance"] == "10062.50"
    assert fund.json("import", "transactions", fund.file("mutations.csv", french))["repeated"] == 1


def test_an_error_has_the_row_number_that_the_spreadsheet_shows(fund):
    path = fund.file("export.csv", GERMAN.replace("85’000.50;80%", "85.000;80%"))

    with pytest.raises(Refused, match=r"row 4, column .*ambiguous"):
        fund.run("import", "members", path, "--create-employers")


def test_a_zip_bomb_is_refused(fund):
    path = workbook(fund.folder / "bomb.xlsx", [["ahv_number"]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 20_000_000)

    with pytest.raises(Refused, match=r"unpack|bomb\b.*times"):
        fund.run("import", "members", path)
