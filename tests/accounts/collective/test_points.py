"""Members of a points plan, and the resets of its point value."""

import pytest

from tests.accounts.collective.conftest import part, points_plan, reset, reset_to
from tests.fund import Refused, chf
from vorsorge.demo.population import ahv_number
from vorsorge.tasks.kinds.reset import reset_point_values

CASES = "cases/schaetzle-deprez-1961/"


@pytest.fixture
def printed_tariff(fund, reference_file):
    files = [reference_file(f"{CASES}appendix2_{name}.csv") for name in ("tariff", "bases")]
    return fund.run("actuary", "points-tariff", "--tariff", files[0], "--bases", files[1], "--toml")


def relative(member, relation, born, since):
    number = ahv_number(next(member.fund.numbers))
    who = {"relative_ahv_number": number, "relative_last_name": "Muster"}
    details = {"relative_first_name": "Kim", "relative_birth_date": born, "relation": relation}
    member.book("dependant", since, **who, **details)
    return number


def pension(fund, number, on):
    return chf(fund.json("show", number, "--on", on)["pension"])


def test_the_twenty_year_example_through_real_resets(fund, printed_tariff, reference_table):
    """Each year's assets are the paper's reserve at its next point value."""
    fund.plan("points", points_plan(printed_tariff, "value_decimals = 2"))
    assert "Warning" not in fund.stderr
    rows = reference_table(CASES + "point_value_example.csv")
    rows = [{name: chf(value) for name, value in row.items()} for row in rows]
    anna = fund.join("2001-01-01", born="1956-01-01", plan="points", salary=10_000)
    salaries = {2001 + n: 10 * row["contribution_chf"] for n, row in enumerate(rows) if n}
    fund.import_transactions(
        [anna.transaction("salary", f"{year}-01-01", amount=s) for year, s in salaries.items()]
    )

    for year, (row, following) in enumerate(zip(rows, [*rows[1:], None], strict=True), 2001):
        fund.close_year(year)
        found = {name: chf(n) for name, n in part(anna, f"{year}-12-31")["points"].items()}
        assert found["point_value"] == row["point_value_chf"]
        assert found["contribution"] == row["contribution_points"]
        for name, tolerance in (
            ("disability_pension", "0.5"),
            ("projected_pension", "0.5"),
            ("survivors_premium", "0.06"),
        ):
            assert abs(found[name] - row[f"{name}_points"]) <= chf(tolerance)
        if following:
            reserve, value = row["year_end_reserve_points"], following["point_value_chf"]
            done = reset(fund, year, "--assets", reserve * value)
            assert chf(done["point_value"]) == value
            assert abs(chf(done["active_reserve"]) - reserve) <= chf("5.5")
            assert chf(done["active_reserve"]) == found["reserve"]

    anna.book("retirement", "2021-01-31")
    assert abs(anna.figure("pension", "2021-02-01") - 2388 * chf("1.5")) <= chf("0.75")
    assert fund.verify()["ok"]


def test_two_entries_credit_each_layer_by_its_own_age(fund, printed_tariff):
    fund.plan("points", points_plan(printed_tariff, "entries = 2"))
    anna = fund.join("2005-01-01", born="1960-01-01", plan="points", salary=10_000)
    anna.book("salary", "2015-01-01", amount=20_000)
    fund.close_year(2020)

    before, after = (part(anna, f"{year}-12-31")["points"] for year in (2019, 2020))

    # At 60, the paper gives 82 for 1,000 since 45, and 85 for 1,000 since 55.
    credit = chf(after["disability_pension"]) - chf(before["disability_pension"])
    assert abs(credit - (82 + 85)) <= 1
    seen = reset(fund, 2020, "--assets", 30_000, "--dry-run")
    assert abs(chf(seen["active_reserve"]) - chf(after["reserve"])) <= chf("0.05")


def test_the_four_pensions_and_the_reserve(points):
    anna = points(55)

    figures = anna.show("2021-12-31")

    # Formula 38: 10 x 2,000 + 4 x 5,000 - 8 x 1,450.
    assert figures["employments"][0]["points"] == {
        "point_value": "1.00",
        "contribution": "10000.00",
        "survivors_premium": "1450.00",
        "projected_pension": "10000.00",
        "disability_pension": "2000.00",
        "spouse_pension": "5000.00",
        "orphan_pension": "2000.00",
        "pension": "0.00",
        "reserve": "28400.00",
    }
    assert (figures["balance"], figures["spouse_pension"]) == ("28400.00", "5000.00")


def test_a_reset_reprices_what_has_accrued_and_adds_a_layer(fund, points):
    anna = points(55)
    fund.close_year(2021)

    assert reset(fund, 2021, "--assets", 35_500)["point_value"] == "1.25"

    assert anna.balance("2021-12-31") == 28_400
    figures = part(anna, "2022-12-31")["points"]
    assert figures["contribution"] == "8000.00"
    assert chf(figures["survivors_premium"]) == 1_450 - 2_000 * chf("0.143")
    assert anna.figure("disability_pension", "2022-12-31") == 2_800 * chf("1.25")
    assert anna.figure("projected_pension", "2022-12-31") == (2_000 + 8 * 800) * chf("1.25")
    text = fund.run("show", anna.ahv_number, "--on", "2022-12-31", "--explain")
    assert "28'400.00 x 1.25 / 1.00" in text
    assert "a contribution of 10'000.00 at 1.25 a point" in text


def test_the_loading_and_both_further_reserves_count(fund, points):
    rules = 'reserve_loading_pct = "5"\nfluctuation_reserve_points = 5000'
    fund.plan("points", points_plan(rules=rules))
    points(55)
    fund.close_year(2021)

    done = reset(fund, 2021, "--assets", 30_000, "--equalisation", 5_180)

    assert (done["active_reserve"], done["point_value"]) == ("29820.00", "0.75")


def test_running_pensions_go_up_and_down(fund, points):
    retired, disabled = points(63), points(50)
    child = relative(retired, "child", "2015-01-01", "2015-01-01")
    retired.book("retirement", "2022-01-31")
    disabled.book("disability", "2022-01-01", degree_pct=100)
    fund.json("set-rate", "bvg-minimum", 2023, 10, "--for", "pension_increase")

    reset_to(fund, 2022, 1.5)
    reset_to(fund, 2023, 0.8)

    for member in (retired, disabled):
        days = "2022-12-31", "2023-01-01", "2024-01-01"
        assert [member.figure("pension", day) for day in days] == [2_000, 3_000, 1_600]
    assert pension(fund, child, "2024-01-01") == 320
    # Her survivors keep half of the 15 credits that were in prospect.
    assert disabled.figure("spouse_pension", "2024-01-01") == 7_500 * chf("0.8")
    assert fund.verify()["ok"]


def test_survivors_points_follow_the_value_and_leave_the_bvg_pension_alone(fund, points):
    anna, twin = points(55), fund.join("2020-01-01", born="1965-01-01", salary=100_000)
    anna.also_join("2020-01-01", plan="bvg-minimum")
    family = []
    for member in (anna, twin):
        family += [relative(member, "spouse", "1966-01-01", "1990-01-01")]
        family += [relative(member, "child", "2012-01-01", "2012-01-01")]
        member.book("death", "2021-06-30")
    anna.book("full_orphan", "2023-07-01", relative_ahv_number=family[1])
    fund.json("set-rate", "bvg-minimum", 2023, 10, "--for", "pension_increase")
    fund.close_year(2024)

    def on_top(day):
        spouse, orphan, bvg_spouse, bvg_orphan = (pension(fund, each, day) for each in family)
        return spouse - bvg_spouse, orphan - bvg_orphan

    assert on_top("2021-07-01") == (5_000, 2_000)
    reset_to(fund, 2022, 0.5)  # after the following years were closed
    assert on_top("2023-01-01") == (2_500, 1_000)
    assert on_top("2024-12-31") == (2_500, 2_000)
    assert fund.json("recalculate", 2020)["affected"] == []
    assert fund.verify()["ok"]


def test_a_pensioner_who_is_taken_over_is_valued_and_repriced(fund, points):
    row = fund.member_row(None, born="1949-12-31", plan="points")
    del row["entry_date"], row["salary"]
    row |= {"take_over_date": "2020-01-01", "pension_type": "old_age", "start_date": "2015-01-01"}
    path = fund.table("pensioners.csv", [row | {"pension": 12_000, "bvg_pension": 0}])
    fund.json("import", "pensioners", path, "--create-employers")

    reset_to(fund, 2020, 1.1)

    assert pension(fund, row["ahv_number"], "2021-01-01") == 13_200
    assert "SAMPLE BASIS" in reset(fund, 2020, "--assets", 1e5, "--correct", "--dry-run")["basis"]


def test_deposits_buy_points_and_an_exit_is_fixed_in_francs(fund, points):
    anna, _ = points(55), points(55)
    anna.book("transfer_in", "2021-12-31", amount=12_000, bvg_amount=0)
    assert anna.figure("disability_pension", "2021-12-31") == 2_000 + 12_000 / (10 + 4 / 2)
    anna.book("exit", "2021-12-31")
    fund.close_year(2021)

    assert reset(fund, 2021, "--assets", 14_200)["point_value"] == "0.50"

    assert anna.balance("2022-12-31") == 40_400 * chf("1.01")


def test_an_exit_after_a_fall_is_never_below_art_17_fzg(fund, points):
    anna = points(55)
    reset_to(fund, 2021, 0.25)

    benefit = anna.show("2022-01-01")["vested_benefit"]

    # Her own 10,000 count with interest, and twice at this age.
    assert chf(benefit["art15"]) < 20_000 < chf(benefit["art17"]) == chf(benefit["amount"])


def test_assets_and_reserves_may_run_to_billions(fund, points):
    points(55)
    fund.close_year(2021)

    done = reset(fund, 2021, "--assets", "3'000'000'000", "--fluctuation", 2_000_000_000 - 28_400)

    assert (done["assets"], done["point_value"]) == ("3000000000.00", "1.50")


def test_a_reset_is_previewed_and_recorded_once(fund, points):
    anna = points(55)
    fund.close_year(2022)
    events = fund.event_count()

    assert reset(fund, 2021, "--assets", 56_800, "--dry-run")["point_value"] == "2.00"
    assert fund.event_count() == events
    assert reset(fund, 2021, "--assets", 56_800)["changed"]
    events = fund.event_count()
    assert not reset(fund, 2021, "--assets", 56_800)["changed"]
    assert fund.event_count() == events

    with pytest.raises(Refused, match="reset for 2021 already"):
        reset(fund, 2021, "--assets", 35_500)
    with pytest.raises(Refused, match="builds on 2020"):
        reset(fund, 2020, "--assets", 20_000)
    reset(fund, 2021, "--assets", 35_500, "--correct")
    assert anna.figure("disability_pension", "2022-12-31") == 3_500


@pytest.mark.parametrize(
    ("year", "options", "cause"),
    [
        (2021, (), "assets of plan points at the end of 2021 are missing"),
        (2021, ("--assets", 0), "must be above 0"),
        (2021, ("--assets", 3), "not between 0.01 and 1000"),
        (2019, ("--assets", 1_000), "reserve of plan points at the end of 2019 is zero"),
        (2022, ("--assets", 1_000), "2022 is not closed"),
        (2021, ("--assets", 1_000, "--plan", "bvg-minimum"), "not a points plan"),
    ],
)
def test_a_reset_that_cannot_be_made_changes_nothing(fund, points, year, options, cause):
    points(55)
    fund.close_year(2021)
    events = fund.event_count()

    with pytest.raises(Refused, match=cause):
        reset(fund, year, *options)
    assert fund.event_count() == events


def test_the_schedule_waits_for_the_year_end_and_the_assets(fund, points):
    anna = points(55, 2024)
    fund.close_year(2024)
    assert "2025 is not closed" in reset_point_values()
    fund.close_year(2025)
    assert "are missing" in reset_point_values()

    fund.run("set-assets", 2025, 35_500, "--plan", "points")

    assert "has started" in reset_point_values()
    assert part(anna, "2026-01-01")["points"]["point_value"] == "1.25"
    assert "No point value" in reset_point_values()


def test_a_points_plan_must_be_supplementary(fund):
    with pytest.raises(Refused, match="needs supplementary = true"):
        fund.plan("points", points_plan().replace("supplementary = true", ""))
