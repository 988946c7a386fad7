"""Random lives, booked in random orders between random credits and year-ends."""

from calendar import monthrange
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from tests.accounts import model
from tests.accounts.arithmetic import balances, brought
from tests.fund import Member

SEEDS = range(16)
EMPLOYERS = ("Beispiel AG", "Exemple SA")


def some_day(random, first=date(2022, 7, 1)):
    """Month ends and starts, and so year ends too, come up often."""
    year, month = random.randint(2022, 2025), random.choice([1, 2, 12, random.randint(1, 12)])
    last = monthrange(year, month)[1]
    return max(first, date(year, month, random.choice([1, 28, last, random.randint(1, last)])))


def francs(random, low, high):
    return Decimal(random.randint(low * 100, high * 100)) / 100


def some_entry(random, employer):
    return {
        "entry_date": date(2022, 1, 1) + timedelta(random.choice([0, random.randint(1, 181)])),
        "employer": employer,
        "plan": random.choice(["bvg-minimum", "plus"]),
        "salary": francs(random, 10_000, 220_000),
        **brought(francs(random, 5_000, 300_000), francs(random, 0, 5_000)),
    }


def some_facts(random, employers):
    """Facts that do not contradict each other, whichever of them are booked."""
    facts = {}
    for _ in range(12):
        day, employer = some_day(random), random.choice(employers)
        kinds = {
            "salary": {"amount": francs(random, 10_000, random.choice([35_000, 220_000]))},
            "employment_level": {"employment_pct": random.choice([20, 55, 80, 100])},
            "plan_change": {"new_plan": random.choice(["bvg-minimum", "plus"])},
            "transfer_in": {"amount": francs(random, 900, 90_000), "bvg_amount": "899.95"},
            "unpaid_leave": {"end_date": day + timedelta(random.randint(0, 400))},
            "employer_change": {"new_employer": random.choice(["Dritte AG", "Vierte AG"])},
        }
        kind = random.choice(list(kinds)[: 6 if len(employers) == 1 else 5])
        key = employer, kind, None if kind == "unpaid_leave" else day
        facts[key] = {"type": kind, "date": day, **kinds[kind]}
        facts[key] |= {"employer": employer} if len(employers) > 1 else {}
    return list(facts.values())


def shuffled_rows(random, member, facts, reversals):
    """Each fact with its chain of reversals, which keeps its order among the others."""
    chains = []
    for fact, count in zip(facts, reversals, strict=True):
        details = {key: value for key, value in fact.items() if key not in ("type", "date")}
        chain = [member.transaction(fact["type"], fact["date"], **details)]
        for _ in range(count):
            day = some_day(random)
            chain.append(member.transaction("reversal", day, reverses=chain[-1]["reference"]))
        chains.append(chain)
    turns = [chain for chain in chains for _ in chain]
    random.shuffle(turns)
    return [chain.pop(0) for chain in turns]


def book_in_pieces(fund, random, rows):
    while rows:
        size = random.randint(1, 12)
        piece, rows = rows[:size], rows[size:]
        random.shuffle(piece)
        fund.import_transactions(piece)
        if (turn := random.random()) < 0.4:
            fund.credit(some_day(random))
        elif turn < 0.7:
            fund.close_year(random.randint(2022, 2024))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_booking_never_changes_a_balance(fund, seed):
    random = Random(seed)
    fund.plan("plus", model.PLUS, valid_from="2022-01-01")
    employers = EMPLOYERS[: 1 + seed % 2]
    entries = [some_entry(random, employer) for employer in employers]
    facts = some_facts(random, employers)
    reversals = [random.choice([0, 0, 0, 1, 1, 2, 3]) for _ in facts]

    twins = []
    for _ in range(3):  # the first is booked into open years, the others ever later
        person = fund.member_row(None, born=model.BORN)
        fund.import_members([person | entry for entry in random.sample(entries, len(entries))])
        twins.append(Member(fund, person))
        book_in_pieces(fund, random, shuffled_rows(random, twins[-1], facts, reversals))
    fund.close_year(2024)

    standing = [fact for fact, count in zip(facts, reversals, strict=True) if count % 2 == 0]
    for day in (date(2024, 12, 31), some_day(random), some_day(random)):
        parts = [
            model.expected_balances(
                entry,
                [each for each in standing if each.get("employer") in (None, entry["employer"])],
                day,
            )
            for entry in entries
        ]
        expected = tuple(map(sum, zip(*parts, strict=True)))
        assert [balances(twin, day) for twin in twins] == [expected] * 3
    assert fund.verify()["ok"]
    assert fund.json("recalculate", 2022, "--dry-run")["affected"] == []
