"""What these case files share.

`saver` brings 80,000, of which 40,000 is BVG capital, on 1 January 2025. With 1.25% and a credit of
5,354 that is 86,354 and 45,854 at the end of the year.
"""

import pytest

from tests.accounts.arithmetic import brought
from tests.fund import Refused, chf

END = "2025-12-31"
CENTIME = chf("0.01")

EXCESS = """
    extends = "bvg-minimum"
    supplementary = true
    [salary]
    threshold = "upper_limit"
    deduction = "upper_limit"
    ceiling = "max_insurable_salary"
    minimum = "0"
    [savings]
    credits_pct = { 25 = "10" }
"""


def saver(fund, rules=None, **columns):
    if rules:
        fund.plan("own", f'extends = "bvg-minimum"\n{rules}')
        columns["plan"] = "own"
    usual = brought(80_000, 40_000) | {"civil_status": "single"}
    return fund.join("2025-01-01", **usual | columns)


def split_saver(fund, **columns):
    """At the end of 2025: 87,426 (BVG 46,926) in the basic plan and 30,250 in the excess plan."""
    fund.plan("excess", EXCESS)
    member = saver(fund, salary=190_720, **columns)
    member.also_join("2025-01-01", plan="excess", **brought(20_000, 0))
    return member


def refusal(member, type_, date, **columns):
    with pytest.raises(Refused) as caught:
        member.book(type_, date, **columns)
    return str(caught.value)


def book_exactly(member, type_, date, most, **columns):
    """Book `most`, after a centime more was refused with that limit named. Returns the refusal."""
    text = refusal(member, type_, date, amount=chf(most) + CENTIME, **columns)
    assert f"{chf(most):,.2f}".replace(",", "'") in text
    member.book(type_, date, amount=most, **columns)
    return text


def tasks(fund, on="2026-12-20"):
    return {each["topic"]: each["text"] for each in fund.json("work-list", "--on", on)["tasks"]}


def passed_on(member, on):
    return member.fund.json("pass-on", member.ahv_number, "--on", on)


def by_plan(member, on):
    return {each["plan"]: chf(each["balance"]) for each in member.show(on)["employments"]}
