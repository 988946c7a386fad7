"""Figures that others have published, reproduced through import and year-end.

Ruprecht Witzel, "BVG-logische Vorsorgepläne", lecture notes, Universität Basel, 2014.
Federal Social Insurance Office (BSV), "Wichtige Masszahlen im Bereich der beruflichen Vorsorge",
2009/2010.
"""

import pytest

from tests.fund import Member, chf

EXTENDED = '[salary]\nceiling = "max_insurable_salary"\n'


@pytest.mark.parametrize(
    ("plan", "salary", "coordinated"),
    [
        ("bvg-minimum", 18_000, 0),
        ("bvg-minimum", 21_061, 3_510),
        ("bvg-minimum", 70_000, 45_430),
        ("bvg-minimum", 150_000, 59_670),
        ("extended", 18_000, 0),
        ("extended", 21_061, 3_510),
        ("extended", 70_000, 45_430),
        ("extended", 150_000, 125_430),
        ("extended", 900_000, 817_830),
    ],
)
def test_witzels_coordinated_salaries(fund, plan, salary, coordinated):
    if plan == "extended":
        fund.plan("extended", EXTENDED, valid_from="2014-01-01")
    member = fund.join("2014-01-01", born="1974-06-15", plan=plan, salary=salary)

    report = fund.close_year(2014)

    assert member.figure("insured_salary", "2014-12-31") == coordinated
    assert chf(report["closing_balance"]) == chf(coordinated) / 10  # the credit at 40


def witzels_plan(fund, valid_from, deduction, rates):
    body = f"""
        rounding = "1.00"
        salary = {{ ceiling = "max_insurable_salary", deduction = "{deduction}" }}
        savings.interest_pct = {{ {rates} }}
    """
    fund.plan("witzel", body, valid_from=valid_from)


@pytest.fixture
def saver(fund):
    """The member of section 2.2.2, who is 54 in 2013."""
    witzels_plan(fund, "2013-01-01", 24_570, '2013 = "2.0", 2014 = "2.0"')
    balances = {"opening_balance": 100_000, "opening_bvg_balance": 0}
    return fund.join("2013-01-01", born="1959-06-15", plan="witzel", salary=90_000, **balances)


def year_end(fund, year):
    report = fund.close_year(year)
    return [chf(report[key]) for key in ("interest", "contributions", "closing_balance")]


def test_witzels_savings_account_with_nothing_changed(fund, saver):
    assert year_end(fund, 2013) == [102_000 - 100_000, 9_815, 111_815]
    assert year_end(fund, 2014) == [114_051 - 111_815, 11_777, 125_828]
    assert saver.balance("2014-12-31") == 125_828


def test_witzels_savings_account_with_more_salary_deduction_and_interest(fund, saver):
    fund.close_year(2013)

    saver.book("salary", "2014-01-01", amount=94_500)  # 5% more
    witzels_plan(fund, "2014-01-01", "25307.10", '2014 = "2.5"')  # 3% more

    assert year_end(fund, 2014) == [114_610 - 111_815, 12_455, 127_065]


ENTRY_THRESHOLDS = {
    1986: 17_280, 1988: 18_000, 1990: 19_200, 1992: 21_600, 1993: 22_560, 1995: 23_280,
    1997: 23_880, 1999: 24_120, 2001: 24_720, 2003: 25_320, 2005: 19_350, 2007: 19_890,
    2009: 20_520,
}  # fmt: skip


def test_the_smallest_and_largest_bvg_capitals_of_the_bsv(fund):
    fund.plan("francs", 'rounding = "1.00"')
    rows = [
        fund.member_row("1985-01-01", born=born, sex=sex, plan="francs", salary=salary)
        for born, sex in (("1944-12-15", "m"), ("1945-12-15", "f"))
        for salary in (16_561, 200_000)
    ]
    fund.import_members(rows)
    members = [Member(fund, row) for row in rows]
    fund.import_transactions(
        [
            member.transaction("salary", f"{year}-01-01", amount=threshold + 1)
            for member in members[::2]
            for year, threshold in ENTRY_THRESHOLDS.items()
        ]
    )

    report = fund.close_year(2009)

    published = [15_845, 256_484, 16_560, 267_982]
    assert [member.bvg_balance("2009-12-31") for member in members] == published
    assert [member.balance("2009-12-31") for member in members] == published
    assert chf(report["bvg_closing_balance"]) == sum(published)
