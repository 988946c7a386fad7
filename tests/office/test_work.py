from datetime import date

from tests.office.conftest import login
from vorsorge.accounts import oversight
from vorsorge.office import requests, work


def topics(fund, clerk):
    """The page and the command must agree."""
    shown = [each.task.topic for each in work.listing(clerk).page.items]
    assert shown == [each["topic"] for each in fund.json("work-list")["tasks"]]
    return shown


def test_passing_the_reference_age_shows_until_a_retirement_is_booked(fund, clerk, clock):
    clock.set("2026-09-30T12:00")
    luc = fund.join("2026-01-01", born="1961-09-03")
    assert topics(fund, clerk) == []

    clock.set("2026-10-01T12:00")
    assert topics(fund, clerk) == ["retirement"]
    assert work.listing(clerk).page.items[0].task.by == date(2031, 9, 30)

    luc.book("retirement", "2026-12-31")
    assert topics(fund, clerk) == []


def test_a_married_members_death_shows_until_the_spouse_is_recorded(fund, clerk):
    member = fund.join("2025-01-01", born="1970-01-01", civil_status="married")
    member.book("death", "2025-06-15")
    fund.join("2025-01-01", civil_status="single").book("death", "2025-06-15")
    fund.close_year(2025)
    assert topics(fund, clerk) == ["spouse"]

    spouse = {"relative_ahv_number": "756.1234.5678.97", "relative_birth_date": "1970-01-01"}
    spouse |= {"relative_last_name": "Muster", "relative_first_name": "Eva", "relation": "spouse"}
    member.book("dependant", "2000-05-05", **spouse)
    assert topics(fund, clerk) == []


def test_an_exit_booked_ahead_falls_due_by_itself_and_then_overdue(fund, clerk, clock):
    clock.set("2024-06-30T12:00")
    fund.join("2024-01-01").book("exit", "2024-06-30")
    assert topics(fund, clerk) == []

    clock.set("2024-07-01T12:00")
    assert topics(fund, clerk) == ["due"]
    assert work.listing(clerk).page.items[0].task.by == date(2026, 6, 30)

    clock.set("2026-07-01T12:00")
    assert topics(fund, clerk) == ["due", "deadline"]
    assert len(work.listing(clerk, topic="deadline").page.items) == 1


def test_a_second_view_examines_only_who_has_changed(fund, anna, clerk, monkeypatch):
    fund.join("2026-01-01", born="1961-09-03").book("retirement", "2026-09-30")
    requests.send(login(anna), "buy_in", {"amount": 1})
    assert work.listing(clerk).open_requests == 1
    examined, examine = [], oversight.examine
    monkeypatch.setattr(
        oversight, "examine", lambda ids, *rest: examined.extend(ids) or examine(ids, *rest)
    )

    anna.book("exit", "2026-05-31")

    assert work.catch_up(seconds=0) == 1
    assert (work.listing(clerk).counts["due"], len(examined)) == (1, 1)
