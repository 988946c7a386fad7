"""Documents, personal details, and the employer's list."""

from io import BytesIO
from zipfile import ZipFile

from tests.web.portal.conftest import login, text, user_of
from vorsorge.members.models import BankAccount, Contact, Employer
from vorsorge.office import approvals
from vorsorge.office.models import Approval
from vorsorge.office.roles import Role
from vorsorge.statements.models import Document

IBAN = "CH93 0076 2011 6238 5295 7"


def ask(member, action, page="documents", **data):
    return member.client.post(f"/portal/{page}/", {"action": action, **data}, follow=True)


def test_a_statement_is_issued_once_and_corrected_beside_the_old(anna):
    for _click in range(2):
        page = text(ask(anna, "statement", on="30.6.2026"))
    assert "Your document is ready. Pension statement as at 30.06.2026" in page
    first = anna.client.get(f"/portal/documents/{Document.objects.get().pk}/")
    assert first.getvalue().startswith(b"%PDF")

    anna.book("transfer_in", "2026-03-31", amount=1_000, bvg_amount=0)
    page = text(ask(anna, "statement", on="30.6.2026"))

    assert page.index("Corrected") < page.index("Replaced")


def test_a_certificate_needs_a_buy_in_and_an_exit_statement_an_exit(fund):
    member = fund.join("2025-01-01")
    member.client = login(member.ahv_number)
    assert "no buy-in" in text(ask(member, "certificate", year="2025"))
    assert "No exit is booked" in text(ask(member, "exit"))
    assert "not, or no longer, a member" in text(ask(member, "statement", on="1.1.2020"))

    member.book("buy_in", "2025-06-30", amount=1_000)
    member.book("exit", "2026-06-30")

    assert "ready. Tax certificate for buy-ins 2025" in text(ask(member, "certificate", year=2025))
    assert "ready. Exit statement as at 30.06.2026" in text(ask(member, "exit"))


def test_lists_hold_nothing_of_another_member(fund, anna):
    other = login(fund.join("2025-01-01").ahv_number)
    ask(anna, "statement", on="30.6.2026")
    anna.client.post("/portal/simulations/salary/", {"action": "send", "amount": "90000"})

    page = text(other.get(f"/portal/documents/?ready={Document.objects.get().pk}"))

    assert "30.06.2026" not in page
    assert "sent no request" in text(other.get("/portal/requests/"))
    assert "90'000.00" in text(anna.client.get("/portal/requests/"))


def test_an_address_is_saved_whole_or_not_at_all(anna):
    address = {"street": "Rue de l'Exemple", "town": "Genève", "language": "fr"}

    refused = ask(anna, "contact", "details", **address, postcode="12", email="anna")
    assert set(refused.context["contact"].errors) == {"postcode", "email"}
    assert not Contact.objects.exists()

    ask(anna, "contact", "details", **address, postcode="1204")
    saved = Contact.objects.values_list("town", "country", "language").get()
    assert saved == ("Genève", "CH", "fr")


def test_bank_details_wait_for_the_fund(anna):
    assert "not a valid IBAN" in text(ask(anna, "bank", "details", iban=IBAN[:-1] + "8"))
    for _click in range(2):
        assert f"{IBAN} waits" in text(ask(anna, "bank", "details", iban=IBAN.lower()))
    assert not BankAccount.objects.exists()

    approvals.approve(user_of(Role.APPROVER), Approval.objects.get().pk)

    assert f"{IBAN} Anna Muster" in text(anna.client.get("/portal/details/"))


def test_an_employer_sees_its_own_staff_and_no_balance_or_disability(fund, anna):
    fund.join("2024-01-01", employer="Muster GmbH", last_name="Fremd")
    anna.book("disability", "2026-03-01", degree_pct=55)
    client = login(employer=Employer.objects.get(name="Beispiel AG"))

    page = text(client.get("/portal/employer/?year=2025"))
    exported = client.post("/portal/employer/export/?year=2025", follow=True)
    with ZipFile(BytesIO(exported.getvalue())) as book:
        export = "".join(book.read(name).decode() for name in book.namelist())

    assert "80'000.00 100% 2'677.00 2'677.00" in page  # 5,354 in halves
    assert "Anna" in export
    for seen in (page, export, text(client.get("/portal/employer/"))):
        for secret in ("Fremd", "62'107", "62107", "isab", "55%"):
            assert secret not in seen


def test_a_long_staff_list_has_pages_and_no_partial_total(fund):
    rows = [fund.member_row("2026-01-01", last_name=f"Muster{n:02}") for n in range(51)]
    fund.import_members(rows)
    client = login(employer=Employer.objects.get())

    first = client.get("/portal/employer/")
    second = text(client.get("/portal/employer/", {"after": first.context["page"].next}))

    assert "Muster49" in text(first)
    assert "Muster50" in second
    assert "Total" not in text(first) + second
    assert client.get("/portal/employer/?after=x").status_code == 404
    assert "None of your staff" in text(client.get("/portal/employer/?year=2025"))
