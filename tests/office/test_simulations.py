from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.accounts.collective.conftest import AVERAGE, points_plan
from tests.fund import Member
from tests.office.conftest import faults, login, pk
from vorsorge.office import approvals, members, portal, requests
from vorsorge.office.simulations import limits, simulate
from vorsorge.rules.errors import Refusal


def francs(centimes):
    return Decimal(centimes) / 100


@pytest.fixture
def luc(fund):
    """65 in December 2026, with 200,000 x 1.0125 + 18% of 53,540 = 212,137.20 at its end."""
    opening = {"opening_balance": 200_000, "opening_bvg_balance": 200_000}
    return fund.join("2026-01-01", born="1961-12-05", civil_status="single", **opening)


@pytest.mark.parametrize("kind", ["buy_in", "home_withdrawal", "retirement"])
def test_a_limit_is_what_the_ledger_books_to_the_centime(anna, luc, kind):
    member = luc if kind == "retirement" else anna
    me = login(member)
    found = limits(me, pk(member), kind)

    simulate(me, pk(member), kind, {"amount": francs(found.most)})
    too_much = {"amount": francs(found.most + 1)}
    assert "is above" in faults(simulate, me, pk(member), kind, too_much)["amount"]
    member.book(kind, found.on, amount=francs(found.most))


def test_a_simulation_only_reads_and_takes_no_lock(anna):
    me, person = login(anna), pk(anna)

    with CaptureQueriesContext(connection) as queries:
        found = simulate(me, person, "buy_in", {"amount": 1_000})

    assert found.after.balance - found.before.balance == 100_000
    for query in queries:
        assert query["sql"].startswith("SELECT")
        assert "FOR " not in query["sql"]
        assert "advisory" not in query["sql"]


def test_a_quarter_as_capital_leaves_three_quarters_of_the_pension(luc):
    found = simulate(login(luc), pk(luc), "retirement", {"age": 65, "capital_pct": 25})

    assert found.lump_sum == found.limits.most == 5_303_430
    assert found.after.pension == 1_081_900  # 159,102.90 x 6.8%
    assert (found.limits.most_capital_pct, found.limits.ages) == (250_000, (65, 66, 67, 68, 69, 70))
    assert not found.projected


PLANS = {
    "minimum": "",
    "own rates": '[savings]\ninterest_pct = { 2026 = "4" }\nprojection_interest_pct = "2"',
    "primacy": '[primacy]\naccrual_pct = "1.5"\nmax_pct = "60"\ninterest_pct = "3"',
    "average": AVERAGE,
    "points": points_plan(),
}


@pytest.mark.parametrize("plan", PLANS)
def test_a_far_retirement_at_the_reference_age_is_the_projection(fund, plan):
    fund.plan("p", PLANS[plan])
    member = fund.join("2026-01-01", plan="p", born="1975-04-12")
    member.book("transfer_in", "2026-03-31", amount=40_000, bvg_amount=0)
    me = login(member)
    today = members.get(me, pk(member)).figures

    found = simulate(me, pk(member), "retirement", {})

    assert found.projected
    # The types with a technical rate round their rights once a year, and a projection only once.
    assert found.after.pension == pytest.approx(
        today.projected_pension, abs=0 if plan in ("minimum", "own rates") else 10
    )
    assert portal.chart(me, pk(member))[-1].balance == today.projected_balance


def test_a_far_early_retirement_follows_the_projection_to_its_day(fund):
    member = fund.join(
        "2026-01-01", born="1965-12-05", salary=9, opening_balance=80_000, opening_bvg_balance=0
    )

    found = simulate(login(member), pk(member), "retirement", {"age": 63})

    assert found.before.balance == 8_303_766  # 81,000, 82,012.50, 83,037.66
    assert found.limits.earliest == date(2028, 12, 5)


@pytest.mark.parametrize(
    ("kind", "stated", "field"),
    [
        ("retirement", {"age": 60}, "age"),
        ("retirement", {"age": 10**8}, "age"),
        ("retirement", {"date": "2199-01-01"}, "date"),
        ("buy_in", {"amount": 1, "date": "2026-01-31"}, "date"),
        ("buy_in", {"amount": 1, "date": "2040-01-31"}, "date"),
        ("home_withdrawal", {"amount": 19_999}, "amount"),
        ("home_withdrawal", {"amount": 20_000, "consent": True}, "consent"),
        ("salary", {}, "amount"),
        ("salary", {"employment_pct": 120}, "employment_pct"),
        ("salary", {"amount": 1, "employer": "Beispiel SA"}, "employer"),
    ],
)
def test_bad_input_names_its_field(anna, kind, stated, field):
    assert faults(simulate, login(anna), pk(anna), kind, stated).keys() == {field}


def test_a_lower_level_lowers_the_salary_with_it(anna):
    found = simulate(login(anna), pk(anna), "salary", {"employment_pct": 80})

    assert found.values == {"employment_pct": "80", "date": "2027-01-01", "amount": "64000.00"}
    assert found.after.employments[0].salary == 6_400_000


def test_staff_book_a_request_with_the_day_on_which_the_money_came(anna, clerk):
    me = login(anna)
    sent = requests.send(me, "buy_in", {"amount": 1_000}, "Paid today.\r\nThanks")
    assert requests.send(me, "buy_in", {"amount": "1'000"}) == sent

    requests.book(clerk, sent.pk, {"date": "2026-12-22"})

    assert requests.get(me, sent.pk).status == "booked"
    assert [each["value_date"] for each in anna.events("bought_in")] == ["2026-12-22"]
    for late in (lambda: requests.book(clerk, sent.pk), lambda: requests.withdraw(me, sent.pk)):
        assert "decided already" in faults(late)[None]


def test_a_requested_withdrawal_is_booked_by_its_approval(anna, clerk, approver):
    me = login(anna)
    sent = requests.send(me, "home_withdrawal", {"amount": 20_000})

    waiting = requests.book(clerk, sent.pk).approval
    assert requests.get(me, sent.pk).awaits_approval
    approvals.approve(approver, waiting.pk)

    assert requests.get(me, sent.pk).status == "booked"


def test_withdrawing_a_request_takes_its_approval_with_it(anna, clerk, approver):
    me = login(anna)
    sent = requests.send(me, "home_withdrawal", {"amount": 20_000})
    waiting = requests.book(clerk, sent.pk).approval

    requests.withdraw(me, sent.pk)

    with pytest.raises(Refusal, match="decided already"):
        approvals.approve(approver, waiting.pk)
    assert not anna.events("home_withdrawn")


def test_a_member_reads_the_reason_and_nobody_elses_requests(anna, luc, clerk):
    sent = requests.send(login(anna), "buy_in", {"amount": 1})
    requests.decline(clerk, sent.pk, "Too small")

    assert [each.reason for each in requests.listing(login(anna)).items] == ["Too small"]
    assert not requests.listing(login(luc), person_id=pk(anna)).items


def test_a_projected_retirement_cannot_be_requested(anna):
    assert "legal figures" in faults(requests.send, login(anna), "retirement", {"age": 64})[None]


def test_the_chart_runs_from_closed_and_open_years_to_the_reference_age(fund):
    member = fund.join(
        "2024-01-01", born="1963-06-05", salary=9, opening_balance=64_000, opening_bvg_balance=0
    )
    fund.close_year(2024)
    me = login(member)

    points = [(str(each.on), each.balance, each.projected) for each in portal.chart(me, pk(member))]

    assert points == [
        ("2024-12-31", 6_480_000, False),
        ("2025-12-31", 6_561_000, False),
        ("2026-12-20", 6_640_734, False),  # 820.125 x 350/360
        ("2026-12-31", 6_643_013, True),
        ("2027-12-31", 6_726_051, True),
        ("2028-06-30", 6_768_089, True),
    ]
    first = portal.movements(me, pk(member))[0]
    assert "64'000.00 x 1.25% x 360/360 = 800.00" in first.items[-1].workings[0]


def test_a_pension_is_owed_for_each_month_on_whose_first_day_it_runs(fund):
    ugo = {"ahv_number": "756.0000.0000.26", "last_name": "Esempio", "first_name": "Ugo"}
    ugo |= {"birth_date": "1950-02-10", "sex": "m", "take_over_date": "2026-01-01"}
    pia = ugo | {"ahv_number": "756.0000.0000.33", "first_name": "Pia", "sex": "f"}
    pia |= {"member_ahv_number": ugo["ahv_number"], "relation": "spouse"}
    ugo |= {"employer": "Beispiel AG", "plan": "bvg-minimum", "pension_type": "old_age"}
    ugo |= {"pension": 24_000, "bvg_pension": 15_000, "start_date": "2015-03-01"}
    rows = fund.table("p.csv", [ugo, pia | {"marriage_date": "1978-06-09"}])
    fund.run("import", "pensioners", rows, "--create-employers")
    fund.run("book", "death", ugo["ahv_number"], "--date", "2026-09-01")

    def months(row):
        person = Member(fund, row)
        found = portal.pension_months(login(person), pk(person), 2026)
        return {each.first.month: each.total for each in found}

    assert months(ugo) == dict.fromkeys(range(1, 10), 200_000)
    assert months(pia) == dict.fromkeys(range(10, 13), 120_000)  # 60%
