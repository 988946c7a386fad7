from tests.books.camt import entry, notification, pay, statement
from tests.books.opening import open_books
from tests.tasks.test_concurrency import collide
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.tasks.models import Run

AS_BEAT = """
import sys
from vorsorge import cli
cli.setup()
from vorsorge.tasks.app import app
for name in sys.argv[1:]:
    app.send_task(f"vorsorge.{name}")
"""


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


def test_a_worker_takes_the_nightly_tasks_that_invoice_and_journalise(site, shared_fund):
    site.use_broker()
    open_books(shared_fund, "2026-01-01")
    shared_fund.import_members([shared_fund.member_row("2026-01-01", salary=80_460) for _ in "abc"])
    shared_fund.credit("2026-11-30")
    worker = site.worker()

    assert site.python("-c", AS_BEAT, "invoice_month", "journalise").wait() == 0

    done = Run.objects.filter(status=Run.Status.DONE)
    worker.wait_for(lambda: done.count() == 3, "both runs, after the crediting")
    (invoice,) = shared_fund.json("invoices", "list")["invoices"]
    assert invoice["amount"] == "14850.00"  # three times eleven months of 450
    assert vouchers.balance(AccountRole.UNBILLED) == 0
    assert worker.stop() == 0
