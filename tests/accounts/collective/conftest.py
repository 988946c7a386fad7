"""Two plans on made-up tables with round numbers, so that a reader can follow each figure."""

import pytest

WHOLE_SALARY = """
[salary]
threshold = "0"
deduction = "0"
minimum = "0"
ceiling = "500000"
"""

# a falls by 0.1 a year until 40 and then by 0.72; A rises by 0.1 and then by 0.32.
AVERAGE = f"""
{WHOLE_SALARY}
[average]
contribution_pct = "12"
interest_pct = "4"
bases = [[20, 20, 2.5], [40, 18, 4.5], [65, 0, 12.5]]
"""

# Each year 1,000 points earn a pension of 100. G is 10, S is 4, and a counts the years left.
TARIFF = [[age, 100, 200 - age, 10, 4, 65 - age] for age in range(20, 65)] + [[65, 0, 0, 10, 4, 0]]


def points_plan(table=f"tariff = {TARIFF}", rules=""):
    return f"""
supplementary = true
{WHOLE_SALARY}
[savings]
credits_pct = "10"

[retirement]
capital_max_pct = "100"

[death]
spouse_pct = "50"

[points]
interest_pct = "3"
{rules}
{table}
"""


@pytest.fixture
def average(fund):
    """Enters a member who is exactly `age` years old on entry, with a salary of 100,000."""
    fund.plan("average", AVERAGE)

    def enter(age, year=2000, **columns):
        stated = {"born": f"{year - age - 1}-12-31", "plan": "average", "salary": 100_000}
        return fund.join(f"{year}-01-01", **stated | columns)

    return enter


@pytest.fixture
def points(fund):
    """Enters a member with a contribution of 10,000 a year."""
    fund.plan("points", points_plan())

    def enter(age, year=2020, **columns):
        stated = {"born": f"{year - age}-01-01", "plan": "points", "salary": 100_000}
        return fund.join(f"{year}-01-01", **stated | columns)

    return enter


def reset(fund, year, *options, plan="points"):
    return fund.json("reset-point-value", year, "--plan", plan, *options)


def reset_to(fund, year, value):
    """Closes the year, and resets on the assets that give this value."""
    fund.close_year(year)
    seen = reset(fund, year, "--assets", 100_000, "--dry-run")
    reserve = float(seen["active_reserve"]) + float(seen["pensioner_reserve"])
    assert float(reset(fund, year, "--assets", f"{reserve * value:.2f}")["point_value"]) == value


def part(member, on, number=0):
    return member.show(on)["employments"][number]
