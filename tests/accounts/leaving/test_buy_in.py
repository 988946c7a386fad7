import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.accounts.leaving.cases import (
    END,
    EXCESS,
    book_exactly,
    by_plan,
    refusal,
    saver,
    split_saver,
)
from tests.fund import chf

TABLE = '[buy_in]\ntable_pct = { 25 = "300" }\n'
ROOM = 3 * 53_540 - 86_354


def full_balance(salary, rates):
    """The credits of each age, with 1.25%."""
    total = 0
    for pct in rates:
        total += share(total, "1.25") + share(salary, pct)
    return rounded(total)


def fill(member, room, on=END):
    assert member.figure("buy_in_max", on) == room
    text = book_exactly(member, "buy_in", on, room)
    assert member.figure("buy_in_max", on) == 0
    return text


def test_the_room_follows_from_the_plans_credits(fund):
    member = saver(fund, **brought(40_000, 40_000))
    full = full_balance(53_540, [7] * 10 + [10] * 6)
    assert "Art. 79b para 1 BVG" in fill(member, full - 45_854)
    assert balances(member, END) == (full, 45_854)


@pytest.mark.parametrize("column", ["vested_elsewhere", "benefits_drawn"])
def test_what_is_held_elsewhere_reduces_the_room(fund, column):
    member = saver(fund, TABLE)
    member.book("declaration", "2025-03-01", **{column: 10_000})
    assert "Art. 60a" in fill(member, ROOM - 10_000)


def test_bringing_in_what_was_declared_is_pointed_out(fund):
    member = saver(fund)
    member.book("declaration", "2025-03-01", vested_elsewhere=10_000)
    member.book("transfer_in", END, amount=10_000, bvg_amount=0)
    assert "declare what is left" in fund.stderr


@pytest.mark.parametrize(
    ("born", "largest"),
    [
        (1955, (201_663, 221_280, 242_717)),
        (1962, (201_663, 221_280, 242_717)),
        (1963, (192_405, 211_742, 232_842)),
        (1970, (128_024, 145_414, 164_173)),
        (1980, (47_920, 62_889, 78_734)),
        (1986, (6_682, 20_405, 34_751)),
    ],
)
def test_only_pillar_3a_above_the_bsv_table_of_2017_counts(fund, born, largest):
    fund.plan("own", f'extends = "bvg-minimum"\n{TABLE}')
    member = fund.join("2011-01-01", born=f"{born}-04-12", plan="own")
    days = [f"{year}-12-31" for year in (2011, 2013, 2015)]
    rooms = [member.figure("buy_in_max", on) for on in days]
    for on, amount, room in zip(days, largest, rooms, strict=True):
        member.book("declaration", on, pillar_3a=amount + 1)
        assert member.figure("buy_in_max", on) == room - 1


def test_a_home_withdrawal_is_repaid_first(fund):
    member = saver(fund, TABLE, withdrawn=20_000, withdrawn_bvg=0, withdrawal_date="2020-01-01")
    assert "Art. 79b para 3 BVG" in refusal(member, "buy_in", END, amount=1)
    member.book("home_repayment", END, amount=20_000)
    fill(member, ROOM - 20_000)


def test_once_it_cannot_be_repaid_a_plan_may_count_it_instead(fund):
    past = {"withdrawn": 20_000, "withdrawal_date": "2010-01-01", "born": "1960-11-15"}
    member = saver(fund, f"{TABLE}after_repayment_deadline = true", **past)
    assert member.figure("buy_in_max", "2025-11-30") == 0
    fill(member, 3 * 53_540 - member.balance(END) - 20_000)


def test_an_arrival_pays_a_fifth_of_the_insured_salary_for_five_years(fund):
    member = saver(fund, TABLE)
    member.book("declaration", "2025-01-01", arrival_date="2021-07-01")
    member.book("buy_in", "2025-03-31", amount=708)
    assert "Art. 60b BVV 2" in fill(member, 10_000)
    assert member.figure("buy_in_max", "2026-06-30") == 10_708
    assert member.figure("buy_in_max", "2026-07-01") == 3 * 53_540 - member.balance("2026-07-01")


def test_a_buy_in_is_locked_with_its_interest_for_three_years(fund):
    member = saver(fund, bought_in=10_000, buy_in_date="2022-12-31")
    locked = chf("10226.25") + rounded(share("10226.25", "1.25", 359))  # 1% and 1.25% before
    on = "2025-12-29"
    assert member.figure("home_withdrawal_max", on) == member.balance(on) - locked
    assert member.figure("home_withdrawal_max", END) == 86_354


def test_a_plan_may_lock_everything(fund):
    member = saver(fund, f'{TABLE}lock = "everything"')
    member.book("buy_in", "2025-03-31", amount=1)
    assert "before 2028-03-31" in refusal(member, "home_withdrawal", END, amount=20_000)


def test_a_buy_in_for_early_retirement(fund):
    rules = f'{TABLE}early_retirement = true\ninterest_pct = "0"\n'
    rules += '[retirement]\nconversion_pct = { 63 = "5", 64 = "5.5", 65 = "6" }'
    member = saver(fund, rules)
    assert "at least 63" in refusal(member, "buy_in", END, amount=1, age=62)
    book_exactly(member, "buy_in", END, 160_620 * 6 // 5 - 86_354, age=63)
    assert "Art. 1b BVV 2" in refusal(saver(fund), "buy_in", END, amount=1, age=63)


def test_a_split_solution_shares_the_room_and_bears_deductions_once(fund):
    fund.plan("own", f'extends = "bvg-minimum"\n{TABLE}')
    member = split_saver(fund, plan="own")
    member.book("declaration", END, vested_elsewhere=10_000)
    fill(member, 3 * 64_260 + full_balance(100_000, [10] * 16) - 87_426 - 30_250 - 10_000)
    assert by_plan(member, END)["own"] < 3 * 64_260


def test_too_much_in_one_plan_reduces_the_room_in_the_other(fund):
    member = split_saver(fund)
    basic = full_balance(64_260, [7] * 10 + [10] * 6) - 87_426
    fund.plan(
        "excess",
        f'{EXCESS}\n    [buy_in]\n    table_pct = {{ 25 = "30" }}',
        "--yes",
        valid_from="2025-12-01",
    )
    fill(member, basic - 250)


def test_the_room_of_several_employments_is_booked_at_once_or_one_by_one(fund):
    members = saver(fund, TABLE), saver(fund, plan="own")
    for member in members:
        member.also_join("2025-01-01", employer="Zweit AG")
        member.book("declaration", END, vested_elsewhere=10_000)
    second = 3 * 53_540 - 5_354
    fill(members[0], ROOM + second - 10_000)
    book_exactly(members[1], "buy_in", END, ROOM, employer="Beispiel AG")
    book_exactly(members[1], "buy_in", END, second - 10_000, employer="Zweit AG")
