"""Two years of a small fund, through the ledger and the command."""

import re
from importlib.resources import files

import pytest

from tests.valuation import small
from tests.valuation.ias19.files import (
    PLAN,
    again,
    assumptions,
    at,
    begin,
    cut,
    join,
    join_all,
    note_text,
    row,
    value,
)

ANNUITY = 13.5 - 11 / 24
NO_INTEREST = {"discount_pct": "0", "credit_rate_pct": "0"}
BY_FORMULA = {"attribution": "formula", "vested_floor": "individual"}
UNPAID = PLAN.replace('= "2"', '= "0"')
"""A plan that credits no interest."""
ON_TOP = "supplementary = true" + UNPAID

PRIMACY = """
[salary]
ceiling = "300000"
[primacy]
accrual_pct = "1.5"
max_pct = "60"
interest_pct = "2.5"
{}
[retirement]
conversion_pct = {{ 65 = "5.5" }}
"""


def demo_plan(name):
    """Without its heading."""
    text = files("vorsorge.demo").joinpath(f"plans/{name}.toml").read_text("utf-8")
    return re.sub(r"^(code|name|valid_from) = .*", "", text, flags=re.M)


PLANS = {
    "average_contribution": demo_plan("uniform"),
    "points": demo_plan("variable"),
    "points_by_two_entries": demo_plan("variable").replace("[points]", "[points]\nentries = 2"),
    "enveloping": PLAN,
    "minimum": "",
    "split": PLAN.replace("[savings]", "[savings]\nseparate_mandatory = true").replace(
        "[retirement]", '[exit]\nart17 = "without_interest"\n[retirement]\nsplit = true'
    ),
    "final": PRIMACY.format(""),
    "average": PRIMACY.format('salary = "average"'),
    "single_premium": PRIMACY.format('raises = "single_premium"'),
}


def remeasured(result):
    return {key: float(each) for key, each in result["accounts"]["oci"].items()}


@pytest.mark.parametrize(
    ("plan", "discount", "method"),
    [
        *((plan, "1", {"risk_sharing_1": True}) for plan in PLANS),
        ("enveloping", {1: "0.3", 10: "1", 30: "1.6"}, {"attribution": "formula"}),
        ("enveloping", "4", {"vested_floor": "individual"}),
        ("enveloping", "4", {"vested_floor": "total"}),
    ],
)
def test_a_year_in_which_every_assumption_comes_true(fund, plan, discount, method):
    """The law's figures for 2026 are those of 2025, as assumed. One member retires at the end."""
    begin(fund, PLANS[plan])
    births = ("1960-12-15", "1969-03-15", "1980-08-15", "2001-05-15")
    people = join_all(fund, [row(fund, born, 5_000 * (2001 - int(born[:4]))) for born in births])
    small.pensioner(fund, since="2023-01-01")
    given = {"financial": {"discount_pct": discount, "salary_growth_pct": "2"}, "method": method}
    first = value(fund, 2024, **given)
    raises = [each.transaction("salary", "2025-01-01", amount=153_000) for each in people]
    fund.import_transactions([*raises, people[0].transaction("retirement", "2025-12-31")])
    second = value(fund, 2025, **given)

    oci, moved = remeasured(second), second["accounts"]["obligation"]
    assert (oci["experience"], oci["demographic"]) == pytest.approx((0, 0), abs=0.5)
    assert (oci["financial"] == 0) == isinstance(discount, str)
    assert moved["employee_contributions"] != "0.00"
    assert (moved["current_service_cost"], moved["benefits"]) == (
        first["service_cost"],
        "-24000.00",
    )
    assert at(second, "dbo_active") >= at(second, "vested_benefits")
    assert (at(second, "vested_top_up") > 0) or discount != "4"
    for lines in second["accounts"].values():
        *parts, total = map(float, lines.values())
        assert sum(parts) == pytest.approx(total, abs=0.001)


def test_assets_that_earn_the_discount_rate_leave_nothing_to_remeasure(fund):
    begin(fund)
    join(fund)
    value(fund, 2024)
    contributions = (150_000 - 26_460) * 0.24
    assert remeasured(value(fund, 2025, assets=101_000 + contributions))["total"] == pytest.approx(
        0, abs=0.05
    )


def test_a_disabled_member_goes_on_saving_without_a_surprise(fund):
    begin(fund, PLAN + '[disability]\nlifelong = false\nbasis = "salary"\nsalary_pct = "50"')
    join(fund).book("disability", "2023-07-01", degree_pct=100)
    first = value(fund, 2024)
    assert (first["dbo_active"], first["service_cost"]) == ("0.00", "0.00")
    assert remeasured(value(fund, 2025))["experience"] == pytest.approx(0, abs=0.5)


def test_entries_exits_and_lump_sums_are_cash_and_no_loss(fund):
    begin(fund, UNPAID.replace("[recovery]", 'capital_max_pct = "100"\n[recovery]'))
    leaver, stayer, old = join_all(fund, [row(fund), row(fund), row(fund, "1960-06-15")])
    given = {"financial": NO_INTEREST, "demographic": {"lump_sum_pct": "100"}, "method": BY_FORMULA}
    value(fund, 2024, **given)
    leaver.book("exit", "2025-12-31")
    stayer.book("transfer_in", "2025-06-30", amount=30_000, bvg_amount=0)
    due = leaver.figure("vested_benefit.amount", "2025-12-31") + old.balance("2025-06-30")
    old.book("retirement", "2025-06-30", capital_pct=100)
    assets = value(fund, 2025, **given)["accounts"]["assets"]
    assert (at(assets, "brought_in"), at(assets, "benefits")) == pytest.approx(
        (30_000, -float(due))
    )


def test_a_pension_is_paid_for_its_months(fund):
    begin(fund)
    dying, retiring = small.pensioner(fund, since="2023-01-01"), join(fund, "1960-09-15")
    value(fund, 2024)
    dying.book("death", "2025-03-15")
    retiring.book("retirement", "2025-09-30")
    paid = 24_000 * 3 / 12 + float(retiring.figure("pension", "2025-12-31")) * 3 / 12
    assert at(value(fund, 2025), "accounts.assets.benefits") == pytest.approx(-paid, abs=0.01)


@pytest.fixture
def generous(fund):
    """At 9%, a pension costs more than its capital even on the short lives of this basis."""
    begin(fund, ON_TOP.replace('"5.5"', '"9"'))
    member = join(fund)

    def valued(year, **changes):
        return value(fund, year, financial=NO_INTEREST, method=BY_FORMULA, **changes)

    def amend(rate):
        fund.plan("p", ON_TOP.replace('"5.5"', f'"{rate}"'), valid_from="2026-01-01")

    fund.close_year(2023)
    return valued, amend, float(member.balance("2025-12-31")) * ANNUITY / 100


def booked(variant):
    """The past service cost, and the changes in financial assumptions."""
    return at(variant, "accounts.profit_or_loss.past_service_cost"), at(
        variant, "accounts.oci.financial"
    )


@pytest.mark.parametrize(("enacted", "beyond"), [(8.8, 0), (8.3, -0.2)])
def test_a_cut_is_an_amendment_only_without_risk_sharing(generous, enacted, beyond):
    """As in Jung's figure 3. A cut beyond the one assumed is a change of that assumption."""
    valued, amend, a_point = generous
    valued(2024, expected_changes=cut({2030: "8.5"}))
    amend(enacted)
    second = valued(2025, expected_changes=cut({2030: "8.5"}))
    assert booked(second) == pytest.approx((0, beyond * a_point), abs=0.02)
    without = second["without_risk_sharing_2"]
    assert "Plans amended since last year's valuation: p." in note_text(second)
    assert booked(without) == pytest.approx(((enacted - 9) * a_point, 0), abs=0.02)
    for each in (second, without):
        assert at(each, "accounts.oci.experience") == pytest.approx(0, abs=0.05)


def test_the_first_application_goes_through_oci(generous):
    valued, _, a_point = generous
    assert valued(2024)["without_risk_sharing_2"] is None
    second = valued(2025, expected_changes=cut({2030: "8.5"}))
    assert booked(second) == pytest.approx((0, -0.5 * a_point), abs=0.02)
    assert booked(second["without_risk_sharing_2"]) == (0, 0)


def test_an_improvement_is_an_amendment_also_with_risk_sharing(generous):
    valued, amend, a_point = generous
    valued(2024, expected_changes=cut({2040: "8.5"}))
    amend(9.2)
    assert booked(valued(2025, expected_changes=cut({2040: "8.5"}))) == pytest.approx(
        (0.2 * a_point, 0), abs=0.02
    )


def test_what_was_decided_later_can_be_left_out(generous):
    valued, amend, a_point = generous
    amend(8.8)
    valued(2024, decided_through=2025)
    assert booked(valued(2025)) == pytest.approx((-0.2 * a_point, 0), abs=0.02)


def test_each_change_of_assumptions_has_its_own_line(generous, fund):
    valued, _, a_point = generous
    valued(2024)
    earlier = valued(2025, demographic={"early_retirement_pct": {64: "100"}})
    assert remeasured(earlier)["demographic"] == pytest.approx(
        a_point * (8.8 * (ANNUITY + 1) / ANNUITY - 9), abs=0.02
    )
    dearer = again(fund, 2025, financial=NO_INTEREST | {"credit_rate_pct": "1"}, method=BY_FORMULA)
    assert booked(dearer) == pytest.approx((0, 9 * a_point * (1.01**9 - 1)), abs=0.02)


def test_employees_recovery_contributions_are_remeasured_when_paid(fund):
    begin(fund)
    join(fund)
    fund.run("set-rate", "p", 2025, "2", "--for", "recovery_contribution")
    value(fund, 2024)
    second, half = value(fund, 2025), (150_000 - 26_460) * 0.01
    assert remeasured(second)["employee_recovery"] == pytest.approx(-half)
    assert remeasured(second)["experience"] == pytest.approx(0, abs=0.05)
    assert at(second, "accounts.assets.employer_contributions") == pytest.approx(13 * half)


def test_a_surplus_counts_up_to_the_economic_benefit(fund):
    begin(fund)
    join(fund)
    fund.close_year(2024)
    fund.run("set-assets", 2024, 5_000_000, "--employer-reserve", 70_000)
    result = fund.json("ias19", "--assumptions", assumptions(fund))
    uncovered = at(result, "service_cost") - at(result, "employer_contributions")
    assert result["plan_assets"] == "5070000.00"
    assert at(result, "net_liability") == pytest.approx(-70_000 - uncovered / 0.01)
    stated = value(fund, 2024, assets=5_000_000, accounts={"economic_benefit": "123000"})
    assert stated["net_liability"] == "-123000.00"
