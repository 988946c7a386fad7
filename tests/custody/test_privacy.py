"""People who left long ago. The dates follow from Art. 27j BVV 2 and Art. 958f OR."""

import json
import re
import subprocess
import zipfile
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest
import xlsxwriter
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import translation

from tests.books import camt
from tests.books.opening import open_books
from tests.books.payments.conftest import ADDRESS, IBAN, OTHER_IBAN
from tests.fund import Refused
from tests.processes import shared_fund, site  # noqa: F401
from tests.web.sample import equip
from vorsorge.books.bank.models import Movement, Remittance
from vorsorge.books.payments.models import Payment, PaymentFile
from vorsorge.books.payroll.models import Declaration, Proposal
from vorsorge.books.reports.models import Notice
from vorsorge.demo.population import ahv_number
from vorsorge.members import people
from vorsorge.office import details, documents, exports, requests, uploads
from vorsorge.office.models import Approval
from vorsorge.office.privacy import holdings
from vorsorge.office.privacy.marks import Marks
from vorsorge.office.roles import Role
from vorsorge.rules.language import speaking
from vorsorge.statements.data import Kind
from vorsorge.web import dossier_codes
from vorsorge.web.login import invitations

NAMES = {"last_name": "Quellhorst", "first_name": "Zoraide"}
KIN = {
    "relative_ahv_number": ahv_number(900),
    "relative_last_name": "Beispielkind",
    "relative_first_name": "Xaver",
    "relative_birth_date": "1988-08-08",
}


def user(role, **whose):
    return equip(invitations.create_user(f"{role}@example.org", role, **whose))


def client(who):
    (browser := Client()).force_login(who)
    return browser


def workbook(rows):
    with xlsxwriter.Workbook(content := BytesIO()) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([rows[0], *(each.values() for each in rows)]):
            sheet.write_row(index, 0, list(row))
    return content.getvalue()


class Leaver:
    """She uses all that the fund offers in 2014, and leaves. A colleague stays."""

    def __init__(self, fund, clock):
        clock.set("2014-06-02T09:00")
        self.fund, self.clerk, self.approver = fund, user(Role.CLERK), user(Role.APPROVER)
        open_books(fund, starts_on="2014-01-01")
        self.colleague = fund.join("2014-01-01", born="1970-01-01")
        self.member = fund.join(
            "2014-01-01", born="1970-01-01", last_name="Altname", first_name="Zoraide"
        )
        self.number = self.member.ahv_number
        self.person = people.rename(people.find(self.number).pk, "test", **NAMES)
        self.login = equip(invitations.invite("zq@example.org", Role.MEMBER, person=self.person))
        self._stay()
        clock.set("2014-09-01T09:00")
        self._leave()
        clock.set("2015-01-20T09:00")
        fund.close_year(2014)
        fund.run("books", "journalise")
        fund.run(
            "home-notice", Notice.objects.get(recipient="tax").pk, "--out", fund.folder / "1.pdf"
        )
        self.register = Notice.objects.get(recipient="land_register").pk
        fund.run("central-office", 2014, "--out", fund.folder / "list.csv")

    def _stay(self):
        fund, member, key = self.fund, self.member, self.person.pk
        payee = {"ahv_number": self.number, **ADDRESS, "street": "Verborgenweg", "iban": IBAN}
        fund.json("import", "payees", fund.table("payees.csv", [payee]))
        fund.run("payments", "arrange", self.number, "--offset", 100)
        details.propose_bank_details(self.login, key, {"iban": OTHER_IBAN})
        self.approve()
        sent = requests.send(self.login, "buy_in", {"amount": "1000"}, "Gruss, Zoraide")
        requests.withdraw(self.login, sent.pk)
        member.book("dependant", "2014-01-01", relation="child", **KIN)
        member.book("transfer_in", "2014-01-31", amount=50_000, bvg_amount=0, reference="Altname")
        documents.issue(self.login, key, Kind.ON_DEMAND, date(2014, 5, 31), "de")
        fund.run("set-employer", "Beispiel AG", "--postcode", "3000", "--town", "Bern")
        fund.credit("2014-03-31")
        fund.run("invoices", "issue", "--through", "2014-03-31")
        bill = fund.json("invoices", "buy-in", self.number, 500)
        paid = camt.pay(500, bill["reference"], party="Z. Quellhorst")
        stray = camt.pay(7, text=f"Quellhorst Zoraide {self.number}")
        camt.receive(fund, camt.statement(camt.entry("2014-06-02", paid, stray)))
        row = {"ahv_number": self.number, **NAMES, "salary": 82_000}
        sheet = fund.table("Zoraide Quellhorst.csv", [row])
        fund.run(
            "payroll", "import", sheet, "--employer", "Beispiel AG", "--valid-from", "2014-01-01"
        )
        fund.run("payroll", "decline", Declaration.objects.get().pk, "--reason", "Quellhorst?")
        wrong = [self.colleague.row, member.row | {"last_name": "Altname", "first_name": "Z"}]
        for name, rows in (("both.xlsx", wrong), ("other.xlsx", wrong[:1])):
            uploads.receive(self.clerk, "members", [SimpleUploadedFile(name, workbook(rows))])

    def _leave(self):
        self.member.book("civil_status", "2014-01-01", civil_status="single")
        self.member.book("home_withdrawal", "2014-07-31", amount=20_000)
        self.member.book("exit", "2014-08-31")
        self.member.book("payout", "2014-09-01")
        for item in self.fund.json("payments")["open"]:
            place = "--postcode", "4000", "--town", "Basel", "--iban", OTHER_IBAN
            self.fund.run("payments", "creditor", item["id"], "--name", "Für Quellhorst", *place)
        self.fund.run("payments", "send", "--out", self.fund.folder / "pain.xml")

    def approve(self):
        waiting = Approval.objects.get(status="waiting")
        path = reverse("staff:approval", args=[waiting.pk])
        return client(self.approver).post(path, {"step": "approve"}, follow=True)

    def settle_notice(self):
        letter = "--office", "Grundbuchamt", "--office", "3000 Bern", "--property", "Verborgenweg 7"
        self.fund.run("home-notice", self.register, *letter, "--out", self.fund.folder / "2.pdf")

    def traces(self, settings):
        """Each table and file in which she can be read."""
        pattern = ["Quellhorst", "Zoraide", "Altname", "Verborgenweg", "zq@", IBAN, OTHER_IBAN]
        pattern = re.compile("|".join([*pattern, self.number.replace(".", r"\.?")]), re.I)
        places = {
            model._meta.db_table: repr(list(model._base_manager.values_list()))
            for model in apps.get_models(include_auto_created=True)
        }
        for path in filter(lambda each: each.is_file(), settings.HOME.rglob("*")):
            content = path.read_bytes()
            if zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as file:
                    content = b"".join(map(file.read, file.namelist()))
            places[path] = repr(content) + path.name
        # A PDF's text is compressed, and each one here names her.
        return {place for place, text in places.items() if pattern.search(text) or "%PDF" in text}


@pytest.fixture
def leaver(fund, clock):
    return Leaver(fund, clock)


def test_after_ten_years_nothing_names_her_and_the_ledger_is_as_it_was(
    leaver, fund, clock, settings
):
    clock.set("2024-12-31T12:00")
    with pytest.raises(Refused, match=r"(?s)kept until 31\.12\.2024.*A notice is open"):
        fund.run("erase", leaver.number)
    leaver.settle_notice()
    assert fund.json("retention")["due"] == []
    clock.set("2025-01-01T12:00")
    assert fund.json("retention", leaver.number)["obstacles"] == []
    assert {each["ahv_number"]: each["kept_until"] for each in fund.json("retention")["due"]} == {
        leaver.number: "2024-12-31",
        KIN["relative_ahv_number"]: "2024-12-31",
    }
    seal, audit, report = fund.json("seal")["digest"], fund.verify(), fund.json("report", 2014)
    traces, key, staff = leaver.traces(settings), leaver.person.pk, client(leaver.clerk)
    unused = {each.name for each in holdings.HOLDINGS if not each.rows([key]).exists()}
    assert unused <= {
        "out_of_contact",
        "logins",
        "tokens",
        "tax_rates",
        "central_office",
        "work_list",
    }
    assert len(traces) >= 20
    with pytest.raises(Refused, match="movement that names this person is not assigned"):
        fund.run("erase", leaver.number)
    fund.run("bank", "assign", Movement.objects.get(amount=700).pk, "--account", "other_income")
    Proposal.objects.update(person=None, state="open")
    with pytest.raises(Refused, match="A declaration is open"):
        fund.run("erase", leaver.number)
    Proposal.objects.update(person=key, state="declined")
    pdf = next(settings.HOME.glob("documents/statements/2014/*/*.pdf"))
    pdf.with_name("left-by-a-crash.part").write_bytes(pdf.read_bytes())
    exports.figures.start(leaver.clerk, date(2014, 5, 31))
    traces = leaver.traces(settings)

    portal = client(leaver.login)
    assert portal.get(reverse("portal:details")).status_code == 200
    preview = fund.json("erase", leaver.number, "--dry-run")
    proposed = staff.post(reverse("staff:erase", args=[key]), follow=True)
    assert "This cannot be undone" in proposed.text
    assert staff.post(proposed.request["PATH_INFO"], {"step": "approve"}).status_code == 403
    assert leaver.traces(settings) == traces
    assert "has taken effect" in leaver.approve().text

    assert leaver.traces(settings) == set()
    assert Approval.objects.get().effect == preview
    assert [each.name for each in settings.HOME.glob("uploads/*/*")] == ["other.xlsx"]
    assert fund.json("verify", "--seal", seal) == audit
    assert fund.json("report", 2014) == report
    assert portal.get(reverse("portal:details")).status_code == 302
    assert [each["ahv_number"] for each in fund.json("retention")["due"]] == [ahv_number(900)]
    for name in ("member", "details", "timeline", "documents", "explanation", "personal_data"):
        assert staff.get(reverse(f"staff:{name}", args=[key])).status_code == 200
    for name in ("staff:uploads", "staff:work", "staff:members", "books:movements"):
        assert staff.get(reverse(name)).status_code == 200
    fund.run("show", "--all", "--on", "2014-06-30")
    fund.run("invoices", "show", 1)
    fund.run("invoices", "list")
    fund.run("payroll", "show", Declaration.objects.get().pk)
    fund.run("home-notices", "--all")
    fund.run("central-office", 2014, "--out", fund.folder / "list.csv")
    assert Payment.objects.count() == 2
    file = staff.get(reverse("api:download_payment_file", args=[PaymentFile.objects.get().pk]))
    assert "has been erased" in file.text
    again = staff.post(reverse("staff:contact", args=[key]), {"email": "zq@example.org"})
    assert "has been erased" in again.text


def test_an_export_has_all_of_her_and_nothing_of_others(leaver, fund):
    answer = client(leaver.login).get(reverse("portal:personal_data"))

    with zipfile.ZipFile(BytesIO(answer.getvalue())) as file:
        data, page = json.loads(file.read("data.json")), file.read("data.html").decode()
        pdfs = [name for name in file.namelist() if name.startswith("documents/")]
    assert len(pdfs) == 3  # her statement, buy-in bill and notice; not the employer's invoice
    assert data["former_identities"][0]["last_name"] == "Altname"
    assert [each["iban"] for each in data["bank_accounts"]] == [IBAN, OTHER_IBAN]
    assert "20000.00" in [each["amount"] for each in data["payments"]]
    assert data["events"][0]["details"]["birth_date"] == "1970-01-01"
    for text in (json.dumps(data), page):
        assert all(each in text for each in (leaver.number, "Verborgenweg", "Gruss, Zoraide"))
        others = ("Muster", "Xaver", "1988", leaver.colleague.ahv_number, "clerk@", "user:")
        assert not [each for each in others if each in text]
    child = fund.json("personal-data", KIN["relative_ahv_number"], "--out", fund.folder / "x.zip")
    assert [each["details"]["birth_date"] for each in child["events"]] == ["1988-08-08"]
    assert "Quellhorst" not in json.dumps(child)


def test_every_stored_code_of_an_export_has_a_translated_word():
    for holding in holdings.HOLDINGS:
        for field in map(holding.model._meta.get_field, holding.shown.split()):
            words = []
            for language in ("en", "it"):
                with translation.override(language), speaking(language):
                    known = dossier_codes.of_column(holding, field.name)
                    words.append([str(known[code]) for code, _ in field.flatchoices])
            assert not field.choices or words[0] != words[1], field


def test_how_long_each_kind_of_case_is_kept(fund):
    def member(*transactions):
        joined = fund.join("2013-01-01", born="1950-05-05")
        for type_, day, columns in transactions:
            joined.book(type_, day, **columns)
        return joined.ahv_number

    widow = KIN | {"relation": "spouse", "relative_birth_date": "1950-01-01"}
    cases = {
        "insured": member(),
        "unpaid": member(("exit", "2013-06-30", {})),
        "transferred": member(("exit", "2013-06-30", {}), ("payout", "2014-01-15", {})),
        "nobody claimed": member(("death", "2013-06-30", {})),
        "pension ended": member(("retirement", "2015-05-31", {}), ("death", "2016-02-10", {})),
        "widow lives": member(("dependant", "1980-01-01", widow), ("death", "2013-06-30", {})),
        "the widow": KIN["relative_ahv_number"],
    }
    late = fund.join("2013-01-01", born="1992-01-01")
    fund.close_year(2017)
    late.book("exit", "2013-06-30")
    cases["exit booked late"] = late.ahv_number

    assert {name: fund.json("retention", each)["kept_until"] for name, each in cases.items()} == {
        "insured": None,
        "unpaid": None,
        "transferred": "2024-12-31",
        "nobody claimed": "2050-05-05",
        "pension ended": "2026-12-31",
        "exit booked late": "2023-12-31",
        "widow lives": None,
        "the widow": None,
    }
    with pytest.raises(Refused, match=r"(?s)nothing is erased.*has not ended"):
        fund.run("erase", cases["transferred"], cases["unpaid"])
    assert fund.json("erase", cases["transferred"])["erased"]["names"] == 1
    with pytest.raises(Refused, match="no member with the AHV number"):
        fund.run("show", cases["transferred"])


def test_a_namesake_and_a_recent_bank_statement_are_spared(fund, settings):
    open_books(fund, starts_on="2026-01-01")
    gone, clerk = fund.join("2013-01-01", salary=30_000, born="1992-01-01"), user(Role.CLERK)
    gone.book("exit", "2013-06-30")
    namesake = fund.join("2026-01-01")
    fund.close_year(2013)
    paid = camt.pay(5, party="Kim Muster"), camt.pay(6, text=gone.ahv_number)
    bank = camt.statement(camt.entry("2026-06-02", *paid)).encode()
    uploads.book(clerk, uploads.receive(clerk, "bank", [SimpleUploadedFile("b.xml", bank)]).pk)
    uploads.receive(clerk, "members", [SimpleUploadedFile("m.xlsx", workbook([namesake.row]))])

    fund.run("bank", "assign", Movement.objects.get(amount=600).pk, "--account", "other_income")

    erased = fund.json("erase", gone.ahv_number)

    assert erased["bank_statements_kept"] == 1
    assert {each.name for each in settings.HOME.glob("uploads/*/*")} == {"b.xml", "m.xlsx"}
    listed = fund.run("bank", "list", "--json")
    assert "Kim Muster" in listed
    assert not Remittance.objects.filter(text__contains=gone.ahv_number)


@pytest.mark.parametrize("other", [("Martin", "Peter"), ("Peter", "Hans Martin")])
def test_a_name_that_is_part_of_anothers_marks_nobody(fund, other):
    gone = fund.join("2025-01-01", last_name="Peter", first_name="Martin")
    ids, text = [people.find(gone.ahv_number).pk], f"for {other[1]} {other[0]}"
    assert Marks(ids).in_text(text)

    fund.join("2025-01-01", last_name=other[0], first_name=other[1])

    assert not Marks(ids).in_text(text)


def test_an_erased_name_is_not_left_in_sqlites_files(shared_fund):  # noqa: F811
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL needs VACUUM FULL")
    gone = shared_fund.join("2013-01-01", born="1992-01-01", **NAMES)
    gone.book("exit", "2013-06-30")
    shared_fund.close_year(2013)
    file = Path(connection.settings_dict["NAME"])

    def stored():  # in another process: closing the file here would drop SQLite's locks
        found = subprocess.run(["grep", "-qi", "quellhorst", *file.parent.glob(f"{file.name}*")])
        return found.returncode == 0

    assert stored()
    shared_fund.run("erase", gone.ahv_number)
    assert not stored()


def test_a_command_renders_the_export_before_any_page_is_loaded(shared_fund, site):  # noqa: F811
    number, out = shared_fund.join("2025-01-01").ahv_number, site.folder / "data.zip"

    process = site.start("personal-data", number, "--out", out, "--language", "de")

    assert process.wait() == 0, process.stderr
    with zipfile.ZipFile(out) as file:
        assert "Personendaten: Kim Muster" in file.read("data.html").decode()
