"""A basis on which every present value can be worked out by hand.

Half of all people die at 75, and the others at 80. Without interest, a monthly pension of 1 is
worth the years begun, less 11/24: 8.5 - 11/24 at 70, and 13.5 - 11/24 at 65.
"""

from textwrap import dedent

from tests.fund import Member


def assume(fund, text="", *, rate="0", disability=0, year=1985):
    rows = [
        {
            "age": age,
            "qx": {75: 0.5, 80: 1}.get(age, 0),
            "disability": disability if age < 65 else 0,
            "recovery": 0,
            "spouse_probability": 0,
            "spouse_age": max(age, 18),
        }
        for age in range(81)
    ]
    fund.run("import", "basis", fund.table("Simple.csv", rows), "--base-year", 2025)
    heading = f'valid_from = {year}\nbasis = "Simple"\ntechnical_rate_pct = "{rate}"\n'
    fund.run("import", "assumptions", fund.file("assumptions.toml", heading + dedent(text)))


def pensioner(fund, born="1955-12-15", since="2025-01-01", pension=24_000, **columns):
    """By default 70 at the end of 2025."""
    row = fund.member_row(since, born=born)
    del row["entry_date"], row["salary"]
    row |= {
        "take_over_date": since,
        "pension_type": "old_age",
        "pension": pension,
        "bvg_pension": 0,
        "start_date": "2015-01-01",
    } | columns
    fund.run("import", "pensioners", fund.table("pensioners.csv", [row]), "--create-employers")
    return Member(fund, row)


def value(fund, year=2025, assets=1_000_000, *options):
    fund.close_year(year)
    return fund.json("value", year, "--assets", assets, *options)


def sources(result, column):
    """Those that have changed something."""
    moved = result["change"]["sources"]
    return {name: float(each[column]) for name, each in moved.items() if float(each[column])}
