from tests.books.camt import entry, notification, pay, statement
from tests.books.opening import open_books
from tests.tasks.test_concurrency import collide


def test_two_invoice_runs_at_once_bill_each_centime_once(site, shared_fund):
    open_books(shared_fund)
    shared_fund.join("2025-01-01", salary=80_460)  # 10% of the coordinated 54,000 a year
    shared_fund.credit("2025-03-31")

    runs = collide(site, ("invoices", "issue"), ("invoices", "issue"))

    issued = [invoice for each in runs for invoice in each.json()["invoices"]]
    assert [(each["number"], each["amount"]) for each in issued] == [(1, "1350.00")]
    assert shared_fund.verify()["ok"]


def test_both_messages_at_once_book_a_buy_in_once(site, shared_fund):
    open_books(shared_fund)
    anna = shared_fund.join("2025-01-01")
    bill = shared_fund.json("invoices", "buy-in", anna.ahv_number, 2_000, "--date", "2025-02-01")
    paid = entry("2025-02-10", pay(1_000, bill["reference"]), ref="E")
    files = (
        shared_fund.file(f"{each.__name__}.xml", each(paid)) for each in (notification, statement)
    )

    first, second = (each.json() for each in collide(site, *(("import", "bank", f) for f in files)))

    assert (first["booked"], second["booked"], len(anna.events("bought_in"))) == (1, 0, 1)
