"""No test here may touch the database: the commands need none."""

import pytest
from pytest import approx  # noqa: PT013

from tests.fund import Fund, Refused

SMALL = """
    age,qx,disability,recovery,spouse_probability,spouse_age,children,child_age
    62,0.1,0.02,0,0.8,63,0.5,23
    63,0.5,0.02,0,0.8,64,0,23
    64,1,0.02,0,0.8,64,0,23
"""


@pytest.fixture
def desk(tmp_path, clock):
    return Fund(tmp_path)


@pytest.fixture
def actuary(desk):
    return lambda line, *more: desk.json("actuary", *line.split(), *more)


@pytest.fixture
def small(desk):
    return desk.file("small.csv", SMALL)


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_the_grm_95_annuity(actuary, reference_file):
    table = reference_file("bases/grm95-xtbml.xml")
    result = actuary("annuity --age 65 --rate 3.5 --per-year 12 --table", table)
    assert result["value"] == approx(13.787048, abs=5e-7)


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("", 1 + 0.72 + 0.288),
        ("--per-year 12", 2.008 - 11 / 24),
        ("--deferred 1", 1.008),
        ("--deferred 1 --per-year 12", 1.008 - 11 / 24 * 0.72),
        ("--term 2", 1.72),
    ],
)
def test_an_annuity_from_a_csv_file(actuary, small, options, value):
    assert actuary(f"annuity --age 62 --rate 25 {options} --table", small)["value"] == approx(value)


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("old-age", 1 + 0.9 + 0.45),
        ("widowed --deferred 2", 0.45),
        ("disability --term 2", 1.9),
        ("prospective-disability --term 2", 0.02 * 0.95 * 0.9 / 0.95),
        ("spouse", 0.1 * 0.8 * 0.5 / 0.75),
        ("spouse --spouse-age 62", 0.1 * 0.9 + 0.55 * 0.45),
        ("orphans --end-age 25", 0.1 * 0.5 * 2),
        ("orphan --end-age 65", 3),
        ("child --end-age 25", 0.5 * 1.9),
    ],
)
def test_each_kind_of_present_value(actuary, small, options, value):
    line = f"present-value {options} --sex m --age 62 --rate 0 --per-year 1 --cash-flows --basis"
    result = actuary(line, small)
    assert (result["value"], sum(column(result["cash_flows"], "amount"))) == approx((value, value))


@pytest.mark.parametrize(
    "line",
    [
        "basis",
        "present-value spouse --sex f --age 65 --rate 2",
        "conversion-rates --rate 2 --conversion 6.8",
        "risk-premiums --sex m --age 40 --rate 2 --disability-pension 30000",
    ],
)
def test_the_sample_is_marked_on_every_result(desk, actuary, line):
    printed = desk.run("actuary", *line.split())
    assert "SAMPLE BASIS" in printed
    assert "Not endorsed by the UN" in printed
    assert actuary(line)["basis"]["sample"] is True


def test_a_period_table_with_a_longer_life(actuary):
    rows = actuary("basis --year 2025 --period --longer-life 1")["life_expectancy"]
    assert column(rows, "years_to_live") == approx([21.31, 24.06], abs=0.005)


def test_a_neutral_rate_promises_its_own_interest(actuary, small):
    cost = 2.35 + 0.6 * 0.08 * 0.5 / 0.75 + 0.2 * (0.95 + 0.1)
    line = f"conversion-rates --age 62 --sex m --per-year 1 --conversion {100 / cost}"
    (row,) = actuary(f"{line} --rate 0 --basis", small)["rows"]
    assert row["neutral_rate_pct"] == approx(100 / cost)
    assert (row["promised_interest_pct"], row["loss_pct"]) == approx((0, 0), abs=1e-7)

    line = "conversion-rates --age 62 --rate 0 --per-year 1 --spouse 0 --child 0 --conversion"
    rows = actuary(line, 100 / 2.008, "--basis", small)["rows"]
    assert column(rows, "promised_interest_pct") == approx([25, 25])
    assert column(rows, "loss_pct") == approx([100 * (2.35 / 2.008 - 1)] * 2)


def test_risk_premiums(actuary, small):
    line = (
        "risk-premiums --sex m --age 62 --rate 25 --spouse-pension 24000 --disability-pension "
        "24000 "
        "--contributions 2400 --child-pension 2400 --waiting 12 --waiver-waiting 0 --end-age 64"
    )
    result = actuary(f"{line} --savings 2600 --basis", small)
    second_year = 0.72 - 11 / 24 * (0.72 - 0.288)
    expected = {
        "sum_at_risk": 24_000 * (1.4 - 11 / 24) - 2_600,
        "spouse": 20_000 * 0.8 * 0.1 / 1.25,
        "orphans": 2_400 * 0.5 * (1.8 - 11 / 24 * 0.36) * 0.1 / 1.25,
        "disability": 24_000 * 0.02 * second_year,
        "children_of_disabled": 2_400 * 0.5 * 0.02 * second_year,
        "waiver": 2_400 * 0.02 * (1.72 - 11 / 24 * (1 - 0.288)),
    }
    assert {name: float(result[name]) for name in expected} == approx(expected, abs=0.005)
    assert actuary(f"{line} --savings 99000 --basis", small)["spouse"] == "0.00"


def test_jungs_conversion_losses(actuary, reference_table):
    for row in reference_table("cases/jung-2017/conversion_loss.csv"):
        line = "--savings {savings_chf} --conversion {plan_rate_pct} --neutral {neutral_rate_pct}"
        result = actuary(f"conversion-loss {line.format(**row)}")
        for name in ("pension", "liability", "loss"):
            assert round(float(result[name])) == int(row[f"{name}_chf"])
        assert result["loss_pct"] == approx(float(row["loss_pct_recomputed"]), abs=0.005)


def test_witzels_annuities_certain(actuary, reference_table):
    printed = reference_table("cases/witzel-2014/annuity_certain.csv")
    rates = " ".join(f"--rate {rate}" for rate in range(6))
    rows = actuary(f"annuity-certain --years 20 --years 25 --years 30 {rates}")["rows"]
    assert column(rows, "value") == approx(column(printed, "present_value"), abs=0.0006)
    name = "conversion_rate_pct"
    assert column(rows, name) == approx(column(printed, name), abs=0.0005)


def test_a_monthly_annuity_certain(actuary):
    (row,) = actuary("annuity-certain --years 2 --rate 3 --per-year 12")["rows"]
    assert row["value"] == approx(sum(1.03 ** (-month / 12) for month in range(24)) / 12)


def test_witzels_golden_rule_table(actuary, reference_table):
    printed = column(
        reference_table("cases/witzel-2014/golden_rule.csv"), "pension_pct_of_final_salary"
    )
    rows = actuary("golden-rule --conversion 7.2")["rows"]
    assert column(rows, "replacement_ratio_pct") == approx(printed, abs=0.05)


def test_a_replacement_ratio_with_savings_brought_in(actuary):
    line = "golden-rule --conversion 5 --interest 10 --salary-growth 2 --entry-age 63 --savings 3"
    (row,) = actuary(f"{line} --credit 25:10 --credit 64:20")["rows"]
    assert row["replacement_ratio_pct"] == approx(5 * ((3 * 1.1 + 0.1) * 1.1 + 0.2 * 1.02) / 1.02)


@pytest.mark.parametrize(
    ("rates", "obligations", "year", "shares"),
    [
        ((5.99, 3), 600, "normal", [250, 100, 50, 0, 0, 0, 0]),
        ((6, 4), 880, "normal", [0, 100, 20, 0, 0, 0, 0]),
        ((6, 3), 600, "good", [297, 53, 50, 0, 0, 0, 0]),
        ((2, 3), 950, "bad", [0, 80, 0, 30, 20, 0, 0]),
        ((2, 3), 1100, "bad", [0, 0, 0, 30, 100, 40, 30]),
    ],
)
def test_the_legal_quote(actuary, rates, obligations, year, shares):
    result = actuary(
        f"legal-quote --income 1000 --obligations {obligations} --net-return {rates[0]} "
        f"--minimum-interest {rates[1]} --strengthening 50 --solvency-return 20 "
        "--spare-provisions 30 --surplus-fund 40"
    )
    assert result.pop("year") == year
    assert list(map(float, result.values())) == shares


@pytest.mark.parametrize(
    ("performance", "bond_yield", "rate"),
    [(4.25, 2, 3), (3, -0.5, 1.25), (1, 2.1, 2.1), (9, 5, 4.5)],
)
def test_the_reference_rate(actuary, performance, bond_yield, rate):
    assert (
        actuary(f"frp4 --performance {performance} --bond-yield {bond_yield}")["rate_pct"] == rate
    )


@pytest.mark.parametrize(("name", "years", "past"), [("1a_2017", 7, 3.83), ("1b_2020", 10, 3.2507)])
def test_the_tables_of_buehler_and_jost(actuary, desk, reference_table, name, years, past):
    printed = reference_table(f"cases/buehler-jost-2011/table{name}.csv")
    levels = [{"year": 1997 + n, "index": (1 + past / 100) ** n} for n in range(14)]
    for source in (("--past-performance", past), ("--history", desk.table("index.csv", levels))):
        rows = actuary(f"frp4-scenarios --years {years}", *source)["rows"]
        assert column(rows, "rate_pct") == column(printed, "reference_rate_pct")


def test_the_yearly_path_passes_through_the_printed_cell(actuary):
    line = "--year 2010 --years 10 --performance 3 --bond-yield 1.5 --final-yield 2.5"
    rows = actuary(f"frp4-path {line} --past-performance 3.2507")["rows"]
    assert column(rows, "bond_yield_pct") == approx([1.6 + n / 10 for n in range(10)])
    assert (rows[0]["rate_pct"], rows[-1]["year"], rows[-1]["rate_pct"]) == (2, 2020, 2.5)


def test_the_mean_is_geometric_and_drops_the_oldest_year(actuary, desk):
    performances = [-50, *[44, 0] * 10]
    rows = [
        {"year": year, "performance_pct": each, "bond_yield_pct": 1}
        for year, each in enumerate(performances, 1990)
    ]
    found = actuary("frp4-history --history", desk.table("index.csv", rows))["rows"]
    assert column(found, "year") == [2009, 2010]
    assert found[1]["mean_performance_pct"] == approx(20)


def test_the_upper_bound_from_twelve_month_ends(actuary, desk):
    months = [(2021, 9), (2021, 10), (2021, 11), (2021, 12), *((2022, m) for m in range(1, 11))]
    rows = [
        {"date": f"{year}-{month:02d}-28", "bond_yield_pct": n / 10}
        for n, (year, month) in enumerate(months)
    ]
    history = desk.table("yields.csv", rows)
    result = actuary("frp4-bound --year 2022 --history", history)
    assert (result["generational_pct"], result["period_pct"]) == (3.15, 2.85)
    assert actuary("frp4-check --on 2022-12-31 --rate 3 --history", history)["limit_pct"] == 2.85


def test_the_seven_year_plan(actuary):
    result = actuary("frp4-check --on 2017-12-31 --rate 3.75 --previous-rate 3.75")
    assert column(result["plan"], "rate_pct") == [3.5, 3.25, 3, 2.75, 2.5, 2.25, 2]
    assert result["plan"][-1]["year"] == 2024


def test_the_published_bounds(actuary):
    last = actuary("frp4-history")["rows"][-1]
    assert (last["year"], last["generational_pct"], last["period_pct"]) == (2024, 3.19, 2.89)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("annuity --age 61 --rate 2 --table {small}", "at age 61: its table runs from 62 to 64"),
        ("annuity --age 62 --rate nan --table {small}", "is not a number"),
        ("annuity --age 62 --rate -100 --table {small}", "is not between"),
        (
            "annuity --age 62 --rate 2 --table {both}",
            "--sex: both.csv has tables for men and for women",
        ),
        ("annuity --age 62 --rate 2 --sex m --table {both}", "at age 63"),
        ("annuity --age 62 --rate 2 --table {small}.gone", "does not exist"),
        ("conversion-rates --rate 2 --age 65 --conversion 99", "no interest from"),
        ("present-value orphan --sex m --age 5 --rate 2", "--end-age: this kind of pension needs"),
        ("present-value old-age --sex m --age 65 --rate 2 --spouse-age 60", "does not take"),
        ("golden-rule --conversion 6 --entry-age 65", "not before retirement"),
        ("frp4-scenarios --years 7", "either a history or the past performance"),
    ],
)
def test_refusals(actuary, desk, small, line, cause):
    both = desk.file("both.csv", "age,qx_men,qx_women\n62,0.02,0.01\n")
    with pytest.raises(Refused, match=cause):
        actuary(line.format(small=small, both=both))
