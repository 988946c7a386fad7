import pytest

from tests.books.payments.conftest import IBAN, QR_IBAN
from tests.fund import Refused
from tests.office.conftest import file, user
from vorsorge.members.models import BankAccount, Contact
from vorsorge.office import approvals, uploads
from vorsorge.office.models import Approval


def test_a_german_export_is_read_and_a_repeat_changes_nothing(books):
    number = books.pensioner(details=False)
    text = f"AHV-Nr.;Name;Strasse;PLZ;Ort;IBAN\n{number};MUSTER;Weg 1;3000.0;Bern;{IBAN.lower()}\n"
    path = books.fund.file("zahlungsempfaenger.csv", text)

    assert books.fund.json("import", "payees", path)["bank_accounts"] == 1
    assert books.fund.json("import", "payees", path)["repeated"] == 1
    assert books.pay("2026-09").texts("Cdtr/PstlAdr/PstCd") == ["3000"]


def test_every_faulty_row_is_named_and_nothing_is_stored(books):
    one, two, three = (books.pensioner(details=False) for _ in range(3))
    rows = [
        {"ahv_number": one, "postcode": "800", "town": "Zürich", "iban": QR_IBAN},
        {"ahv_number": two, "last_name": "Anders", "iban": IBAN},
        {"ahv_number": three, "postcode": "3000", "town": "Bern", "iban": IBAN},
        {"ahv_number": three, "iban": IBAN},
    ]
    with pytest.raises(Refused) as refused:
        books.fund.run("import", "payees", books.fund.table("payees.csv", rows))

    assert [line.split(":")[0] for line in str(refused.value).splitlines()[1:]] == [
        "row 2, column postcode",
        "row 2, column iban",
        "row 3, column last_name",
        "row 5, column ahv_number",
    ]
    assert not Contact.objects.exists()


def test_an_uploaded_account_waits_for_a_second_person(books):
    rows, clerk = [{"ahv_number": books.pensioner(details=False), "iban": IBAN}], user("clerk")
    upload = uploads.receive(clerk, "payees", file(books.fund.table("payees.csv", rows)))
    assert uploads.book(clerk, upload.pk).status == "waiting"
    assert not BankAccount.objects.exists()

    approvals.approve(user("approver"), Approval.objects.get().pk)

    assert BankAccount.objects.get().iban == IBAN
