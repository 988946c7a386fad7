import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import earner, relative
from tests.fund import chf
from tests.valuation.small import assume, pensioner, value


def test_a_fund_that_has_recorded_nothing_is_valued_on_the_marked_defaults(fund):
    fund.join("2025-01-01", salary=76_460, **brought(100_000, 100_000))
    pensioner(fund)
    fund.close_year(2025)

    result = fund.json("value", "--assets", "600'000")

    assert result["active_capital"] == "106250.00"  # 1.25% interest, and 10% of 50,000
    parts = sum(chf(result[k]) for k in ("active_capital", "pensioner_capital", "provisions"))
    assert parts == chf(result["required_capital"])
    assert result["coverage_pct"] == round(float(600_000 / parts * 100), 2)
    assert 14 < chf(result["pensioner_capital"]) / 24_000 < 20
    assert (result["year"], result["sample_basis"]) == (2025, True)
    text = fund.run("valuation")
    assert "SAMPLE BASIS" in text
    assert "the defaults apply" in text


def test_a_pension_with_its_cash_flows_and_sensitivities(fund):
    pensioner(fund)
    assume(fund)

    result = value(fund, assets=200_000)

    assert result["pensioner_capital"] == result["required_capital"] == "193000.00"
    assert (result["coverage_pct"], result["sample_basis"]) == (103.63, False)
    paid = [24_000] * 5 + [18_500] + [12_000] * 4 + [6_500]
    assert list(map(float, result["cash_flows"]["old_age"])) == paid
    assert result["sensitivities"]["longer_life"]["required_capital"] == "217000.00"
    for name, rate in (("rate_up", 0.005), ("rate_down", -0.005)):
        assert float(result["sensitivities"][name]["pensioner_capital"]) == at(rate)


def at(rate):
    alive = [1] * 6 + [0.5] * 5
    annuity = sum(share / (1 + rate) ** t for t, share in enumerate(alive)) - 11 / 24
    return pytest.approx(24_000 * annuity, abs=0.006)


def test_a_recorded_spouse_counts_under_the_individual_method(fund):
    relative(pensioner(fund), "spouse", "1965-12-15", since="1990-01-01")
    assume(fund, 'spouse_method = "individual"')

    # A widow at the ends of the years 6 to 10 by half, 11 to 15 for sure, and 16 to 20 by half.
    assert float(value(fund)["pensioner_capital"]) == 193_000 + 0.6 * 24_000 * 10


def test_a_death_in_december_leaves_the_survivors_pensions_that_begin_in_january(fund):
    member = pensioner(fund)
    relative(member, "spouse", "1960-12-15", since="1990-01-01")
    relative(member, "child", "2010-12-15")
    member.book("death", "2025-12-10")
    assume(fund, "child_end_age = 20")

    assert value(fund)["pensions"] == {
        "spouse": {"count": 1, "amount": "14400.00", "capital": "187800.00"},
        "orphan": {"count": 1, "amount": "4800.00", "capital": "24000.00"},
    }


@pytest.mark.parametrize(
    ("lifelong", "capital"),
    [
        ("true", 17_000 * (22.5 - 11 / 24) - 171_000),  # the balance is used up
        ("false", (17_000 + 9_000) * 9),  # pension and waiver until 65
    ],
)
def test_a_disabled_members_balance_is_counted_once(fund, lifelong, capital):
    fund.plan("own", f"[disability]\nlifelong = {lifelong}")
    earner(fund, plan="own").book("disability", "2025-01-01", degree_pct=100)
    assume(fund)

    result = value(fund)

    assert result["active_capital"] == "171000.00"  # 160,000 + 1.25% + 9,000
    assert float(result["pensioner_capital"]) == pytest.approx(capital, abs=0.006)


def test_an_unpaid_vested_benefit_is_a_payable_and_no_capital(fund):
    earner(fund).book("exit", "2025-12-31")

    result = value(fund)

    assert (result["required_capital"], result["benefits_due"]) == ("0.00", "171000.00")
    assert result["coverage_pct"] is None


def test_the_provisions_for_longevity_and_a_rate_cut_and_the_required_return(fund):
    pensioner(fund)
    text = """
        period_year = 2021
        [provisions]
        target_rate_pct = "1"
        rate_cut_funded_pct = "50"
        [financing]
        uncovered_costs = "1000"
        """
    assume(fund, text, rate="2")

    result = value(fund)

    capital, items = float(result["pensioner_capital"]), result["provision_items"]
    assert capital == at(0.02)
    assert float(items["longevity"]) == pytest.approx(4 * 0.005 * capital, abs=0.006)
    assert float(items["rate_cut"]) == pytest.approx((at(0.01).expected - capital) / 2, abs=0.02)
    required = float(result["required_capital"])
    needed = 0.02 * required + 0.005 * capital + 1_000
    assert result["required_return_pct"] == round(100 * needed / required, 2)
    assert result["break_even_return_pct"] == round(needed / 10_000, 2)


def test_conversion_losses_count_from_the_stated_age_and_only_on_pensions(fund):
    fund.plan("rich", '[retirement]\nconversion_pct = { 65 = "9" }')
    for _ in range(2):
        earner(fund, plan="rich")
    earner(fund, plan="rich", born="1975-12-15")
    assume(fund, '[provisions]\nconversion_from_age = 56\nlump_sum_pct = "25"')

    loss = 171_000 * (0.09 * (13.5 - 11 / 24) - 1) * 0.75
    found = float(value(fund)["provision_items"]["conversion_losses"])
    assert found == pytest.approx(2 * loss, abs=0.011)


def test_risk_fluctuation_and_pending_claims(fund):
    first, *_ = [earner(fund) for _ in range(3)]
    first.book("incapacity", "2025-12-31", degree_pct=80)
    assume(fund, '[provisions]\nunreported_months = 6\nknown_claims = "500"', disability=0.05)

    result = value(fund)

    at_risk = (171_000 + 9 * 9_000) * 0.068 * (22.5 - 11 / 24) - 171_000
    z, items = 2.326348, result["provision_items"]
    fluctuation = at_risk * (z * (3 * 0.05 * 0.95) ** 0.5 + 0.9 * (z * z - 1) / 6)
    assert float(result["expected_claims"]) == pytest.approx(0.15 * at_risk)
    assert float(items["risk_fluctuation"]) == pytest.approx(fluctuation)
    assert float(items["pending_claims"]) == pytest.approx((0.4 + 0.075) * at_risk + 500)


def test_what_an_insurer_carries_is_left_out(fund):
    earner(fund)
    earner(fund).book("disability", "2025-01-01", degree_pct=100)
    pensioner(fund)
    assume(fund, '[insurer]\ndisability = ["bvg-minimum"]\ndeath = "all"', disability=0.05)

    result = value(fund)

    assert (result["pensioner_capital"], result["provisions"]) == ("193000.00", "0.00")
    assert (result["active_capital"], result["insured_pensions"]) == ("342000.00", "17000.00")


@pytest.mark.parametrize(
    ("assets", "reserve", "free", "coverage", "without"),
    [
        (173_700, "0.00", "-19300.00", 90, 85),
        (212_300, "19300.00", "0.00", 110, 105),
        (231_600, "28950.00", "9650.00", 120, 115),
    ],
)
def test_the_fluctuation_reserve_fills_first(fund, assets, reserve, free, coverage, without):
    pensioner(fund)
    assume(fund)
    fund.close_year(2025)
    fund.run("set-assets", 2025, assets, "--waived-reserve", 9_650, "--employer-reserve", 7)

    result = fund.json("value")

    assert (result["fluctuation_reserve"], result["free_funds"]) == (reserve, free)
    assert (result["coverage_pct"], result["coverage_without_waiver_pct"]) == (coverage, without)
    assert ("underfunded" in fund.run("valuation")) == (coverage < 100)


def test_the_valuation_date_decides_which_frp4_applies(fund):
    pensioner(fund, born="1947-12-15", since="2016-01-01")
    assume(fund, '[frp4]\nbond_yield_pct = "-0.1"\nmean_spot_pct = "0.4"', rate="3")

    first, second, later = (value(fund, year)["frp4"] for year in (2016, 2017, 2019))

    assert (first["rule"], first["limit_pct"], first["finding"]) == (
        "reference_rate",
        2.25,
        "notice",
    )
    assert (second["finding"], second["reduction_plan"][-1]) == ("reduction_plan", [2024, 2])
    for name, rate in (("technical_rate", 0.03), ("reference_rate", 0.02), ("bond_yield", -0.001)):
        assert float(second["pensioners"][name]["capital"]) == at(rate)
    # 0.4 + 2.5, less 0.3 for a period table
    assert (later["rule"], later["limit_pct"], later["finding"]) == (
        "upper_bound",
        2.6,
        "justification",
    )
