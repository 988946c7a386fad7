"""Plays a fund's decades through its commands, and holds every answer against the model."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from random import Random

from django.utils import timezone

from tests.accounts.lives import model
from tests.accounts.lives.model import DAY, Life, OutOfScope
from tests.fund import Refused
from vorsorge.accounts.models import StoredEvent

YEARS, LIVES, STEPS_A_YEAR = range(2002, 2027), 4, 4

KINDS = (*model.DEPOSITS, *model.WITHDRAWALS, *model.FROM_THE_MORNING, "salary", "salary")
LIMITED = ("buy_in", "home_withdrawal", "home_repayment")
"""The model knows no legal limit, so the fund may refuse these. It must take all others."""
LEAVING = ("exit", "retirement")


def written(row):
    """As a file has it. The model's own note of a BVG share is left for the fund to work out."""
    return {
        name: Decimal(int(value * 100)) / 100 if isinstance(value, Fraction) else value
        for name, value in row.items()
        if name != "bvg"
    }


class Simulator:
    def __init__(self, fund, seed):
        self.fund, self.random = fund, Random(seed)
        self.lives, self.rates, self.done = [], {}, Counter()
        self.booked, self.reversals, self.remembered = [], [], []
        for code, terms in list(model.PLANS.items())[1:]:
            fund.plan(code, model.OWN_PLAN.format(*terms))

    def play(self):
        steps = [*[self.timely] * 5, self.late, self.late, self.reverse, self.revive, self.repeat]
        steps += [self.credit, self.correct_a_rate]
        for year in YEARS:
            if sum(not self.left(each) for each in self.lives) < LIVES:
                self.join(year)
            for today in sorted(self.day_in(year) for _ in range(STEPS_A_YEAR)):
                self.random.choice(steps)(today)
            self.compare(self.day_in(self.random.randint(YEARS[0], year)), self.lives)
            if year < YEARS[-1]:
                self.close(year)
        self.compare(date(YEARS[-1], 12, 31), self.lives)
        self.audit()

    def day_in(self, year):
        """The turns of the year and of the month are where mistakes hide."""
        day = date(year, 1, 1) + timedelta(self.random.randrange(365))
        turns = model.month_end(year, day.month), date(year, 1, 1), date(year, 12, 31)
        return self.random.choice([day, day, day, *turns, model.month_end(year, 2)])

    def francs(self, *about):
        return self.random.choice(about) + Fraction(self.random.randrange(99_999), 100)

    def salary(self):
        return self.francs(14_500, 21_000, 27_000, 60_000, 85_000, 210_000)

    @staticmethod
    def left(life):
        return next((each for each in life.facts.values() if each["type"] in LEAVING), None)

    def join(self, year):
        balance = self.francs(0, 40_000, 250_000)
        row = self.fund.member_row(
            self.day_in(year),
            born=self.day_in(self.random.randint(max(year - 62, 1949), year - 18)),
            sex=self.random.choice("fm"),
            plan=self.random.choice(list(model.PLANS)),
            salary=self.salary(),
            opening_balance=balance,
            opening_bvg_balance=model.rounded(balance * self.random.randint(0, 10) / 10),
        )
        self.fund.import_members([written(row)])
        self.lives.append(Life(row, self.rates))

    def timely(self, today):
        life = self.random.choice(self.lives[-LIVES - 2 :])
        state = life.on(today)
        if state.left:
            self.book(life, "payout", today)
        elif today > state.reference_day:
            self.book(life, "retirement", state.reference_day)
        else:
            self.book(life, self.random.choice([*KINDS, *KINDS, "exit", "exit", "exit"]), today)

    def late(self, today):
        life = self.random.choice(self.lives)
        year = self.random.randint(life.entry["entry_date"].year, today.year)
        self.book(life, self.random.choice(KINDS), self.day_in(year))

    def columns(self, kind, day, state):
        amount, random = self.francs(1_000, 30_000), self.random
        part = model.rounded(state.plan.balance / 3)
        brought = {"amount": amount, "bvg_amount": model.rounded(amount * random.randint(0, 3) / 3)}
        return {
            "salary": {"amount": self.salary(), "employment_pct": random.choice([100, 60])},
            "plan_change": {"new_plan": "plus" if state.code == "bvg-minimum" else "bvg-minimum"},
            "unpaid_leave": {"end_date": day + timedelta(random.randrange(400))},
            "transfer_in": brought,
            "divorce_in": brought,
            "buy_in": {"amount": amount},
            "home_withdrawal": {"amount": part},
            "divorce_out": {"amount": part},
            "home_repayment": {"amount": min(state.in_home, self.francs(10_000, 90_000))},
            "payout": {"amount": state.plan.balance},
        }.get(kind, {})

    def book(self, life, kind, day):
        state, reference = life.on(day), f"T{next(self.fund.references)}"
        row = {"reference": reference, "ahv_number": life.entry["ahv_number"]}
        row |= {"date": day, "type": kind, **self.columns(kind, day, state)}
        if (amount := row.get("amount", 1)) > 0:
            row["bvg"] = row.get("bvg_amount", state.bvg_share(kind, amount))
            self.submit(life, row, life.facts | {reference: row})

    def reverse(self, today):
        life = self.random.choice(self.lives)
        if life.facts:
            fact = self.random.choice(list(life.facts.values()))
            rest = {key: each for key, each in life.facts.items() if each is not fact}
            if self.submit(life, row := self.reversal(fact, today), rest):
                self.reversals.append((life, row, fact))

    def revive(self, today):
        """Reverses a reversal."""
        if self.reversals:
            life, row, fact = self.reversals.pop()
            self.submit(life, self.reversal(row, today), life.facts | {fact["reference"]: fact})

    def reversal(self, row, today):
        heading = {"reference": f"T{next(self.fund.references)}", "ahv_number": row["ahv_number"]}
        return heading | {"date": today, "type": "reversal", "reverses": row["reference"]}

    def submit(self, life, row, facts):
        """Whether the row was booked, so that the life now has these facts."""
        if not is_modelled(replace(life, facts=facts)):
            return False
        events = StoredEvent.objects.count()
        try:
            self.fund.import_transactions([written(row)])
        except Refused:
            if row["type"] not in LIMITED:
                raise
            assert StoredEvent.objects.count() == events, "a refusal stores nothing"
            self.done["refusal"] += 1
            return False
        life.facts = facts
        self.booked.append(row)
        self.done[row["type"]] += 1
        self.compare(row["date"], [life])
        return True

    def repeat(self, today):
        events = StoredEvent.objects.count()
        self.fund.import_members([written(each.entry) for each in self.lives])
        if self.booked:
            rows = self.random.sample(self.booked, len(self.booked))
            self.fund.import_transactions(list(map(written, rows)))
        if today.year > YEARS[0]:
            self.fund.close_year(today.year - 1)
        assert StoredEvent.objects.count() == events, "a repeat changes nothing"
        self.done["repeat"] += 1

    def credit(self, today):
        today = min(today, timezone.localdate())
        self.fund.credit(today)
        events = StoredEvent.objects.count()
        self.fund.credit(today)
        assert StoredEvent.objects.count() == events, "a repeat changes nothing"
        self.done["credit"] += 1

    def correct_a_rate(self, today):
        key = self.random.choice(["plus", "coarse"]), self.random.randint(YEARS[0], today.year)
        self.done["rate"] += self.set_rate(*key)

    def set_rate(self, code, year):
        """The first rate of a year is at least the interim one, so it overdraws nobody."""
        rate = Fraction(self.random.randint(0 if (code, year) in self.rates else 3, 16), 4)
        rates = self.rates | {(code, year): rate}
        if (code, year) in self.rates and not all(
            is_modelled(replace(each, rates=rates)) for each in self.lives
        ):
            return False
        self.fund.run("set-rate", code, year, float(rate))
        self.rates[code, year] = rate
        return True

    def close(self, year):
        for code in ("plus", "coarse"):
            if (code, year) not in self.rates:
                self.set_rate(code, year)
        closing = sum(each.on(date(year, 12, 31)).plan.balance for each in self.lives)
        assert Fraction(self.fund.close_year(year)["closing_balance"]) == closing

    def compare(self, day, lives):
        for life in lives:
            leaving = self.left(life)
            if day < life.entry["entry_date"] or (leaving and leaving["date"] == day):
                continue  # `show` gives that day as it was before the leaving
            asked = "show", life.entry["ahv_number"], "--on", day
            shown, state = self.fund.json(*asked), life.on(day)
            found = shown["balance"], shown["bvg_balance"], shown["vested_benefit"]["amount"]
            expected = state.plan.balance, state.shadow.balance, state.vested(day.year)
            assert tuple(map(Fraction, found)) == expected, (day, life)
            assert Fraction(shown["pension"]) == state.pension, (day, life)
            self.remembered.append((asked, timezone.now(), shown))

    def audit(self):
        """Stored state equals replay, nothing is due, and the past is still known as it was."""
        assert self.fund.verify()["ok"]
        assert self.fund.json("recalculate", YEARS[0], "--dry-run")["affected"] == []
        for asked, moment, shown in self.random.sample(self.remembered, 8):
            assert self.fund.json(*asked, "--known-at", moment.isoformat()) == shown


def is_modelled(life):
    """One fact a day, leaves that do not overlap, and nothing but payouts after one leaving."""
    last, away, code, ended = life.entry["entry_date"], date.min, life.entry["plan"], None
    for fact in sorted(life.facts.values(), key=lambda each: each["date"]):
        kind, day = fact["type"], fact["date"]
        if day <= last or ended != ("exit" if kind == "payout" else None):
            return False
        if kind == "unpaid_leave" and day <= away:
            return False
        if kind == "plan_change" and code in ("coarse", fact["new_plan"]):
            return False
        last, away, code = day, fact.get("end_date", away), fact.get("new_plan", code)
        ended = kind if kind in LEAVING else ended
    try:
        life.on(last + DAY)
    except OutOfScope:
        return False
    return True
