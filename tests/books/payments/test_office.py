from datetime import date

import pytest

from tests.books.payments.conftest import OTHER_IBAN
from tests.fund import Member
from tests.office.conftest import cells, login, pk, user
from vorsorge.books.payments.models import PaymentFile
from vorsorge.office import approvals, work
from vorsorge.office.access import Denied
from vorsorge.office.books import payment_changes as changes
from vorsorge.office.books import payments
from vorsorge.rules.errors import Refusal

CREDITOR = {"name": "Notariat", "postcode": "3000", "town": "Bern", "iban": OTHER_IBAN}


def test_a_creditor_holds_only_once_a_second_person_has_approved_it(books):
    kim = books.fund.join("2026-01-01", opening_balance=90_000, opening_bvg_balance=40_000)
    kim.book("home_withdrawal", "2026-11-30", amount=30_000, consent="yes")
    first = user("approver")
    assert work.listing(first).counts["payment"] == 1
    waiting = changes.propose_creditor(first, books.items()[0]["id"], CREDITOR)
    with pytest.raises(Denied):
        approvals.approve(first, waiting.pk)
    assert approvals.review(first, waiting.pk).obstacle is None
    assert books.open() == [("held", 30_000)]

    approvals.approve(user("approver"), waiting.pk)

    assert work.listing(first).counts["payment"] == 0
    assert books.send().by_name == {"Notariat": 30_000}


def test_a_cancellation_is_refused_if_the_bank_has_paid_meanwhile(books):
    books.pensioner()
    file = books.pay("2026-09")
    waiting = changes.propose_cancelling(user("clerk"), PaymentFile.objects.get().pk, None, "No")
    file.debit()

    with pytest.raises(Refusal, match="has carried this out"):
        approvals.approve(user("approver"), waiting.pk)


def test_an_arrangement_waits_for_a_second_person_and_keeps_what_is_left_out(books):
    rita, clerk = pk(Member(books.fund, {"ahv_number": books.pensioner()})), user("clerk")
    for stated in ({"monthly_offset": "200"}, {"share_paid_from": "1.3.2027"}):
        before = payments.arrangement(clerk, rita)
        waiting = changes.propose_arrangement(clerk, rita, stated)
        assert payments.arrangement(clerk, rita) == before
        approvals.approve(user("approver"), waiting.pk)

    assert changes.summary(waiting)[1:] == [("Pension share paid directly from", "01.03.2027")]
    assert payments.arrangement(clerk, rita) == payments.Arranged(20_000, date(2027, 3, 1))


def test_a_payee_and_the_tax_list_show_what_was_withheld(books, settings):
    rita, clerk = Member(books.fund, {"ahv_number": books.pensioner()}), user("clerk")
    waiting = changes.propose_rates(clerk, pk(rita), {"pension_tax_pct": "0.5"})
    assert payments.rates(clerk, pk(rita)) == []
    approvals.approve(user("approver"), waiting.pk)
    books.pay("2026-09")

    (payment,) = payments.to_person(login(rita), pk(rita), 2026)
    (row,) = cells(
        books.fund, payments.export_withheld(clerk, date(2026, 1, 1), date(2026, 12, 31))
    )

    assert (payment.amount, payment.lines[0].yearly) == (199_000, 2_400_000)
    assert [float(row[name]) for name in ("Before tax", "Rate", "Withholding tax")] == [
        2000,
        0.005,
        10,
    ]
