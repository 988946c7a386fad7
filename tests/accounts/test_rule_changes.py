"""Board rates, plan versions and added law, before and after their years are closed."""

import pytest

from tests.accounts.arithmetic import balances, brought
from tests.fund import Refused, chf
from vorsorge.rules.law import enacted_years

RATES = '[savings]\ninterest_pct = { 2024 = "2", 2025 = "2" }\n'

NEW_YEAR = max(enacted_years()) + 1


@pytest.fixture
def kim(fund):
    """Has 104,040 at the end of 2025. A member of another plan stands by."""
    fund.plan("own", RATES, valid_from="2024-01-01")
    kim = fund.join("2024-01-01", plan="own", salary=0, **brought(100_000, 40_000))
    fund.join("2024-01-01", **brought(5_000, 5_000))
    fund.close_year(2025)
    return kim


def affected(result):
    return [
        (each["ahv_number"], each["balance"], each["bvg_balance"]) for each in result["affected"]
    ]


def test_a_past_rate_can_be_previewed(fund, kim):
    events = fund.event_count()

    preview = fund.json("set-rate", "own", 2024, "3", "--dry-run")

    assert affected(preview) == [(kim.ahv_number, "1020.00", "0.00")]  # 1,000, and 2% on that
    assert fund.event_count() == events
    assert kim.balance("2025-12-31") == 104_040


def test_a_past_rate_lists_who_is_affected_and_then_corrects_every_later_year(fund, kim, clock):
    clock.set("2026-12-21T09:00")

    text = fund.run("set-rate", "own", 2024, "0")

    assert text.index("-2'040.00") < text.index(kim.ahv_number) < text.index("Recorded")
    assert kim.balance("2024-12-31") == 100_000
    assert balances(kim, "2025-12-31") == (102_000, chf("41006.25"))
    assert kim.balance("2025-12-31", "--known-at", "2026-12-20") == 104_040
    assert fund.verify()["ok"]


def test_the_same_rate_again_changes_nothing(fund, kim):
    events = fund.event_count()

    assert not fund.json("set-rate", "own", 2024, "2,0%")["changed"]
    assert fund.event_count() == events


def test_a_parents_rate_corrects_the_members_of_its_children(fund):
    fund.plan("base", RATES)
    fund.plan("child", 'extends = "base"')
    kim = fund.join("2025-01-01", plan="child", salary=0, **brought(100_000, 0))
    fund.close_year(2025)

    assert affected(fund.json("set-rate", "base", 2025, "3")) == [
        (kim.ahv_number, "1000.00", "0.00")
    ]
    assert kim.balance("2025-12-31") == 103_000


def test_a_plan_file_with_a_past_rate_lists_who_is_affected(fund, kim):
    changed = RATES.replace('2025 = "2"', '2025 = "2.5"')

    preview = fund.plan("own", changed, "--dry-run", valid_from="2024-01-01")
    assert affected(preview) == [(kim.ahv_number, "510.00", "0.00")]
    assert kim.balance("2025-12-31") == 104_040

    assert affected(fund.plan("own", changed, valid_from="2024-01-01")) == affected(preview)
    assert kim.balance("2025-12-31") == 104_550


def test_a_backdated_version_corrects_the_credits(fund):
    fund.plan("own")
    kim = fund.join("2024-01-01", plan="own")
    fund.close_year(2024)

    result = fund.plan("own", 'savings.credits_pct = "20"', valid_from="2024-07-01")

    assert affected(result) == [(kim.ahv_number, "2713.75", "0.00")]


def test_a_future_version_affects_nobody(fund, kim):
    assert affected(fund.plan("own", 'savings.credits_pct = "20"', valid_from="2027-01-01")) == []


def test_a_corrected_file_that_returns_to_the_legal_rate_takes_effect(fund):
    fund.plan("own", 'savings.interest_pct = { 2025 = "5" }')
    kim = fund.join("2025-01-01", plan="own", salary=0, **brought(100_000, 0))

    fund.plan("own", 'savings.interest_pct = "law"')

    assert kim.balance("2025-12-31") == 101_250


def test_the_order_in_which_versions_are_imported_does_not_change_the_rate(fund):
    versions = [("2024-01-01", "1"), ("2025-01-01", "3")]
    members = []
    for code, order in (("forward", versions), ("backward", versions[::-1])):
        for day, rate in order:
            fund.plan(code, f'savings.interest_pct = {{ 2025 = "{rate}" }}', valid_from=day)
        members.append(fund.join("2025-01-01", plan=code, salary=0, **brought(100_000, 0)))

    assert [member.balance("2025-12-31") for member in members] == [103_000, 103_000]


def test_recalculating_under_unchanged_rules_books_nothing(fund, kim):
    events = fund.event_count()

    assert affected(fund.json("recalculate", 2024)) == []
    assert fund.event_count() == events


def test_a_new_release_changes_a_closed_year_only_through_recalculate(fund, monkeypatch):
    with monkeypatch.context() as old_release:
        old_release.setattr("vorsorge.rules.law.LawYear.credit_rate", lambda *_: 80_000)  # 8%
        kim = fund.join("2024-01-01")
        fund.close_year(2024)
    fund.close_year(2025)
    assert kim.balance("2024-12-31") == 4_342
    assert fund.verify()["ok"]
    assert "recalculate" in fund.run("show", kim.ahv_number, "--on", "2025-12-31", "--explain")

    preview = fund.json("recalculate", 2024, "--dry-run")
    assert kim.balance("2024-12-31") == 4_342
    fund.run("recalculate", 2024)

    # 2% of 54,275, and interest in 2025 of 67.84 instead of 54.28.
    assert affected(preview) == [(kim.ahv_number, "1099.06", "1099.06")]
    assert kim.balance("2025-12-31") == chf("5427.50") + chf("67.84") + 5_354


def import_law(fund, year=NEW_YEAR, *options, **changes):
    figures = {
        "max_ahv_pension": 32_000,
        "entry_threshold": 24_000,
        "coordination_deduction": 28_000,
        "upper_limit": 96_000,
        "min_coordinated_salary": 4_000,
        "minimum_interest_pct": "1.5",
        "source": "Invented",
    } | changes
    lines = [f"year = {year}", *(f'{key} = "{value}"' for key, value in figures.items())]
    return fund.json("import", "law", fund.file("law.toml", "\n".join(lines)), *options)


def test_a_year_without_figures_is_refused_by_name(fund, clock):
    kim = fund.join("2025-01-01")
    clock.set(f"{NEW_YEAR + 1}-01-15T09:00")

    for attempt in (
        lambda: kim.show(f"{NEW_YEAR}-01-01"),
        lambda: kim.book("salary", f"{NEW_YEAR}-01-01", amount=90_000),
        lambda: fund.join(f"{NEW_YEAR}-01-01"),
        lambda: fund.credit(f"{NEW_YEAR}-01-31"),
        lambda: fund.close_year(NEW_YEAR),
    ):
        with pytest.raises(Refused, match=f"no legal figures for {NEW_YEAR}"):
            attempt()
    with pytest.raises(Refused, match="no legal figures for 1984"):
        fund.join("1984-12-31", born="1950-01-01")


def test_a_fund_adds_a_year_and_corrects_it_without_a_release(fund, clock):
    clock.set(f"{NEW_YEAR + 1}-01-15T09:00")
    assert import_law(fund)["changed"]
    assert not import_law(fund)["changed"]
    kim = fund.join(f"{NEW_YEAR}-01-01", born=f"{NEW_YEAR - 40}-01-01", **brought(10_000, 10_000))
    fund.close_year(NEW_YEAR)

    assert balances(kim, f"{NEW_YEAR}-12-31") == (10_150 + 5_200, 10_150 + 5_200)
    corrected = import_law(fund, minimum_interest_pct="2")
    assert affected(corrected) == [(kim.ahv_number, "50.00", "50.00")]


@pytest.mark.parametrize(
    ("year", "changes", "cause"),
    [
        (2025, {}, "cannot be changed"),
        (NEW_YEAR + 1, {}, f"{NEW_YEAR} must be added first"),
        (NEW_YEAR, {"max_ahv_pension": 2_600}, "yearly amounts"),
        (NEW_YEAR, {"upper_limit": "96.000"}, "upper_limit: .* ambiguous"),
        (NEW_YEAR, {"uper_limit": 1}, "uper_limit: unknown key"),
    ],
)
def test_wrong_law_is_refused(fund, year, changes, cause):
    with pytest.raises(Refused, match=cause):
        import_law(fund, year, **changes)
