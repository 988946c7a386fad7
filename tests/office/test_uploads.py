import pytest
from django.core.files.base import ContentFile

from tests.office.conftest import faults, file, user
from vorsorge.office import approvals, shelf, uploads
from vorsorge.office.access import Denied
from vorsorge.office.proposals import Outdated
from vorsorge.valuation.assumptions import template
from vorsorge.valuation.models import Input

PLAN = 'code = "own"\nname = "Own"\nvalid_from = 2020-01-01\n'
RATES = '[savings]\ninterest_pct = { 2025 = "2" }\n'


def text(name, content):
    return [ContentFile(content.encode(), name)]


def book(who, kind, files, options=None):
    return uploads.book(who, uploads.receive(who, kind, files, options).pk)


def test_a_file_is_tried_with_control_totals_and_then_booked_once(fund, clerk):
    rows = [fund.member_row("2026-01-01", salary=salary) for salary in (50_000, 70_000)]

    upload = uploads.receive(
        clerk, "members", file(fund.table("m.csv", rows)), {"create_employers": True}
    )
    report = uploads.report(upload)
    assert (upload.status, report.rows, report.totals["salary"]) == ("checked", 2, 12_000_000)
    assert fund.event_count() == 0

    for _ in range(2):
        assert uploads.report(uploads.book(clerk, upload.pk)).booked == 2
    assert fund.verify()["members"] == 2


def test_errors_come_by_row_and_nothing_is_booked(fund, anna, clerk):
    rows = [anna.transaction("buy_in", "2026-03-01", amount=each) for each in (5, "x", 10**7)]

    upload = book(clerk, "transactions", file(fund.table("t.csv", rows)))

    assert upload.status == "refused"
    problems = uploads.report(upload).problems
    assert [(each.row, each.column) for each in problems] == [(3, "amount"), (4, "amount")]
    assert not anna.events("bought_in")


@pytest.fixture
def with_payout(fund, anna):
    rows = [anna.transaction("exit", "2026-05-31"), anna.transaction("Payout", "2026-06-30")]
    return file(fund.table("t.csv", rows))


def test_one_payout_makes_the_whole_file_wait(anna, with_payout, clerk, approver):
    upload = book(clerk, "transactions", with_payout)
    uploads.book(clerk, upload.pk)
    (waiting,) = approvals.listing(approver).items
    assert (upload.status, anna.events("exited")) == ("waiting", [])
    assert [each.type for each in approvals.review(approver, waiting.pk).outflows] == ["payout"]

    approvals.approve(approver, waiting.pk)

    assert uploads.get(clerk, upload.pk).status == "booked"
    assert anna.balance("2026-07-01") == 0
    assert book(clerk, "transactions", with_payout).status == "booked"  # a repeat pays nothing


def test_whoever_uploaded_a_file_does_not_approve_it(with_payout, clerk, approver):
    upload = uploads.book(clerk, uploads.receive(approver, "transactions", with_payout).pk)

    with pytest.raises(Denied):
        approvals.approve(approver, upload.approvals.get().pk)


def test_a_files_payout_is_checked_again_on_approval(anna, with_payout, clerk, approver):
    upload = book(clerk, "transactions", with_payout)
    anna.book("salary", "2026-02-01", amount=85_000)

    with pytest.raises(Outdated):
        approvals.approve(approver, upload.approvals.get().pk)
    assert not anna.events("exited")
    approvals.decline(approver, upload.approvals.get().pk, "Outdated")
    assert uploads.book(clerk, upload.pk).status == "waiting"


def test_a_file_that_was_altered_on_disk_is_not_booked(with_payout, clerk, approver):
    upload = book(clerk, "transactions", with_payout)
    uploads.paths(clerk, upload.pk)[0].write_text("other")

    assert "altered" in faults(approvals.approve, approver, upload.approvals.get().pk)[None]


def test_a_plan_waits_only_if_it_changes_board_rates(fund, clerk, approver):
    assert book(clerk, "plan", text("own.toml", PLAN)).status == "booked"
    with_rates = book(clerk, "plan", text("own.toml", PLAN + RATES))
    assert with_rates.status == "waiting"
    assert fund.json("set-rate", "own", 2025, 2, "--dry-run")["changed"]

    approvals.approve(approver, with_rates.approvals.get().pk)

    assert not fund.json("set-rate", "own", 2025, 2, "--dry-run")["changed"]


def test_a_plan_that_takes_another_plans_rates_waits_too(fund, clerk):
    fund.plan("rich", RATES)
    fund.plan("own", valid_from="2020-01-01")

    assert book(clerk, "plan", text("own.toml", PLAN + 'extends = "rich"')).status == "waiting"


@pytest.mark.parametrize("is_new", [False, True])
def test_an_interim_rate_in_a_plan_waits_like_a_board_rate(fund, clerk, is_new):
    undecided = PLAN + "[savings]\ninterest_pct = {}\n"
    if not is_new:
        assert book(clerk, "plan", text("own.toml", undecided)).status == "booked"

    upload = book(clerk, "plan", text("own.toml", undecided + 'interim_interest_pct = "9"'))

    assert upload.status == "waiting"
    assert {each.after for each in uploads.report(upload).rules.rates} == {90_000}


def test_an_actuary_records_the_valuations_inputs(fund):
    actuary = user("actuary")
    table = "age,qx\n" + "".join(f"{age},{0.01 if age < 110 else 1}\n" for age in range(20, 111))

    tried = uploads.receive(actuary, "assumptions", text("a.toml", template()))
    assert (tried.status, Input.objects.count()) == ("checked", 0)
    uploads.book(actuary, tried.pk)
    book(actuary, "basis", text("q.csv", table), {"name": "Own"})

    assert {("assumptions", ""), ("basis", "own")} <= {*Input.objects.values_list("kind", "name")}


@pytest.mark.parametrize("kind", uploads.RIGHT_FOR)
def test_rubbish_under_any_name_is_refused_and_stays_in_its_folder(fund, kind):
    admin, rubbish = user("administrator"), ContentFile(b"\0\xff%PDF", "../..\\\n" + "é" * 300)

    upload = book(admin, kind, [rubbish], {"name": "x"})

    assert upload.status == "refused"
    assert uploads.paths(admin, upload.pk)[0].parent.parent == shelf.folder()
    assert str(shelf.folder()) not in str(upload.report)


def test_a_file_above_the_limit_leaves_nothing_behind(clerk, monkeypatch):
    monkeypatch.setattr(shelf, "LARGEST_MB", 1)

    assert "file" in faults(uploads.receive, clerk, "members", text("m.csv", "x" * 1_000_001))
    assert not list(shelf.folder().iterdir())
