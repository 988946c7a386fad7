from datetime import UTC, datetime
from decimal import Decimal

import pytest
from celery.schedules import crontab

from tests.tasks import staff
from tests.tasks.staff import CREDIT, SIZE, assert_closed_once
from vorsorge.tasks import runs
from vorsorge.tasks.app import app
from vorsorge.tasks.kinds.ledger import CloseYear
from vorsorge.tasks.schedule import close_old_year, credit_month, resume_runs


def posted(fund):
    return Decimal(fund.verify()["posted_balance"]) - SIZE * 10_000


@pytest.mark.parametrize(
    ("task", "day", "utc"),
    [
        (credit_month, "2025-01-01", "02:15"),
        (credit_month, "2025-07-01", "01:15"),
        (close_old_year, "2025-01-01", "03:15"),
        (close_old_year, "2025-07-01", "02:15"),
    ],
)
def test_the_nightly_tasks_keep_zurich_time_in_winter_and_summer(task, day, utc):
    (entry,) = (each for each in app.conf.beat_schedule.values() if each["task"] == task.name)
    midnight = datetime.fromisoformat(day).replace(tzinfo=UTC)
    local = midnight.astimezone(app.timezone)
    schedule = crontab(*entry["schedule"].__reduce__()[1], nowfun=lambda: local, app=app)

    due = midnight + schedule.remaining_estimate(local)

    assert due == datetime.fromisoformat(f"{day}T{utc}Z")


def test_each_month_is_credited_once_it_has_ended_in_zurich(fund, clock):
    clock.set("2024-06-30T23:59")
    staff.hire(fund)
    assert credit_month() == "Crediting through 2024-05-31 has started"
    assert posted(fund) == SIZE * Decimal("2261.46")  # five twelfths of 5,427.50

    clock.set("2024-07-01T00:01")  # still June in UTC
    assert credit_month() == "Crediting through 2024-06-30 has started"
    assert credit_month() == "Crediting through 2024-06-30 is done"
    assert posted(fund) == SIZE * CREDIT / 2


def test_a_preview_does_not_pass_for_the_months_crediting(fund, clock):
    clock.set("2024-07-01T03:15")
    staff.hire(fund)
    fund.credit("2024-06-30", "--dry-run")

    credit_month()

    assert posted(fund) == SIZE * CREDIT / 2


def test_the_old_year_is_closed_in_the_first_night_of_january(fund, clock):
    clock.set("2024-12-31T04:15")
    staff.hire(fund)
    assert close_old_year() == "Year-end 2023 has nothing to close"

    clock.set("2025-01-01T04:15")
    assert close_old_year() == "Year-end 2024 has started"
    assert close_old_year() == "Year-end 2024 has nothing to close"
    assert_closed_once(fund)


def test_the_year_end_waits_for_the_boards_rate_and_says_so(fund, clock, caplog):
    clock.set("2025-01-01T04:15")
    fund.plan("comfort", '[savings]\ninterest_pct = { 2023 = "2" }')
    fund.plan("unused", '[savings]\ninterest_pct = { 2023 = "2" }')
    staff.hire(fund, plan="comfort")
    cause = (
        "the board's interest rate for 2024 in plan comfort is missing; "
        "record it with `vorsorge set-rate comfort 2024 PCT`"
    )

    assert close_old_year() == f"Year-end 2024 is waiting: {cause}"
    assert cause in caplog.text
    assert fund.json("status")["waiting_for"] == [cause]
    assert posted(fund) == 0

    clock.set("2025-01-20T04:15")
    fund.run("set-rate", "comfort", 2024, "1.25")
    close_old_year()
    assert_closed_once(fund)


def test_years_further_back_are_left_to_a_person(fund, clock):
    clock.set("2026-01-01T04:15")
    staff.hire(fund)

    assert "2024 is still open; `vorsorge close-year 2025 --catch-up`" in close_old_year()
    assert posted(fund) == 0


def test_a_year_without_legal_figures_is_waited_for_by_name(fund, clock):
    staff.hire(fund)
    clock.set("2100-02-01T03:15")

    assert "2100" in credit_month().partition(" is waiting: ")[2]
    assert posted(fund) == 0


def test_a_run_that_has_stood_for_minutes_is_resumed(fund, clock):
    clock.set("2025-01-01T04:15")
    staff.hire(fund)
    runs.plan(CloseYear(2024), "test")
    assert resume_runs() == "0 runs resumed"

    clock.set("2025-01-01T04:30")
    assert resume_runs() == "1 runs resumed"
    assert_closed_once(fund)
