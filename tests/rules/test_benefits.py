from datetime import date
from decimal import Decimal

import pytest

from vorsorge.rules.conversion import legal_rate
from vorsorge.rules.disability import legal_share, quarter
from vorsorge.rules.indexation import published_rates, rate_from_index
from vorsorge.rules.law import enacted_years
from vorsorge.rules.money import chf, pct

WITZEL = "cases/witzel-2014"


def test_witzels_conversion_rates(reference_table):
    for row in reference_table(f"{WITZEL}/bvg_conversion_rates.csv"):
        year = int(row["year"])
        assert legal_rate(year - 65, "m") == pct(row["men_pct"])
        assert legal_rate(year - 64, "f") == pct(row["women_pct"])


def test_witzels_quarter_scale_on_both_sides_of_each_step(reference_table):
    below = 0
    for row in reference_table(f"{WITZEL}/disability_scale.csv"):
        degree, share = pct(row["degree_from_pct"]), pct(100 * Decimal(row["pension_share"]))
        assert (quarter(degree - 1), quarter(degree)) == (below, share)
        below = share


def test_witzels_limits_of_2014(reference_table):
    law = enacted_years()[2014]
    printed = {
        r["limit"]: chf(r["amount_chf"]) for r in reference_table(f"{WITZEL}/limits_2014.csv")
    }

    assert printed.pop("bvg_upper_salary") == law.upper_limit
    assert printed.pop("bvg_max_coordinated_salary") == law.coordinated_salary(chf(10**6))
    extended = law.max_insurable_salary - law.coordination_deduction
    assert printed.pop("extended_max_coordinated_salary") == extended
    assert printed == {name: getattr(law, name) for name in printed}


@pytest.mark.parametrize(
    ("year", "began", "start", "end", "rate"),
    [
        (2011, 2007, "101.1", "103.4", "2.3"),
        (2012, 2008, "99.8", "99.7", "0"),
        (2019, 2015, "97.70", "99.13", "1.5"),
        (2023, 2019, "101.1522", "104.5831", "3.4"),
        (2024, 2020, "100.3431", "106.3136", "6.0"),
    ],
)
def test_the_bsvs_indexation_rates(year, began, start, end, rate):
    assert rate_from_index(Decimal(start), Decimal(end)) == pct(rate)
    assert published_rates()[year, began] == pct(rate)


@pytest.mark.parametrize(
    ("born", "degrees", "year", "share"),
    [
        ("1967-01-01", {2015: 50, 2023: 58}, 2023, 50),  # 55 in 2022: the old law for good
        ("1967-01-02", {2015: 50, 2023: 58}, 2023, 58),
        ("1980-01-01", {2015: 50, 2023: 54}, 2023, 50),  # less than five points
        ("1980-01-01", {2015: 50, 2023: 55}, 2023, 55),
        ("1980-01-01", {2015: 60, 2023: 68}, 2023, 75),  # a higher degree would give less
        ("1980-01-01", {2015: 59, 2023: 52}, 2023, 50),  # a lower degree would give more
        ("1992-01-02", {2015: 58}, 2031, 50),
        ("1992-01-02", {2015: 58}, 2032, 58),  # under 30 in 2022
        ("1992-01-01", {2015: 58}, 2032, 50),
        ("1992-01-02", {2015: 62}, 2032, 75),
        ("1960-01-01", {2003: 67}, 2010, 100),  # the first scale: all from two thirds
        ("1960-01-01", {2003: 66}, 2010, 50),
    ],
)
def test_older_pensions_move_to_the_stepless_scale(born, degrees, year, share):
    dated = [(date(since, 1, 1), pct(degree)) for since, degree in degrees.items()]

    assert legal_share(dated, date.fromisoformat(born), date(year, 1, 1), pct(5)) == pct(share)
