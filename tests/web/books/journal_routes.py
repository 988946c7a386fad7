from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from tests.web.api.routes import BOOKERS, READERS, STAFF, get, send
from tests.web.table import Route, started
from vorsorge.books import setup
from vorsorge.books.journal.models import Entry
from vorsorge.books.reports.models import Notice
from vorsorge.office.books import journal
from vorsorge.statements import notices

YEAR = {"year": 2025}
LETTER = {"office": "Grundbuchamt\n3000 Bern", "estate": "Bern Nr. 1"}


def month(_sample=None):
    return [f"{setup.require().starts_on:%Y-%m}"]


def period(_sample):
    return {"period": month()[0]}


def entry(_sample):
    return [Entry.objects.filter(source="ledger").earliest("pk").pk]


def notice(sample):
    """To the land register, on the repayment of all that the story has left withdrawn."""
    row = {"ahv_number": sample.stranger.ahv_number, "date": "2026-11-30", "amount": 45_000}
    sample.import_transactions([row | {"type": "home_repayment", "reference": "N1"}])
    sample.run("books", "journalise")
    return [Notice.objects.get(person=sample.stranger.pk, recipient="land_register").pk]


def issued(sample):
    return [notices.issue(*notice(sample), "test", **LETTER).pk]


def settings_file(_sample, iban="CH5604835012345678009"):
    text = f'starts_on = {setup.require().starts_on}\nbank.iban = "{iban}"'
    return {"file": SimpleUploadedFile("books.toml", text.encode())}


def post(name, allowed, args=(), data=None):
    return Route(f"books:{name}", allowed, args, "post", data, status=302)


ROUTES = [
    Route("books:journal", STAFF),
    post("journal", BOOKERS),
    Route("books:trial_balance", STAFF, month),
    Route("books:close_period", BOOKERS, month),
    post("close_period", BOOKERS, month),
    post("export_journal", STAFF, month),
    Route("books:journal_entries", STAFF, lambda _: [month()[0][:4]], data={"account": "capital"}),
    Route("books:journal_entry", STAFF, entry),
    Route("books:operating_account", STAFF),
    Route("books:reconciliation", STAFF),
    Route("books:settings", STAFF),
    post("settings", BOOKERS, data=settings_file),
    Route("books:legal_reports", STAFF),
    post("legal_reports", BOOKERS),
    post("january_list", READERS, [2025]),
    Route("books:out_of_contact", READERS),
    post("out_of_contact", BOOKERS, data=lambda sample: {"ahv_number": sample.member.ahv_number}),
    Route("books:notices", READERS),
    Route("books:notice", READERS, notice),
    post("notice", BOOKERS, notice, LETTER),
    Route("books:notice_pdf", READERS, issued),
    get("get_books", STAFF),
    get("get_books_settings", STAFF),
    send("get_books_settings", BOOKERS, body=settings_file, content_type=MULTIPART_CONTENT),
    send("journalise", BOOKERS, status=202),
    send("close_period", BOOKERS, body=period, status=202),
    send("export_journal", STAFF, body=period, status=202),
    get("get_trial_balance", STAFF, query=period),
    get("list_journal_entries", STAFF, query=period),
    get("get_journal_entry", STAFF, entry),
    get("list_entry_events", STAFF, entry),
    get("get_operating_account", STAFF, query={"year": 2026}),
    send("reconcile_books", STAFF, status=202),
    get("get_reconciliation", READERS, started(journal.reconcile)),
    get("get_legal_reports", STAFF, query=YEAR),
    send("get_legal_reports", BOOKERS, body=YEAR, status=202),
    send("export_january_list", READERS, body=YEAR, status=202),
    get("list_out_of_contact", READERS),
    send(
        "list_out_of_contact",
        BOOKERS,
        body=lambda sample: {"member_id": sample.member.pk, "out_of_contact": True},
    ),
    get("list_home_notices", READERS),
    send("issue_home_notice", BOOKERS, notice, LETTER),
    send("drop_home_notice", BOOKERS, notice),
    get("download_home_notice", READERS, issued),
]
