from datetime import date

import pytest
from django.db import DatabaseError, transaction

from tests.books.camt import entry, notification, pay, receive
from tests.books.money_in.cases import CREDITOR, PLAN, Books, amounts
from tests.books.opening import open_books
from tests.fund import Refused, chf
from vorsorge.books.billing import terms
from vorsorge.books.billing.models import Charge, Invoice
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.members.models import EmployerDetails
from vorsorge.tasks import schedule
from vorsorge.tasks.kinds import invoices as scheduled

AG = "Beispiel AG"


def test_a_month_is_invoiced_once_with_each_deduction(fund, books):
    books.join()
    books.join("2025-01-16")

    (invoice,) = books.bill("2025-01-31", "--date", "2025-02-01")

    assert (invoice["number"], invoice["amount"], invoice["due_on"]) == (1, "1800.00", "2025-03-03")
    assert books.lines(invoice) == [
        ("period", "2025-01-01", "2025-01-31", 500, 700),
        ("period", "2025-01-16", "2025-01-31", 250, 350),
    ]
    assert books.issue("2025-01-31") == []
    assert vouchers.balance(AccountRole.RECEIVABLE) == 1800_00
    assert fund.verify()["ok"]


def test_each_employer_has_its_rhythm_and_the_numbers_have_no_gap(fund, books):
    for name, frequency in (("M", "monthly"), ("Q", "quarterly"), ("Y", "yearly")):
        books.join(employer=name)
        fund.run("set-employer", name, "--frequency", frequency)
    fund.credit("2025-01-31")
    assert amounts(books.issue("2025-01-31", "--dry-run")) == [("M", 1200)]

    issued = [books.bill(day) for day in ("2025-01-31", "2025-03-31", "2025-04-30", "2025-12-31")]

    assert [amounts(each) for each in issued] == [
        [("M", 1200)],
        [("M", 2400), ("Q", 3600)],
        [("M", 1200)],
        [("M", 9600), ("Q", 10800), ("Y", 14400)],
    ]
    assert [invoice["number"] for each in issued for invoice in each] == list(range(1, 8))


def test_a_missed_quarter_is_caught_up_and_one_employer_can_be_billed_at_once(fund, books):
    books.join()
    fund.run("set-employer", AG, "--frequency", "quarterly")
    fund.credit("2025-03-31")

    assert amounts(books.bill("2025-04-30")) == [(AG, 3600)]
    assert amounts(books.issue("2025-04-30", "--employer", AG)) == [(AG, 1200)]


def test_a_year_that_is_only_closed_is_invoiced_whole_but_not_the_years_before_the_books(
    fund, books
):
    books.join("2023-01-01")
    fund.close_year(2025)

    assert books.issue("2025-11-30") == []
    (invoice,) = books.issue("2025-12-31", "--date", "2026-01-10")

    assert books.lines(invoice) == [("period", "2025-01-01", "2025-12-31", 6000, 8400)]
    assert invoice["due_on"] == "2026-01-31"  # Art. 66 para 4 BVG cuts the 30 days short


def test_books_that_start_within_a_year_bill_from_the_last_crediting(fund):
    fund.plan("flat", PLAN)
    anna = (books := Books(fund)).join()
    with pytest.raises(Refused, match="credited through exactly 2025-06-30"):
        open_books(fund, "2025-07-01")
    fund.credit("2025-06-30")
    open_books(fund, "2025-07-01")

    (invoice,) = books.bill("2025-07-31")
    assert books.lines(invoice) == [("period", "2025-07-01", "2025-07-31", 500, 700)]

    anna.book("exit", "2025-05-31")
    assert amounts(books.issue("2025-07-31")) == [(AG, -2 * 1200)]
    assert fund.verify()["ok"]


def test_a_first_run_that_would_bill_days_before_the_books_is_refused(fund):
    open_books(fund, "2025-07-01")
    fund.plan("flat", PLAN)
    (books := Books(fund)).join()

    with pytest.raises(Refused, match="days before 2025-07-01"):
        books.bill("2025-07-31")
    assert amounts(books.issue("2025-07-31", "--employer", AG)) == [(AG, 7 * 1200)]


def test_late_changes_to_the_year_before_the_books_are_billed_but_not_its_history(fund, books):
    anna = books.join("2023-01-01")
    fund.close_year(2023)
    anna.book("salary", "2023-12-01", amount=60_000)
    anna.book("salary", "2024-01-01", amount=120_000)
    assert amounts(books.bill("2025-01-31")) == [(AG, 1200)]
    fund.close_year(2024)
    assert books.issue("2025-01-31") == []

    anna.book("salary", "2024-11-01", amount=132_000)
    books.join("2024-12-01")
    (invoice,) = books.bill("2025-01-31")

    assert sorted(books.lines(invoice)) == [
        ("correction", "2024-01-01", "2024-12-31", 100, 140),
        ("correction", "2024-12-01", "2024-12-31", 500, 700),
        ("correction", "2025-01-01", "2025-01-31", 50, 70),
        ("period", "2025-01-01", "2025-01-31", 500, 700),
    ]
    fund.run("books", "journalise")
    assert vouchers.balance(AccountRole.UNBILLED) == 0
    assert fund.verify()["ok"]


def test_late_notices_are_lines_of_their_own_by_year(fund, books):
    anna = books.join()
    fund.close_year(2025)
    books.bill("2026-01-31")

    anna.book("salary", "2025-11-01", amount=132_000)
    (invoice,) = books.bill("2026-02-28")

    assert books.lines(invoice) == [
        ("period", "2026-02-01", "2026-02-28", 550, 770),
        ("correction", "2025-01-01", "2025-12-31", 100, 140),
        ("correction", "2026-01-01", "2026-01-31", 50, 70),
    ]
    assert fund.verify()["ok"]


def test_a_credit_note_reduces_the_next_invoice(fund, books):
    anna, _ = books.join(), books.join(salary=60_000)
    (first,) = books.bill("2025-03-31", "--date", "2025-04-01")
    anna.book("exit", "2025-01-31")

    (note,) = books.bill("2025-04-30", "--date", "2025-05-01")
    assert (note["amount"], note["open"], books.open(first)) == ("-1800.00", "-1800.00", 5400)
    (later,) = books.bill("2025-08-31")

    assert (later["amount"], later["open"], books.open(note)) == ("2400.00", "600.00", 0)
    assert fund.verify()["ok"]


def test_a_credit_note_pays_off_arrears_and_its_rest_can_be_refunded(fund, books):
    anna = books.join()
    (first,) = books.bill("2025-03-31", "--date", "2025-04-01")
    receive(fund, notification(entry("2025-04-10", pay(3000, first["reference"]))))
    anna.book("exit", "2025-01-31")

    (note,) = books.issue("2025-06-30")
    assert (note["amount"], note["open"], books.open(first)) == ("-2400.00", "-1800.00", 0)

    assert fund.json("invoices", "refund", note["number"], *CREDITOR)["open"] == "0.00"
    assert vouchers.balance(AccountRole.REFUNDS_PAYABLE) == -1800_00
    with pytest.raises(Refused, match=r"0\.00 can be refunded"):
        fund.run("invoices", "refund", note["number"], *CREDITOR)
    assert fund.verify()["ok"]


def test_an_employer_who_deducts_its_credit_note_is_not_in_arrears(fund, books):
    anna = books.join()
    (first,) = books.bill("2025-03-31", "--date", "2025-04-01")
    anna.book("exit", "2025-02-28")
    (note,) = books.issue("2025-03-31", "--date", "2025-04-05")
    assert books.lines(note) == [("correction", "2025-01-01", "2025-03-31", -500, -700)]

    receive(fund, notification(entry("2025-04-10", pay(1000, first["reference"]))))
    assert (books.open(first), books.open(note)) == (2600, -1200)
    receive(fund, notification(entry("2025-04-20", pay(1400, first["reference"]))))

    assert (books.open(first), books.open(note)) == (0, 0)
    assert fund.verify()["ok"]


def test_taking_back_a_future_exit_credits_nothing_that_was_not_billed(books):
    anna = books.join()
    books.bill("2025-01-31")
    anna.reverse(anna.book("exit", "2025-06-30"))

    assert amounts(books.bill("2025-02-28")) == [(AG, 1200)]
    assert amounts(books.bill("2025-06-30")) == [(AG, 4800)]


def test_recovery_contributions_are_billed_and_relief_is_not(fund, books):
    books.join()
    fund.run("set-rate", "flat", 2025, 1, "--for", "recovery_contribution")
    fund.run("set-rate", "flat", 2025, 10, "--for", "contribution_reduction")

    (invoice,) = books.bill("2025-01-31")

    # 100 a month for the recovery, in halves; then 10% off everything.
    assert books.lines(invoice) == [("period", "2025-01-01", "2025-01-31", 495, 675)]


def test_waived_contributions_are_not_billed(fund, books):
    fund.plan("waiving", 'extends = "flat"\n[disability]\nwaiver_waiting_months = 3')
    books.join(plan="waiving").book("incapacity", "2025-01-01", degree_pct=100)

    assert amounts(books.bill("2025-03-31")) == [(AG, 3600)]
    assert books.bill("2025-06-30") == []


def test_the_employer_owes_the_single_premium_for_a_raise(fund, books):
    primacy = (
        "[primacy]\naccrual_pct = 1.5\nmax_pct = 60\ninterest_pct = 2\nraises = 'single_premium'"
    )
    fund.plan("target", f"[salary]\nceiling = 500_000\n{primacy}")
    anna = books.join(plan="target")
    anna.book("salary", "2025-07-01", amount=130_000)
    (posted,) = [
        each["details"]["amounts"]["plan"]["single_premium"]
        for each in anna.events("posted")
        if "single_premium" in each["details"]["amounts"].get("plan", {})
    ]

    (invoice,) = books.bill("2025-07-31")

    assert chf(posted) > 0
    assert ("single_premium", "2025-07-01", "2025-07-01", 0, chf(posted)) in books.lines(invoice)


@pytest.mark.parametrize("days", [["2025-12-31"], ["2025-04-30", "2025-05-31", "2025-12-31"]])
@pytest.mark.parametrize("late", [False, True])
def test_members_pay_for_their_leave_and_after_a_dismissal(fund, books, days, late):
    anna, beat = books.join(employer="A"), books.join(employer="B", born="1965-01-10")

    issued = [each for day in (days if late else []) for each in books.bill(day)]
    anna.book("unpaid_leave", "2025-04-16", end_date="2025-06-30")
    beat.book("stay_insured", "2025-04-16")
    issued += [each for day in days for each in books.bill(day)]

    owed = {}
    for each in issued:
        payer = each["employer"] or each["ahv_number"]
        owed[payer] = owed.get(payer, 0) + chf(each["amount"])
    assert owed == {
        "A": chf("9.5") * 1200,
        anna.ahv_number: chf("2.5") * 200,
        "B": chf("3.5") * 1200,
        beat.ahv_number: chf("8.5") * 1200,
    }
    assert fund.verify()["ok"]


def test_an_employers_line_does_not_show_that_a_dismissed_member_stays_insured(books):
    books.join(born="1965-01-10").book("stay_insured", "2025-04-16")

    employers, first = books.bill("2025-06-30")
    (members,) = books.bill("2025-07-31")

    assert books.lines(employers) == [("period", "2025-01-01", "2025-04-15", 1750, 2450)]
    assert books.lines(first) == [("period", "2025-04-16", "2025-06-30", 3000, 0)]
    assert books.lines(members) == [("period", "2025-07-01", "2025-07-31", 1200, 0)]


def test_a_late_leave_across_a_closed_year_moves_the_risk_to_the_member(fund, books):
    anna = books.join()
    fund.close_year(2025)
    books.bill("2026-02-28")

    anna.book("unpaid_leave", "2025-12-01", end_date="2026-01-31")

    assert amounts(books.issue("2026-02-28")) == [(AG, -2 * 1200), ("member", 2 * 200)]


def test_arrears_are_on_the_work_list_with_the_days_of_the_law(fund, books):
    books.join()
    books.bill("2025-01-31", "--date", "2025-02-01")

    assert fund.json("work-list", "--on", "2025-03-03")["arrears"] == []
    (late,) = fund.json("work-list", "--on", "2025-03-04")["arrears"]

    assert (late["open"], late["report_on"], late["pay_by"]) == (
        "1200.00",
        "2025-06-03",
        "2026-01-31",
    )
    assert "must be told now (Art. 58a BVV 2)" in fund.run("work-list", "--on", "2025-06-04")


def test_an_invoice_cannot_be_changed_and_verify_finds_a_changed_line(fund, books):
    books.join()
    books.bill("2025-01-31")

    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Invoice.objects.update(amount=1)
    Charge.objects.update(employee_share=1)
    with pytest.raises(Refused) as refused:
        fund.run("verify")

    assert "invoice 1 is not the sum of its lines" in str(refused.value) + refused.value.stdout
    assert "differ by 499.99" in str(refused.value) + refused.value.stdout


def test_the_schedule_waits_for_the_crediting_and_invoices_a_month_once(fund, books, clock):
    books.join()
    clock.set("2025-02-01T05:15")

    assert "Crediting through 2025-01-31 has not finished" in scheduled.invoice_month()
    schedule.credit_month()
    assert scheduled.invoice_month().endswith("has started")
    assert scheduled.invoice_month().endswith("has nothing to do")

    assert amounts(fund.json("invoices", "list")["invoices"]) == [(AG, 1200)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--through", "2024-12-31"), "the books start on 2025-01-01"),
        (("--through", "2027-01-31"), "2027 has not begun"),
        (("--date", "2026-12-21"), "cannot be dated in the future"),
        (("--employer", "Niemand"), "unknown employer"),
    ],
)
def test_what_cannot_be_invoiced_is_refused(fund, options, cause):
    open_books(fund)
    with pytest.raises(Refused, match=cause):
        fund.run("invoices", "issue", *options)


def test_an_employers_details_are_checked_and_keep_their_history(fund):
    fund.join("2025-01-01")
    fund.run("set-employer", AG, "--uid", "che123456788", "--postcode", 3000, "--town", "Bern")
    for option, value in (
        ("--uid", "CHE-123.456.789"),
        ("--postcode", "30"),
        ("--days-to-pay", -1),
    ):
        with pytest.raises(Refused, match=option):
            fund.run("set-employer", AG, option, value)

    now = fund.json("set-employer", AG, "--days-to-pay", 10)

    assert (now["uid"], now["country"], now["days_to_pay"]) == ("CHE-123.456.788", "CH", "10")
    assert [each.days_to_pay for each in EmployerDetails.objects.order_by("pk")] == [None, 10]


@pytest.mark.parametrize(
    ("frequency", "day", "end"),
    [
        ("monthly", "2024-02-29", "2024-02-29"),
        ("monthly", "2025-01-30", "2024-12-31"),
        ("quarterly", "2025-08-31", "2025-06-30"),
        ("yearly", "2025-12-31", "2025-12-31"),
    ],
)
def test_the_last_period_that_is_over(frequency, day, end):
    assert str(terms.last_period_end(frequency, date.fromisoformat(day))) == end
