"""Both plan types in the statutory valuation."""

import pytest

from tests.accounts.collective.conftest import AVERAGE, points_plan, reset
from tests.fund import chf
from vorsorge.valuation import average as average_type
from vorsorge.valuation import plan_types, setup, storage
from vorsorge.valuation import points as points_type
from vorsorge.valuation.figures import Figures


def valued(fund, year):
    fund.json("value", year, "--assets", 1_000_000)
    return Figures.of(storage.find(setup.KIND))


def rows(figures, title):
    (section,) = (each for each in figures.sections if title in each.title)
    return [row[1] / 100 for row in section.rows]


def test_each_members_reserve_by_every_method(fund, average):
    average(20)
    average(45, 2019)
    fund.close_year(2019)

    member, late = fund.json("reserves", 2019, "--plan", "average")["members"]

    # At 40 the benefits are worth 315,000 and a is 18. The natural contribution is 8.75%.
    alpha = 12 / 8.75 - 1
    expected = {
        "unadjusted": 99_000,
        "floored": 99_000,
        "bound": 99_000 + alpha * 315_000,
        "natural": 315_000 - 8_750 * 18,
        "linear": 99_000 + alpha * 315_000 * 25 / 45,
        "retrospective": 157_500 + sum(3_250 / 12 * 1.04 ** (m / 12) for m in range(1, 241)),
    }
    assert {name: float(member[name]) for name in expected} == pytest.approx(expected, abs=0.01)
    # Above the limit age all methods agree: at 46, A is 6.42 and a is 13.68.
    assert {late[name] for name in list(expected)[:5]} == {f"{32_500 * 6.42 - 12_000 * 13.68:.2f}"}
    assert "Muster" in fund.run("reserves", 2019, "--plan", "average")


@pytest.mark.parametrize(("phase_in", "share"), [("", 1), ("2024\nphase_in_years = 4", 0.5)])
def test_the_strengthening_is_an_item_of_its_own(fund, average, phase_in, share):
    fund.plan("average", AVERAGE + (phase_in and f"phase_in_from = {phase_in}"))
    anna, leaver = average(20, 2025), average(20, 2024)
    leaver.book("exit", "2025-12-31")
    fund.close_year(2025)
    fund.run("set-assets", 2025, 20_000, "--plan", "average")

    figures = valued(fund, 2025)

    reserve, strengthening = 70_000 * 2.6 - 12_000 * 19.9, 3_250 * 19.9 * share
    vested = float(anna.figure("vested_benefit.amount", "2025-12-31"))
    items = figures.capital.items
    assert figures.capital.active / 100 == pytest.approx(vested)
    assert items[average_type.STRENGTHENING] / 100 == pytest.approx(strengthening)
    assert vested > reserve + strengthening  # so nothing is needed beyond the vested benefits
    assert items[average_type.HELD] / 100 == pytest.approx(-strengthening)
    assert items[plan_types.ABOVE_VESTED] == 0
    annulled, surplus = 70_000 * 2.7 - 12_000 * 19.8, 20_000 - reserve
    known = [65_000, annulled, -24_000 * 1.02]
    expected = [*known, surplus - sum(known), surplus]
    assert rows(figures, "sources of surplus") == pytest.approx(expected)


def test_what_the_tariffs_need_beyond_the_vested_benefits_is_a_provision(fund, average, points):
    fund.plan("points", points_plan(rules='reserve_loading_pct = "5"'))
    members = points(55, 2024), average(20, 2025)
    fund.close_year(2025)

    capital = valued(fund, 2025).capital

    vested = [float(each.figure("vested_benefit.amount", "2025-12-31")) for each in members]
    assert capital.active / 100 == pytest.approx(sum(vested))
    assert capital.items[plan_types.ABOVE_VESTED] / 100 == 28_400 * 0.05


def test_points_count_at_their_value_and_a_reset_shows_as_an_item(fund, points):
    points(55, 2023)
    fund.close_year(2025)
    reset(fund, 2024, "--assets", 35_500)
    reset(fund, 2025, "--assets", 60_000, "--fluctuation", 3_348)

    figures = valued(fund, 2025)

    reserve = 10 * 2_800 + 4 * 4_200 - 7 * (1_450 - 286)
    assert rows(figures, "reserves in points") == [reserve, 0, 3_348, 0, 40_000]
    assert figures.capital.active / 100 == reserve * 1.25
    assert figures.capital.items[points_type.BUFFERS] / 100 == 3_348 * 1.25
    assert figures.capital.items[points_type.REPRICING] / 100 == 40_000 * (1.5 - 1.25)
    (member,) = fund.json("reserves", 2025, "--plan", "points")["members"]
    assert chf(member["points"]) == reserve
