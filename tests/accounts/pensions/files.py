"""Members and relatives whose figures are easy to work out by hand."""

from decimal import Decimal

import pytest

from tests.accounts.arithmetic import brought
from tests.fund import Refused
from vorsorge.demo.population import ahv_number

UNINSURED = 10_000
"""A salary that earns no credits."""


def holding(fund, day, born, balance=400_000, bvg_balance=200_000, **columns):
    """Joins in that year, or at 64 if older, and brings the balances at the end of `day`."""
    year = min(int(day[:4]), int(born[:4]) + 64)
    member = fund.join(f"{year}-01-01", born=born, **{"salary": UNINSURED} | columns)
    member.book("transfer_in", day, amount=balance, bvg_amount=bvg_balance)
    return member


def earner(fund, year=2025, **columns):
    """Is 56 in `year` and has ten full years ahead, each credited with 18%.

    In 2025 the salary is coordinated to 50,000, so the full disability pension on 1 January is
    (160,000 + 10 x 9,000) x 6.8% = 17,000, all of it the law's.
    """
    defaults = {"born": f"{year - 56}-12-15", "salary": 76_460} | brought(160_000, 160_000)
    return fund.join(f"{year}-01-01", **defaults | columns)


def relative(member, relation, born, since=None, **columns):
    """Returns the relative's AHV number."""
    number = ahv_number(next(member.fund.numbers))
    member.book(
        "dependant",
        since or born,
        relation=relation,
        relative_ahv_number=number,
        relative_last_name="Muster",
        relative_first_name="Alex",
        relative_birth_date=born,
        **columns,
    )
    return number


def amounts(member, on, *names):
    shown = member.show(on)
    return tuple(Decimal(shown[name]) for name in names)


def of_dependants(member, on, name="pension"):
    """The oldest first."""
    found = sorted(member.show(on)["dependants"], key=lambda each: each["birth_date"])
    return [Decimal(each[name]) for each in found]


def refusal(member, type_, date, **columns):
    with pytest.raises(Refused) as refused:
        member.book(type_, date, **columns)
    return " ".join(str(refused.value).split())


def warnings(member, type_, date, *options):
    booked = member.fund.json("book", type_, member.ahv_number, "--date", date, *options)
    return " ".join(booked["warnings"])
