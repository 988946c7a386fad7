"""Late facts, corrections of the person, reversals, and what was known when."""

import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.fund import Refused, chf

FACTS = {
    "salary": {"amount": "91000.55"},
    "employment_level": {"employment_pct": 50, "amount": 40_000},
    "plan_change": {"new_plan": "plus"},
    "employer_change": {"new_employer": "Exemple SA"},
    "unpaid_leave": {"end_date": "2024-02-10"},
    "transfer_in": {"amount": "12345.67", "bvg_amount": "2345.67"},
    "take_over": {"amount": "12345.67", "bvg_amount": "2345.67"},
    "entry": {"employer": "Exemple SA", "plan": "plus", "salary": 30_000},
    "birth_date": {"birth_date": "1975-04-12"},
    "sex": {"sex": "f"},
}
PLUS = """
    rounding = "0.05"
    savings = { credits_pct = "21", interest_pct = { 2023 = "0", 2024 = "3.1" } }
"""


def views(member):
    shown = (member.show(day) for day in ("2023-12-31", "2024-06-15", "2024-12-31"))
    return [each | {"ahv_number": None} for each in shown]


@pytest.mark.parametrize("kind", FACTS)
def test_a_fact_booked_late_then_reversed_then_restored(fund, clock, kind):
    fund.plan("plus", PLUS, valid_from="2023-01-01")
    person = {"born": "1960-04-12", **brought(50_000, 30_000)}
    timely, late = fund.join("2023-01-01", **person), fund.join("2023-01-01", **person)
    timely.book(kind, "2023-08-17", **FACTS[kind])
    fund.close_year(2024)
    with_it, without_it, events = views(timely), views(late), late.events()
    assert with_it != without_it
    clock.set("2026-12-21T09:00")

    fact = late.book(kind, "2023-08-17", **FACTS[kind])
    assert views(late) == with_it

    reversal = late.reverse(fact)
    assert views(late) == without_it

    late.reverse(reversal)
    assert views(late) == with_it

    known_before = late.show("2024-12-31", "--known-at", "2026-12-20")
    assert known_before | {"ahv_number": None} == without_it[-1]
    assert late.events()[: len(events)] == events
    assert fund.verify()["ok"]


def test_a_late_transfer_corrects_each_closed_year_with_compound_interest(fund):
    kim = fund.join("2023-01-01", salary=0)
    fund.close_year(2025)

    kim.book("transfer_in", "2023-06-30", amount=10_000, bvg_amount=4_000)

    postings = [(each["value_date"], each["details"]) for each in kim.events("posted")]
    assert {details["cause"] for _, details in postings} == {"correction"}
    assert [(day, details["amounts"]["plan"].get("interest")) for day, details in postings] == [
        ("2023-06-30", None),
        ("2023-12-31", "50.00"),
        ("2024-12-31", "125.63"),  # on 10,050.00
        ("2025-12-31", "127.20"),  # on 10,175.63
    ]
    assert balances(kim, "2025-12-31") == (chf("10302.83"), chf("4121.13"))


def test_a_member_reported_after_the_year_end_is_credited_for_the_closed_years(fund):
    fund.join("2024-01-01", salary=0)
    fund.close_year(2025)

    fund.join("2024-01-01")

    assert chf(fund.verify()["posted_balance"]) == chf("5427.50") + chf("67.84") + 5_354


def test_a_corrected_birth_date_holds_for_the_whole_history(fund):
    kim = fund.join("2024-01-01")
    fund.close_year(2024)

    kim.book("birth_date", "2026-11-01", birth_date="1975-04-12")

    assert kim.bvg_balance("2024-12-31") == rounded(share(54_275, 15))
    assert kim.show("2024-12-31")["retirement_date"] == "2040-05-01"


def test_a_corrected_sex_brings_the_womens_old_scale(fund):
    kim = fund.join("2004-01-01", born="1971-04-12")  # 33: 7% for men, 10% for women
    fund.close_year(2004)

    kim.book("sex", "2026-11-01", sex="f")

    assert kim.bvg_balance("2004-12-31") == rounded(share(75_960 - 25_320, 10))


def test_of_two_corrections_the_later_date_holds(fund):
    kim = fund.join("2024-01-01")
    kim.book("birth_date", "2026-02-01", birth_date="1975-04-12")
    kim.book("birth_date", "2026-01-01", birth_date="1965-04-12")

    assert kim.show("2024-12-31")["birth_date"] == "1975-04-12"


def test_a_birth_date_after_the_entry_is_refused(fund):
    with pytest.raises(Refused, match="before the birth"):
        fund.join("2024-01-01").book("birth_date", "2026-01-01", birth_date="2025-04-12")


def test_an_entry_is_reversed_by_its_number_once_nothing_depends_on_it(fund):
    kim = fund.join("2024-01-01")
    transfer = kim.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)
    fund.close_year(2024)
    entry = f"#{kim.events('entered')[0]['version']}"

    with pytest.raises(Refused, match="reverse that event first"):
        kim.reverse(entry)
    kim.reverse(transfer)
    kim.reverse(entry)

    assert balances(kim, "2025-12-31") == (0, 0)
    assert fund.close_year(2024)["members"] == 0
    assert fund.verify()["posted_balance"] == "0.00"


def test_only_a_standing_fact_of_the_same_member_can_be_reversed(fund):
    kim, other = fund.join("2024-01-01"), fund.join("2024-01-01")
    transfer = kim.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)

    with pytest.raises(Refused, match="no transaction"):
        other.reverse(transfer)
    with pytest.raises(Refused, match="not a fact"):
        kim.reverse(f"#{kim.events('posted')[0]['version']}")
    with pytest.raises(Refused, match="no event #99"):
        kim.reverse("#99")
    kim.reverse(transfer)
    with pytest.raises(Refused, match="already reversed"):
        kim.reverse(transfer)


def test_a_late_fact_that_needs_a_missing_rate_is_refused_by_name(fund):
    fund.plan("plus", PLUS)
    kim = fund.join("2025-01-01")
    fund.close_year(2025)

    with pytest.raises(Refused, match="rate for 2025 in plan plus is missing"):
        kim.book("plan_change", "2025-07-01", new_plan="plus")


def test_known_at_is_zurich_time_unless_it_has_an_offset(fund, clock):
    kim = fund.join("2024-01-01", salary=0)
    clock.set("2026-12-21T09:00")
    kim.book("transfer_in", "2024-12-31", amount=10_000, bvg_amount=0)

    for moment, balance in {
        "2026-12-21T08:59:59": 0,
        "2026-12-21T09:00:01": 10_000,
        "2026-12-21T07:59:59Z": 0,
        "2026-12-21T08:00:01Z": 10_000,
        "2026-12-21": 10_000,
        kim.events()[-1]["recorded_at"]: 10_000,
    }.items():
        assert kim.balance("2024-12-31", "--known-at", moment) == balance
    with pytest.raises(Refused, match="did not know"):
        kim.show("2024-12-31", "--known-at", "2026-12-19")


def test_known_at_keeps_the_interim_rate_of_the_time(fund, clock):
    fund.plan("plus", PLUS)
    kim = fund.join("2025-01-01", plan="plus", salary=0, **brought(100_000, 0))
    clock.set("2026-12-21T09:00")

    fund.run("set-rate", "plus", 2025, "4")

    assert kim.balance("2025-06-30") == 102_000
    assert kim.balance("2025-06-30", "--known-at", "2026-12-20") == 100_625
