"""Each case can be previewed, is explained, is the same from the file, and can be reversed."""

import pytest

from tests.accounts.leaving.cases import saver

PAST = {
    "born": "1966-04-12",
    "civil_status": "married",
    "withdrawal_date": "2015-06-30",
    "withdrawn": 0,
    "pledged": 30_000,
    "divorce_gap": 9_000,
    "divorce_gap_bvg": 3_000,
}
LEFT = ("exit", {})
WITHDRAWN = ("home_withdrawal", {"amount": 20_000})

CASES = [
    ("exit", {}, None, "at the exit, Art. 17 FZG"),
    ("payment_details", {}, LEFT, "default interest"),
    ("payout", {"destination": "account"}, LEFT, "2025-09-30"),
    ("stay_insured", {}, None, "Art. 47a"),
    ("buy_in", {"amount": 7_777}, None, "7'777.00"),
    ("declaration", {"vested_elsewhere": 7_777}, None, "7'777.00"),
    ("home_withdrawal", {"amount": 27_777}, None, "27'777.00"),
    ("home_repayment", {"amount": 17_777}, WITHDRAWN, "17'777.00"),
    ("pledge", {"amount": 7_777}, None, "7'777.00"),
    ("pledge_realisation", {"amount": 7_777}, None, "7'777.00"),
    ("marriage", {}, None, "vested benefit at the marriage"),
    ("divorce_out", {"amount": 7_777}, None, "7'777.00"),
    ("divorce_in", {"amount": 7_777, "bvg_amount": 1_000}, None, "7'777.00"),
    ("buy_back", {"amount": 7_777}, None, "7'777.00"),
    ("health_reservation", {"end_date": "2027-07-07"}, None, "2027-07-07"),
    ("maintenance_notice", {}, None, "2025-09-30"),
]


def figures(member):
    return member.show("2026-06-30") | {"ahv_number": None}


@pytest.mark.parametrize(
    ("type_", "columns", "first", "trace"), CASES, ids=[each[0] for each in CASES]
)
def test_a_case(fund, type_, columns, first, trace):
    member, twin = saver(fund, **PAST), saver(fund, **PAST)
    for each in (member, twin) if first else ():
        each.book(first[0], "2025-03-31", **first[1])
    options = [f"--{name.replace('_', '-')}={value}" for name, value in columns.items()]
    command = ["book", type_.replace("_", "-"), member.ahv_number, "--date=2025-09-30", *options]

    before = figures(member)
    preview = fund.json(*command, "--dry-run")
    assert figures(member) == before
    assert fund.json(*command, "--reference=R")["after"] == preview["after"] != preview["before"]
    twin.book(type_, "2025-09-30", **columns)
    assert figures(member) == figures(twin)
    explained = fund.run("show", member.ahv_number, "--on=2026-06-30", "--explain")
    assert trace in " ".join(explained.split())

    fund.close_year(2025)
    member.reverse("R")
    assert figures(member) == before
    fund.verify()
