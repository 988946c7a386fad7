"""Plans, law, the overview, and what goes over all members."""

from datetime import date

import pytest

from tests.fund import chf
from tests.office.conftest import faults, login, pk, user
from vorsorge.accounts.models import ClosedYear
from vorsorge.office import rules
from vorsorge.office.access import Denied, Identity
from vorsorge.office.fund import checks, inputs, law, overview, plans, runs, surplus, years

BOARD = '[savings]\ninterest_pct = { 2024 = "2" }\n'


def test_a_plan_has_its_versions_rates_and_decisions(fund, clerk):
    fund.plan("own", BOARD, valid_from="2024-01-01")
    fund.plan("own", BOARD + 'credits_pct = { 25 = "9" }', valid_from="2026-01-01")
    fund.join("2024-01-01", plan="own")
    fund.run("set-rate", "own", 2025, "3")

    found = plans.get(clerk, "own")
    rates = {each.year: (each.interest, each.interim) for each in found.years}
    assert [rates[year] for year in (2024, 2025, 2026)] == [
        (20_000, False),
        (30_000, False),
        (12_500, True),
    ]
    assert [each.valid_from.year for each in found.versions] == [2026, 2024]
    own = {each.key: each.value for each in found.versions[0].settings if not each.inherited}
    assert own == {"savings.interest_pct": "2024: 2", "savings.credits_pct": "25: 9"}
    assert (found.summary.members, found.summary.extends) == (1, "bvg-minimum")
    assert [(each.year, each.rate) for each in plans.decisions(clerk, "own")] == [(2025, 30_000)]


def test_a_change_of_rate_names_whom_it_affects(fund, clerk):
    fund.plan("own", BOARD)
    fund.join("2024-01-01", plan="own", opening_balance=50_000, opening_bvg_balance=0)
    fund.close_year(2024)

    seen = rules.preview_rate(clerk, {"plan": "own", "year": 2024, "rate_pct": "3"})
    assert [(each.identity.last_name, each.balance) for each in plans.affected(clerk, seen)] == [
        ("Muster", 500_00)
    ]


def test_the_overview_says_what_the_year_end_waits_for(fund, clerk):
    assert overview.get(clerk).next_year_end is None
    fund.plan("own", BOARD)
    fund.join("2024-01-01", plan="own")
    fund.join("2024-01-01").book("exit", "2024-06-30")
    fund.close_year(2024)

    found = overview.get(clerk)
    assert (found.members, found.insured, found.closed_through) == (2, 1, 2024)
    assert found.next_year_end == overview.NextYearEnd(2025, True, True, ["own"])


def test_indexation_follows_from_two_price_indexes(fund, clerk):
    asked = {"year": 2027, "began": 2021, "began_to": 2022}
    assert set(faults(law.set_indexation, clerk, asked | {"index_start": 100})) == {"rate_pct"}

    law.set_indexation(clerk, asked | {"index_start": "104.0", "index_end": "110.3"})

    assert law.Indexation(2027, 2021, 2022, 61_000) in law.indexation(clerk)  # 6.06%
    assert {each.year: each.upper_limit for each in law.figures(clerk)}[2025] == 90_720_00


def test_the_comparison_finds_a_plan_below_the_law(fund, clerk, actuary):
    fund.plan("lean", '[savings]\ncredits_pct = "5"\nemployee_share_pct = "60"')
    member = fund.join("2025-01-01", plan="lean")

    found = checks.compare(actuary, date(2025, 12, 31))

    (balance,) = (each for each in found.below if each.benefit == "balance")
    assert balance == checks.Below(Identity(pk(member)), "balance", 2_677_00, 5_354_00)
    assert found.parity[0].shortfall == 2_677_00 // 5
    assert checks.compare(clerk, date(2025, 12, 31)).below[0].identity.last_name == "Muster"


def test_a_surplus_is_shared_by_balance_and_only_once(fund, clerk):
    members = [
        fund.join("2026-01-01", salary=10_000, opening_balance=each, opening_bvg_balance=0)
        for each in (10_000, 30_000)
    ]
    asked = {"amount": "1'000", "date": "01.01.2026"}

    seen = surplus.preview(clerk, asked)
    assert sorted(each.amount for each in seen.shares) == [250_00, 750_00]
    assert surplus.share(clerk, asked) == seen
    assert members[0].balance("2026-12-31") == chf("10378.12")  # 125 and 3.12 of interest
    assert "already" in faults(surplus.share, clerk, asked)[None]


def test_an_auditor_finds_damage_that_a_clerk_repairs(fund, bea, clerk):
    fund.close_year(2024)
    ClosedYear.objects.update(pensions=1)
    auditor = user("auditor")

    (finding,) = checks.verify(auditor).findings
    assert finding.identity.last_name == "Geheimnis"
    with pytest.raises(Denied):
        checks.rebuild(auditor)
    checks.rebuild(clerk)
    assert checks.verify(auditor).findings == []


def test_a_member_reaches_nothing_of_the_whole_fund(bea):
    member = login(bea)
    readers = overview.get, plans.listing, plans.decisions, law.figures, law.indexation
    readers += inputs.assets, inputs.bases, inputs.assumptions, inputs.profile
    for read in (*readers, runs.listing, years.listing, checks.verify):
        with pytest.raises(Denied):
            read(member)
