"""A past that nobody has reported is unknown, which is neither none nor a reason to refuse."""

import pytest

from tests.accounts.leaving import cases
from tests.accounts.leaving.cases import END, passed_on, refusal, tasks
from tests.accounts.pensions.files import warnings
from vorsorge.accounts.domain.records import Past

NONE = {"withdrawn": 0, "pledged": 0, "bought_in": 0, "divorce_gap": 0}
AMOUNTS = ("withdrawn", "withdrawn_bvg", "pledged", "divorce_gap", "divorce_gap_bvg")


def saver(fund, **columns):
    """Old enough to have room for a buy-in."""
    return cases.saver(fund, born="1981-04-12", **columns)


def past_of(member, on=END):
    data = passed_on(member, on)
    return {data[name] for name in AMOUNTS}, data["unknown"]


def test_an_empty_cell_is_unknown_and_zero_is_none_with_the_same_limits(fund):
    silent, stated = saver(fund), saver(fund, **NONE)

    assert past_of(silent) == ({None}, list(Past))
    assert past_of(stated) == ({"0.00"}, [])
    assert silent.figure("home_withdrawal_max", END) == 86_354
    assert silent.figure("buy_in_max", END) == stated.figure("buy_in_max", END) > 0
    assert "Pledged unknown" in " ".join(fund.run("pass-on", silent.ahv_number).split())
    assert "Unknown" in fund.run("show", silent.ahv_number)
    assert "Unknown" not in fund.run("show", stated.ahv_number)


def test_only_who_brings_something_has_a_past_elsewhere(fund):
    member = fund.join("2025-01-01")
    member.book("transfer_in", "2025-03-01", amount=9_000, bvg_amount=0)

    assert past_of(member, "2025-02-28") == ({"0.00"}, [])
    assert past_of(member) == ({None}, list(Past))
    assert past_of(fund.join("2025-01-01", original_entry_date="2010-01-01"))[0] == {None}


def test_an_unknown_buy_in_lapses_with_its_lock(fund):
    member = fund.join("2023-01-01", opening_balance=900, opening_bvg_balance=0)

    assert "bought_in" in past_of(member, "2025-12-31")[1]
    assert "bought_in" not in past_of(member, "2026-01-01")[1]


@pytest.mark.parametrize(
    ("type_", "options", "missing"),
    [
        ("buy-in", ["--amount=1000"], "home withdrawals;"),
        ("home-withdrawal", ["--amount=20000"], "home withdrawals, pledges, recent buy-ins;"),
    ],
)
def test_what_rests_on_it_is_booked_with_a_warning(fund, type_, options, missing):
    assert f"counted as none: {missing}" in warnings(saver(fund), type_, END, *options)
    assert not warnings(saver(fund, **NONE), type_, END, *options)


def test_a_withdrawal_here_does_not_make_earlier_ones_known(fund):
    member = saver(fund)
    member.book("home_withdrawal", END, amount=20_000)
    member.book("pledge", END, amount=0)
    data = passed_on(member, END)

    assert (data["withdrawn"], data["pledged"]) == ("20000.00", "0.00")
    assert data["unknown"] == ["withdrawn", "bought_in", "divorce_gap"]


def test_the_figure_comes_later_and_flags_a_buy_in(fund):
    member = saver(fund)
    member.book("buy_in", "2025-06-30", amount=1_000)
    assert "with the type past" in refusal(member, "home_repayment", END, amount=10_000)
    member.book("past", "2025-01-01", withdrawn=30_000, withdrawal_date="2019-05-31", pledged=0)

    assert passed_on(member, END)["withdrawn"] == "30000.00"
    assert past_of(member)[1] == ["bought_in", "divorce_gap"]
    assert "must be repaid first" in tasks(fund)["flag"]


def test_who_comes_back_with_a_transfer_has_a_new_unknown_past(fund):
    member = saver(fund, **NONE)
    member.book("exit", "2025-03-31")
    member.book("payout", "2025-04-30")
    member.also_join("2026-01-01", **dict.fromkeys(NONE, ""))
    member.book("transfer_in", "2026-02-01", amount=9_000, bvg_amount=0)

    assert past_of(member) == ({"0.00"}, [])
    assert past_of(member, "2026-02-01") == ({None}, list(Past))
