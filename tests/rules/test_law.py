import pytest

from vorsorge.rules.law import enacted_years
from vorsorge.rules.money import chf, pct

LAW = enacted_years()


def test_every_year_from_1985_to_2027_is_there_and_cites_its_articles():
    assert set(LAW) >= set(range(1985, 2028))
    assert all("Art." in law.source for law in LAW.values())


def test_the_figures_are_those_of_the_reference_table(reference_table):
    for row in reference_table("law/parameters.csv"):
        law, cap = LAW[int(row["year"])], row["max_insurable_salary"]

        assert law.max_ahv_pension == chf(row["max_ahv_pension"])
        assert law.entry_threshold == chf(row["entry_threshold"])
        assert law.coordination_deduction == chf(row["coordination_deduction"])
        assert law.upper_limit == chf(row["upper_limit"])
        assert law.min_coordinated_salary == chf(row["min_coordinated_salary"])
        assert law.coordinated_salary(chf(10**6)) == chf(row["max_coordinated_salary"])
        assert law.minimum_interest_pct == pct(row["bvg_min_interest_pct"])
        assert law.max_insurable_salary == (chf(cap) if cap else None)


def test_the_limits_are_the_statutory_multiples_of_the_ahv_pension():
    for year, law in LAW.items():
        eighth = law.max_ahv_pension // 8
        threshold, deduction = (6, 7) if year >= 2005 else (8, 8)

        assert law.entry_threshold == threshold * eighth
        assert law.coordination_deduction == deduction * eighth
        assert (law.min_coordinated_salary, law.upper_limit) == (eighth, 24 * eighth)


@pytest.mark.parametrize(
    ("salary", "coordinated"),
    [
        ("0", "0"),
        ("22680.00", "0"),  # Art. 7 BVG says "more than"
        ("22680.01", "3780"),
        ("30240.00", "3780"),
        ("30240.01", "3780.01"),
        ("90719.99", "64259.99"),
        ("90720.00", "64260"),
        ("90720.01", "64260"),
    ],
)
def test_the_coordinated_salary_of_2025_on_both_sides_of_each_limit(salary, coordinated):
    assert LAW[2025].coordinated_salary(chf(salary)) == chf(coordinated)


USUAL = {24: 0, 25: 7, 34: 7, 35: 10, 44: 10, 45: 15, 54: 15, 55: 18, 65: 18}
WOMEN_TO_2004 = {24: 0, 25: 7, 31: 7, 32: 10, 41: 10, 42: 15, 51: 15, 52: 18, 62: 18}


@pytest.mark.parametrize(
    ("year", "sex", "scale"),
    [(2004, "m", USUAL), (2004, "f", WOMEN_TO_2004), (2005, "f", USUAL), (2025, "m", USUAL)],
)
def test_the_credits_of_art_16(year, sex, scale):
    for age, rate in scale.items():
        assert LAW[year].credit_rate(age, sex) == pct(rate)
