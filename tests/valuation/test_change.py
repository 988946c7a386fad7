import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import UNINSURED, relative
from tests.valuation.small import assume, pensioner, sources, value


def saver(fund, since="2024-01-01", **columns):
    return fund.join(since, **{"salary": UNINSURED} | brought(80_000, 0) | columns)


def test_the_active_capital_moves_by_its_sources(fund):
    leaver, late = saver(fund), saver(fund)
    assume(fund)
    value(fund, 2024)
    fund.join("2025-01-01", salary=76_460)
    leaver.book("exit", "2025-12-31")
    late.book("transfer_in", "2024-12-31", amount=8_000, bvg_amount=0)
    late.book("transfer_in", "2025-12-31", amount=3_000, bvg_amount=0)

    found = sources(value(fund), "active")

    assert found == {
        "corrections": 8_000,
        "interest": (81_000 + 89_000) * 0.0125,
        "contributions": 5_000,
        "entries": 3_000,
        "exits": -81_000 * 1.0125,
    }


def test_deaths_retirements_and_entries_among_pensioners(fund):
    pensioner(fund, since="2024-01-01")
    dying = pensioner(fund, since="2024-01-01")
    relative(dying, "spouse", "1960-12-15", since="1990-01-01")
    pensioner(fund, since="2024-01-01", born="1949-12-15")  # survives the year at 75
    retiring = saver(fund, born="1960-12-15")
    assume(fund)
    value(fund, 2024)
    dying.book("death", "2025-06-10")
    retiring.book("retirement", "2025-12-31")
    pensioner(fund, pension=2_400)

    result = value(fund)

    assert sources(result, "active") == {"interest": 1_012.5, "retirements": -82_012.5}
    assert sources(result, "pensioners") == pytest.approx(
        {
            "entries": 19_300,
            "retirements": 82_012.5 * 0.068 * (13.5 - 11 / 24),
            "payments": -24_000 - 24_000 - 18_500,
            # One capital is released and a widow's formed; the survivor had only half of his.
            "mortality": -193_000 + 187_800 + 24_000 * (5 - 11 / 24) / 2,
        },
        abs=0.011,
    )


def test_a_new_rate_is_a_change_of_assumptions_and_an_increase_one_of_pensions(fund):
    pensioner(fund, since="2024-01-01")
    assume(fund, rate="2")
    before = float(value(fund, 2024)["pensioner_capital"])
    fund.run("set-rate", "bvg-minimum", 2025, "1", "--for", "pension_increase")
    assume(fund, year=2025)

    found = sources(value(fund), "pensioners")

    at_two = 24_000 * (sum((1 if t < 6 else 0.5) / 1.02**t for t in range(11)) - 11 / 24)
    expected = {
        "interest": 0.02 * (before - 13_000),
        "payments": -24_000,
        "pension_changes": 0.01 * at_two,
        "assumptions": 1.01 * (193_000 - at_two),
    }
    assert dict.fromkeys(found, 0) | expected == pytest.approx(found, abs=0.021)


def test_what_no_source_explains_is_shown_and_not_plugged(fund):
    member = pensioner(fund, since="2024-01-01")
    assume(fund, 'spouse_method = "individual"')
    value(fund, 2024)
    relative(member, "spouse", "1965-12-15", since="2025-05-05")

    assert sources(value(fund), "pensioners") == {"payments": -24_000, "unexplained": 144_000}
