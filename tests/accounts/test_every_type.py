"""Every type is previewed, booked by command, explained and reversed. The file gives the same."""

import pytest

from tests.accounts.leaving.cases import saver
from vorsorge.accounts.domain.catalogue import TYPES

DAY, LATER = "2025-09-30", "2026-06-30"
PAST = {
    "born": "1961-12-15",
    "civil_status": "married",
    "withdrawal_date": "2015-06-30",
    "withdrawn": 27_777,
    "pledged": 30_000,
    "divorce_gap": 9_000,
    "divorce_gap_bvg": 3_000,
}
YOUNGER = {"born": "1966-04-12", "withdrawn": 0}
RELATIVE = {"relative_ahv_number": "756.1234.5678.97"}
NEW_RELATIVE = RELATIVE | {"relative_last_name": "Muster", "relative_first_name": "Alex"}
CHILD = NEW_RELATIVE | {"relative_birth_date": "2015-01-01", "relation": "child"}
JOB = {"employer": "Beispiel AG", "plan": "bvg-minimum"}
PENSION = {"pension": 777, "bvg_pension": 500, "start_date": "2025-03-01"}

LEFT = [("exit", "2025-03-31", {})]
OVERPAID = [*LEFT, ("payout", "2025-04-30", {}), ("salary", "2025-02-01", {"amount": 50_000})]
DISABLED = [("disability", "2025-03-01", {"degree_pct": 60})]
RETIRED = [("retirement", "2025-03-31", {})]
PARENT = [("dependant", "2015-01-01", CHILD)]
NOTICED = [("maintenance_notice", "2025-03-01", {})]
SMALL = {"opening_balance": 2_000, "opening_bvg_balance": 1_000}


def case(type_, trace, *, after=(), member=None, **columns):
    """`trace` is what the explanation must show. Some types leave one in the history only."""
    return pytest.param(type_, columns, after, PAST | (member or {}), trace, id=type_)


CASES = [
    case("entry", "77'777.00", after=LEFT, salary=77_777, **JOB),
    case("take_over", "7'777.00", amount=7_777, bvg_amount=1_000),
    case("transfer_in", "7'777.00", amount=7_777, bvg_amount=1_000),
    case("salary", "77'777.00", amount=77_777),
    case("employment_level", "47'777.00", employment_pct=60, amount=47_777),
    case("plan_change", "Moved in within the fund", new_plan="other"),
    case("employer_change", "Muster GmbH", new_employer="Muster GmbH"),
    case("unpaid_leave", "2025-12-01 to 2025-12-31", end_date="2025-11-30"),
    case("exit", "at the exit, Art. 17 FZG"),
    case("payment_details", "default interest", after=LEFT),
    case("stay_insured", "Art. 47a"),
    case("health_reservation", "2027-07-07", end_date="2027-07-07"),
    case("payout", DAY, after=LEFT, destination="account"),
    case("claim_settled", DAY, after=OVERPAID),
    case("claim_waived", DAY, after=OVERPAID),
    case("buy_in", "7'777.00", member=YOUNGER, amount=7_777),
    case("declaration", "7'777.00", member=YOUNGER, vested_elsewhere=7_777),
    case("surplus", "Share of the surplus", amount=500),
    case("home_withdrawal", "27'777.00", member=YOUNGER, amount=27_777),
    case("home_repayment", "17'777.00", amount=17_777),
    case("pledge", "7'777.00", amount=7_777),
    case("pledge_realisation", "7'777.00", amount=7_777),
    case("marriage", "vested benefit at the marriage"),
    case("civil_status", "widowed", civil_status="widowed"),
    case("dependant", "child", after=RETIRED, **CHILD),
    case("full_orphan", None, after=PARENT, **RELATIVE),
    case("dependant_end", "Ended", after=PARENT + RETIRED, **RELATIVE),
    case("divorce_out", "7'777.00", amount=7_777),
    case("divorce_in", "7'777.00", amount=7_777, bvg_amount=1_000),
    case("buy_back", "7'777.00", amount=7_777),
    case(
        "divorce_pension",
        "777.00",
        after=RETIRED,
        amount=900,
        pension=777,
        relative_birth_date="1960-01-01",
        **NEW_RELATIVE,
    ),
    case("retirement", "Converted to a pension", amount=10_000),
    case("retirement", "Converted to a pension", degree_pct=30),
    case("incapacity", "borne by the fund", degree_pct=50),
    case("disability", "full disability pension", degree_pct=60),
    case("disability", "Moved in within the fund", after=DISABLED, degree_pct=80),
    case("recovery", "Ended", after=DISABLED),
    case("other_income", "cut for over-compensation", after=DISABLED, salary=80_000, amount=70_000),
    case("death", "spouse's pension at the death", after=PARENT),
    case("death", "Fallen to the fund", after=DISABLED),
    case("commutation", "3'777.00", after=RETIRED, member=SMALL, amount=3_777),
    case("maintenance_notice", DAY),
    case("maintenance_report", None, after=NOTICED),
    case("maintenance_end", "Maintenance notice of none", after=NOTICED),
    case("consent", "", after=[("divorce_out", "2025-03-31", {"amount": 900})]),
    case("past", "7'777.00", benefit_at_50=7_777),
    case("pension_take_over", "777.00", after=LEFT, pension_type="old_age", **JOB, **PENSION),
    case("dependant_pension", "777.00", after=PARENT + RETIRED, **RELATIVE, **PENSION),
    case("birth_date", "1962-07-07", birth_date="1962-07-07"),
    case("sex", "2026-04-01", sex="f"),
    case("reversal", "2026-06-30", after=LEFT, reverses="T1"),
]


def test_no_type_is_left_out():
    assert {each.id for each in CASES} == set(TYPES) - {"accept_flag"}  # it cannot be reversed


@pytest.mark.parametrize(("type_", "columns", "after", "row", "trace"), CASES)
def test_a_type(fund, type_, columns, after, row, trace):
    member = saver(fund, **row)
    if type_ == "plan_change":
        fund.plan("other", '[savings]\ncredits_pct = { 25 = "20" }')
    for earlier, day, stated in after:
        member.book(earlier, day, **stated)
    fund.close_year(2025)
    before, events = member.show(LATER), member.events()
    options = [f"--{name.replace('_', '-')}={value}" for name, value in columns.items()]
    command = "book", type_.replace("_", "-"), member.ahv_number, f"--date={DAY}", *options

    preview = fund.json(*command, "--create-employers", "--dry-run")
    assert member.events() == events
    booked = fund.json(*command, "--create-employers", "--reference=R")
    assert booked["after"] == preview["after"]
    assert len(member.events()) > len(events)
    changed = member.show(LATER)
    if trace is not None:
        assert changed != before
        explained = fund.run("show", member.ahv_number, f"--on={LATER}", "--explain")
        assert trace in " ".join(explained.split())

    member.reverse("R")
    assert member.show(LATER) == before
    member.book(type_, DAY, **columns)
    assert amounts(member.show(LATER)) == amounts(changed)
    fund.verify()


def amounts(shown):
    """Without the numbers of events and employments, which a second booking gives anew."""
    return {name: value for name, value in shown.items() if isinstance(value, str)}
