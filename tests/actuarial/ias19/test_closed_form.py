"""Small cases whose obligation can be written down."""

import pytest

from tests.actuarial.ias19.cases import FLAT, certain, member, result, rules, scenario, valued
from vorsorge.actuarial.ias19.model import Measures, Recovery
from vorsorge.actuarial.ias19.obligation import duration, single_rate
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import pct

ANNUITY = 20 - 11 / 24
RISING = FLAT.replace('{ 25 = "10" }', '{ 25 = "10", 56 = "20" }')
SAVED = member(55, balance=200_000_00, employed=20)


def test_by_the_formula_the_balance_is_projected_and_discounted():
    given = scenario(discount=0.01, credit=0.02, lump_sum=1, attribution="formula")
    assert result(SAVED, rules(FLAT), given) == pytest.approx(200_000 * (1.02 / 1.01) ** 10)
    assert result(SAVED, rules(FLAT), given, "service_cost") == pytest.approx(
        10_000 * (1.02 / 1.01) ** 9
    )


@pytest.mark.parametrize("lump_sum", [0, 0.4])
def test_a_pension_costs_the_conversion_rate_times_the_annuity(lump_sum):
    expected = 200_000 * (lump_sum + (1 - lump_sum) * 0.05 * ANNUITY)
    assert result(SAVED, rules(FLAT), scenario(lump_sum=lump_sum)) == pytest.approx(expected)


def test_pensions_rise_once_a_year():
    raised = sum(1.01**year for year in range(19)) + 1.01**19 * 13 / 24
    assert result(SAVED, rules(FLAT), scenario(increase=0.01)) == pytest.approx(10_000 * raised)


def test_rising_credits_are_attributed_on_a_straight_line():
    given = scenario(lump_sum=1)
    assert result(SAVED, rules(RISING), given) == pytest.approx(400_000 * 20 / 30)
    assert result(SAVED, rules(RISING), given, "service_cost") == pytest.approx(400_000 / 30)


def test_capital_that_was_brought_in_counts_in_full():
    new = member(55, balance=200_000_00, art17_deposits=200_000_00)
    given = scenario(lump_sum=1, minimum=0)
    # Next year's minimum rate is law already, so 202,500 counts as brought in at 65.
    assert result(new, rules(RISING), given) == pytest.approx(202_500)


def test_rising_employee_contributions_are_negative_benefits():
    """20 years at 5% and 10 at 10% are 6.67% on average: 33,333 belong to the past, unpaid."""
    plain, netted = scenario(lump_sum=1), scenario(lump_sum=1, negative_benefits=True)
    for name, effect in (("dbo", -100_000 / 3), ("service_cost", 10_000 / 3)):
        without, with_ = (result(SAVED, rules(RISING), each, name) for each in (plain, netted))
        assert with_ - without == pytest.approx(effect)
    assert result(SAVED, rules(FLAT), netted) == pytest.approx(result(SAVED, rules(FLAT), plain))


def test_leavers_take_the_balance_and_the_others_a_pension():
    staying = 0.9**10
    expected = 200_000 * (1 - staying + staying * 0.05 * ANNUITY)
    assert result(SAVED, rules(FLAT), scenario(certain(turnover=0.1))) == pytest.approx(expected)


def test_early_retirement_starts_where_the_plan_allows_it():
    given = scenario(early_retirement=((60, 1.0), (63, 0.5)), attribution="formula")
    expected = 200_000 * (0.046 * (ANNUITY + 2) + 0.05 * ANNUITY) / 2
    assert result(SAVED, rules(FLAT), given) == pytest.approx(expected)


def test_the_last_year_counts_pro_rata():
    late = member(64, 9, balance=200_000_00, employed=20)
    given = scenario(credit=0.02, lump_sum=1, attribution="formula")
    assert result(late, rules(FLAT), given) == pytest.approx(200_000 * 1.005)
    assert result(late, rules(FLAT), given, "service_cost") == pytest.approx(2_500)


def test_a_member_beyond_the_reference_age_retires_at_once():
    old = member(67, balance=200_000_00)
    assert result(old, rules(FLAT), scenario()) == pytest.approx(200_000 * 0.054 * (ANNUITY - 2))
    assert result(old, rules(FLAT), scenario(), "service_cost") == 0


def test_the_final_salary_counts_for_the_service_so_far():
    plan = FLAT + '[primacy]\naccrual_pct = "1.5"\nmax_pct = "60"\ninterest_pct = "0"'
    served = member(55, service=20, insured_salary=100_000_00)
    pension = 20 * 0.015 * 100_000 * 1.02**10
    assert result(served, rules(plan), scenario(salary=0.02)) == pytest.approx(pension * ANNUITY)


def test_a_curve_discounts_each_term_at_its_own_rate():
    curve = tuple(0.001 * term for term in range(1, 31))
    found = valued(SAVED, rules(FLAT), scenario(discount=curve, lump_sum=1))
    assert found.members["dbo"] == pytest.approx(200_000_00 / 1.01**10)
    assert (single_rate(found.flows, curve), duration(found.flows, curve)) == pytest.approx(
        (0.01, 10)
    )


def test_a_decided_cut_counts_without_risk_sharing():
    later = "2030-01-01", FLAT.replace('65 = "5"', '65 = "4.5"')
    assert result(SAVED, rules(FLAT, later), scenario()) == pytest.approx(200_000 * 0.045 * ANNUITY)


def test_an_assumed_cut_reaches_only_those_who_retire_from_its_year_on():
    given = scenario(measures=Measures(("p",), conversion=((2030, 0.045),)))
    assert result(SAVED, rules(FLAT), given) == pytest.approx(200_000 * 0.045 * ANNUITY)
    soon = member(61, balance=200_000_00, employed=20)
    assert result(soon, rules(FLAT), given) == pytest.approx(200_000 * 0.05 * ANNUITY)
    elsewhere = scenario(measures=Measures(("q",), conversion=((2030, 0.045),)))
    assert result(SAVED, rules(FLAT), elsewhere) == pytest.approx(200_000 * 0.05 * ANNUITY)


def test_assumed_higher_credits_count_from_their_year_on():
    given = scenario(lump_sum=1, measures=Measures(("p",), credits=((2031, 0.03),)))
    assert result(SAVED, rules(FLAT), given) == pytest.approx((300_000 + 5 * 3_000) * 20 / 30)


def test_no_measure_takes_a_member_below_the_legal_minimum():
    plan = rules('[savings]\ninterest_pct = {}\n[retirement]\nconversion_pct = { 65 = "6" }')
    legal = member(60, salary=0, balance=100_000_00, shadow=100_000_00, mandatory=100_000_00)
    harsh = Measures(("p",), ((2026, 0.04),), recovery=Recovery(("p",), 2026, 5, 0.0))
    expected = 100_000 * 1.0125**5 * 0.068 * ANNUITY
    assert result(legal, plan, scenario(measures=harsh)) == pytest.approx(expected)
    cut = Measures(recovery=Recovery(("p",), 2026, 2, 0.0, interest_cut=0.005))
    lowered = expected * (1.0075 / 1.0125) ** 2
    assert result(legal, plan, scenario(measures=cut)) == pytest.approx(lowered)


def test_zero_interest_counts_for_its_years_and_decided_rates_always():
    given = {"credit": 0.02, "lump_sum": 1, "attribution": "formula"}
    recovery = Measures(recovery=Recovery(("p",), 2028, 3, 0.0))
    assert result(SAVED, rules(FLAT), scenario(measures=recovery, **given)) == pytest.approx(
        200_000 * 1.02**7
    )
    decided = rules(FLAT).with_decision("p", 2026, Measure.INTEREST, 0)
    assert result(SAVED, decided, scenario(**given)) == pytest.approx(200_000 * 1.02**9)


def test_recovery_contributions_change_nothing():
    charged = rules(RISING).with_decision("p", 2026, Measure.RECOVERY_CONTRIBUTION, pct(3))
    given = scenario(certain(turnover=0.1), credit=0.02, negative_benefits=True)
    assert valued(SAVED, charged, given).members == valued(SAVED, rules(RISING), given).members
