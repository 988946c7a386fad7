"""Random lives. A proposal is plausible for the member's state, but often unlawful on purpose."""

from datetime import date, timedelta
from itertools import count

from tests.accounts.lives.ledger import FIRST_YEAR, LAST_YEAR, PLANS
from vorsorge.accounts.domain.position import Relation
from vorsorge.accounts.domain.transactions import Destination, Ground, Transaction
from vorsorge.rules.calendar import month_end
from vorsorge.rules.money import chf, pct


class Biography:
    def __init__(self, random):
        self.random, self.numbers = random, count(1)
        self.born = date(random.randint(1948, 1984), 1, 1) + timedelta(random.randrange(365))
        self.born = random.choice([self.born, self.born, self.born.replace(day=1)])
        self.sex = random.choice("fm")

    def day_in(self, year):
        """The turns of the year and of the month are where mistakes hide."""
        day = date(year, 1, 1) + timedelta(self.random.randrange(365))
        return self.random.choice([day, day, month_end(day), date(year, 1, 1), date(year, 12, 31)])

    def salary(self):
        return chf(
            self.random.choice([15_000, 24_000, 60_000, 85_000, 170_000])
        ) + self.random.randrange(9_999)

    def part_of(self, amount):
        return self.random.choice([amount, amount, amount // 2, amount // 3, amount + 1])

    def make(self, type_, day, **fields):
        return Transaction(type_, day, f"T{next(self.numbers)}", **fields)

    def entry(self, day=None, plan=None, employer=1):
        balance = 0 if day else self.random.choice([0, chf(40_000), chf(250_000)])
        return self.make(
            "entry",
            day or self.day_in(FIRST_YEAR),
            employer=employer,
            plan=plan or self.random.choice(PLANS),
            salary=self.salary(),
            amount=balance or None,
            bvg_amount=balance * self.random.randint(0, 10) // 10 or (0 if balance else None),
        )

    def days(self):
        years = range(FIRST_YEAR + 1, LAST_YEAR + 1)
        return sorted(self.day_in(year) for year in years for _ in range(self.random.randint(0, 3)))

    def propose(self, day, now):
        """`now` is the member's figures on that day."""
        random, make = self.random, self.make
        job = {"employer": random.choice([each.employer for each in now.employments] or [1])}
        brought = {
            "amount": chf(30_000) + random.randrange(999),
            "bvg_amount": chf(random.choice([0, 12_000])),
        }
        relation = random.choice(list(Relation))
        relative = {
            "relative": random.randint(1, 4),
            "relative_birth_date": day
            - timedelta(30 if relation is Relation.CHILD else random.randint(9_000, 22_000)),
        }
        proposals = [
            make("salary", day, amount=self.salary(), **job),
            make("salary", day, amount=self.salary(), employment_pct=pct(60), **job),
            make("transfer_in", day, **brought, **job),
            make("unpaid_leave", day, end_date=day + timedelta(random.randrange(400)), **job),
            make("plan_change", day, new_plan=random.choice(PLANS), **job),
            make("employer_change", day, new_employer=random.randint(1, 3), **job),
            self.entry(day, random.choice([None, "executive"]), random.randint(1, 2)),
            make("buy_in", day, amount=self.part_of(now.buy_in_max), **job),
            make("home_withdrawal", day, amount=self.part_of(now.home_withdrawal_max)),
            make("home_repayment", day, amount=self.part_of(now.pass_on.withdrawn or 0), **job),
            make("marriage", day),
            make("dependant", day, relation=relation, **relative),
            make("dependant", day, relation=Relation.SPOUSE, **relative),
            make("dependant_end", day, relative=relative["relative"]),
            make("divorce_out", day, amount=self.part_of(now.vested_benefit.amount // 2)),
            make("divorce_in", day, **brought, **job),
            make(
                "divorce_pension",
                day,
                amount=now.pension // 3,
                pension=now.pension // 4,
                **relative,
            ),
            make("buy_back", day, amount=self.part_of(now.pass_on.divorce_gap or 0), **job),
            make("stay_insured", day, saving=random.random() < 0.5, **job),
            make("incapacity", day, degree_pct=pct(random.choice([0, 50, 100]))),
            make(
                "other_income", day, salary=chf(70_000), amount=chf(random.randint(30, 70) * 1_000)
            ),
            make("recovery", day),
            make("payment_details", day),
        ]
        rare = [
            make("exit", day, **job),
            make("disability", day, degree_pct=pct(random.choice([30, 43, 55, 66, 100]))),
            make("disability", day, degree_pct=pct(random.choice([0, 45, 62, 70]))),
            make("death", day),
        ]
        proposals += random.sample(rare, 2)
        if day.year - self.born.year >= 58:
            proposals += 3 * [
                make("retirement", day, amount=random.choice([None, now.bvg_balance // 5])),
                make(
                    "retirement",
                    day,
                    degree_pct=pct(30),
                    capital_pct=random.choice([None, pct(10)]),
                    **job,
                ),
            ]
        if now.due or any(each.lump_sum for each in now.dependants):
            proposals += 4 * [
                make("payout", day),
                make("payout", day, amount=now.due // 3, destination=Destination.ACCOUNT),
                make("payout", day, ground=Ground.EMIGRATION, eu_insured=True),
            ]
        return random.choice(proposals)
