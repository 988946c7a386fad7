from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import allocate, chf, divide, pct, percent, plain, portion, swiss


def test_1010_francs_at_one_and_a_quarter_percent_earn_12_63():
    assert portion(chf(1010), pct("1.25")) == chf("12.63")  # exactly 12.625


@pytest.mark.parametrize(
    ("exact", "unit", "rounded"),
    [
        ("12.624", "0.01", "12.62"),
        ("12.625", "0.01", "12.63"),
        ("12.624", "0.05", "12.60"),
        ("12.625", "0.05", "12.65"),
        ("12.499", "1.00", "12.00"),
        ("12.500", "1.00", "13.00"),
    ],
)
def test_halves_round_away_from_zero(exact, unit, rounded):
    tenths_of_a_centime = int(Decimal(exact) * 1000)

    assert divide(tenths_of_a_centime, 10, chf(unit)) == chf(rounded)
    assert divide(-tenths_of_a_centime, 10, chf(unit)) == -chf(rounded)


@given(st.integers(-(10**12), 10**12), st.integers(1, 1000), st.sampled_from([1, 5, 100]))
def test_division_agrees_with_decimal_arithmetic(numerator, denominator, unit):
    units = (Decimal(numerator) / (denominator * unit)).quantize(1, ROUND_HALF_UP)

    assert divide(numerator, denominator, unit) == units * unit


@given(st.integers(-(10**9), 10**9), st.lists(st.integers(1, 10**6), min_size=1, max_size=6))
def test_shares_add_up_and_are_each_within_a_centime(amount, weights):
    shares, total = allocate(amount, weights), sum(weights)

    assert sum(shares) == amount
    for share, weight in zip(shares, weights, strict=True):
        assert abs(share * total - amount * weight) < total


def test_what_is_too_precise_is_refused_and_not_rounded():
    assert (chf("0.01"), pct("0.0001")) == (1, 1)
    with pytest.raises(Refusal, match="2 decimals"):
        chf("0.005")
    with pytest.raises(Refusal, match="4 decimals"):
        pct("0.00005")


def test_amounts_are_written_for_machines_and_for_people():
    assert [plain(each) for each in (125_000, 0, -5)] == ["1250.00", "0.00", "-0.05"]
    assert swiss(chf("-1234567.80")) == "-1'234'567.80"
    assert [percent(pct(each)) for each in ("1.250", "100", "0")] == ["1.25", "100", "0"]
