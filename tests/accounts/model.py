"""The conventions once more, day by day and in fractions, for one member born in 1979.

It is written from the conventions alone and imports nothing from the product.
"""

from datetime import date, timedelta
from fractions import Fraction

from tests.accounts.arithmetic import rounded

BORN = date(1979, 10, 5)  # turns 45 in 2024

LAW = {  # threshold, deduction, upper limit, minimum salary, interest
    2022: (21_510, 25_095, 86_040, 3_585, "1"),
    2023: (22_050, 25_725, 88_200, 3_675, "1"),
    2024: (22_050, 25_725, 88_200, 3_675, "1.25"),
    2025: (22_680, 26_460, 90_720, 3_780, "1.25"),
}

PLUS = """
    [salary]
    threshold = "15000"
    ceiling = "200000"
    deduction_by_level = true
    [savings]
    credits_pct = { 25 = "11.5", 45 = "17.25" }
    employee_share_pct = "35"
    interest_pct = { 2022 = "0", 2023 = "2.125", 2024 = "3.5" }
    interim_interest_pct = "0.75"
    [risk]
    contribution_pct = "1.7"
"""
PLUS_INTEREST = {2022: "0", 2023: "2.125", 2024: "3.5", 2025: "0.75"}


def weight(day):
    """How many of its month's 30 days a calendar day stands for."""
    return 30 - min(day.day - 1, 30) if (day + timedelta(1)).day == 1 else 1


def yearly(job, year):
    """The credit for a whole year and the interest rate: of the plan, then of the law."""
    threshold, deduction, ceiling, minimum, interest = LAW[year]
    salary, older = job["salary"], year - BORN.year >= 45

    def insured(threshold, ceiling, deduction):
        return max(min(salary, ceiling) - deduction, minimum) if salary > threshold else 0

    credit = insured(threshold, ceiling, deduction) * Fraction(15 if older else 10, 100)
    law = credit, Fraction(interest) / 100
    if job["plan"] != "plus":
        return law, law
    credit = insured(15_000, 200_000, deduction * job["level"])
    credit *= Fraction("17.25" if older else "11.5") / 100
    return (credit, Fraction(PLUS_INTEREST[year]) / 100), law


def change(job, facts):
    for fact in facts:
        match fact["type"]:
            case "salary":
                job["salary"] = Fraction(fact["amount"])
            case "employment_level":
                job["level"] = Fraction(fact["employment_pct"], 100)
            case "plan_change":
                job["plan"] = fact["new_plan"]
            case "unpaid_leave":
                job["away_until"] = fact["end_date"]


def expected_balances(entry, facts, on):
    """The plan's and the shadow balance of one employment at the end of a day."""
    job = {"salary": Fraction(entry["salary"]), "level": 1, "plan": entry["plan"]}
    bases = [Fraction(entry["opening_balance"]), Fraction(entry["opening_bvg_balance"])]
    credited, earned, day = [0, 0], [0, 0], entry["entry_date"]
    if on < day:
        return 0, 0
    while day <= on:
        today = [fact for fact in facts if fact["date"] == day]
        change(job, today)
        if today or day in (entry["entry_date"], date(day.year, 1, 1)):
            terms = yearly(job, day.year)
        for account, (credit, rate) in enumerate(terms):
            earned[account] += bases[account] * rate * weight(day)
            if day > job.get("away_until", date.min):
                credited[account] += credit * weight(day)
        for fact in today:
            if fact["type"] == "transfer_in":
                bases[0] += Fraction(fact["amount"])
                bases[1] += Fraction(fact["bvg_amount"])
        if day in (on, date(day.year, 12, 31)):
            for account in (0, 1):
                sums = (credited[account], earned[account])
                bases[account] += Fraction(sum(rounded(Fraction(each, 360)) for each in sums))
            credited, earned = [0, 0], [0, 0]
        day += timedelta(1)
    return rounded(bases[0]), rounded(bases[1])
