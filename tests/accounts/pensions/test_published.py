from decimal import Decimal

import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import holding
from tests.fund import chf

WITZEL = "cases/witzel-2014"


@pytest.mark.parametrize(
    ("born", "sex", "capital", "pension"), [(1944, "m", 15_845, 1_117), (1945, "f", 16_560, 1_159)]
)
def test_the_bsvs_minimum_pensions_of_2009(fund, born, sex, capital, pension):
    fund.plan("francs", 'rounding = "1.00"')
    member = holding(fund, "2009-12-31", f"{born}-12-15", capital, capital, sex=sex, plan="francs")

    member.book("retirement", "2009-12-31")

    assert member.figure("pension", "2010-01-01") == pension


@pytest.mark.parametrize("scale", ["bvg", "enhanced", "excess"])
def test_witzels_credit_scales_at_both_ends_of_each_band(fund, reference_table, scale):
    bands = [row for row in reference_table(f"{WITZEL}/credit_scales.csv") if row["scale"] == scale]
    steps = ", ".join(f'{row["age_from"]} = "{row["credit_pct"]}"' for row in bands)
    fund.plan("own", "" if scale == "bvg" else f"[savings]\ncredits_pct = {{ {steps} }}")
    for row in bands:
        for age in (int(row["age_from"]), int(row["age_to"])):
            member = fund.join("2014-01-01", born=f"{2014 - age}-12-15", salary=34_570, plan="own")

            assert member.balance("2014-12-31") == 100 * chf(row["credit_pct"])


def test_witzels_small_examples_of_conversion(fund, reference_table):
    rows = {row["case"]: row for row in reference_table(f"{WITZEL}/small_examples.csv")}
    fund.plan(
        "golden",
        """
        [savings]
        projection_interest_pct = "0"
        [retirement]
        women_conversion_pct = { 64 = "7.2" }
        conversion_pct = { 65 = "7.2" }
        """,
    )
    retiree = holding(fund, "2003-06-30", "1938-06-15", 100_000, 100_000)
    retiree.book("retirement", "2003-06-30")
    # A man who is credited from 25 to 65 has one year of 18% more than the paper's 25 to 64.
    starter = fund.join(
        "2014-01-01", born="1989-12-15", salary=34_570, plan="golden", **brought(0, 0)
    )
    shown = starter.show("2014-12-31")

    def printed(case):
        return Decimal(rows[case]["expected"])

    assert retiree.figure("pension", "2003-07-01") == printed("pension_from_savings_and_rate_pct")
    assert chf(shown["projected_balance"]) == 100 * (
        printed("bvg_credit_pct_summed_over_ages") + 18
    )
    golden = printed("golden_rule_pension_pct_from_credit_sum_and_rate_pct")
    assert chf(shown["disability_pension"]) == 100 * (golden + 18 * chf("0.072"))
