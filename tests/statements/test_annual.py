"""Expected amounts are worked out here from the limits and rates of 2025."""

from importlib.resources import files

import pytest

from tests.fund import Refused, chf

EXECUTIVE = """
    supplementary = true
    [salary]
    threshold = "upper_limit"
    deduction = "upper_limit"
    ceiling = "max_insurable_salary"
    minimum = "0"
    [savings]
    credits_pct = { 25 = "10" }
"""
SPLIT = """
    [savings]
    separate_mandatory = true
    interest_pct = { 2025 = "0.5" }
    [risk]
    contribution_pct = "2"
    employee_share_pct = "40"
    [retirement]
    split = true
    conversion_pct = { 65 = "5" }
    [death]
    capital = "balance_if_no_pension"
    capital_salary_pct = "100"
"""


def saved(amount):
    return {"opening_balance": amount, "opening_bvg_balance": amount // 2}


def test_it_holds_all_that_the_law_requires(fund, papers, anna):
    papers.record_profile()
    anna.book("transfer_in", "2025-06-30", amount=10_000, bvg_amount=4_000)
    fund.close_year(2025)

    paper = papers.annual(anna)

    assert paper.pages == 2
    assert paper.row("Coordinated salary under the BVG") == ["53'540.00"]
    assert paper.row("Savings rate, of the insured salary") == ["10%"]
    assert paper.row("Your contributions") == ["2'677.00"]
    assert paper.row("Savings contributions") == ["5'354.00", "5'354.00"]
    assert paper.row("Vested benefits brought in") == ["10'000.00", "4'000.00"]
    assert paper.row("Interest credited") == ["687.50", "400.00"]
    assert paper.row("Balance on 31.12.2025") == ["66'041.50", "39'754.00"]
    assert paper.adds_up()
    assert paper.row("Vested benefit on 31.12.2025 (Art. 24 FZG)") == ["66'041.50"]
    # Credits to come: 4 years at 10%, 10 at 15%, and 10 and 4 months at 18%, so 376% of 53,540.
    capital = chf("66041.50") + chf("201310.40")
    disability = round(capital * chf("0.068"), 2)
    assert paper.amounts("Disability pension on full disability, a year")[0] == disability
    assert paper.amounts("Spouse's pension, a year")[0] == round(disability * chf("0.6"), 2)
    for child in ("orphan", "child of a disabled member"):
        assert paper.amounts(f"Pension for each {child}, a year")[0] == round(disability / 5, 2)
    for said in ("registered foundation", "fully funded", "Erika Muster", "every general meeting"):
        assert said in paper.text


def test_each_age_of_retirement_has_its_own_balance_and_rate(fund, papers):
    fund.plan("flat", '[savings]\nprojection_interest_pct = "0"\n[retirement]\nstep_pct = "0.2"')
    kim = fund.join("2025-01-01", born="1965-12-12", plan="flat", **saved(200_000))
    fund.close_year(2025)

    paper = papers.annual(kim)

    # 200,000 + 2,500 interest, and 18% of 53,540 = 9,637.20 for each year from 2025.
    assert paper.row("At 65, from 01.01.2031") == ["260'323.20", "6.8%", "17'701.98"]
    assert paper.row("At 63, from 01.01.2029") == ["241'048.80", "6.4%", "15'427.12"]
    assert "At 62" not in paper.text


def test_a_fund_without_a_profile_says_what_is_not_recorded(fund, papers, anna):
    fund.close_year(2025)

    paper = papers.annual(anna)

    assert "fund-profile" in fund.stderr
    assert "name and address are not recorded" in paper.text
    assert paper.text.count("Not recorded.") == 4


def test_each_employment_and_plan_has_a_column(fund, papers):
    fund.plan("top", EXECUTIVE)
    kim = fund.join("2025-01-01", salary=150_000)
    kim.also_join("2025-01-01", plan="top")
    kim.also_join("2025-07-01", employer="Zweite GmbH", salary=40_000)
    fund.close_year(2025)

    paper = papers.annual(kim)

    assert paper.row("Employer") == ["Beispiel AG", "Beispiel AG", "Zweite GmbH"]
    assert sorted(paper.amounts("Salary insured by the plan")) == [13_540, 59_280, 64_260]
    assert paper.amounts("Balance on 31.12.2025") == [6_426 + 5_928 + 677, 6_426 + 677]
    assert paper.pages == 2


def test_a_split_plan_shows_both_rates_and_all_contributions(fund, papers):
    fund.plan("split", SPLIT)
    kim = fund.join("2025-01-01", plan="split", opening_balance=50_000, opening_bvg_balance=30_000)
    fund.close_year(2025)

    paper = papers.annual(kim)

    assert paper.row("Interest credited") == ["475.00", "375.00"]
    assert (paper.row("Interest rate"), paper.row("on the mandatory part")) == (["0.5%"], ["1.25%"])
    assert paper.row("At 65, from 01.05.2050")[1] == "6.8% / 5%"
    assert paper.amounts("Your contributions") == [2_677 + chf("428.32")]
    assert paper.amounts("Your employer's contributions") == [2_677 + chf("642.48")]
    assert paper.amounts("Lump sum on death") == [53_540]
    without = paper.amounts("Lump sum on death if no spouse's pension is due, in all")
    assert without == [53_540 + 55_829]


def test_benefit_primacy_shows_the_target(fund, papers):
    fund.plan("target", '[primacy]\naccrual_pct = "1.5"\nmax_pct = "60"\ninterest_pct = "2.5"')
    kim = fund.join("2025-01-01", born="1985-12-12", plan="target")
    fund.close_year(2025)

    paper = papers.annual(kim)

    assert paper.row("Years of insurance at the reference age") == ["26"]
    assert paper.amounts("Target pension, a year") == [53_540 * 26 * chf("0.015")]
    assert paper.adds_up()


def test_a_partly_disabled_member_sees_the_pension_and_both_parts(fund, papers, anna):
    anna.book("disability", "2025-07-01", degree_pct=50)
    fund.close_year(2025)

    paper = papers.annual(anna)

    assert "Your degree of disability is 50%." in paper.text
    assert "passive" in paper.text
    assert paper.amounts("Your pension")[0] == anna.figure("pension", "2025-12-31")
    assert paper.row("borne by the fund") == ["1'338.50"]  # half a year on half of 53,540
    assert paper.adds_up()


def test_a_pensioner_sees_the_conversion_and_the_survivors_pensions(fund, papers):
    kim = fund.join("2025-01-01", born="1960-06-12", **saved(400_000))
    kim.book("retirement", "2025-06-30")
    fund.close_year(2025)

    paper = papers.annual(kim)

    capital = 400_000 + 2_500 + chf("4818.60")
    assert paper.amounts("Converted into a pension")[0] == -capital
    assert paper.amounts("Your pension")[0] == chf("27697.66")  # 6.8%
    assert paper.amounts("Spouse's pension, a year")[0] == chf("16618.60")
    assert paper.adds_up()
    assert paper.pages == 1
    assert "Expected pension" not in paper.text


def test_the_run_reaches_widows_and_waiting_leavers_but_not_the_dead_or_paid(fund, papers):
    dead, waiting, paid = (fund.join("2025-01-01", **saved(40_000)) for _ in range(3))
    widow = "756.1234.5678.97"
    names = {"relative_last_name": "Muster", "relative_first_name": "Witwe"}
    born = {"relative_birth_date": "1970-01-01", "relation": "spouse"}
    dead.book("dependant", "2010-01-01", relative_ahv_number=widow, **names, **born)
    dead.book("death", "2025-03-31")
    for leaver in (waiting, paid):
        leaver.book("exit", "2025-06-30")
    paid.book("payout", "2025-06-30")
    fund.close_year(2025)

    assert papers.run()["issued"] == 2

    assert {path.name.split("-")[4] for path in papers.out.iterdir()} == {widow, waiting.ahv_number}
    assert papers.annual(widow).amounts("Your pension")[0] == dead.figure(
        "spouse_pension", "2025-12-31"
    )
    # 40,000 + 250 + 2,677 at the exit, and half a year's interest on that.
    assert papers.annual(waiting).amounts("Due to you and not yet paid") == [chf("43195.29")]
    assert papers.annual(paid).amounts("Paid out")[0] == -42_927
    with pytest.raises(Refused, match="no longer"):
        papers.annual(dead)


def test_a_retirement_on_the_last_day_is_pointed_out(fund, papers):
    kim = fund.join("2025-01-01", born="1960-12-12", **saved(400_000))
    kim.book("retirement", "2025-12-31")
    fund.close_year(2025)

    paper = papers.annual(kim)

    assert "These figures precede it" in paper.text
    assert paper.amounts("Balance on 31.12.2025")[0] == 405_000 + chf("9637.20")


def test_an_open_year_has_no_annual_statement(papers, anna):
    for attempt in (papers.run, lambda: papers.annual(anna)):
        with pytest.raises(Refused, match="2025 is not closed"):
            attempt()


def test_a_statement_on_demand_opens_with_what_has_only_accrued(papers, anna):
    paper = papers.issue("on-demand", anna, "--on", "2026-06-30")

    assert paper.row("Balance on 01.01.2026") == ["55'979.00", "35'729.00"]
    assert paper.row("Interest credited") == ["349.87", "223.31"]
    assert paper.adds_up()
    assert "lies ahead" not in paper.text
    assert "lies ahead" in papers.issue("on-demand", anna, "--on", "2026-12-31").text
    with pytest.raises(Refused, match=r"On 31\.12\.2024 this person was not"):
        papers.issue("on-demand", anna, "--on", "2024-12-31")


def import_sample_plan(fund, code):
    plan = files("vorsorge.demo").joinpath(f"plans/{code}.toml").read_text(encoding="utf-8")
    fund.json("import", "plan", fund.file("plan.toml", plan))


def test_an_average_contribution_plan_shows_its_own_figures(fund, papers):
    import_sample_plan(fund, "uniform")
    kim = fund.join("2025-01-01", born="1999-05-21", plan="uniform")
    kim.book("exit", "2026-06-30")
    fund.close_year(2025)

    annual, leaving = papers.annual(kim), papers.issue("exit", kim)

    assert annual.row("Savings rate, of the insured salary") == ["19%"]
    assert annual.row("Years of insurance acquired") == ["1"]
    assert annual.amounts("Savings contributions")[0] == 53_540 * chf("0.19")
    assert annual.adds_up()
    assert leaving.roll_forward()[0] == annual.roll_forward()[-1]
    assert leaving.amounts("Under the plan (Art. 16 FZG)") == [kim.balance("2026-06-30")]


def test_a_points_plan_shows_points_and_their_value(fund, papers):
    import_sample_plan(fund, "variable")
    kim = fund.join("2025-01-01", born="1961-12-12", salary=190_720)
    kim.also_join("2025-01-01", plan="variable")
    kim.book("retirement", "2025-12-31")

    insured = papers.issue("on-demand", kim, "--on", "2025-06-30")
    retired = papers.issue("on-demand", kim, "--on", "2026-06-30")

    assert insured.row("Value of a point, CHF") == retired.row("Value of a point, CHF") == ["1"]
    assert insured.row("Yearly contribution, in points") == ["12'000.00"]
    assert insured.adds_up()
    assert "Conversion rate" not in insured.text
    # Beside the points, the basic plan converts 18% of 64,260 at 6.6%.
    points = retired.amounts("Variable pension included, in points")[0]
    assert retired.amounts("Your pension")[0] == chf("763.41") + points > 1_000
    assert "can rise or fall" in retired.text
