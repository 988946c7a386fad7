"""The reset of a point value and the valuation, on a real worker."""

from tests.accounts.collective.conftest import points_plan


def test_a_worker_resets_the_point_value_and_values_the_fund(site, shared_fund):
    site.use_broker()
    fund = shared_fund
    fund.plan("points", points_plan())
    person = {"born": "1969-01-01", "plan": "points", "salary": 100_000}
    fund.import_members([fund.member_row("2024-01-01", **person) for _ in range(3)])
    fund.close_year(2025)
    worker = site.worker()

    # Each holds 10 x 2,000 + 4 x 5,000 - 8 x 1,450 = 28,400 points.
    assets = ("--assets", 3 * 35_500, "--json")
    reset = site.start("reset-point-value", 2025, "--plan", "points", *assets).json()
    valued = site.start("value", 2025, *assets).json()

    assert (reset["active_reserve"], reset["point_value"]) == ("85200.00", "1.25")
    assert valued["active_capital"] == "85200.00"
    assert valued["provision_items"]["New point values from 1 January"] == "21300.00"
    # Two chunks of the reset and one of the valuation; then it repeats in this process.
    worker.wait_for(lambda: worker.stderr.count(" succeeded ") >= 3, "its three tasks")
    assert fund.json("valuation", "--repeat") == valued
    assert worker.stop() == 0
