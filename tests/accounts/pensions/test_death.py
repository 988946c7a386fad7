"""The earner dies on 31 December 2025, insured for 17,136: a spouse gets 60%, an orphan 20%."""

import pytest

from tests.accounts.pensions.files import (
    earner,
    holding,
    of_dependants,
    refusal,
    relative,
    warnings,
)
from tests.fund import chf

DEATH, AFTER = "2025-12-31", "2026-01-01"
SPOUSE, ORPHAN = chf("10281.60"), chf("3427.20")


@pytest.mark.parametrize(
    ("born", "married", "pension", "settlement"),
    [
        ("1980-12-31", "2020-12-31", SPOUSE, 0),
        ("1981-01-01", "2020-12-31", 0, 3 * SPOUSE),
        ("1980-12-31", "2021-01-01", 0, 3 * SPOUSE),
    ],
)
def test_a_childless_spouse_needs_45_years_and_five_of_marriage(
    fund, born, married, pension, settlement
):
    member = earner(fund)
    relative(member, "spouse", born, married)

    member.book("death", DEATH)

    assert of_dependants(member, AFTER) == [pension]
    assert of_dependants(member, AFTER, "lump_sum") == [settlement]
    assert member.balance(AFTER) == 0


def test_a_young_spouse_with_a_child_draws_until_the_month_of_remarriage(fund):
    member = earner(fund)
    spouse = relative(member, "spouse", "1995-01-01", "2024-01-01")
    relative(member, "child", "2024-06-01")
    member.book("death", DEATH)

    member.book("dependant_end", "2026-05-10", relative_ahv_number=spouse)

    assert of_dependants(member, "2026-05-31") == [SPOUSE, ORPHAN]
    assert of_dependants(member, "2026-06-01") == [0, ORPHAN]
    assert fund.json("show", spouse, "--on", AFTER)["pension"] == "10281.60"


def test_an_orphan_draws_until_18_or_in_education_until_25(fund):
    member = earner(fund)
    relative(member, "child", "2001-03-10", end_date="2030-12-31")
    relative(member, "child", "2005-03-10", end_date="2026-03-15")
    relative(member, "child", "2008-03-10")

    member.book("death", DEATH)

    assert of_dependants(member, "2026-03-31") == [ORPHAN] * 3
    assert of_dependants(member, "2026-04-01") == [0] * 3


def test_survivors_wait_for_the_end_of_continued_pay(fund):
    member = earner(fund)
    relative(member, "child", "2020-01-01")

    member.book("death", DEATH, end_date="2026-02-28")

    assert [of_dependants(member, day) for day in ("2026-02-28", "2026-03-01")] == [[0], [ORPHAN]]


@pytest.mark.parametrize(
    ("allowed", "since", "pension"),
    [("true", "2020-12-31", SPOUSE), ("true", "2021-01-01", 0), ("false", "2000-01-01", 0)],
)
def test_a_partner_needs_the_plan_and_five_years(fund, allowed, since, pension):
    fund.plan("own", f"[death]\npartner = {allowed}")
    member = earner(fund, plan="own")
    relative(member, "partner", "1970-01-01", since)

    member.book("death", DEATH)

    assert of_dependants(member, AFTER) == [pension]


@pytest.mark.parametrize(
    ("married", "award", "pension"),
    [
        ("2005-06-30", 6_000, 6_000),
        ("2005-06-30", 20_000, SPOUSE),
        ("2005-07-01", 6_000, 0),
        ("2005-06-30", 0, 0),
    ],
)
def test_a_divorced_spouse_needs_ten_years_and_an_award(fund, married, award, pension):
    member = earner(fund)
    terms = {"start_date": married, "amount": award, "end_date": "2026-06-30"}
    relative(member, "ex_spouse", "1970-01-01", "2015-06-30", **terms)

    member.book("death", DEATH)

    assert [of_dependants(member, day) for day in (AFTER, "2026-07-01")] == [[pension], [0]]


def test_a_pensioners_survivors_draw_from_the_next_month(fund):
    member = holding(fund, "2025-06-30", "1960-06-15")
    relative(member, "spouse", "1962-01-01", "1990-01-01")
    member.book("retirement", "2025-06-30")

    member.book("death", "2026-02-10")

    assert [of_dependants(member, day) for day in ("2026-02-28", "2026-03-01")] == [[0], [16_320]]
    assert of_dependants(member, "2026-03-01", "bvg_pension") == [8_160]


def test_the_base_for_someone_who_defers_is_the_old_age_pension_then_due(fund):
    member = holding(fund, "2025-06-30", "1958-06-15")
    relative(member, "spouse", "1962-01-01", "1990-01-01")

    member.book("death", "2025-06-30")

    assert of_dependants(member, "2025-07-01") == [17_280]  # 400,000 x 7.2% x 60%


def test_a_half_disabled_member_leaves_the_pensions_of_both_parts(fund):
    member = earner(fund)
    relative(member, "spouse", "1962-01-01", "1990-01-01")
    member.book("disability", "2025-01-01", degree_pct=50)

    member.book("death", DEATH)

    assert of_dependants(member, AFTER) == [chf("10240.80")]  # (8,500 + 8,568) x 60%


@pytest.mark.parametrize(
    ("day", "columns", "pension"),
    [
        ("2026-01-31", {}, 12_000),
        ("2026-02-01", {}, 0),
        ("2026-09-01", {"start_date": "2025-11-01"}, 12_000),
        ("2026-09-01", {"start_date": "2026-02-01"}, 0),
    ],
)
def test_cover_outlasts_an_exit_by_a_month_or_for_an_earlier_incapacity(
    fund, day, columns, pension
):
    fund.plan("own", '[disability]\nbasis = "salary"\nsalary_pct = "40"')
    member = earner(fund, plan="own")
    relative(member, "spouse", "1962-01-01", "1990-01-01")
    member.book("exit", DEATH)

    member.book("death", day, **columns)

    assert of_dependants(member, "2026-10-01") == [pension]
    assert (member.figure("due", "2026-10-01") == 0) == bool(pension)


def test_staff_are_told_of_a_lapsed_cover_and_of_a_benefit_that_has_left(fund):
    member = earner(fund)
    member.book("exit", DEATH)
    member.book("payout", "2026-01-10")

    assert "Art. 3 para 2 FZG" in warnings(member, "death", "2026-01-20", "--dry-run")
    assert "Art. 18 BVG" in warnings(member, "death", "2026-02-20", "--dry-run")


@pytest.mark.parametrize(
    ("family", "lump_sums"),
    [
        ([("sibling", "")] * 3, ["57000.33", "57000.33", "57000.34"]),
        ([("parent", 75), ("sibling", 25)], ["42750.25", "128250.75"]),
        ([("supported", ""), ("parent", "")], ["0", "171001"]),
        ([("heir", "")], ["85500.50"]),
    ],
)
def test_the_lump_sum_goes_to_the_first_group_and_adds_up(fund, family, lump_sums):
    fund.plan("own", '[death]\ncapital = "balance"')
    member = earner(fund, plan="own")
    member.book("transfer_in", DEATH, amount=1, bvg_amount=0)
    for relation, share in family:
        relative(member, relation, "1950-01-01", "2000-01-01", degree_pct=share)

    member.book("death", DEATH)

    assert sorted(of_dependants(member, AFTER, "lump_sum")) == list(map(chf, lump_sums))


def test_a_child_who_is_reported_late_turns_a_paid_settlement_into_a_claim(fund):
    member = earner(fund)
    relative(member, "spouse", "1995-01-01", "2024-01-01")
    member.book("death", DEATH)
    member.book("payout", "2026-01-20")

    relative(member, "child", "2024-06-01")

    assert of_dependants(member, "2026-06-30") == [SPOUSE, ORPHAN]
    assert of_dependants(member, "2026-06-30", "lump_sum") == [-3 * SPOUSE, 0]
    fund.verify()


@pytest.mark.parametrize(
    ("relation", "born", "limit"),
    [("spouse", "1962-01-01", "907.20"), ("child", "2015-01-01", "302.40")],
)
def test_only_a_small_survivors_pension_can_be_commuted(fund, relation, born, limit):
    """A pension of 1,512 leaves a spouse 907.20 and an orphan 302.40: just the limits."""
    fund.plan("six", '[retirement]\nconversion_pct = { 65 = "6" }')
    members = []
    for capital in (25_199, 25_200):
        member = holding(fund, "2025-06-30", "1960-06-15", capital, 0, plan="six")
        number = relative(member, relation, born, "2015-01-01")
        member.book("retirement", "2025-06-30")
        member.book("death", DEATH)
        members.append((member, {"relative_ahv_number": number, "amount": 5_000}))
    (small, allowed), (other, refused) = members

    small.book("commutation", "2026-01-31", **allowed)

    assert of_dependants(small, "2026-02-01") == [0]
    assert of_dependants(small, "2026-02-01", "lump_sum") == [5_000]
    assert f"below {limit}" in refusal(other, "commutation", "2026-01-31", **refused)
