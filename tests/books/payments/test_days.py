from datetime import date

import pytest

from vorsorge.books.payments import days


@pytest.mark.parametrize(
    ("day", "following"),
    [
        ("2026-04-02", "2026-04-07"),  # Easter is on 5 April
        ("2027-03-25", "2027-03-30"),  # on 28 March
        ("2038-04-22", "2038-04-27"),  # on 25 April, the latest it can be
        ("2026-05-13", "2026-05-15"),
        ("2026-05-22", "2026-05-26"),
        ("2025-12-24", "2025-12-29"),
        ("2025-12-31", "2026-01-05"),
    ],
)
def test_banks_rest_on_weekends_and_holidays(day, following):
    assert str(days.banking_day_after(date.fromisoformat(day))) == following


@pytest.mark.parametrize(
    ("month", "wanted", "day"),
    [("2026-12", 25, "2026-12-24"), ("2026-02", 31, "2026-02-27"), ("2027-01", 1, "2027-01-04")],
)
def test_the_pay_day_stays_in_its_month(month, wanted, day):
    assert str(days.pay_day(days.read_month(month), wanted)) == day
