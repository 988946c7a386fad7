import pytest

from tests.accounts.arithmetic import brought
from tests.fund import Refused, chf

FLOWS = (
    "opening_balance", "contributions", "deposits", "withdrawals", "interest", "closing_balance",
)  # fmt: skip


def flows(line, prefix=""):
    return [chf(line[prefix + name]) for name in FLOWS]


def groups(report):
    return {(group["plan"], group["employer"]): group for group in report["groups"]}


@pytest.fixture
def mover(fund):
    """Changes plan and employer on 1 July 2025, in a fund with two other members."""
    fund.plan("plus", '[savings]\ncredits_pct = "20"\ninterest_pct = { 2024 = "0", 2025 = "3" }')
    mover = fund.join("2025-01-01", **brought(100_000, 40_000))
    mover.book("plan_change", "2025-07-01", new_plan="plus")
    mover.book("employer_change", "2025-07-01", new_employer="Exemple SA")
    other = fund.join("2024-03-15", employer="Esempio Sagl", **brought("777.77", 77))
    other.book("plan_change", "2025-01-01", new_plan="plus")
    fund.join("2024-01-01", employer="Esempio Sagl")
    return mover


def test_a_move_leaves_one_line_and_arrives_in_another(fund, mover):
    lines = groups(fund.close_year(2025))

    left, joined = lines["bvg-minimum", "Beispiel AG"], lines["plus", "Exemple SA"]
    assert flows(left) == [0, 2_677, 100_000, 103_302, 625, 0]
    assert flows(joined) == [0, 5_354, 103_302, 0, 1_500, 110_156]
    assert flows(left, "bvg_") == [0, 2_677, 40_000, 42_927, 250, 0]
    assert flows(joined, "bvg_") == [0, 2_677, 42_927, 0, 250, 45_854]
    assert len(lines) == 4


@pytest.mark.parametrize("prefix", ["", "bvg_"])
def test_every_line_adds_up_and_opens_with_last_years_closing(fund, mover, prefix):
    fund.close_year(2025)
    fund.join("2024-05-01").book("transfer_in", "2024-06-30", amount=999, bvg_amount=99)
    old, new = fund.close_year(2024), fund.close_year(2025)

    for line in (new, *new["groups"]):
        opening, contributions, deposits, withdrawals, interest, closing = flows(line, prefix)
        assert opening + contributions + deposits - withdrawals + interest == closing
    columns = zip(*(flows(line, prefix) for line in new["groups"]), strict=True)
    assert [sum(column) for column in columns] == flows(new, prefix)
    for key, line in groups(new).items():
        closing = groups(old)[key][f"{prefix}closing_balance"] if key in groups(old) else "0.00"
        assert line[f"{prefix}opening_balance"] == closing
    assert new[f"{prefix}closing_balance"] == fund.verify()[f"posted_{prefix}balance"]


def test_a_preview_stores_nothing_and_equals_the_year_end_and_its_repeat(fund, mover):
    events = fund.event_count()
    preview = fund.close_year(2025, "--dry-run")
    assert fund.event_count() == events

    assert fund.close_year(2025)["groups"] == preview["groups"]
    events = fund.event_count()
    assert fund.close_year(2025)["groups"] == preview["groups"]
    assert fund.close_year(2025, "--dry-run")["groups"] == preview["groups"]
    assert fund.event_count() == events


def test_the_printed_report_has_both_accounts_by_plan_and_employer(fund, mover):
    text = fund.run("close-year", 2025, "--catch-up")

    for expected in ("Retirement balances", "BVG shadow", "Exemple SA", "110'156.00", "45'854.00"):
        assert expected in text


def test_a_year_is_closed_only_after_midnight_in_zurich(fund, clock):
    fund.join("2026-01-01")
    clock.set("2026-12-31T23:59")

    with pytest.raises(Refused, match="2026 has not ended"):
        fund.close_year(2026)
    assert fund.close_year(2026, "--dry-run")["closing_balance"] == "5354.00"

    clock.set("2027-01-01T00:00")
    assert fund.close_year(2026)["closed"]


def test_years_are_closed_in_turn(fund):
    fund.join("2024-01-01")

    with pytest.raises(Refused, match="2024 is still open"):
        fund.run("close-year", 2025)
