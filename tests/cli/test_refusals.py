"""Bad input exits non-zero and names its cause. The harness lets any traceback through."""

import shlex

import pytest

from tests.fund import Refused

AHV = "756.1234.5678.97"

COMMANDS = {
    "show": "either an AHV number or --all",
    f"show {AHV} --all": "either an AHV number or --all",
    "show 756.1234.5678.98": "check digit",
    "show 756.0000.0000.19": "no member",
    "show ''": "empty",
    f"show {AHV} --on 2025-02-30": "--on",
    f"show {AHV} --on 03/04/2025": "--on",
    f"show {AHV} --on 9999-12-31": "--on",
    f"show {AHV} --on 1984-12-31": "1984",
    "show --all --on 2099-12-31": "2099",
    f"show {AHV} --known-at yesterday": "--known-at",
    f"show {AHV} --known-at 0001-01-01T00:00+14:00": "--known-at",
    "history 756.0000.0000.19": "no member",
    "credit": "--through",
    "credit --through 1984-12-31": "1984",
    "close-year last": "last",
    "close-year 99999": "99999",
    "close-year 1984": "1984",
    "close-year 2099 --dry-run": "2099",
    "set-rate gold 2025 1": "unknown plan",
    "set-rate bvg-minimum 2025 1": "legal minimum",
    "set-rate own 2025 -1": "between 0 and 20",
    "set-rate own 2025 125": "between 0 and 20",
    "set-rate own 2025 NaN": "not a plain number",
    "set-rate own 2025 1.23456": "too precise",
    "set-rate own 2019 1": "not in force",
    "recalculate 2099": "2099",
    f"book salary {AHV} --date 2025-01-01": "--amount",
    f"book salary {AHV} --date 2025-01-01 --amount 1e400": "--amount",
    f"book salary {AHV} --date 2025-01-01 --amount 85.000": "ambiguous",
    f"book salary {AHV} --date 1900-01-01 --amount 1": "not insured|1900",
    f"book salary {AHV} --date 2099-01-01 --amount 1": "2099",
    f"book employment-level {AHV} --date 2025-01-01": "level of employment is missing",
    f"book employer-change {AHV} --date 2025-01-01 --new-employer X": "--create-employers",
    f"book birth-date {AHV} --date 2025-01-01 --birth-date 2100-12-31": "before the birth",
    f"book reversal {AHV} --date 2025-01-01 --reverses '#0'": "no event",
    f"book reversal {AHV} --date 2025-01-01 --reverses '#1'": "not a fact",
    f"book reversal {AHV} --date 2025-01-01 --reverses R --reference R": "no transaction",
    "import pensions file.csv": "pensions",
    "demo --members 0": "--members",
}


def test_bad_arguments_are_refused_on_standard_error(fund, subtests):
    fund.plan("own", valid_from="2020-01-01")
    fund.join("2025-01-01", ahv_number=AHV)
    events = fund.event_count()

    for command, cause in COMMANDS.items():
        with subtests.test(command):
            with pytest.raises(Refused, match=cause) as refused:
                fund.run(*shlex.split(command), "--json")
            assert refused.value.stdout == ""

    assert fund.event_count() == events


@pytest.mark.parametrize("what", ["members", "transactions", "plan", "law"])
def test_a_file_of_another_kind_is_refused(fund, what):
    contents = {
        "empty": b"",
        "binary": bytes(range(256)) * 8,
        "pdf": b"%PDF-1.7\n",
        "cut-off-zip": b"PK\x03\x04" + bytes(40),
        "odd-utf-16": b"\xff\xfea\x00b",
        "letter": b"Dear colleagues\n",
    }
    for name, content in contents.items():
        (fund.folder / name).write_bytes(content)
    (fund.folder / "folder").mkdir()

    for name in (*contents, "folder", "absent"):
        with pytest.raises(Refused, match=r"Error: \S") as refused:
            fund.run("import", what, fund.folder / name, "--json")
        assert refused.value.stdout == ""


def test_an_empty_fund_has_nothing_to_report(fund):
    assert fund.run("show", "--all", "--json") == ""
    assert fund.credit("2025-06-30")["members"] == 0
    assert fund.close_year(2025, "--dry-run")["closing_balance"] == "0.00"
    assert fund.json("recalculate", 2025)["affected"] == []
