import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.fund import chf


def test_1010_francs_earn_12_63(fund):
    kim = fund.join("2024-01-01", salary=0, **brought(1_010, 1_010))

    assert fund.close_year(2024)["interest"] == "12.63"
    assert balances(kim, "2024-12-31") == (chf("1022.63"), chf("1022.63"))


def test_an_opening_balance_earns_from_the_start_of_the_entry_date(fund):
    kim = fund.join("2024-07-01", salary=0, **brought(10_000, 4_000))

    assert balances(kim, "2024-06-30") == (0, 0)
    assert balances(kim, "2024-12-31") == (chf("10062.50"), chf("4025.00"))


@pytest.mark.parametrize(
    ("day", "days"),
    [
        ("2024-01-01", 359),
        ("2024-02-28", 302),
        ("2024-02-29", 300),
        ("2024-06-30", 180),
        ("2024-07-30", 150),
        ("2024-07-31", 150),
        ("2024-12-31", 0),
    ],
)
def test_a_transfer_earns_from_the_end_of_its_value_date(fund, day, days):
    kim = fund.join("2024-01-01", salary=0)
    kim.book("transfer_in", day, amount=10_000, bvg_amount=4_000)

    assert balances(kim, day) == (10_000, 4_000)
    assert balances(kim, "2024-12-31") == (
        10_000 + rounded(share(10_000, "1.25", days)),
        4_000 + rounded(share(4_000, "1.25", days)),
    )


def test_a_take_over_booked_by_itself_earns_from_the_start_of_its_day(fund):
    kim = fund.join("2024-01-01", salary=0)
    kim.book("take_over", "2024-07-01", amount=10_000, bvg_amount=0)

    assert balances(kim, "2024-12-31") == (chf("10062.50"), 0)


def test_credits_earn_nothing_in_their_own_year_and_compound_from_the_next(fund):
    kim = fund.join("2024-01-01")
    fund.credit("2024-06-30")

    assert fund.close_year(2024)["interest"] == "0.00"
    assert fund.close_year(2025)["interest"] == "67.84"  # 5,427.50 x 1.25%
    assert kim.balance("2025-12-31") == chf("5427.50") + chf("67.84") + 5_354


def test_interest_is_rounded_once_a_year(fund):
    kim = fund.join("2024-01-01", salary=0, **brought("1000.32", 0))
    kim.book("transfer_in", "2024-06-30", amount="1000.64", bvg_amount=0)

    assert fund.close_year(2024)["interest"] == "18.76"  # 12.504 + 6.254


def test_a_day_shows_the_same_whether_its_year_is_open_or_closed(fund):
    kim = fund.join("2024-01-01", **brought(50_000, 30_000))
    days = ("2024-03-31", "2024-12-31", "2025-01-01", "2025-12-31")
    accrued = [kim.show(day) for day in days]

    fund.close_year(2025)

    assert [kim.show(day) for day in days] == accrued
    assert chf(accrued[0]["balance"]) == 50_000 + chf("156.25") + chf("1356.88")


def test_each_year_earns_its_own_minimum_rate(fund):
    kim = fund.join("2023-01-01", salary=0, **brought(100_000, 100_000))
    expected = chf(100_000)
    for rate in ("1", "1.25", "1.25", "1.25", "2"):
        expected += rounded(share(expected, rate))

    assert balances(kim, "2027-12-31") == (expected, expected)
