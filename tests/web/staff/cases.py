"""Things that wait for staff, and ways to read and answer a page."""

import re
from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from tests.web.table import ADMINISTRATOR, CLERK, MEMBER
from vorsorge.accounts.models import StoredEvent
from vorsorge.office import documents, requests, tokens, transactions, uploads
from vorsorge.statements.data import Kind

WITHDRAWAL = {"date": "30.11.2026", "amount": "20'000"}


def url(name, *arguments):
    return reverse(f"staff:{name}", args=arguments)


def text(answer):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", answer.text)).split())


def links(answer):
    return [unescape(each) for each in re.findall(r'<a [^>]*href="([^"]*)"', answer.text)]


def confirm(client, preview, step="book"):
    """Press a button of the form below a preview."""
    hidden = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', preview.text)
    values = {name: unescape(value) for name, value in hidden}
    return client.post(preview.request["PATH_INFO"], values | {"step": step})


def last_recorded():
    return timezone.localtime(StoredEvent.objects.latest("recorded_at").recorded_at)


def new_member(sample):
    return {
        "ahv_number": "756.1234.5678.97",
        "last_name": "Muster",
        "first_name": "Anna",
        "birth_date": "12.04.1985",
        "sex": "f",
        "employer": sample.employer.name,
        "plan": "bvg-minimum",
        "entry_date": "01.12.2026",
        "salary": "80'000",
    }


def a_payout(sample, by=CLERK):
    user = sample.user(by)
    return transactions.book(user, sample.member.pk, "home_withdrawal", WITHDRAWAL).approval


def a_request(sample, note="Paid from my savings."):
    return requests.send(sample.user(MEMBER), "buy_in", {"amount": "1500"}, note)


def a_file(sample, *rows, name="transfers.csv"):
    lines = ["reference,ahv_number,date,type,amount,bvg_amount"]
    lines += [f"U{index},{sample.member.ahv_number},{row}" for index, row in enumerate(rows)]
    return SimpleUploadedFile(name, "\n".join(lines).encode())


def an_upload(sample):
    file = a_file(sample, "2026-06-30,transfer_in,1000,400")
    return uploads.receive(sample.user(CLERK), "transactions", [file])


def a_document(sample):
    user, today = sample.user(CLERK), timezone.localdate()
    return documents.issue(user, sample.member.pk, Kind.ON_DEMAND, today)


def a_token(sample):
    return tokens.issue(sample.user(ADMINISTRATOR), "Payroll")[0]


def a_flag(sample):
    """A salary cut, reported late, leaves no room for the buy-ins that were made."""
    person = sample.person("buy_ins")
    late = {"date": "01.02.2024", "amount": "30000"}
    transactions.book(sample.user(CLERK), person.pk, "salary", late)
    return person
