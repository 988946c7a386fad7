import csv
from datetime import date
from zipfile import ZipFile

import pytest
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext

from tests.books import camt
from tests.books.opening import open_books
from tests.fund import Refused, chf
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import periods, vouchers
from vorsorge.books.journal.models import Closing, Entry, Reading
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.members.models import Employer
from vorsorge.rules.errors import Refusal
from vorsorge.tasks.kinds import journal

TRANSFER = {"amount": 10_000, "bvg_amount": 4_000}


def lines(fund, year):
    found = fund.json("books", "operating-account", year)["lines"]
    return {each["label"]: (each["amount"], each["prior_year"]) for each in found}


def test_a_year_balances_and_gives_the_operating_account(fund, anna, balances):
    anna.book("transfer_in", "2025-06-30", **TRANSFER)
    anna.book("home_withdrawal", "2025-06-30", amount=30_000, consent="yes")
    fund.close_year(2025)

    # 1.25% on 100,000 for the year, and on 10,000 - 30,000 for half of it.
    assert balances("2025") == {
        "unbilled": 5_354,
        "benefits_payable": -30_000,
        "deposits_clearing": 10_000,
        "capital": -86_479,
        "opening": 100_000,
        "employee_savings": -2_677,
        "employer_savings": -2_677,
        "transfers_in": -10_000,
        "home_withdrawals": 30_000,
        "capital_change": 5_354 + 10_000 - 30_000,
        "interest": 1_125,
    }
    found = lines(fund, 2025)
    assert found["Inflow from contributions and entry benefits"] == ("15354.00", None)
    assert found["Outflow for benefits and withdrawals"] == ("-30000.00", None)
    assert found["Change in pensioners' capital"] == (None, None)
    assert found["Net result of the insurance part"] == ("-1125.00", None)
    assert lines(fund, 2026)["Net result of the insurance part"] == ("0.00", "-1125.00")
    assert balances("2026-01")[None] == 1_125  # the result of earlier years
    assert fund.json("books", "journalise") == {"members": 0, "entries": 0}
    assert fund.verify()["ok"]


def test_a_late_fact_and_its_reversal_keep_their_value_date_in_an_open_period(fund, anna, balances):
    fund.close_year(2025)
    fund.run("books", "close", "2026-02")
    closed = balances("2025")

    reference = anna.book("transfer_in", "2025-06-30", **TRANSFER)

    assert balances("2025") == closed
    (line,) = fund.json("books", "account", "3100", "2026")["entries"]
    assert (line["period"], line["day"], line["balance"]) == ("2026-03", "2025-06-30", "-10000.00")
    assert fund.json("books", "reconcile")["years"] == [
        {
            "year": 2025,
            "books": "106604.00",
            "booked_later": "10062.50",
            "members": "116666.50",
            "difference": "0.00",
        }
    ]
    anna.reverse(reference)
    assert fund.json("books", "reconcile")["today"][0]["waiting"] == "-10062.50"
    assert fund.verify()["ok"]
    assert balances("2026")["capital"] == -106_604
    assert "deposits_clearing" not in balances("2026")


def test_a_settled_claim_is_money_that_comes_in(fund, anna, balances):
    reference = anna.book("transfer_in", "2025-06-30", **TRANSFER)
    anna.book("exit", "2025-06-30")
    anna.book("payout", "2025-06-30")
    paid = 100_000 + 625 + 2_677 + 10_000
    anna.reverse(reference)
    assert balances("2025")["capital"] == 10_000

    settled = anna.book("claim_settled", "2025-09-30")

    found = balances("2025")
    assert (found["benefits_payable"], found["deposits_clearing"]) == (-paid, 10_000)
    assert (found["vested_benefits"], found.get("capital")) == (paid - 10_000, None)
    anna.reverse(settled)
    found = balances("2025")
    assert (found["benefits_payable"], found.get("deposits_clearing")) == (-paid, None)
    assert fund.verify()["ok"]


def test_a_waived_claim_is_an_expense(fund, anna, balances):
    reference = anna.book("transfer_in", "2025-06-30", **TRANSFER)
    anna.book("exit", "2025-06-30")
    anna.book("payout", "2025-06-30")
    anna.reverse(reference)

    anna.book("claim_waived", "2025-09-30")

    found = balances("2025")
    assert found["other_expense"] == 10_000
    assert found.keys().isdisjoint({"deposits_clearing", "capital"})
    assert fund.verify()["ok"]


def test_the_earliest_statement_gives_the_banks_opening_balance(fund, anna, balances):
    for day, opening in (("2025-02-10", 1_040), ("2025-01-10", 1_000)):
        camt.receive(fund, camt.statement(camt.entry(day, camt.pay(40)), opening=opening))

    found = balances("2025")
    assert (found["bank"], found["opening"]) == (1_080, 100_000 - 1_000)


def test_an_entry_dated_after_its_statement_is_no_part_of_the_opening(fund, anna, balances):
    late, days = (
        camt.entry("2025-01-13", camt.pay(40)),
        {"first": "2025-01-10", "last": "2025-01-10"},
    )

    camt.receive(fund, camt.statement(late, opening=1_000, **days))

    assert balances("2025")["bank"] == 1_040


def test_an_entry_is_traced_to_its_members_events(fund, anna):
    fund.join("2025-01-01", salary=56_460)
    fund.credit("2025-06-30")
    fund.run("books", "journalise")

    (line,) = fund.json("books", "account", "employee_savings", "2025-06")["entries"]
    events = fund.json("books", "entry", line["id"])["events"]

    assert [chf(each["amount"]) for each in events] == [chf("1338.50"), 750]
    assert events[0]["event"] == anna.events("posted")[-1]["version"]
    assert line["amount"] == "2088.50"


def test_a_period_waits_for_its_end_its_events_and_the_year_end(fund, anna):
    with pytest.raises(Refusal, match="not yet in the journal: 1"):
        periods.close(date(2025, 1, 1), "test")
    for period, cause in [
        ("2026-12", "lasts until 2026-12-31"),
        ("2025", "year-end 2025"),
        ("2024-12", "start on 2025-01-01"),
        ("March", "neither a month"),
    ]:
        with pytest.raises(Refused, match=cause):
            fund.run("books", "close", period)
    anna.book("transfer_in", "2025-06-30", **TRANSFER)

    assert periods.close(date(2025, 2, 1), "test") == [date(2025, 1, 1), date(2025, 2, 1)]
    assert fund.json("books", "close", "2025-02")["closed"] == []


def test_the_database_keeps_a_closed_period_as_it_is(fund, anna):
    fund.run("books", "close", "2025-01")
    copy = Entry.objects.values().get() | {"id": None}
    reading = Reading.objects.values().get()

    for change in (
        lambda: Entry.objects.create(**copy),
        lambda: Entry.objects.create(**copy | {"period": date(2025, 2, 1), "amount": -1}),
        lambda: Entry.objects.update(amount=1),
        lambda: Entry.objects.all().delete(),
        lambda: Closing.objects.all().delete(),
        lambda: Reading.objects.create(**reading | {"through": 99}),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            change()


def test_a_closed_period_is_exported_as_the_same_bytes(fund, anna, clock):
    fund.run("books", "close", "2025-01")

    def exported():
        paths = [fund.folder / name for name in ("a.csv", "a.xlsx", "sums.csv")]
        for path in paths:
            fund.run(
                "books", "export", "2025-01", "--out", path, *["--summary"][: "sums" in path.name]
            )
        return [path.read_bytes() for path in paths]

    first = exported()
    clock.set("2026-12-21T08:00")
    open_books(fund, "2025-01-01", '[chart]\ncapital = { number = 2600, name = "=1+1" }')
    Employer.objects.update(name="Renamed")
    anna.book("transfer_in", "2025-01-15", **TRANSFER)
    fund.run("books", "journalise")

    assert exported() == first
    assert b"2026-12-20T11:00" in ZipFile(fund.folder / "a.xlsx").read("docProps/core.xml")
    (row,) = csv.DictReader(first[0].decode("utf-8-sig").splitlines(), delimiter=";")
    assert (row["debit"], row["credit"], row["amount"]) == ("2990", "2500", "100000.00")
    fund.run("books", "export", "2025-02", "--out", path := fund.folder / "open.csv")
    assert ";2600;'=1+1;10000.00;" in path.read_text()
    with pytest.raises(Refused, match=r"must end in \.csv or \.xlsx"):
        fund.run("books", "export", "2025", "--out", fund.folder / "a.pdf")


def test_verify_finds_entries_that_the_events_do_not_give(fund, anna):
    fund.run("books", "close", "2025-01")
    batch = Entry.objects.get().source_id
    sides = AccountRole.INTEREST, AccountRole.CAPITAL
    vouchers.record([Voucher(date(2025, 3, 1), "ledger", batch, *sides, 1)])
    with connection.cursor() as cursor:
        on_table = " ON journal_closing" if connection.vendor == "postgresql" else ""
        name = "is_append_only" if on_table else "refuses_update"
        cursor.execute(f"DROP TRIGGER journal_closing_{name}{on_table}")
    Closing.objects.update(digest="0")

    with pytest.raises(Refused) as refused:
        fund.verify()

    for finding in (
        f"batch {batch} differ",
        "period 2025-01 has been changed",
        "2500 differs from the members' balances by 0.01",
    ):
        assert finding in str(refused.value)


def test_the_nightly_run_has_no_query_for_each_member(fund, settings):
    assert journal.journalise() == "There is nothing to journalise"
    open_books(fund)

    def queries(members):
        fund.import_members([fund.member_row("2025-01-01") for _ in range(members)])
        fund.credit("2025-01-31")
        with CaptureQueriesContext(connection) as captured:
            assert journal.journalise().endswith("has started")
        return len(captured)

    assert queries(2) == queries(12)
    assert vouchers.balance(AccountRole.UNBILLED) == 14 * 44_617  # a twelfth of 5,354
