"""What keeps tax, closed periods and second payments right."""

from datetime import date

import pytest

from tests.books import camt
from tests.fund import Refused
from tests.office.conftest import cells, file, pk, user
from vorsorge.books.payments.models import Payment, PaymentFile, TaxRate
from vorsorge.office import approvals, transactions, uploads
from vorsorge.office.access import Denied
from vorsorge.office.books import payment_changes, payments

BERLIN = {"postcode": "10115", "town": "Berlin", "country": "DE"}
GERMAN_ACCOUNT = {"iban": "DE89370400440532013000", "bic": "COBADEFFXXX"}


def upload(who, kind, path):
    return uploads.book(who, uploads.receive(who, kind, file(path)).pk)


def approve(waiting, proposer):
    with pytest.raises(Denied):
        approvals.approve(proposer, waiting.pk)
    approvals.approve(user("approver"), waiting.pk)


@pytest.mark.parametrize("how", ["returned", "cancelled"])
def test_a_payment_that_is_undone_is_negative_in_that_period(books, clock, how):
    books.details(books.pensioner(), pension_tax_pct=10, tax_from="2026-01-01")
    sent, clerk = books.pay("2026-09"), user("clerk")
    clock.set("2027-01-08T09:00")
    if how == "returned":
        sent.come_back("2027-01-08")
    else:
        books.fund.run("payments", "cancel", PaymentFile.objects.get().pk)

    for first, last, tax in ((2026, 2026, 200), (2027, 2027, -200), (2026, 2027, 0)):
        period = date(first, 1, 1), date(last, 12, 31)
        assert books.fund.json("payments", "withheld", *period)["tax"] == f"{tax}.00"
        page, total = payments.withheld(clerk, *period)
        assert sum(each.tax for each in page.items) == total == 100 * tax
    (row,) = cells(books.fund, payments.export_withheld(clerk, date(2027, 1, 1), date(2027, 3, 31)))
    serial = (date(2027, 1, 8) - date(1899, 12, 30)).days  # as workbooks count days
    assert (int(row["Date"]), float(row["Before tax"])) == (serial, -2_000)


@pytest.mark.parametrize(("rate", "move"), [(0, BERLIN), (0, GERMAN_ACCOUNT), (10, BERLIN)])
def test_a_rate_from_before_a_move_abroad_must_be_confirmed(books, rate, move):
    rita = books.pensioner()
    books.details(rita, pension_tax_pct=rate)
    books.details(rita, **move)
    with pytest.raises(Refused):
        books.pay("2026-09")
    assert "is from before that" in books.items()[0]["hold"]

    assert books.details(rita, **move, pension_tax_pct=rate)["booked"] == 1
    assert books.details(rita, **move, pension_tax_pct=rate)["booked"] == 0
    books.details(rita, **move, street="Nebenweg")

    assert books.send().amounts == [2_000 - 20 * rate]


def test_no_tax_on_capital_is_confirmed_for_a_creditor_abroad(books):
    kim = books.fund.join("2026-01-01", opening_balance=90_000, opening_bvg_balance=40_000)
    books.fund.run("payments", "tax", kim.ahv_number, "--capital", "0")
    kim.book("home_withdrawal", "2026-11-30", amount=30_000, consent="yes")
    books.creditor(books.items()[0], "--bic", "COBADEFFXXX", iban=GERMAN_ACCOUNT["iban"])
    assert books.open() == [("held", 30_000)]

    books.fund.run("payments", "tax", kim.ahv_number, "--capital", "0")

    assert books.open() == [("ready", 30_000)]


def test_a_period_waits_for_its_pension_run(books):
    books.pensioner()
    books.pay("2026-09")
    with pytest.raises(Refused, match="the run of 2026-10 is missing"):
        books.fund.run("books", "close", "2026-10")

    books.pay("2026-11")

    assert books.fund.json("books", "close", "2026-10")["closed"] == ["2026-09", "2026-10"]


def test_an_uploaded_return_is_paid_again_only_with_a_second_person(books):
    books.pensioner()
    books.pay("2026-09").debit("2026-12-18")
    payment, first = Payment.objects.get(), user("approver")
    back = camt.pay(2_000, end_to_end_id=payment.end_to_end_id, returned=True)
    path = books.fund.file("camt.xml", camt.notification(camt.entry("2026-12-18", back)))
    assert upload(first, "bank", path).status == "booked"

    waiting = payment_changes.propose_release(first, payment.pk)

    assert ("Reference", payment.end_to_end_id) in payment_changes.summary(waiting)
    assert books.open() == [("held", 2_000)]
    approve(waiting, first)
    assert books.send().amounts == [2_000]


def test_an_uploaded_tax_rate_waits_for_a_second_person(books):
    rows, first = [{"ahv_number": books.pensioner(), "pension_tax_pct": 7}], user("approver")

    waiting = upload(first, "payees", books.fund.table("rates.csv", rows)).approvals.get()

    assert not TaxRate.objects.exists()
    approve(waiting, first)
    assert books.pay("2026-09").amounts == [2_000 - 140]


def test_waiving_a_claim_waits_for_a_second_person(fund):
    kim, first = fund.join("2026-01-01"), user("approver")
    deposit = kim.book("transfer_in", "2026-06-30", amount=10_000, bvg_amount=4_000)
    kim.book("exit", "2026-06-30")
    kim.book("payout", "2026-06-30")
    kim.reverse(deposit)

    outcome = transactions.book(first, pk(kim), "claim_waived", {"date": "2026-09-30"})

    assert [(e.type, e.amount) for e in outcome.preview.outflows] == [("claim_waived", 1_000_000)]
    assert not kim.events("claim_waived")
    approve(outcome.approval, first)
    assert len(kim.events("claim_waived")) == 1


@pytest.mark.parametrize("wrong", [{"total": 200_001}, {"count": 2}])
def test_verify_compares_a_file_with_its_payments(books, wrong):
    books.pensioner()
    books.pay("2026-09")
    PaymentFile.objects.update(**wrong)

    number = PaymentFile.objects.get().pk
    with pytest.raises(Refused, match=f"payment file {number} differs from its payments"):
        books.fund.verify()
    PaymentFile.objects.update(total=200_000, count=1)
