import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import OperationalError

from tests.accounts.store.tampering import stream_of
from tests.fund import Refused
from tests.tasks import staff
from tests.tasks.staff import CLOSING, CREDIT, SIZE, assert_closed_once, assert_full_report
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.models import ClosedYear, Head, StoredEvent
from vorsorge.accounts.rule_changes import propose_rate
from vorsorge.accounts.store import bulk
from vorsorge.tasks import dispatch, operations, runs
from vorsorge.tasks.kinds.ledger import CloseYear, Credit


@pytest.fixture(autouse=True)
def small_chunks(settings):
    settings.CHUNK_SIZE = 2


def figures(report):
    of_the_run = ("run", "dry_run", "closed", "seal")
    return {key: value for key, value in report.items() if key not in of_the_run}


def test_a_year_end_done_twice_credits_once_and_reports_the_same(fund):
    staff.hire(fund)

    first, second = fund.close_year(2024), fund.close_year(2024)

    assert_closed_once(fund)
    assert_full_report(first)
    assert figures(second) == figures(first)


def test_crediting_done_twice_posts_once(fund):
    staff.hire(fund)

    first, second = fund.credit("2024-06-30"), fund.credit("2024-06-30")

    assert Decimal(first["contributions"]) == SIZE * CREDIT / 2
    assert (second["members"], second["contributions"]) == (0, "0.00")
    assert Decimal(fund.verify()["posted_balance"]) == SIZE * (10_000 + CREDIT / 2)


def test_chunks_delivered_twice_and_out_of_order_count_once(fund):
    staff.hire(fund)
    run = runs.plan(Credit(date(2024, 12, 31)), "test")
    first, second, third = runs.pending(run)

    for chunk in (third, third, first, second, first, third):
        dispatch.work_chunk(chunk)

    run.refresh_from_db()
    assert run.status == "done"
    assert runs.result_of(run).report.total.contributions == SIZE * CREDIT * 100
    assert Decimal(fund.verify()["posted_balance"]) == SIZE * (10_000 + CREDIT)


def test_a_chunk_that_the_database_does_not_know_is_dropped(fund):
    staff.hire(fund)
    events = fund.event_count()

    dispatch.work_chunk(987_654_321)

    assert fund.event_count() == events


def test_progress_is_told_chunk_by_chunk(fund):
    staff.hire(fund, 5)
    told = []

    list(operations.close_year(2024, "test", watch=lambda run, *counts: told.append(counts)))

    assert told == [(0, 5), (2, 5), (4, 5), (5, 5)]


def test_an_interrupted_run_is_shown_and_resumed_with_those_who_joined_since(fund):
    staff.hire(fund)
    run = runs.plan(CloseYear(2024), "test")
    runs.work(runs.pending(run)[0])
    assert fund.json("status")["unfinished_runs"] == [
        f"Year-end 2024 (run {run.pk}): 2 of 6 members"
    ]
    staff.hire(fund, 1)

    assert fund.run("resume") == "Year-end 2024 is done.\n"

    assert_closed_once(fund, SIZE + 1)
    assert fund.run("resume") == "No run is unfinished.\n"


def test_a_failing_run_does_not_keep_resume_from_the_next(fund):
    anna, *_ = staff.hire(fund)
    Head.objects.filter(stream=stream_of(anna)).update(state=b"damaged")
    runs.plan(Credit(date(2024, 3, 31)), "test")
    runs.plan(Credit(date(2024, 6, 30)), "test")

    with pytest.raises(Refused, match=r"(?s)2024-03-31 failed for 1 .*2024-06-30 failed for 1 "):
        fund.run("resume")

    assert fund.json("status")["unfinished_runs"] == []


def test_a_database_that_goes_away_fails_no_member_and_loses_nothing(fund, monkeypatch):
    staff.hire(fund)

    def away(model, rows):
        if rows:
            raise OperationalError("the connection is lost")

    with monkeypatch.context() as outage:
        outage.setattr(bulk, "replace", away)
        with pytest.raises(Refused, match="the database failed: the connection is lost"):
            fund.close_year(2024)
    assert staff.postings("year_end") == []

    assert_full_report(fund.close_year(2024))
    assert_closed_once(fund)


def damaged_state(stream, monkeypatch):
    Head.objects.filter(stream=stream).update(state=b"damaged")
    return "the stored state is damaged"


def row_in_the_way(stream, monkeypatch):
    """The chunk's one statement fails, and the database does not say for whom."""
    placed = StoredEvent.objects.get(stream=stream, type="entered")
    key = {"year": 2024, "stream": stream, "plan": "bvg-minimum"}
    key["employer"] = json.loads(placed.payload)["employer"]
    ClosedYear.objects.create(**dict.fromkeys(bulk.columns(ClosedYear), 0) | key)
    return "unexpected IntegrityError"


def faulty_rule(stream, monkeypatch):
    roll, marked = MemberState.roll, date(1985, 1, 1)

    def failing(state, through):
        if state.opening.birth_date == marked:
            raise ZeroDivisionError("division by zero")
        return roll(state, through)

    monkeypatch.setattr(MemberState, "roll", failing)
    return "unexpected ZeroDivisionError"


@pytest.mark.parametrize("fault", [damaged_state, row_in_the_way, faulty_rule])
def test_a_member_who_fails_is_named_and_keeps_the_year_open(fund, monkeypatch, fault):
    staff.hire(fund, 3)
    (anna,) = staff.hire(fund, 1, born="1985-01-01")
    staff.hire(fund, 2)
    with monkeypatch.context() as patch:
        cause = fault(stream_of(anna), patch)
        with pytest.raises(Refused, match="2024 stays open until this is resolved") as refused:
            fund.close_year(2024)
        with pytest.raises(Refused, match="2024 is still open"):
            fund.run("close-year", 2025)

    report = json.loads(refused.value.stdout)
    assert f"{anna.ahv_number} Muster, Kim: {cause}" in str(refused.value)
    assert (report["closed"], len(report["failures"])) == (False, 1)
    assert Decimal(report["closing_balance"]) == (SIZE - 1) * CLOSING
    assert staff.postings("year_end") == [1] * (SIZE - 1)
    assert fund.json("status")["closed_through"] is None

    fund.run("rebuild")
    assert_full_report(fund.close_year(2024))
    assert_closed_once(fund)


def test_catching_up_stops_at_the_year_that_fails(fund):
    anna, *_ = staff.hire(fund)
    damaged_state(stream_of(anna), None)

    with pytest.raises(Refused, match="Year-end 2024 failed for 1 of the members"):
        fund.close_year(2025)

    assert set(ClosedYear.objects.values_list("year", flat=True)) == {2024}


@pytest.fixture
def mixed(fund):
    fund.plan("comfort", '[savings]\ninterest_pct = { 2024 = "2", 2025 = "0" }')
    anna, beat, _ = staff.hire(fund, 3)
    staff.hire(fund, 2, plan="comfort", employer="Exemple SA")
    anna.also_join("2024-07-01", plan="comfort", employer="Exemple SA", salary=30_000)
    beat.book("transfer_in", "2025-06-30", amount=10_000, bvg_amount=4_000)


@pytest.mark.usefixtures("mixed")
@pytest.mark.parametrize(
    "command",
    [
        ("credit", "--through", "2024-09-30"),
        ("close-year", 2024),
        ("close-year", 2025, "--catch-up"),
    ],
)
def test_a_dry_run_stores_nothing_and_reports_what_the_real_run_does(fund, command):
    before = fund.verify()

    preview = fund.json(*command, "--dry-run")

    assert fund.verify() == before
    assert not ClosedYear.objects.exists()
    assert (preview["members"], len(preview["groups"])) == (5, 2)
    assert figures(preview) == figures(fund.json(*command))


def test_a_dry_run_of_a_half_closed_year_counts_everyone_once(fund):
    staff.hire(fund)
    runs.work(runs.pending(runs.plan(CloseYear(2024), "test"))[0])

    assert_full_report(fund.close_year(2024, "--dry-run"))


def test_a_year_can_be_closed_from_midnight_in_zurich(fund, clock):
    clock.set("2024-12-31T23:59")
    staff.hire(fund)
    with pytest.raises(Refused, match="2024 has not ended"):
        fund.close_year(2024)
    assert_full_report(fund.close_year(2024, "--dry-run"))

    clock.set("2025-01-01T00:00")  # still the old year in UTC

    assert fund.close_year(2024)["closed"]


def test_corrections_that_a_crash_left_undone_come_before_the_next_year_end(fund, monkeypatch):
    fund.plan("comfort", '[savings]\ninterest_pct = { 2024 = "2", 2025 = "0" }')
    staff.hire(fund, plan="comfort")
    fund.close_year(2024)
    with monkeypatch.context() as crash:
        crash.setattr(operations, "complete", lambda run, watch: run)
        operations.change_rules(propose_rate("comfort", 2024, 30_000), "test")
    assert "Recalculation from 2024 has not finished" in fund.json("status")["waiting_for"]

    report = fund.close_year(2025)

    assert Decimal(report["opening_balance"]) == SIZE * (10_000 + CREDIT + 300)
