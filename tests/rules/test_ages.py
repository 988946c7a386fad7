from datetime import date

import pytest

from vorsorge.rules.ages import bvg_age, reference_day


def test_the_bvg_age_ignores_the_birthday():
    assert bvg_age(date(2000, 1, 1), 2025) == bvg_age(date(2000, 12, 31), 2025) == 25


@pytest.mark.parametrize(
    ("born", "sex", "last_insured_day"),
    [
        ("1960-05-01", "m", "2025-05-31"),
        ("1960-12-31", "m", "2025-12-31"),
        ("1960-02-29", "m", "2025-02-28"),
        ("1938-05-15", "f", "2000-05-31"),  # 62
        ("1939-05-15", "f", "2002-05-31"),  # 63
        ("1941-05-15", "f", "2004-05-31"),
        ("1942-05-15", "f", "2006-05-31"),  # 64
        ("1960-12-31", "f", "2024-12-31"),
        ("1961-01-01", "f", "2025-04-30"),  # 64 and 3 months
        ("1962-08-31", "f", "2027-02-28"),  # 64 and 6 months
        ("1963-05-15", "f", "2028-02-29"),  # 64 and 9 months
        ("1964-01-01", "f", "2029-01-31"),  # 65
    ],
)
def test_insurance_ends_with_the_month_of_the_cohorts_reference_age(born, sex, last_insured_day):
    assert str(reference_day(date.fromisoformat(born), sex)) == last_insured_day
