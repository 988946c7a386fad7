"""The members file with the past, and the pensioners file."""

import pytest

from tests.accounts.arithmetic import balances, brought
from tests.accounts.leaving.cases import END, passed_on, saver, split_saver
from tests.fund import Refused, chf
from vorsorge.demo.population import ahv_number

PAST = {
    "original_entry_date": "2001-03-01",
    "benefit_at_50": "61000.00",
    "marriage_date": "2005-05-05",
    "benefit_at_marriage": "12000.00",
    "withdrawn": "30000.00",
    "withdrawn_bvg": "18000.00",
    "pledged": "5000.00",
    "divorce_gap": "7000.00",
    "divorce_gap_bvg": "3000.00",
}
OLDER = {"born": "1970-04-12", "civil_status": "verheiratet", "withdrawal_date": "2012-01-31"}


def test_the_past_is_passed_on_as_it_came(fund):
    data = passed_on(saver(fund, **PAST, **OLDER), END)
    assert {name: data[name] for name in PAST} == PAST


def test_a_past_repeated_in_each_row_of_a_split_solution_counts_once(fund):
    assert passed_on(split_saver(fund, **PAST, **OLDER), END)["withdrawn"] == "30000.00"


@pytest.mark.parametrize(("cell", "shown"), [("", None), (0, "0.00")])
def test_unknown_is_kept_apart_from_zero(fund, cell, shown):
    names = "benefit_at_50", "benefit_at_marriage", "withdrawn_bvg"
    data = passed_on(saver(fund, **PAST | dict.fromkeys(names, cell), **OLDER), END)
    assert [data[name] for name in names] == [shown] * 3


def test_the_sums_of_art_17_go_on_with_interest(fund):
    member = saver(fund, art17_deposits=8_000, art17_contributions=40_000)
    assert member.figure("vested_benefit.art17", END) == 8_100 + (40_500 + 2_677) * chf("1.8")
    assert "are unknown" not in str(member.show(END, "--explain"))
    assert "are unknown" in str(saver(fund).show(END, "--explain"))


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({"withdrawn": 30_000}, "withdrawal_date"),
        ({"withdrawal_date": "2020-01-01"}, "withdrawal_date needs a value"),
        ({"buy_in_date": "2024-01-01"}, "bought_in"),
        ({"benefit_at_marriage": 1}, "marriage_date"),
        ({"divorce_gap": 1}, "divorce_gap_bvg"),
        ({"art17_deposits": 1}, "art17_contributions"),
        ({"benefit_at_50": 1}, "2035-04-12"),
        ({"marriage_date": "2025-01-02"}, "marriage_date"),
        ({"original_entry_date": "1980-01-01"}, "original_entry_date"),
        ({"opening_bvg_balance": ""}, "opening_bvg_balance"),
    ],
)
def test_half_a_fact_is_refused(fund, columns, named):
    with pytest.raises(Refused, match=named):
        saver(fund, **columns)
    assert fund.run("show", "--all", "--json") == ""


def test_control_totals_come_before_the_booking(fund):
    rows = [
        fund.member_row(
            "2025-01-01", **brought("1000.10", 600), bought_in=50, buy_in_date="2024-01-01"
        ),
        fund.member_row("2025-01-01", **brought("2000.25", 0)),
    ]
    assert fund.import_members(rows, "--dry-run")["totals"] == {
        "salary": "160000.00",
        "opening_balance": "3000.35",
        "opening_bvg_balance": "600.00",
        "bought_in": "50.00",
    }
    assert fund.run("show", "--all", "--json") == ""


def person(number, born, **columns):
    names = {"last_name": "Muster", "first_name": "Kim", "birth_date": born, "sex": "m"}
    return {"ahv_number": ahv_number(number), **names, "take_over_date": "2025-01-01", **columns}


def pensioner(number, born, kind, pension, **columns):
    drawn = {"pension": pension, "bvg_pension": pension // 2, "start_date": "2023-07-01"}
    placed = {"employer": "Beispiel AG", "plan": "bvg-minimum", "pension_type": kind}
    return person(number, born, **placed | drawn | columns)


PASSIVE = {"degree_pct": 100, "salary": 50_000, "bvg_salary": 40_000, **brought(80_000, 40_000)}
OF_THE_FIRST = {"member_ahv_number": ahv_number(1)}
CHILDS = {"pension": 4_000, "bvg_pension": 2_400, "start_date": "2023-07-01"}
PENSIONERS = [
    person(5, "1960-02-02", relation="spouse", marriage_date="1990-06-01", **OF_THE_FIRST),
    person(6, "2010-03-15", relation="child", **CHILDS, **OF_THE_FIRST),
    pensioner(1, "1958-06-10", "old_age", 24_000),
    pensioner(2, "1985-04-12", "disability", 20_000, **PASSIVE),
    pensioner(3, "1950-01-01", "spouse", 12_000),
    pensioner(4, "2007-09-10", "orphan", 6_000),
]


def load(fund, rows, *options):
    path = fund.table("pensioners.csv", rows)
    return fund.json("import", "pensioners", path, "--create-employers", *options)


def shown(fund, number, on):
    return fund.json("show", ahv_number(number), "--on", on)


def test_pensioners_and_their_dependants_are_taken_over_once(fund):
    assert load(fund, PENSIONERS, "--dry-run")["totals"]["pension"] == "66000.00"
    load(fund, PENSIONERS)
    assert load(fund, PENSIONERS)["booked"] == 0
    pensions = [chf(shown(fund, number, "2025-01-01")["pension"]) for number in range(1, 7)]
    assert pensions == [24_000, 20_000, 12_000, 6_000, 0, 4_000]
    fund.close_year(2025)
    disabled = shown(fund, 2, END)
    assert (disabled["balance"], disabled["bvg_balance"]) == ("86000.00", "44500.00")
    orphan = [shown(fund, 4, on)["pension"] for on in ("2025-09-30", "2025-10-01")]
    assert orphan == ["6000.00", "0.00"]
    fund.verify()


def test_a_spouse_taken_over_gets_a_pension_at_the_death(fund):
    load(fund, PENSIONERS)
    fund.run("book", "death", ahv_number(1), "--date", "2025-05-10")
    assert shown(fund, 5, "2025-06-01")["pension"] == "14400.00"


def test_a_partial_pension_stands_beside_the_employment(fund):
    member = saver(fund, ahv_number=ahv_number(1), born="1961-06-10")
    load(fund, [pensioner(1, "1961-06-10", "old_age", 10_000)])
    assert (member.show(END)["status"], member.figure("pension", END)) == ("partly_retired", 10_000)
    assert balances(member, END)[0] == 81_000 + chf("9637.20")


@pytest.mark.parametrize(
    ("row", "named"),
    [
        (pensioner(1, "1958-06-10", "old_age", 100, bvg_pension=""), "bvg_pension"),
        (pensioner(1, "1958-06-10", "old_age", 100, bvg_pension=101), "above the total"),
        (pensioner(1, "1958-06-10", "old_age", 100, start_date="2025-01-02"), "start_date"),
        (pensioner(1, "1958-06-10", "old_age", 100, start_date="1950-01-01"), "start_date"),
        (pensioner(2, "1985-04-12", "disability", 100, degree_pct=100), "salary"),
        (
            pensioner(2, "1985-04-12", "disability", 100, **PASSIVE | {"degree_pct": 30}),
            "degree_pct",
        ),
        (PENSIONERS[0], "no member"),
    ],
)
def test_a_faulty_pensioner_is_refused(fund, row, named):
    with pytest.raises(Refused, match=named):
        load(fund, [row])


def test_a_members_faulty_row_is_not_blamed_on_the_dependants(fund):
    with pytest.raises(Refused, match="has 1 error;"):
        load(fund, [PENSIONERS[0], PENSIONERS[2] | {"pension": "n/a"}])


def test_an_unreadable_balance_is_not_taken_for_zero(fund):
    with pytest.raises(Refused, match="has 1 error;"):
        saver(fund, opening_balance="n/a")
