import re
from io import BytesIO
from zipfile import ZipFile

from pypdf import PdfReader
from stdnum import iso11649

from tests.books.opening import IBAN, QR_IBAN, open_books
from vorsorge.books.billing import terms
from vorsorge.exchange.pdf.qr_bill import Party, Slip
from vorsorge.members.postal import Address

SEAT = Address("Musterweg", "1", "8000", "Zürich", "CH")


def pages(path):
    return [page.extract_text() for page in PdfReader(BytesIO(path.read_bytes())).pages]


def slip(debtor, reference="000000000000000000000000011", iban=QR_IBAN):
    creditor = Party("Pensionskasse Muster", SEAT)
    return Slip(iban, creditor, debtor, 5400_50, reference, "Beiträge November 2026", "de")


def test_the_payload_is_that_of_the_specimen(reference_file):
    specimen = reference_file("formats/qr-bill/synthetic-payload-qrr.txt").read_text("utf-8")
    made = slip(Party("Muster AG", SEAT), terms.reference(1, qr=True))
    assert made.payload.splitlines() == specimen.splitlines()


def test_an_ordinary_iban_gets_a_creditor_reference_and_a_bank_its_prefix():
    reference = terms.reference(42, qr=False)

    assert iso11649.is_valid(reference)
    assert slip(Party("A", SEAT), reference, IBAN).payload.splitlines()[27:29] == [
        "SCOR",
        reference,
    ]
    # The example of SIX's implementation guidelines.
    assert terms.reference(313947143000901, qr=True, prefix="21") == "210000000003139471430009017"


def test_any_name_fits_the_payload_and_a_missing_address_leaves_the_debtor_out():
    name = slip(Party("Dvořák\r\nNguyễn 株 " + "x" * 80, SEAT)).payload.splitlines()[21]

    assert name == ("Dvořák Nguyen . " + "x" * 80)[:70]
    assert slip(Party("A", Address())).payload.splitlines()[20:27] == [""] * 7


def test_the_pdf_is_in_the_employers_language_and_stays_as_it_was(fund, books, tmp_path):
    books.join(last_name="=Müller <b>")
    address = "--street", "Rue Haute", "--postcode", 1200, "--town", "Genève"
    fund.run("set-employer", "Beispiel AG", "--language", "fr", *address)
    books.bill("2025-01-31", "--out", tmp_path / "first")
    fund.run("set-employer", "Beispiel AG", "--language", "it", "--town", "Carouge")
    fund.run("invoices", "show", 1, "--out", tmp_path / "again")

    first, again = (tmp_path / each / "invoice-000001.pdf" for each in ("first", "again"))
    text = "\n".join(pages(first))

    assert first.read_bytes() == again.read_bytes()
    for part in ("Facture 1", "Section paiement", "1 200.00", "1200 Genève", "=Müller <b>, Kim"):
        assert part in text
    assert "00 00000 00000 00000 00000 00011" in text
    assert "CH44 3199 9123 0008 8901 2" in text


def test_the_deductions_are_a_workbook(fund, books, tmp_path):
    anna = books.join(last_name="=1+1")
    books.bill("2025-01-31", "--out", tmp_path)

    with ZipFile(tmp_path / "invoice-000001.xlsx") as book:
        sheet = book.read("xl/worksheets/sheet1.xml").decode()

    who, days = [anna.ahv_number, "=1+1", "Kim"], ["45658", "45688"]  # January, as Excel counts
    row = re.findall(r"<[tv]>(.*?)</", sheet.rpartition("<row ")[2])
    assert row == [*who, "Contributions", *days, "500", "700", "1200"]
    assert "<f>" not in sheet


def test_a_credit_note_has_no_payment_part(fund, tmp_path):
    open_books(fund, qr_iban=None)
    anna = fund.join("2025-01-01")
    fund.credit("2025-03-31")
    fund.run("invoices", "issue", "--out", tmp_path)
    anna.book("exit", "2025-01-31")
    fund.run("invoices", "issue", "--out", tmp_path)

    (invoice,), (note,) = (pages(tmp_path / f"invoice-00000{n}.pdf") for n in (1, 2))

    assert all(part in invoice for part in ("Zahlteil", "RF", "CH93 0076 2011 6238 5295 7"))
    assert "Gutschrift 2" in note
    assert "Zahlteil" not in note
