from datetime import date

import pytest

from tests.books.payments.conftest import IBAN, OTHER_IBAN, QR_IBAN, QR_REFERENCE
from tests.fund import Refused
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments.models import Payable, PaymentFile
from vorsorge.books.payments.refunds import refund

SCOR = "RF18539007547034"  # the example of ISO 11649


@pytest.fixture
def kim(books):
    member = books.fund.join("2026-01-01", opening_balance=200_000, opening_bvg_balance=90_000)
    books.details(member.ahv_number)
    return member


@pytest.fixture
def leaver(kim):
    kim.book("exit", "2026-06-30")
    return kim


def test_a_vested_benefit_goes_to_the_stated_fund_with_its_qr_reference(books, leaver, valid):
    leaver.book("payout", "2026-08-31", amount=1_000)  # before the books
    leaver.book("payout", "2026-11-30", amount=50_000)
    (item,) = books.items()
    assert item["hold"] == "it is not stated to whom this goes"
    for iban, reference, cause in (
        (QR_IBAN, SCOR, "needs the bill's QR reference"),
        (QR_IBAN, QR_REFERENCE[:-1] + "8", "needs the bill's QR reference"),
        (IBAN, QR_REFERENCE, "begins with RF"),
        ("DE89370400440532013000", "", "needs its bank's BIC"),
    ):
        with pytest.raises(Refused, match=cause):
            books.creditor(item, "--reference", reference, iban=iban)

    name = "Müller & Söhne <AG> \N{EN DASH} Nguyễn 漢"
    books.creditor(item, "--reference", QR_REFERENCE, iban=QR_IBAN, name=name)
    file = books.send()

    assert file.by_name == {"Müller & Söhne <AG> - Nguyen .": 50_000}
    assert file.texts("CdOrPrtry/Prtry") + file.texts("Ref") == ["QRR", QR_REFERENCE]
    assert leaver.ahv_number in file.texts("AddtlRmtInf")[0]
    assert file.texts("CtgyPurp/Cd") == []
    valid(file)


def test_a_vested_benefit_is_split_between_two_accounts_and_no_more(books, leaver, valid):
    leaver.book("payout", "2026-11-30", amount=50_000, destination="account")
    books.creditor(books.items()[0], "--amount", 20_000, "--reference", SCOR, name="First")
    with pytest.raises(Refused, match="between two accounts"):
        books.creditor(books.items()[1], "--amount", 10_000)
    books.creditor(books.items()[1], name="Second")

    file = books.send()

    assert file.by_name == {"First": 20_000, "Second": 30_000}
    assert file.texts("CdOrPrtry/Cd") == ["SCOR"]
    valid(file)


def test_a_reversal_cancels_what_is_open_and_reclaims_what_went_out(books, leaver):
    leaver.reverse(leaver.book("payout", "2026-11-30", amount=9_000))
    waiting = leaver.book("payout", "2026-11-30", amount=8_000)
    assert books.open() == [("held", 8_000)]
    leaver.reverse(waiting)
    paid = leaver.book("payout", "2026-11-30", amount=50_000)
    books.creditor(books.items()[0])
    assert books.send().amounts == [50_000]

    leaver.reverse(paid)
    assert books.open() == [("claim", -50_000)]
    leaver.book("payout", "2026-11-30", amount=51_000)
    with pytest.raises(Refused, match="no such claim"):
        books.fund.run("payments", "settle", leaver.ahv_number, "waived", "--capital")
    books.creditor(books.items()[0])

    assert books.send().amounts == [1_000]
    assert books.open() == []


def test_a_lump_sum_waits_for_the_consent_to_the_retirement_and_bears_its_own_rate(books):
    kim = books.fund.join(
        "2026-01-01", born="1961-09-15", opening_balance=400_000, opening_bvg_balance=200_000
    )
    books.details(kim.ahv_number, capital_tax_pct="6%", pension_tax_pct="0%")
    kim.book("retirement", "2026-09-30", amount=40_000)
    kim.book("payout", "2026-10-31")
    assert books.items()[0]["hold"] == "the civil status is unknown"

    kim.book("consent", "2026-12-01")

    assert books.send().amounts == [40_000 - 2_400]
    assert vouchers.balance(AccountRole.WITHHOLDING_TAX) == -240_000


def test_a_withdrawal_waits_for_its_value_date(books, kim, clock):
    kim.book("home_withdrawal", "2026-12-30", amount=30_000, consent="yes")
    books.creditor(books.items()[0])
    assert books.open() == [("later", 30_000)]

    clock.set("2026-12-29T09:00")

    assert books.send().texts("ReqdExctnDt/Dt") == ["2026-12-30"]


def test_a_reversed_payout_from_a_cancelled_file_stays_and_leaves_others_alone(books, leaver):
    leaver.book("payout", "2026-11-30", amount=30_000, destination="account")
    wrong = leaver.book("payout", "2026-11-30", amount=50_000)
    books.creditor(books.items()[1], name="Wrong")
    books.send()
    leaver.reverse(wrong)
    books.items()

    books.fund.run("payments", "cancel", PaymentFile.objects.get().pk)

    (item,) = books.items()
    assert (item["state"], item["gross"], len(item["lines"])) == ("held", "30000.00", 1)


def test_a_claim_against_the_member_is_not_taken_from_a_former_spouse(books, kim):
    wrong = kim.book("home_withdrawal", "2026-11-30", amount=30_000, consent="yes")
    books.creditor(books.items()[0])
    books.send()
    kim.reverse(wrong)
    kim.book("divorce_out", "2026-12-01", amount=40_000)

    assert books.open() == [("claim", -30_000), ("held", 40_000)]


def test_a_maintenance_notice_holds_what_has_not_left_yet(books, kim):
    kim.book("home_withdrawal", "2026-11-30", amount=30_000, consent="yes")
    books.creditor(books.items()[0])
    kim.book("maintenance_notice", "2026-12-10")

    assert "Art. 40 BVG" in books.items()[0]["hold"]


@pytest.mark.parametrize("tie", ["emigration", "former address", "account"])
def test_cash_that_may_go_abroad_needs_a_tax_rate(books, leaver, tie):
    ground = "emigration" if tie == "emigration" else "self_employment"
    leaver.book("payout", "2026-11-30", amount=9_000, ground=ground, eu_insured="no", consent="yes")
    if tie == "former address":
        books.details(leaver.ahv_number, country="DE")
        books.details(leaver.ahv_number)
    elif tie == "account":
        books.details(leaver.ahv_number, iban="DE89370400440532013000", bic="COBADEFFXXX")
    assert "no rate of withholding tax" in books.items()[0]["hold"]

    books.fund.run("payments", "tax", leaver.ahv_number, "--capital", 5)

    assert books.send().amounts == [9_000 - 450]


def test_verify_finds_a_payable_that_is_not_its_payout(books, leaver):
    leaver.book("payout", "2026-11-30", amount=9_000)
    books.items()
    Payable.objects.update(amount=900_001)

    with pytest.raises(Refused, match="differ from the payout in the ledger"):
        books.fund.verify()
    Payable.objects.update(amount=900_000)


def test_a_refund_is_made_payable_once(books):
    creditor = {"name": "Beispiel AG", "postcode": "3000", "town": "Bern", "iban": OTHER_IBAN}
    for _ in range(2):
        refund("7", 12_345, date(2026, 12, 1), AccountRole.OTHER_BOOKS, "test", creditor=creditor)

    assert [str(each) for each in books.send().amounts] == ["123.45"]
