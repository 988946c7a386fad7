"""How the pages under Money read, and that everyone can use them."""

from django.urls import reverse

from tests.web.table import CLERK
from vorsorge.books.journal.models import Entry
from vorsorge.office.books import setup
from vorsorge.web.books.templatetags.books import SETTINGS, SOURCES, period


def test_settings_and_sources_have_labels(sample):
    assert setup.get(sample.user(CLERK)).values.keys() <= SETTINGS.keys()
    assert set(Entry.objects.values_list("source", flat=True)) <= SOURCES.keys()


def test_a_period_is_written_like_other_dates():
    assert (period("2025-03"), period("2025")) == ("03.2025", "2025")


def test_an_accounts_balance_is_no_retirement_balance(sample):
    entry = Entry.objects.first()
    path = reverse("books:journal_entries", args=[entry.period.year])
    page = sample.client(CLERK).get(
        path, {"account": entry.debit}, headers={"Accept-Language": "de"}
    )
    assert ">Saldo</th>" in page.text


def test_the_main_pages_are_accessible(browser):
    page = browser.open(CLERK, language="de")
    for name in ("invoices", "movements", "payments", "operating_account", "legal_reports"):
        page.goto(reverse(f"books:{name}"))
        browser.check(page, name)
