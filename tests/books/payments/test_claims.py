import pytest

from tests.accounts.pensions.files import relative
from tests.fund import Member
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments import pensions
from vorsorge.members.models import Person


@pytest.fixture
def overpaid(books, clock):
    """She draws 2,000 a month, and got 400 for a child in two months too many."""
    clock.set("2026-11-10T09:00")
    rita = Member(books.fund, {"ahv_number": books.pensioner(24_000)})
    child = relative(rita, "child", "2015-05-05")
    assert books.pay("2026-11").amounts == [3 * 2_400]
    rita.ending = rita.book("dependant_end", "2026-09-20", relative_ahv_number=child)
    clock.set("2027-02-10T09:00")
    return rita


def test_a_claim_takes_from_the_running_pension_only_what_is_arranged(books, overpaid):
    assert books.pay("2026-12").amounts == [2_000]
    assert books.open() == [("claim", -800)]

    books.fund.run("payments", "arrange", overpaid.ahv_number, "--offset", 300)
    first = books.pay("2027-01")
    assert first.texts("Ustrd") == ["Pension 01.2027, less 300.00 overpaid"]
    assert (first.amounts, books.open()) == ([1_700], [("claim", -500)])

    books.fund.run("payments", "release", first.come_back().pk)
    assert books.pay("2027-02").amounts == [2 * 1_700]
    assert books.pay("2027-03").amounts == [2_000 - 200]
    assert books.open() == []


def test_a_waived_month_is_not_paid_again_when_it_was_due_after_all(books, overpaid):
    books.pay("2026-12")
    books.fund.run("payments", "settle", overpaid.ahv_number, "repaid", "--amount", 100)
    books.fund.run("payments", "settle", overpaid.ahv_number, "waived")
    assert books.pay("2027-01").amounts == [2_000]

    overpaid.reverse(overpaid.ending)

    # February, the child's December and January, and what she paid back.
    assert books.pay("2027-02").amounts == [2_400 + 2 * 400 + 100]
    assert vouchers.balance(AccountRole.OTHER_EXPENSE) == 0


def test_a_settled_claim_no_longer_stands_in_the_way_of_erasure(books):
    rita = Member(books.fund, {"ahv_number": books.pensioner()})
    books.pay("2026-11")
    rita.book("death", "2026-09-10")
    pensions.make_payable([Person.objects.get().pk], pensions.last_month(), "test")

    def obstacles():
        return books.fund.json("retention", rita.ahv_number)["obstacles"]

    assert "A payment or a claim is open." in obstacles()
    books.fund.run("payments", "settle", rita.ahv_number, "repaid")
    assert "A payment or a claim is open." not in obstacles()
