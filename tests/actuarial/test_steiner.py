"""The tables of Steiner 1978, and the array code beside a summation for one person."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fund import Fund, Refused
from vorsorge.actuarial import steiner_balance as balance
from vorsorge.actuarial.steiner import AverageFund, Factors, Method
from vorsorge.exchange import tariff_files

CASES = "cases/steiner-1978/"
BASES = "age,contribution_annuity,benefit_present_value\n20,20,2.5\n40,15,5\n65,,12\n"


@pytest.fixture
def cli(tmp_path):
    """Without a database."""
    return Fund(tmp_path)


@pytest.fixture
def model(reference_file):
    return AverageFund(tariff_files.average_factors(reference_file(CASES + "table1_bases.csv")))


@pytest.fixture
def printed(reference_table):
    def columns(name):
        rows = reference_table(f"{CASES}{name}.csv")
        return [np.array([float(row[key]) for row in rows]) for key in rows[0]]

    return columns


def test_table_1_the_limit_age_and_alpha_come_out_of_the_command(cli, printed, reference_file):
    bases = reference_file(CASES + "table1_bases.csv")
    report = cli.json("actuary", "entry-gains", "--bases", bases, "--contribution", 12)

    assert report["limit_age"] == pytest.approx(32.05, abs=0.005)
    found = {row["entry_age"]: row for row in report["entry_ages"]}
    assert max(age for age, row in found.items() if row["entry_reserve_pct"] < 0) == 32
    for age, rate, natural, reserve in zip(*printed("table1_expected"), strict=True):
        row = found[age]
        assert row["pension_rate_pct"] == rate
        assert row["natural_contribution_pct"] == pytest.approx(
            natural, abs=0.006 if age < 40 else 0.06
        )
        assert row["entry_reserve_pct"] == pytest.approx(reserve, abs=0.05)
    for age, alpha in zip(*printed("alpha_entry"), strict=True):
        assert found[age]["alpha"] == pytest.approx(alpha, abs=0.0015 if age % 2 else 0.0007)


def test_the_reserves_on_the_average_contribution(model, printed):
    entry, age, reserve = printed("reserves_average_contribution")

    assert model.reserve(entry, age) == pytest.approx(reserve, abs=0.005)


def test_formula_6(model, printed):
    entry, age, in_print, recomputed = printed("alpha_natural_contribution")
    alpha, sound = model.bound_share(entry, age, Method.NATURAL), (entry == 20) | (entry == age)

    assert alpha == pytest.approx(recomputed, abs=0.00005)
    assert alpha[sound] == pytest.approx(in_print[sound], abs=0.0052)
    assert alpha == pytest.approx(in_print, abs=0.021)  # the other cells have the rate of age 20


def test_formula_9(model, printed):
    entry, age, alpha = printed("alpha_linear_release")

    assert model.bound_share(entry, age, Method.LINEAR) == pytest.approx(alpha, abs=0.005)


def test_the_balance_sheet_from_practice(reference_table):
    rows = reference_table(CASES + "practice_balance_sheet.csv")
    item = {row["item"]: int(row["total_kchf"]) for row in rows}
    names = "present_value_benefits", "present_value_contributions"
    strengthening = item["strengthening_natural_contribution"]

    sheet = balance.BalanceSheet(item["assets"], *map(item.get, names), strengthening)

    assert sheet.reserve == item["reserve_average_contribution"]
    assert sheet.surplus_before == item["surplus"]
    assert sheet.surplus == item["surplus_after_strengthening"]
    known = {name: item[f"surplus_from_{name}"] for name in ("interest", "entry_gains")}
    rest = balance.surplus_sources(sheet.surplus_before, known)["carried_forward_and_risk"]
    assert rest == item["surplus_from_carry_forward_and_risk"]


def test_the_mean_entry_age_from_practice(reference_table):
    *groups, total = reference_table(CASES + "practice_members.csv")
    entry = np.repeat(*([float(row["mean_entry_age"]) for row in groups], [152, 21]))

    mean = balance.mean_entry_age(balance.Members(entry, entry, entry))

    assert mean == pytest.approx(float(total["mean_entry_age"]), abs=0.05)


def test_the_retrospective_reserve_stays_above_the_others_below_the_limit_age(model):
    """Section 2."""
    entry, age = np.arange(20, 33)[:, None], np.arange(33, 65)
    natural = model.reserve(entry, age, Method.NATURAL)

    assert np.all(model.retrospective(entry, age, 0.04) > natural)
    assert np.all(natural > model.reserve(entry, age))


def by_hand(x, y, contribution):
    """One member of a fund with a constant decrement, summed year by year."""

    def annuity(age):
        return sum(0.96**t for t in range(65 - age))

    def benefits(age):
        return 12 * 0.96 ** (65 - age) + sum(0.03 * 0.96**t for t in range(65 - age))

    rate = 1 - 0.015 * x
    natural, value = rate * benefits(x) / annuity(x), rate * benefits(y)
    alpha, plain = max(contribution / natural - 1, 0), value - contribution * annuity(y)
    return (annuity, benefits), {
        Method.UNADJUSTED: plain,
        Method.FLOORED: max(plain, 0),
        Method.BOUND: plain + alpha * value,
        Method.NATURAL: value - min(natural, contribution) * annuity(y),
        Method.LINEAR: plain + alpha * value * (1 - (y - x) / (65 - x)),
    }


@given(
    st.lists(st.tuples(st.integers(20, 64), st.integers(0, 45)), min_size=1, max_size=8),
    st.floats(0.05, 0.3),
)
def test_the_arrays_agree_with_a_summation_for_one_person(people, contribution):
    people = [(x, min(x + t, 65)) for x, t in people]
    ages, functions = range(20, 66), by_hand(20, 20, contribution)[0]
    factors = Factors(np.array(ages, float), *(np.array(list(map(f, ages))) for f in functions))
    members = balance.Members(*np.array(people, float).T, np.full(len(people), 1000.0))

    found = balance.reserves(AverageFund(factors, contribution), members)

    for method in Method:
        expected = [1000 * by_hand(x, y, contribution)[1][method] for x, y in people]
        assert found[method] == pytest.approx(expected, abs=1e-6)


def test_the_retrospective_reserve_is_the_savings_premiums_with_interest():
    (annuity, benefits), _ = by_hand(20, 20, 0.12)
    ages = np.arange(20, 66)
    factors = Factors(ages, *(np.array(list(map(f, ages))) for f in (annuity, benefits)))
    natural, saved = 0.49 * benefits(34) / annuity(34), 4 * 0.036
    for _ in range(120):
        saved = (saved + (0.2 - natural) / 12) * 1.04 ** (1 / 12)

    found = AverageFund(factors, 0.2).retrospective(34, 44, 0.04)

    assert found == pytest.approx(saved + 0.49 * benefits(44) - natural * annuity(44))


def fund_files(cli):
    members = cli.file("members.csv", "entry_age,age,salary\n20,20,1000\n20,40,1000\n40,40,2000\n")
    return "--bases", cli.file("bases.csv", BASES), "--members", members


def test_both_ways_to_the_average_contribution(cli):
    report = cli.json("actuary", "average-contribution", *fund_files(cli), "--assets", 1250)

    # Benefits are 1750 + 3500 + 4000, and 1% of the salaries is worth 200 + 150 + 300.
    assert report["collective_pct"] == pytest.approx(8000 / 650, abs=1e-4)
    # At 26 2/3, a third of the way from 20 to 40.
    assert report["at_mean_entry_age_pct"] == pytest.approx(
        60 * (2.5 + 2.5 / 3) / (20 - 5 / 3), abs=1e-4
    )


def test_the_balance_sheet_and_the_compatibility_test(cli):
    command = "actuary", "average-reserves", *fund_files(cli), "--contribution", 12
    report = cli.json(*command, "--assets", 3000)

    assert [row["unadjusted"] for row in report["members"]] == [-650, 1700, 400]
    assert [row["exit_value"] for row in report["members"]] == [0, 1700, 720]
    assert [row["exit_loss"] for row in report["members"]] == [650, 0, 320]
    # 12% is 3.25% above the natural contribution of age 20.
    assert report["strengthening"] == 32.5 * (20 + 15)
    assert (report["reserve"], report["surplus"]) == (1450, 3000 - 1450 - 1137.5)
    assert (report["strengthening_needed"], report["compatible"]) == (970, True)
    assert not cli.json(*command, "--phase", 50)["compatible"]
    assert not cli.json(*command, "--method", "floored")["compatible"]
    assert "The exit scale is covered" in cli.run(*command)


def test_the_exit_scale_counts_completed_years_and_turns_after_fifteen():
    values = balance.ExitScale().values([0.9, 1, 15, 15.1], 1000, 77)

    assert values == pytest.approx([1000, 1010, 1150, 77])


def test_a_contribution_too_low_for_any_age_has_no_limit_age(cli):
    text = cli.run("actuary", "entry-gains", *fund_files(cli)[:2], "--contribution", "5%", "--json")

    assert json.loads(text)["limit_age"] is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("40,15", "20,15", "20 is also in row 2"),
        ("40,15", "40,", "row 3, column contribution_annuity"),
        ("65,,12", "64,1,12", "to the retirement age"),
        ("2.5", "-2.5", "must be above 0"),
        ("benefit_present_value", "other", "required columns are missing"),
    ],
)
def test_faulty_bases_are_refused_by_row(cli, old, new, cause):
    bases = cli.file("bases.csv", BASES.replace(old, new))

    with pytest.raises(Refused, match=cause):
        cli.run("actuary", "entry-gains", "--bases", bases, "--contribution", 12)


@pytest.mark.parametrize("contribution", ["0.12", "nan", "much", "-3"])
def test_a_contribution_is_a_percentage(cli, contribution):
    with pytest.raises(Refused, match="--contribution"):
        cli.run("actuary", "entry-gains", *fund_files(cli)[:2], "--contribution", contribution)
