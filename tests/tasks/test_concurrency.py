"""Two processes, of which the first is held in its transaction until the second waits for it."""

import signal
from decimal import Decimal

import pytest

from tests.fund import chf
from tests.tasks import staff
from tests.tasks.staff import CLOSING, SIZE, assert_closed_once, assert_full_report


@pytest.fixture
def fund(shared_fund):
    return shared_fund


def collide(site, first, second):
    holder = site.start(*first, "--json", hold_at=1).held()
    waiter = site.blocked(site.start(*second, "--json"))
    holder.release()
    return holder, waiter


def transfer(member, amount):
    """Earns 0.625% by the end of 2024."""
    options = ("--date", "2024-06-30", "--amount", amount, "--bvg-amount", 0)
    return "book", "transfer-in", member.ahv_number, *options


def test_two_bookings_for_one_member_both_count(site, fund):
    (anna,) = staff.hire(fund, 1)

    first, second = collide(site, transfer(anna, 1_000), transfer(anna, 2_000))

    assert (first.wait(), second.wait()) == (0, 0)
    assert anna.balance("2024-12-31") == CLOSING + chf("3018.75")
    assert fund.verify()["ok"]


def test_one_members_file_imported_twice_at_once_is_booked_once(site, fund):
    path = fund.table("members.csv", staff.rows(fund))
    command = ("import", "members", path, "--create-employers")

    first, second = (each.json() for each in collide(site, command, command))

    assert (first["booked"], second["booked"], second["repeated"]) == (SIZE, 0, SIZE)
    assert Decimal(fund.verify()["posted_balance"]) == SIZE * 10_000


def test_one_transactions_file_imported_twice_at_once_is_booked_once(site, fund):
    amounts = {"amount": 500, "bvg_amount": 0}
    rows = [each.transaction("transfer_in", "2024-06-30", **amounts) for each in staff.hire(fund)]
    command = ("import", "transactions", fund.table("transactions.csv", rows))

    first, second = (each.json() for each in collide(site, command, command))

    assert (first["booked"], second["booked"], second["repeated"]) == (SIZE, 0, SIZE)
    assert Decimal(fund.verify()["posted_balance"]) == SIZE * 10_500


@pytest.mark.parametrize("year_end_first", [True, False])
def test_a_booking_during_the_year_end_gets_its_interest(site, fund, year_end_first):
    anna, *_ = staff.hire(fund)
    commands = [("close-year", 2024), transfer(anna, 1_000)]

    processes = collide(site, *(commands if year_end_first else reversed(commands)))

    assert [each.wait() for each in processes] == [0, 0]
    total = SIZE * CLOSING + chf("1006.25")
    assert Decimal(fund.verify()["posted_balance"]) == total
    assert Decimal(fund.close_year(2024)["closing_balance"]) == total


def test_a_member_who_joins_during_the_year_end_is_closed_too(site, fund):
    staff.hire(fund)
    late = ("import", "members", fund.table("late.csv", staff.rows(fund, 1)))

    processes = collide(site, ("close-year", 2024), late)

    assert [each.wait() for each in processes] == [0, 0]
    assert_full_report(fund.close_year(2024, "--dry-run"), SIZE + 1)
    assert Decimal(fund.verify()["posted_balance"]) == (SIZE + 1) * CLOSING


def test_two_year_ends_at_once_credit_once_and_both_report_all(site, fund):
    staff.hire(fund)

    for process in collide(site, ("close-year", 2024), ("close-year", 2024)):
        assert_full_report(process.json())

    assert_closed_once(fund)


def test_a_year_end_killed_half_way_goes_on_where_it_was(site, fund):
    staff.hire(fund)

    assert site.start("close-year", 2024, hold_at=2).held().kill() == -signal.SIGKILL

    assert staff.postings("year_end") == [1, 1]
    assert fund.verify()["ok"]
    assert fund.json("status")["unfinished_runs"] == ["Year-end 2024 (run 1): 2 of 6 members"]
    report = fund.close_year(2024)
    assert report["run"] == 1
    assert_full_report(report)
    assert_closed_once(fund)


def test_an_import_killed_half_way_leaves_nothing(site, fund):
    path = fund.table("members.csv", staff.rows(fund))

    site.start("import", "members", path, "--create-employers", hold_at=2).held().kill()

    assert fund.event_count() == 0
    assert fund.json("import", "members", path, "--create-employers")["booked"] == SIZE
