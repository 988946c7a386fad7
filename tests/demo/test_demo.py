import json

import pytest

from tests.fund import Refused, chf


def demo(fund, members):
    return fund.json("demo", "--no-serve", "--members", members)


def test_the_sample_has_years_of_history_closed_through_last_december(fund):
    report = demo(fund, 20)

    # Three of the first twenty stories end with a vested benefit that is paid in full in 2023.
    assert (report["year"], report["closed"], report["members"]) == (2025, True, 20 - 3)
    assert len({group["plan"] for group in report["groups"]}) > 1
    assert len({group["employer"] for group in report["groups"]}) > 1
    assert chf(fund.close_year(2020)["interest"]) > 0
    lines = fund.run("show", "--all", "--on", "2025-12-31", "--json").splitlines()
    assert sum(chf(json.loads(line)["balance"]) for line in lines) == chf(report["closing_balance"])
    assert fund.verify()["ok"]


def test_a_repeat_changes_nothing_and_a_larger_sample_adds_members(fund):
    first, events = demo(fund, 5), fund.event_count()

    assert demo(fund, 5)["groups"] == first["groups"]
    assert fund.event_count() == events
    assert demo(fund, 8)["members"] == 8


def test_the_demo_still_runs_in_years_to_come(fund, clock):
    clock.set("2035-01-01T08:00")

    text = fund.run("demo", "--no-serve", "--members", 5)

    assert "(closed)" in text
    assert "fictitious" in text


def test_sample_people_never_join_a_real_fund(fund):
    fund.join("2025-01-01", employer="Wirklich AG")

    with pytest.raises(Refused, match="holds a real fund"):
        demo(fund, 5)
    assert fund.verify()["members"] == 1


def test_the_sample_has_both_plans_with_a_tariff_and_resets(fund):
    demo(fund, 45)

    assert fund.json("reserves", 2025, "--plan", "uniform")["members"]
    again = fund.json("reset-point-value", 2025, "--plan", "variable")
    assert not again["changed"]
    assert abs(chf(again["point_value"]) - chf("1.12")) < chf("0.001")
    assert fund.verify()["ok"]
