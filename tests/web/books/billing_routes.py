from datetime import date

from tests.web.api.routes import BOOKERS, READERS, get, send
from tests.web.table import EMPLOYER, MEMBER, Route, employer_id, member_id, started, stranger_id
from vorsorge.books.billing.models import Invoice
from vorsorge.members.models import Employer
from vorsorge.office.books import billing
from vorsorge.statements import invoices

CREDITOR = {"name": "Beispiel AG", "postcode": "3000", "town": "Bern"}
CREDITOR["iban"] = "CH5604835012345678009"
RECIPIENTS = {EMPLOYER, MEMBER}
NOT_FOUND = dict.fromkeys(RECIPIENTS, 404)
NOVEMBER = date(2026, 11, 30)


def employers(sample):
    return [sample.employer.invoices.first().pk]


def anothers(sample):
    return [Invoice.objects.exclude(employer=sample.employer).exclude(employer=None).first().pk]


def members(sample):
    return [sample.member.invoices.first().pk]


def other_employer(sample):
    return [Employer.objects.exclude(pk=sample.employer.pk).first().pk]


def credit_note(sample):
    """For a leaver who was reported late."""
    sample.run("book", "exit", sample.member.ahv_number, "--date", "2026-01-31")
    (note,) = invoices.issue(date(2026, 1, 31), NOVEMBER, "test", sample.employer.pk)
    return [note.number]


def own_only(row, name):
    return [
        row(name, READERS | {EMPLOYER}, employers, others={MEMBER: 404}),
        row(name, READERS | {MEMBER}, members, others={EMPLOYER: 404}),
        row(name, READERS, anothers, others=NOT_FOUND),
    ]


def post(name, args, data):
    return Route(name, BOOKERS, args, "post", data, status=302)


ROUTES = [
    Route("books:invoices", READERS),
    post("books:invoices", (), {"through": "30.11.2026"}),
    Route("books:own_invoices", {EMPLOYER}),
    Route("books:invoice", READERS, anothers),
    *own_only(Route, "books:invoice_pdf"),
    Route("books:deductions", READERS | {EMPLOYER}, employers),
    Route("books:deductions", READERS, anothers, others={EMPLOYER: 404}),
    Route("books:employer", READERS, employer_id),
    post("books:employer", employer_id, {"days_to_pay": "10"}),
    Route("books:member_invoices", READERS, stranger_id),
    post("books:member_invoices", member_id, {"amount": "100"}),
    get("list_invoices", READERS | RECIPIENTS),
    send("issue_invoices", BOOKERS, body={"through": "2026-11-30", "dry_run": True}, status=202),
    get("get_invoice_run", BOOKERS, started(billing.issue, NOVEMBER, None, True)),
    *own_only(get, "get_invoice"),
    *own_only(get, "download_invoice"),
    get("download_deductions", READERS | {EMPLOYER}, employers),
    get("download_deductions", READERS, anothers, others={EMPLOYER: 404}),
    send("refund_credit_note", BOOKERS, credit_note, CREDITOR, status=201),
    send("bill_buy_in", BOOKERS, member_id, {"amount": "100.00"}, status=201),
    get("list_arrears", READERS),
    get("get_employer_details", READERS | {EMPLOYER}, employer_id),
    get("get_employer_details", READERS, other_employer),
    send("get_employer_details", BOOKERS, employer_id, {"days_to_pay": "10"}, method="patch"),
]
