from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vorsorge.rules.calendar import add_months, add_years, days


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2025-07-01", "2025-12-31", 180),
        ("2025-01-01", "2025-02-28", 60),
        ("2024-01-01", "2024-02-28", 58),  # not the month's last day in a leap year
        ("2024-01-01", "2024-02-29", 60),
        ("2024-01-01", "2024-12-31", 360),
        ("2025-03-01", "2025-03-30", 30),
        ("2025-03-31", "2025-03-31", 0),
        ("2025-02-28", "2025-02-28", 3),
        ("2025-07-15", "2025-12-31", 166),
    ],
)
def test_months_have_thirty_days(first, last, expected):
    assert days(date.fromisoformat(first), date.fromisoformat(last)) == expected


@given(st.dates(date(1985, 1, 1), date(2100, 12, 31)))
def test_a_year_cut_anywhere_still_has_360_days(cut):
    before = days(date(cut.year, 1, 1), cut)
    after = days(cut + timedelta(1), date(cut.year, 12, 31))

    assert before + after == 360


def test_a_short_month_ends_on_its_last_day():
    assert add_months(date(2025, 1, 31), 1) == date(2025, 2, 28)
    assert add_months(date(2025, 1, 31), -2) == date(2024, 11, 30)
    assert add_years(date(2024, 2, 29), 1) == date(2025, 2, 28)
