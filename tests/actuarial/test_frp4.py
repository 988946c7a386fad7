from datetime import date
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from vorsorge.actuarial import frp4
from vorsorge.actuarial.frp4_review import published, review


@given(st.integers(-200, 900), st.integers(-100, 600))
@example(425, 200)
@example(350, 125)
def test_the_reference_rate_equals_exact_arithmetic(performance, bond_yield):
    """In hundredths of a percent."""
    rounded = (Fraction(2 * performance + bond_yield, 3) - 50) // 25 * 25
    rate = frp4.reference_rate(performance / 10_000, bond_yield / 10_000)
    assert rate == pytest.approx(min(450, max(bond_yield, rounded)) / 10_000)


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("buehler-jost-2011/history.csv", "year"),
        ("witzel-2014/frp4_reference_rates.csv", "year_end"),
    ],
)
def test_the_published_rates_are_those_of_the_papers(reference_table, name, year):
    rows = [row for row in reference_table(f"cases/{name}") if row["reference_rate_pct"]]
    ours = [published()["reference_rate", int(row[year])].rate * 100 for row in rows]
    assert ours == pytest.approx([float(row["reference_rate_pct"]) for row in rows])


@pytest.mark.parametrize(
    ("day", "rate", "previous", "generational", "limit", "finding"),
    [
        ("2011-12-31", 0.04, None, False, None, "not_applicable"),
        ("2016-09-30", 0.0275, None, False, 0.0275, "within"),
        ("2016-10-01", 0.0275, None, False, 0.0225, "notice"),
        ("2016-12-31", 0.025, 0.04, False, 0.0225, "notice"),
        ("2016-12-31", 0.03, 0.03, False, 0.0225, "notice"),
        ("2017-12-31", 0.03, 0.03, True, 0.02, "reduction_plan"),
        ("2019-12-30", 0.02, None, True, None, "unknown"),
        ("2019-12-31", 0.02, None, True, 0.0213, "within"),
        ("2019-12-31", 0.02, None, False, 0.0183, "justification"),
        ("2025-06-30", 0.0289, None, False, 0.0289, "within"),
        ("2025-12-31", 0.02, None, True, None, "unknown"),
    ],
)
def test_the_valuation_date_decides(day, rate, previous, generational, limit, finding):
    found = review(date.fromisoformat(day), rate, generational=generational, previous_rate=previous)
    assert (found.limit, found.finding) == (limit, finding)
    assert bool(found.plan) == (finding == "reduction_plan")


def test_an_unconfirmed_figure_says_so():
    day = date(2020, 12, 31)
    assert "unconfirmed" in review(day, 0.015, generational=True).message
    assert "unconfirmed" not in review(day, 0.015, generational=True, limit=0.0198).message


def test_the_upper_bound_is_capped():
    assert frp4.upper_bound(0.03, generational=False) == 0.045
