"""One payment is booked once, whichever messages bring it. Two equal ones stay two."""

from dataclasses import replace
from itertools import permutations

import pytest
from django.db import transaction

from tests.books.camt import entry, notification, pay, receive, statement
from tests.books.opening import open_books
from vorsorge.books.bank import movements
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.exchange import camt

DAY = "2025-02-10"
A, B, PLAIN = pay(100, "RF1", ref="T1"), pay(100, "RF1", ref="T2"), pay(100, "RF1")
BOTH, UNNAMED = entry(DAY, A, B, ref="E"), entry(DAY, PLAIN)
FIRST, SECOND = entry(DAY, A, ref="E1"), entry(DAY, B, ref="E2")

TWO_PAYMENTS = {
    "a batch in both": [statement(BOTH), notification(BOTH, version="04")],
    "only its total": [statement(BOTH.total_only()), notification(BOTH)],
    "a total by another name": [statement(BOTH.total_only(ref="X")), notification(BOTH)],
    "a total of single entries": [statement(BOTH.total_only()), notification(FIRST, SECOND)],
    "a total over two pages": [
        statement(BOTH.total_only()),
        *(notification(entry(DAY, each, ref="E")) for each in (A, B)),
    ],
    "grouped otherwise": [statement(BOTH), notification(FIRST), notification(SECOND)],
    "one of them notified": [statement(FIRST, SECOND), notification(SECOND)],
    "other ids for the transactions": [
        statement(BOTH),
        notification(entry(DAY, replace(A, ref="U1"), replace(B, ref="U2"), ref="E")),
    ],
    "no ids at all": [statement(UNNAMED, UNNAMED), notification(UNNAMED), notification(UNNAMED)],
    "sent again": [notification(BOTH), notification(BOTH), statement(BOTH)],
    "statements that overlap": [statement(UNNAMED, UNNAMED), statement(UNNAMED, UNNAMED)],
    "equal but for the bank's ids": [notification(FIRST), statement(SECOND, first="2025-02-10")],
    "equal but for the day": [notification(FIRST), notification(replace(FIRST, day="2025-02-11"))],
}


@pytest.mark.parametrize("case", TWO_PAYMENTS)
def test_two_payments_in_any_order(fund, case):
    open_books(fund)
    for files in permutations(TWO_PAYMENTS[case]):
        with transaction.atomic():
            for text in (*files, *files):
                camt.import_file(text.encode(), "test")

            assert [(e.amount, e.reference) for e in movements.every()] == [(100_00, "RF1")] * 2
            assert vouchers.balance(AccountRole.BANK) == 200_00
            assert vouchers.balance(AccountRole.SUSPENSE) == -200_00
            assert len(list(movements.gaps())) == (case == "equal but for the bank's ids")
            transaction.set_rollback(True)


def test_a_notification_without_references_that_comes_again_is_booked_once(fund):
    open_books(fund)
    receive(fund, notification(UNNAMED))

    again = receive(fund, notification(UNNAMED))

    assert (again["booked"], again["repeated"]) == (0, 1)
    assert "recognised by day and amount" in again["warnings"][0]


def test_an_entry_without_a_booking_date_takes_its_value_date():
    text = notification(UNNAMED).replace(f"<BookgDt><Dt>{DAY}</Dt></BookgDt>", "")
    assert str(camt.read(text.encode())[0].bookings[0].booked_on) == DAY


def test_a_total_that_staff_have_assigned_keeps_its_assignment(fund):
    open_books(fund)
    receive(fund, statement(BOTH.total_only()))
    (total,) = fund.json("bank", "list")["movements"]
    fund.run("bank", "assign", total["id"], "--account", "other_income")

    later = receive(fund, notification(BOTH))

    assert (later["booked"], later["repeated"]) == (0, 2)
    assert "is assigned as a total" in later["warnings"][0]


def test_a_missing_statement_shows_until_it_comes(fund):
    open_books(fund)
    months = [
        ("2024-12-31", "2025-01-31"),
        ("2025-01-31", "2025-02-28"),
        ("2025-02-28", "2025-03-31"),
    ]
    january, february, march = (
        statement(entry(last, pay(10)), opening=10 * n, first=first, last=last, number=n + 1)
        for n, (first, last) in enumerate(months)
    )
    receive(fund, january)

    gap = "a statement is missing between 2025-01-31, with 10.00, and 2025-02-28, with 20.00"
    assert gap in receive(fund, march)["warnings"]
    assert fund.json("bank", "list")["gaps"] == [gap]
    receive(fund, february)
    assert fund.json("bank", "list")["gaps"] == []


def test_pending_entries_and_those_before_the_books_are_left_out(fund):
    open_books(fund)
    entries = entry("2024-12-31", pay(1)), entry(DAY, pay(2), status="PDNG"), entry(DAY, pay(4))

    found = receive(fund, statement(*entries))

    assert (found["booked"], found["credits"]) == (1, "4.00")
    assert sum(each.startswith("left out") for each in found["warnings"]) == 2
