import pytest

from tests.accounts.arithmetic import balances
from tests.fund import Refused, chf

UNLIMITED = '[salary]\nceiling = "5000000"\ndeduction = "0"\n'


@pytest.fixture
def kim(fund):
    kim = fund.join("2025-01-01", salary=50_000, employment_pct=60)
    kim.also_join("2025-07-01", employer="Exemple SA", salary=40_000, employment_pct=40)
    return kim


def test_each_employment_is_coordinated_by_itself(fund, kim):
    report = fund.close_year(2025)

    assert kim.figure("bvg_salary", "2025-06-30") == 23_540
    assert kim.figure("bvg_salary", "2025-07-01") == 23_540 + 13_540
    assert balances(kim, "2025-12-31") == (2_354 + 677, 2_354 + 677)
    assert report["members"] == 1
    assert [group["closing_balance"] for group in report["groups"]] == ["2354.00", "677.00"]


def test_two_salaries_below_the_threshold_are_not_added_up(fund):
    kim = fund.join("2025-01-01", salary=20_000)
    kim.also_join("2025-01-01", employer="Exemple SA")

    assert balances(kim, "2025-12-31") == (0, 0)


def test_a_transaction_must_say_which_employment_it_means(kim):
    with pytest.raises(Refused, match=r"column employer: .*several employers"):
        kim.book("salary", "2025-10-01", amount=60_000)

    kim.book("salary", "2025-10-01", amount=60_000, employer="Exemple SA")

    assert kim.figure("bvg_salary", "2025-10-01") == 23_540 + 33_540


def test_one_job_is_not_insured_twice(kim):
    with pytest.raises(Refused, match="already insured with this employer"):
        kim.also_join("2025-03-01")


def test_a_further_employment_can_be_booked_as_a_transaction(fund):
    kim = fund.join("2025-01-01")
    job = {"employer": "Exemple SA", "plan": "bvg-minimum", "salary": 40_000}

    kim.book("entry", "2025-07-01", amount=8_000, bvg_amount=0, **job)

    assert balances(kim, "2025-12-31") == (5_354 + 677 + 8_050, 5_354 + 677)


def test_a_salary_notice_never_passes_to_another_employers_job(fund, kim):
    """Booked in the order of their dates, the same three rows give 60,000 to the second job."""
    kim.book("salary", "2026-01-01", amount=60_000, employer="Beispiel AG")

    try:
        kim.book("employer_change", "2025-09-01", employer="Beispiel AG", new_employer="Dritte AG")
        kim.book("employer_change", "2025-10-01", employer="Exemple SA", new_employer="Beispiel AG")
    except Refused:
        return  # to ask for the notice to be reversed first is as good

    salaries = {each["employer"]: each["salary"] for each in kim.show("2026-01-01")["employments"]}
    assert salaries == {"Dritte AG": "50000.00", "Beispiel AG": "60000.00"}


@pytest.mark.parametrize(
    ("year", "salary", "insured"),
    [
        (2025, "907199.99", "907199.99"),
        (2025, "907200.01", "907200"),
        (2005, "1000000", "1000000"),
        (2006, "1000000", "774000"),
    ],
)
def test_art_79c_caps_the_salary_at_ten_upper_limits_since_2006(fund, year, salary, insured):
    fund.plan("top", UNLIMITED)
    kim = fund.join(f"{year}-01-01", born="1970-01-01", plan="top", salary=salary)

    assert kim.figure("insured_salary", f"{year}-12-31") == chf(insured)


def test_art_79c_caps_all_employments_together(fund):
    fund.plan("top", UNLIMITED)
    kim = fund.join("2025-01-01", plan="top", salary=600_000)
    kim.also_join("2025-07-01", employer="Exemple SA")

    assert kim.figure("insured_salary", "2025-07-01") == 907_200
    assert kim.balance("2025-12-31") == (600_000 + 907_200) // 2 // 10


def test_art_79c_never_cuts_into_the_mandatory_insurance(fund):
    """Two salaries of which the law insures 90,720 and 30,000 are far below the cap."""
    kim = fund.join("2025-01-01", salary=1_200_000)
    kim.also_join("2025-01-01", employer="Exemple SA", salary=30_000)

    assert balances(kim, "2025-12-31") == (6_426 + 378, 6_426 + 378)


def test_a_supplementary_plan_without_a_basic_one_brings_a_warning(fund):
    fund.plan("on-top", "supplementary = true")
    on_top = fund.member_row("2025-01-01", plan="on-top")
    both = [on_top, on_top | {"plan": "bvg-minimum"}]

    assert "has no basic plan" in str(fund.import_members([on_top], "--dry-run")["warnings"])
    assert fund.import_members(both)["warnings"] == []
    left = fund.json(
        "book", "exit", on_top["ahv_number"], "--date=2025-06-30", "--plan=bvg-minimum"
    )
    assert "has no basic plan" in str(left["warnings"])
