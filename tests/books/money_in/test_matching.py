from decimal import Decimal

import pytest

from tests.books.camt import entry, notification, pay, receive, statement
from tests.books.money_in.cases import CREDITOR
from tests.fund import Refused, chf
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments.models import Payment

DAY = "2025-02-10"


@pytest.fixture(autouse=True)
def _the_books_agree(fund):
    yield
    assert fund.verify()["ok"]


@pytest.fixture
def anna(books):
    return books.join()


@pytest.fixture
def invoice(books, anna):
    """For 1,200."""
    return books.bill("2025-01-31", "--date", "2025-02-01")[0]


def arrives(fund, *transactions, day=DAY, **details):
    """Returns the id of the last movement."""
    receive(fund, notification(entry(day, *transactions, **details)))
    return max(each["id"] for each in fund.json("bank", "list", "--all")["movements"])


def test_a_part_payment_leaves_the_rest_open_and_an_excess_waits(fund, books, invoice):
    arrives(fund, pay(500, invoice["reference"]), pay(30, "RF18539007547034"), pay(20))
    assert books.open(invoice) == 700

    arrives(fund, pay(750, text=f"Rechnung {invoice['reference'][:2]} {invoice['reference'][2:]}"))

    assert books.open(invoice) == 0
    assert books.unassigned() == [
        (30, "no invoice has this reference"),
        (20, "it has no reference"),
        (50, "invoice 1 is overpaid by 50.00"),
    ]
    assert fund.json("work-list")["unassigned_movements"] == 3


def test_a_dry_run_books_nothing(fund, books, invoice):
    found = receive(fund, notification(entry(DAY, pay(1200, invoice["reference"]))), "--dry-run")
    assert (found["booked"], books.open(invoice), books.movements("--all")) == (1, 1200, [])


def test_charges_go_to_their_account(fund, books, invoice):
    net = entry(DAY, pay(1200, invoice["reference"]), charges=Decimal("1.50"))
    receive(fund, statement(net, entry(DAY, pay(-5), code="CHRG")))

    assert (books.open(invoice), books.unassigned()) == (0, [])
    assert vouchers.balance(AccountRole.BANK_CHARGES) == 6_50
    assert vouchers.balance(AccountRole.BANK) == 1193_50


def test_a_reversal_opens_the_invoice_again(fund, books, invoice):
    arrives(fund, pay(1250, invoice["reference"]))

    arrives(fund, pay(-1250, invoice["reference"]), day="2025-02-12", reversal=True)
    assert (books.open(invoice), books.unassigned()) == (1200, [])

    arrives(fund, pay(-1250, invoice["reference"]), day="2025-02-13", reversal=True)
    assert books.unassigned() == [(-1250, "it takes back or returns a movement that is not known")]


def test_a_bill_for_a_buy_in_stays_within_the_room_and_its_payment_books_it(fund, books, anna):
    room, order = anna.figure("buy_in_max", "2025-02-01"), ("invoices", "buy-in", anna.ahv_number)
    with pytest.raises(Refused, match="that can be bought in on 2025-02-01"):
        fund.run(*order, room + chf("0.01"), "--date", "2025-02-01")
    assert fund.json(*order, room, "--date", "2025-02-01")["number"] == 1
    bill, again = (fund.json(*order, 10_000, "--date", "2025-02-01") for _ in range(2))
    assert (bill, anna.events("bought_in")) == (again, [])

    arrives(fund, pay(10_000, bill["reference"]), value_day="2025-02-07")

    (bought,) = anna.events("bought_in")
    assert (bought["value_date"], bought["details"]["amount"]) == ("2025-02-07", "10000.00")
    assert (books.open(bill), fund.json("work-list")["arrears"]) == (0, [])


def test_a_buy_in_that_the_ledger_refuses_stays_unassigned(fund, books, anna):
    bill = fund.json("invoices", "buy-in", anna.ahv_number, 10_000, "--date", "2025-01-10")
    anna.book("exit", "2025-01-31")

    arrives(fund, pay(10_000, bill["reference"]))

    ((amount, obstacle),) = books.unassigned()
    assert (amount, books.open(bill), anna.events("bought_in")) == (10_000, 10_000, [])
    with pytest.raises(Refused) as by_hand:
        anna.book("buy_in", DAY, amount=10_000)
    assert obstacle in str(by_hand.value)


def test_staff_split_a_movement_and_undo_it(fund, books, anna, invoice):
    movement, before = arrives(fund, pay(10_000)), anna.balance(DAY)
    deposit = "--member", anna.ahv_number, "--deposit", "transfer_in", "--bvg-amount", 3000

    fund.run("bank", "assign", movement, "--invoice", 1)
    fund.run("bank", "assign", movement, *deposit, "--amount", 8000)
    done = fund.json("bank", "assign", movement, "--account", "other_income")

    assert [each["amount"] for each in done["assignments"]] == ["1200.00", "8000.00", "800.00"]
    assert (books.open(invoice), anna.balance(DAY) - before, books.unassigned()) == (0, 8000, [])
    for each in done["assignments"]:
        fund.run("bank", "undo", each["id"])
    assert (books.open(invoice), anna.balance(DAY), books.unassigned()[0][0]) == (
        1200,
        before,
        10_000,
    )
    with pytest.raises(Refused, match="no assignment"):
        fund.run("bank", "undo", done["assignments"][0]["id"])


@pytest.mark.parametrize("journalised", [False, True])
def test_a_deposit_that_the_ledger_has_is_not_booked_again_with_its_money(
    fund, books, anna, journalised
):
    anna.book("transfer_in", "2025-02-07", amount=8000, bvg_amount=3000)
    if journalised:
        fund.run("books", "journalise")
    order = "bank", "assign", arrives(fund, pay(8010)), "--member", anna.ahv_number
    deposit = "--deposit", "transfer_in", "--bvg-amount", 0

    with pytest.raises(Refused, match=r"a deposit of 8'000\.00 that waits for its money"):
        fund.run(*order, *deposit)
    with pytest.raises(Refused, match=r"waits for 8'000\.00"):
        fund.run(*order)
    fund.run(*order, "--amount", 8000)
    fund.run(*order, *deposit)

    fund.run("books", "journalise")
    booked = [each["details"]["amount"] for each in anna.events("transfer_received")]
    assert booked == ["8000.00", "10.00"]
    assert vouchers.balance(AccountRole.DEPOSITS_CLEARING) == 0


def test_a_buy_in_that_staff_have_booked_is_not_booked_again_by_its_bill(fund, books, anna):
    bill = fund.json("invoices", "buy-in", anna.ahv_number, 10_000, "--date", "2025-02-01")
    anna.book("buy_in", DAY, amount=10_000)

    arrives(fund, pay(10_000, bill["reference"]))

    assert len(anna.events("bought_in")) == 1
    assert "waits for its money" in books.unassigned()[0][1]


def test_a_wrong_assignment_is_refused_and_leaves_nothing(fund, books, anna, invoice):
    movement, member = arrives(fund, pay(2000)), ("--member", anna.ahv_number)
    transfer = *member, "--deposit", "transfer_in"
    for options, cause in (
        ((), "name one invoice"),
        (("--invoice", 1, *member), "name one invoice"),
        (("--invoice", 2), "no invoice 2"),
        (("--invoice", 1, "--amount", 1500), "1'200.00 is open of invoice 1"),
        ((*member, "--amount", 2001), "up to 2'000.00"),
        (transfer, "needs a value"),
        ((*transfer, "--bvg-amount", 2001), "above the total"),
        (("--payment", "X"), "no payment has these ids"),
    ):
        with pytest.raises(Refused, match=cause):
            fund.run("bank", "assign", movement, *options)

    assert books.unassigned() == [(2000, "it has no reference")]


def test_a_refund_goes_out_is_debited_and_comes_back(fund, books, tmp_path):
    (done,) = fund.json("bank", "refund", arrives(fund, pay(80)), *CREDITOR)["assignments"]
    with pytest.raises(Refused, match="cannot be undone"):
        fund.run("bank", "undo", done["id"])
    fund.run("payments", "send", "--out", tmp_path / "pain.xml")
    sent = Payment.objects.get()

    receive(
        fund, statement(entry("2026-12-21", pay(-80), batch_id=sent.batch_id).total_only(ref="D"))
    )
    arrives(fund, pay(-80, end_to_end_id=sent.end_to_end_id), day="2026-12-21", ref="D")
    assert (Payment.objects.get().status, vouchers.balance(AccountRole.BANK)) == ("debited", 0)

    arrives(fund, pay(80, end_to_end_id=sent.end_to_end_id, returned=True), day="2026-12-22")
    assert (Payment.objects.get().status, vouchers.balance(AccountRole.BANK)) == ("returned", 80_00)

    arrives(fund, pay(-80, end_to_end_id=sent.end_to_end_id), day="2026-12-23")
    assert books.unassigned() == [(-80, "the bank has debited this payment before")]
