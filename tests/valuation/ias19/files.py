"""Assumptions under which nothing is left to chance: all who are below 75 stay, and live."""

import json
from decimal import Decimal
from functools import reduce

from tests.fund import Member
from tests.valuation import small
from vorsorge.rules.documents import read_toml
from vorsorge.valuation.ias19 import setup
from vorsorge.valuation.ias19.assumptions import template
from vorsorge.valuation.ias19.note import Note

PLAN = """
[salary]
ceiling = "300000"
[savings]
credits_pct = { 25 = "8", 45 = "16", 55 = "22" }
interest_pct = { 2023 = "2", 2024 = "2", 2025 = "2" }
[risk]
contribution_pct = { 18 = "1", 50 = "2" }
[retirement]
conversion_pct = { 65 = "5.5" }
[recovery]
permitted = true
"""

DOCUMENT = {
    "author": "Muster Aktuare AG",
    "role": "expert",
    "title": "Report",
    "date": "2023-06-30",
    "statement": "The conversion rate must fall.",
}
RECOVERY = {
    "past_practice": "No interest in 2009.",
    "interest_pct": "0",
    "years": 5,
    "expected_return_pct": "1",
    "technical_rate_pct": "0",
}

_CERTAIN = {
    "financial": {
        "discount_pct": "1",
        "salary_growth_pct": "0",
        "limit_growth_pct": "0",
        "credit_rate_pct": "2",
    },
    "demographic": {
        "basis": "Simple",
        "turnover_pct": "0",
        "early_retirement_pct": {},
        "lump_sum_pct": "0",
    },
}


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(str(k))} = {_toml(v)}" for k, v in value.items()) + "}"
    return json.dumps(value)


def assumptions(fund, **changes):
    """A file. A section's keys are merged in, and None removes one."""
    stated = read_toml(template())
    for key, value in (*_CERTAIN.items(), *changes.items()):
        if isinstance(value, dict):
            value = {k: v for k, v in (stated.get(key, {}) | value).items() if v is not None}
        stated[key] = value
    return fund.file("ias19.toml", "\n".join(f"{k} = {_toml(v)}" for k, v in stated.items()))


def cut(rates, **others):
    return {"plans": ["p"], "conversion_pct": rates, "document": DOCUMENT} | others


def begin(fund, plan=PLAN):
    small.assume(fund)
    fund.plan("p", plan)


def row(fund, born="1969-12-15", balance=400_000, since="2023-01-01", **columns):
    columns = {"plan": "p", "salary": 150_000, "opening_bvg_balance": 0} | columns
    return fund.member_row(since, born=born, opening_balance=balance, **columns)


def join_all(fund, rows):
    fund.import_members(rows)
    return [Member(fund, each) for each in rows]


def join(fund, *given, **columns):
    return join_all(fund, [row(fund, *given, **columns)])[0]


def value(fund, year, *options, assets=100_000, **changes):
    fund.close_year(year)
    fund.run("set-assets", year, assets)
    return again(fund, year, *options, **changes)


def again(fund, year, *options, **changes):
    """A year that is closed, and has its assets."""
    return fund.json("ias19", year, "--assumptions", assumptions(fund, **changes), *options)


def note_text(result):
    sections = Note(setup.find(result["valuation"])).sections()
    return " ".join(text for each in sections for text in each.text)


def at(result, path):
    return float(Decimal(reduce(lambda found, key: found[key], path.split("."), result)))
