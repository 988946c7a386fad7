"""The cases of Jung 2017, and the accounts around them."""

import numpy as np
import pytest

from tests.actuarial.ias19.cases import FLAT, member, result, rules, scenario
from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.basis import Basis
from vorsorge.actuarial.conversion import Package, promised_interest
from vorsorge.actuarial.ias19.accounts import (
    Balance,
    Cash,
    Changes,
    Expected,
    Year,
    economic_benefit,
)
from vorsorge.actuarial.ias19.sharing import Coverage
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules.money import pct


def test_the_conversion_losses(reference_table):
    """The tables are not printed, so the rate is the one that makes the paper's neutral."""
    curves = {key: each for key, each in sample_basis().curves.items() if "child" not in key[0]}
    basis, package = Basis("Childless", curves), Package(child=0)
    for row in reference_table("cases/jung-2017/conversion_loss.csv"):
        neutral, savings = float(row["neutral_rate_pct"]) / 100, int(row["savings_chf"])
        rate = float(promised_interest(basis, Lives.of("m", 65, 2026), neutral, package))
        plan = rules(FLAT.replace('65 = "5"', f'65 = "{row["plan_rate_pct"]}"'))
        dbo = result(member(65, balance=100 * savings), plan, scenario(basis, rate))
        assert (round(dbo), round(dbo) - savings) == (
            int(row["liability_chf"]),
            int(row["loss_chf"]),
        )


@pytest.mark.parametrize("variant", ["without_risk_sharing", "with_risk_sharing"])
def test_both_years_of_the_roll_forward(reference_table, variant):
    """The paper's burdens are negative. Its assets are not given, and cancel out."""
    rows = [
        r for r in reference_table("cases/jung-2017/roll_forward.csv") if r["variant"] == variant
    ]
    opening = Balance(1_000_000 - int(rows[0]["opening_kchf"]), 1_000_000)
    for row in rows:
        paper = {key[:-5]: -int(each) for key, each in row.items() if key.endswith("_kchf")}
        closing = Balance(1_100_000 + paper["closing"], 1_100_000)
        cash = Cash(employer=-paper["employer_contributions"], administration=200)
        expected = Expected(pct("0.5"), paper["service_cost"])
        year = Year.of(
            opening, closing, cash, expected, Changes(amendments=paper["plan_amendments"])
        )
        assert (opening.net_liability, year.net_interest) == (
            paper["opening"],
            paper["net_interest"],
        )
        assert (year.profit_or_loss, year.remeasurements) == (paper["profit_or_loss"], 0)
        opening = closing
    assert len(rows) == 2


def test_the_cliff_between_109_9_and_110_1(reference_table):
    net = []
    for row in reference_table("cases/jung-2017/coverage_projection.csv"):
        start = float(row["coverage_start_pct"]) / 100
        found = Coverage.projected(start, 0, 0.03, 0.02, int(row["years"]))
        assert 100 * found.ratios[-1] == pytest.approx(float(row["coverage_end_pct"]))
        assert (found.first_deficit is not None) == bool(int(row["recovery_measures_allowed"]))
        assert found.near_the_cliff
        dbo = 950 if found.first_deficit else 1_000
        net.append(Balance(dbo, round(1_000 * start)).net_liability)
    assert (net[0] - net[1]) / 10 == float(row["funded_status_change_pct_of_dbo"])
    assert Coverage.projected(1.101, 0, 0.03, 0.02, 12).first_deficit == 11


def test_dearer_liabilities_become_a_yearly_return():
    found = Coverage.projected(1.05, 1.01**10 - 1, 0.02, 0.02, 10)
    assert (found.required_return, found.first_deficit, found.deficit) == pytest.approx(
        (0.03, 6, 0.05)
    )
    assert not found.near_the_cliff
    assert [found.years_to_recover(0.02, most) for most in (2, 5)] == [2, 3]


@pytest.mark.parametrize(("change", "booked"), [(-70, (0, -70)), (70, (70, 0))])
def test_under_risk_sharing_a_cut_is_remeasured_and_a_rise_is_an_amendment(change, booked):
    balances = Balance(1_000, 800), Balance(1_000 + change, 800)
    year = Year.of(*balances, Cash(), Expected(0, 0), Changes(conversion=change))
    assert (year.profit_or_loss, year.remeasurements, year.experience) == (*booked, 0)


def test_the_asset_ceiling():
    assert economic_benefit(90, 100, pct(1), 30) == 30
    assert economic_benefit(102, 100, pct(1), 30) == 230
    assert economic_benefit(102, 100, 0, 30) == np.inf
    opening, closing = Balance.limited(1_000, 1_500, 100), Balance.limited(1_020, 1_600, 100)
    year = Year.of(opening, closing, Cash(), Expected(pct(2), 0), Changes())
    assert (opening.net_liability, year.ceiling_interest, year.net_interest) == (-100, 8, -2)
    assert (year.asset_return, year.ceiling_change, year.remeasurements) == (70, 72, 2)
