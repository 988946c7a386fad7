import pytest

from tests.accounts.arithmetic import balances, brought
from tests.accounts.pensions.files import UNINSURED, amounts, earner
from tests.fund import Refused, chf

END = "2025-12-31"
EXCESS = """
    supplementary = true
    [salary]
    threshold = "upper_limit"
    deduction = "upper_limit"
    ceiling = "max_insurable_salary"
    minimum = "0"
    [savings]
    credits_pct = { 25 = "10" }
    [retirement]
    conversion_pct = { 65 = "5" }
"""


def decide(fund, measure, year, rate):
    return fund.json("set-rate", "own", year, rate, "--for", measure, "--yes")


def test_an_excess_plan_adds_to_the_minimum_plan(fund):
    """Witzel 2014, 3.2: 64,260 is insured at 18%, and the 30,000 above the limit at 10%."""
    fund.plan("excess", EXCESS)
    member = earner(fund, salary=120_720, **brought(0, 0))
    member.also_join("2025-01-01", plan="excess")

    assert balances(member, END) == (chf("14566.80"), chf("11566.80"))
    # 115,668 x 6.8% + 30,000 x 5%, and 60% of each
    assert amounts(member, END, "disability_pension", "spouse_pension") == (
        chf("9365.42"),
        chf("5619.25"),
    )


def test_the_mandatory_part_earns_its_own_rate_and_the_projection_keeps_it(fund):
    fund.plan(
        "own",
        """
        [savings]
        separate_mandatory = true
        [retirement]
        split = true
        conversion_pct = { 65 = "5" }
        """,
    )
    capital = brought(300_000, 200_000)
    member = earner(fund, born="1961-12-15", plan="own", salary=UNINSURED, **capital)
    decide(fund, "interest", 2025, "0.5")
    decide(fund, "mandatory_interest", 2025, 2)

    assert balances(member, END) == (304_500, 202_500)
    assert member.show(END)["employments"][0]["mandatory_balance"] == "204000.00"
    # A year on at 1.25%: 206,550 x 6.8% + 101,756.25 x 5%
    assert member.figure("projected_pension", END) == chf("19133.21")
    member.book("retirement", "2026-12-31")
    assert member.figure("pension", "2027-01-01") == chf("19133.21")


def test_recovery_measures_need_the_plan_and_come_in_the_laws_order(fund):
    fund.plan("own", "[recovery]\npermitted = true")
    member = earner(fund, plan="own")

    with pytest.raises(Refused, match="65d para 2"):
        fund.run("set-rate", "bvg-minimum", 2025, 1, "--for", "recovery_contribution")
    with pytest.raises(Refused, match="only if recovery contributions"):
        decide(fund, "interest_cut", 2025, "0.5")
    decide(fund, "recovery_contribution", 2025, 2)
    with pytest.raises(Refused, match=r"0\.5 \(Art. 65d para 4"):
        decide(fund, "interest_cut", 2025, "0.51")
    decide(fund, "interest_cut", 2025, "0.5")

    assert balances(member, END) == (170_200, 170_200)  # 0.75% of interest
    assert member.show(END)["employments"][0]["employee_contribution"] == "5000.00"


def test_the_interest_stays_below_the_minimum_for_five_years_at_most(fund):
    fund.plan("own", "[recovery]\npermitted = true")
    for year in range(2020, 2026):
        decide(fund, "recovery_contribution", year, 1)
    for year in range(2020, 2025):
        decide(fund, "interest_cut", year, "0.25")

    with pytest.raises(Refused, match="5 years at most"):
        decide(fund, "interest_cut", 2025, "0.25")


def test_the_comparison_names_who_is_below_the_minimum(fund):
    fund.plan("lean", '[savings]\ncredits_pct = { 25 = "9" }')
    earner(fund)
    lean = earner(fund, plan="lean")

    compared = fund.json("compare", "--on", END)

    below = {each["benefit"]: (each["plan"], each["bvg"]) for each in compared["below"]}
    assert compared["members"] == 2
    assert {each["ahv_number"] for each in compared["below"]} == {lean.ahv_number}
    assert below["balance"] == ("166500.00", "171000.00")
    assert below["disability_pension"] == ("14076.00", "17136.00")
    assert lean.figure("disability_pension", END) == 17_136
    assert "Below the minimum" in fund.run("compare", "--on", END)


@pytest.mark.parametrize(("other_share", "shortfall"), [(40, "0.00"), (41, "180.00")])
def test_parity_is_a_test_on_each_employers_totals(fund, other_share, shortfall):
    for code, share in (("high", 60), ("low", other_share)):
        fund.plan(code, f'[savings]\nemployee_share_pct = "{share}"')
        earner(fund, plan=code)

    (parity,) = fund.json("compare", "--on", END)["parity"]

    assert parity["shortfall"] == shortfall
    assert chf(parity["employees_pay"]) == 90 * (60 + other_share)
