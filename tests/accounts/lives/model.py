"""One employment over decades, worked out from the conventions alone, in exact francs.

It imports nothing from the product, and shares only the table of the law's yearly figures. It keeps
no state: every answer starts again from the entry, with the facts as they now stand.
"""

import csv
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from math import floor
from pathlib import Path

DAY = timedelta(1)
CENTIME = Fraction(1, 100)

with (Path(__file__).parents[3] / "vorsorge/rules/data/law.csv").open(encoding="utf-8") as file:
    LAW = {
        int(row["year"]): {key: Fraction(row[key]) for key in row.keys() - {"source"}}
        for row in csv.DictReader(file)
    }

OWN_PLAN = """
    rounding = "{}"
    [salary]
    threshold = "15000"
    ceiling = "200000"
    deduction_by_level = true
    [savings]
    credits_pct = {{ 20 = "11.5", 45 = "19.25" }}
    employee_share_pct = "{}"
    interest_pct = {{}}
    interim_interest_pct = "0.75"
    [retirement]
    conversion_pct = {{ 58 = "5.4", 70 = "5.4" }}
"""
PLANS = {"bvg-minimum": ("0.01", 50), "plus": ("0.01", 30), "coarse": ("0.05", 45)}
"""The rounding unit and the employee's percentage. All but the first are an `OWN_PLAN`."""

DEPOSITS = ("transfer_in", "buy_in", "divorce_in", "home_repayment")
WITHDRAWALS = ("home_withdrawal", "divorce_out")
FROM_THE_MORNING = ("salary", "plan_change", "unpaid_leave")


class OutOfScope(Exception):
    """An account would be overdrawn, which the model leaves to the case files."""


def rounded(exact, unit=CENTIME):
    return (-1 if exact < 0 else 1) * floor(abs(exact) / unit + Fraction(1, 2)) * unit


def month_end(year, month):
    return date(year + month // 12, month % 12 + 1, 1) - DAY


def years_to_end_of(day):
    in_month = 30 if (day + DAY).day == 1 else day.day
    return day.year + Fraction(30 * (day.month - 1) + in_month, 360)


def reference_day(born, sex):
    """For those born from 1949."""
    months = 12 * 65 if sex == "m" else 12 * 64 + 3 * min(max(born.year - 1960, 0), 4)
    year, month = divmod(12 * born.year + born.month - 1 + months, 12)
    return month_end(year, month + 1)


@dataclass
class Account:
    """`settled` has no part of the year's credits and interest, and is what earns interest."""

    unit: Fraction
    settled: Fraction = Fraction()
    credits: Fraction = Fraction()
    interest: Fraction = Fraction()
    interest_settled: Fraction = Fraction()

    @property
    def balance(self):
        earned = rounded(self.interest, self.unit) - self.interest_settled
        return self.settled + rounded(self.credits, self.unit) + earned

    def settle(self, balance):
        """The year's interest is still rounded once."""
        self.settled, self.credits = balance, 0
        self.interest_settled = rounded(self.interest, self.unit)

    def close_year(self):
        self.settle(self.balance)
        self.interest = self.interest_settled = 0


@dataclass
class Life:
    """`entry` and `facts` are rows as in the files. `rates` are the board's, by plan and year."""

    entry: dict
    rates: dict
    facts: dict = field(default_factory=dict)

    def on(self, day):
        """The state at the end of a day."""
        state, start = State(self), self.entry["entry_date"] - DAY
        stops = [(date(year, 12, 31), 2, None) for year in range(start.year, day.year)]
        stops += [(state.reference_day, 0, None), (day, 3, None)]
        for fact in self.facts.values():
            early = fact["type"] in FROM_THE_MORNING
            if fact["date"] <= day:
                stops.append((fact["date"] - early * DAY, 4 if early else 1, fact))
                stops.append((fact.get("end_date", day), 0, None))
        for until, rank, fact in sorted(stops, key=lambda stop: stop[:2]):
            if start <= until <= day:
                state.accrue(start + DAY, until)
                start = until
                if fact:
                    state.apply(fact)
                elif rank == 2:
                    state.close_year()
        return state


class State:
    def __init__(self, life):
        entry, self.rates = life.entry, life.rates
        self.born, self.sex, self.code = entry["birth_date"], entry["sex"], entry["plan"]
        self.salary, self.level, self.away_until = entry["salary"], 1, date.min
        self.reference_day, self.left = reference_day(self.born, self.sex), False
        self.unit = unit = Fraction(PLANS[self.code][0])
        self.plan = Account(unit, entry["opening_balance"])
        self.shadow = Account(unit, entry["opening_bvg_balance"])
        self.brought, self.own = Account(unit, entry["opening_balance"]), Account(unit)
        self.employees_part = self.pension = self.in_home = self.bvg_in_home = 0

    def accrue(self, first, last):
        if first > last:
            return
        law, time = LAW[last.year], years_to_end_of(last) - years_to_end_of(first - DAY)
        minimum = rate = law["minimum_interest_pct"]
        if self.code != "bvg-minimum" and not self.left:
            rate = self.rates.get((self.code, last.year), Fraction("0.75"))
        for account in (self.plan, self.shadow, self.brought, self.own):
            base = max(account.settled, 0) if self.left else account.settled
            account.interest += base * (rate if account is self.plan else minimum) / 100 * time
        if not self.left and self.away_until < first <= self.reference_day:
            credit, legal = self.yearly_credits(last.year)
            self.plan.credits += credit * time
            self.employees_part += credit * time * PLANS[self.code][1] / 100
            self.shadow.credits += legal * time

    def yearly_credits(self, year):
        law, age = LAW[year], year - self.born.year

        def insured(threshold, ceiling, share):
            above = min(self.salary, ceiling) - law["coordination_deduction"] * share
            return max(above, law["min_coordinated_salary"]) * (self.salary > threshold)

        ages = (25, 32, 42, 52) if self.sex == "f" and year < 2005 else (25, 35, 45, 55)
        percent = (0, 7, 10, 15, 18)[sum(age >= each for each in ages)]
        legal = insured(law["entry_threshold"], law["upper_limit"], 1) * percent / 100
        if self.code == "bvg-minimum":
            return legal, legal
        percent = Fraction("19.25" if age >= 45 else "11.5" if age >= 20 else 0)
        return insured(15_000, 200_000, self.level) * percent / 100, legal

    def own_this_year(self):
        """At least a third of all contributions (Art. 17 para 5 FZG)."""
        if not self.plan.credits:
            return 0
        total = rounded(self.plan.credits, self.unit)
        return rounded(
            total * max(self.employees_part / self.plan.credits, Fraction(1, 3)), self.unit
        )

    def vested(self, year):
        if self.left:
            return max(self.plan.balance, 0)
        own = self.own.balance + self.own_this_year()
        surcharge = min(max(Fraction(4 * (year - self.born.year - 20), 100), 0), 1)
        art17 = self.brought.balance + own + rounded(own * surcharge, self.unit)
        return max(self.plan.balance, art17, self.shadow.balance)

    def close_year(self):
        self.own.credits, self.employees_part = self.own_this_year(), 0
        for account in (self.plan, self.shadow, self.brought, self.own):
            account.close_year()

    def apply(self, fact):
        match fact["type"]:
            case "salary":
                self.salary, self.level = fact["amount"], Fraction(fact["employment_pct"], 100)
            case "plan_change":
                self.code = fact["new_plan"]
            case "unpaid_leave":
                self.away_until = fact["end_date"]
            case "exit":
                self.leave(self.vested(fact["date"].year), self.shadow.balance)
            case "payout":
                self.leave(self.plan.balance - fact["amount"], self.shadow.balance - fact["bvg"])
                if self.shadow.balance > self.plan.balance > 0:
                    raise OutOfScope
            case "retirement":
                rate = Fraction("0.068" if self.code == "bvg-minimum" else "0.054")
                exact = max(self.plan.balance * rate, self.shadow.balance * Fraction("0.068"))
                self.pension = rounded(exact, self.unit)
                self.leave(0, 0)
            case kind:
                self.move(fact, -1 if kind in WITHDRAWALS else 1)

    def move(self, fact, sign):
        amount, bvg = sign * fact["amount"], sign * fact["bvg"]
        for account, moved in ((self.plan, amount), (self.brought, amount), (self.shadow, bvg)):
            account.settled += moved
        if fact["type"].startswith("home"):
            self.in_home, self.bvg_in_home = self.in_home - amount, self.bvg_in_home - bvg
        if min(self.plan.settled, self.shadow.settled, self.in_home) < 0:
            raise OutOfScope

    def leave(self, balance, shadow):
        """From now on the year's credits earn interest too, which is rounded on its own."""
        for account, left in ((self.plan, balance), (self.shadow, shadow)):
            if not self.left:
                account.interest = 0
            account.settle(left)
        self.left = True

    def bvg_share(self, kind, amount):
        """What a transaction that states none would carry, if it were booked now."""
        shadow = self.shadow.balance
        if kind == "payout":
            return min(max(shadow, 0), amount)
        if kind == "home_repayment":
            return rounded(amount * self.bvg_in_home / max(self.in_home, amount))
        if kind in WITHDRAWALS:
            return min(rounded(amount * shadow / max(self.plan.balance, shadow), self.unit), amount)
        return 0
