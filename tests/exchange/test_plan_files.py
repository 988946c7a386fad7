import pytest

from tests.fund import Refused, chf

COMFORT = """
code = "comfort"
name = "Comfort Genève"
extends = "bvg-minimum"
valid_from = 2017-01-01
rounding = "0.01"

[savings]
credits_pct = { 25 = "10", 45 = "18" }
employee_share_pct = "40"
interest_pct = { 2024 = "2.0", 2025 = "0" }

[retirement]
conversion_pct = { 64 = "5.25", 65 = "5.4" }
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_plan_reads_the_same_from_any_editor(fund, encoding):
    path = fund.folder / "comfort.toml"
    path.write_text(COMFORT, encoding=encoding, newline="\r\n")

    assert fund.json("import", "plan", path)["changed"]
    assert not fund.json("import", "plan", fund.file("clean.toml", COMFORT))["changed"]
    kim = fund.join("2024-01-01", plan="Comfort", born="1979-01-01")
    assert kim.balance("2025-12-31") == (54_275 + 53_540) * chf("0.18")


@pytest.mark.parametrize(
    "name",
    [
        "Genève".encode() + b"\xa0",
        "Genève".encode()[:4] + b"\xc3\xa8ve",
        "Gen\ufffdve".encode(),
        "Zürich".encode("mac_roman"),
    ],
)
def test_a_file_with_a_stray_byte_is_refused_by_its_line(fund, name):
    path = fund.folder / "comfort.toml"
    path.write_bytes(COMFORT.encode().replace("Genève".encode(), name))

    with pytest.raises(Refused, match=r"line 3 of comfort\.toml holds a character in another"):
        fund.json("import", "plan", path)


def test_a_dry_run_stores_no_plan(fund):
    fund.plan("own", "", "--dry-run")

    with pytest.raises(Refused, match="unknown plan"):
        fund.join("2025-01-01", plan="own")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('roundng = "0.05"', "roundng: unknown key; did you mean rounding"),
        ('[saving]\ncredits_pct = "7"', "saving: unknown key; did you mean savings"),
        ('[savings]\ncredit_pct = "7"', "savings.credit_pct: unknown key"),
        ('rounding = "0.10"', "rounding: "),
        ("savings = 7", "savings: expected a section"),
        ('savings.employee_share_pct = "100.01"', "between 0 and 100"),
        ('savings.credits_pct = { 25 = "-1" }', "credits_pct: age 25"),
        ('savings.credits_pct = { young = "7" }', "credits_pct: 'young'"),
        ('savings.interest_pct = "2"', "interest_pct: expected a table by year"),
        ("savings.interest_pct = { 2025 = nan }", "interest_pct: year 2025"),
        ('salary.deduction = "26.460"', "salary.deduction: .*ambiguous"),
        ('salary.ceiling = "20000"', "salary.ceiling .*not above"),
        ('salary.ceiling = "sky"', "salary.ceiling: 'sky'"),
        ('salary.deduction_by_level = "yes"', "salary.deduction_by_level: "),
        ('extends = "gold"', "unknown plan 'gold'"),
        ('extends = "own"', "extend each other"),
        ("[savings", "not valid TOML"),
    ],
)
def test_a_wrong_plan_is_refused_with_its_key(fund, body, cause):
    with pytest.raises(Refused, match=cause):
        fund.plan("own", body)

    assert fund.event_count() == 0


def test_every_error_of_a_plan_comes_in_one_pass(fund):
    path = fund.file("plan.toml", 'code = "a b"\ncolour = "red"\nrisk.contribution_pct = "x"')

    with pytest.raises(Refused) as refused:
        fund.run("import", "plan", path)

    for key in ("code", "name", "valid_from", "colour", "risk.contribution_pct"):
        assert f"\n{key}: " in str(refused.value)


def test_the_minimum_plan_cannot_be_replaced(fund):
    with pytest.raises(Refused, match="built in"):
        fund.plan("BVG-Minimum")


def test_nobody_enters_a_plan_before_it_begins(fund):
    fund.plan("own", valid_from="2025-01-01")

    with pytest.raises(Refused, match=r"row 2, column plan: .*begins on 2025-01-01"):
        fund.join("2024-12-31", plan="own")
