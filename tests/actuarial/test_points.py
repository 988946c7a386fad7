"""The tables of Schaetzle and Deprez 1961, and the array code beside a summation for one person."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fund import Fund, Refused
from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.actuarial.curves import Curve
from vorsorge.actuarial.points import Bases, Tariff
from vorsorge.actuarial.points_card import History, card
from vorsorge.actuarial.tariff_bases import Derivation
from vorsorge.exchange import tariff_files

CASES = "cases/schaetzle-deprez-1961/"


@pytest.fixture
def cli(tmp_path):
    """Without a database."""
    return Fund(tmp_path)


@pytest.fixture
def case(reference_file):
    return lambda name: reference_file(f"{CASES}{name}.csv")


@pytest.fixture
def printed(reference_table):
    def rows(name):
        table = reference_table(f"{CASES}{name}.csv")
        return [{key: float(value) for key, value in row.items()} for row in table]

    return rows


@pytest.fixture
def years(cli, case):
    def run(history, *options):
        if isinstance(history, list):
            names = "age", "point_value_chf", "contribution_chf"
            history = cli.table("history.csv", [dict(zip(names, r, strict=True)) for r in history])
        tables = "--tariff", case("appendix2_tariff"), "--bases", case("appendix2_bases")
        return cli.json("actuary", "points-card", *tables, "--history", history, *options)["years"]

    return run


def test_appendix_2_follows_from_its_bases(cli, case, printed):
    found = cli.json("actuary", "points-tariff", "--bases", case("appendix2_bases"))["ages"][:-1]
    bases = tariff_files.points_bases(case("appendix2_bases"))
    expected = printed("appendix2_tariff")

    for name, tolerance in (("credit_per_1000", 1), ("survivors_premium_per_1000", 0.13)):
        assert [row[name] for row in found] == pytest.approx(
            [r[name] for r in expected], abs=tolerance
        )
    pensions = [row["pension_per_1000"] for row in expected]
    assert 1000 * Tariff.derived(bases).pension == pytest.approx(pensions, abs=3)
    as_printed = tariff_files.points_tariff(case("appendix2_tariff"), bases)
    assert 1000 * as_printed.pension == pytest.approx(pensions)


def test_appendix_1(cli, case, printed):
    report = cli.json("actuary", "points-tariff", "--bases", case("appendix2_bases"), "--two-entry")
    found = {(row["entry_age"], row["attained_age"]): row for row in report["factors"]}

    for row in printed("appendix1_two_entry_tariff"):
        assert found[row["entry_age"], row["attained_age"]] == pytest.approx(row, abs=0.0005)


def test_the_twenty_year_example(years, case, printed):
    found, expected = years(case("point_value_example")), printed("point_value_example")

    for row, wanted in zip(found, expected, strict=True):
        widow, reserve = map(
            wanted.pop, ("widow_pension_points_inferred", "year_end_reserve_points")
        )
        assert {name: row[name] for name in wanted} == wanted
        assert row["widow_pension_points"] == pytest.approx(widow, abs=0.5)
        if row["age"] < 64:  # the factors of age 65 are not printed
            assert row["year_end_reserve_points"] == pytest.approx(reserve, abs=2.5)
    assert found[-1]["year_end_reserve_points"] == pytest.approx(12.85 * 2388, abs=12)


def test_contributions_become_points(years, printed):
    rows = printed("contribution_to_points")

    found = years(
        [(40 + n, r["point_value_chf"], r["contribution_chf"]) for n, r in enumerate(rows)]
    )

    assert [row["contribution_points"] for row in found] == [r["contribution_points"] for r in rows]


def test_the_inflation_example(years, printed):
    (example,) = printed("inflation_example")

    found = years([(age, 1, 1000) if age < 50 else (age, 2, 2000) for age in range(40, 65)])

    assert found[9]["disability_pension_points"] == example["credits_before_points"]
    assert sum(row["credit_points"] for row in found[10:]) == example["credits_after_points"]
    assert 2 * found[-1]["disability_pension_points"] == example["pension_chf"]


@pytest.mark.parametrize(("entry", "credit"), [(45, 82), (55, 85)])
def test_the_credit_at_60_by_the_printed_two_entry_tariff(years, case, entry, credit):
    history = [(age, 1, 1000) for age in range(entry, 61)]

    found = years(history, "--two-entry-tariff", case("appendix1_two_entry_tariff"))

    assert found[-1]["credit_points"] == credit
    assert years(history, "--two-entry")[-1]["credit_points"] == pytest.approx(credit, abs=1)


def test_an_entry_before_the_printed_two_entry_tariff_is_refused(years, case):
    with pytest.raises(Refused, match="no factors for an entry at 30"):
        years([(30, 1, 1000)], "--two-entry-tariff", case("appendix1_two_entry_tariff"))


@pytest.mark.parametrize(
    ("history", "cause"),
    [
        ([(45, 1, 1000), (47, 1, 1000)], "gap between 45 and 47"),
        ([(45, 0, 1000)], "row 2, column point_value_chf"),
        ([(45, 1, -1000)], "negative"),
        ([(64, 1, 1000), (65, 1, 1000)], "only from 20 to 64"),
    ],
)
def test_a_faulty_history_is_refused(years, history, cause):
    with pytest.raises(Refused, match=cause):
        years(history)


G = {age: 12 / 1.03 ** (65 - age) for age in range(50, 66)}
S = {age: 2 + age / 40 for age in G}
A = {age: sum(0.96**t for t in range(65 - age)) for age in G}


@given(st.lists(st.tuples(st.floats(0.5, 3), st.integers(0, 9000)), min_size=1, max_size=15))
def test_the_card_agrees_with_a_summation_over_one_members_layers(history):
    def h(x):
        return 0.5 * sum(1 / G[k] for k in range(x, 65)) * S[x] / A[x]

    def pension(x):
        return sum(1 / G[k] for k in range(x, 65)) / (1 + h(x)) if x < 65 else 0

    bases = Bases.completed(50, *(list(each.values()) for each in (G, S, A)))
    tariff, years = Tariff.derived(bases), History(50, *np.array(history).T)
    one, two = card(tariff, bases, years), card(tariff, bases, years, tariff.two_entry(bases))

    layers, simple, exact = {}, 0, 0
    for n, (value, francs) in enumerate(history):
        age = 50 + n
        layers[age] = francs / value - sum(layers.values())
        simple += francs / value * (pension(age) - pension(age + 1))
        exact += sum(layer / G[age] / (1 + h(x)) for x, layer in layers.items())
        projected = sum(layer * pension(x) for x, layer in layers.items())
        premium = sum(layer * h(x) / (1 + h(x)) for x, layer in layers.items())
        for found, accrued in ((one, simple), (two, exact)):
            assert found.disability_pension_points[n] == pytest.approx(accrued, abs=0.501)
            assert found.projected_pension_points[n] == pytest.approx(projected, abs=0.501)
            assert found.survivors_premium_points[n] == pytest.approx(premium, abs=0.0251 * (n + 1))
            reserve = G[age + 1] * accrued + S[age + 1] * projected / 2 - A[age + 1] * premium
            assert found.year_end_reserve_points[n] == pytest.approx(
                reserve, abs=9
            )  # rounded amounts


def test_bases_derived_from_constant_decrements():
    levels = dict.fromkeys(Quantity, 0.0) | {q: 0.02 for q in Quantity if q.is_mortality}
    levels |= {Quantity.SPOUSE_PROBABILITY: 0.8, Quantity.SPOUSE_AGE: 50}
    curves = {
        (quantity, sex): Curve(0, [level] * 100 + [1 if quantity.is_mortality else level])
        for quantity, level in levels.items()
        for sex in "mf"
    }
    derivation, kept = Derivation(Basis("flat", curves), 2026, 0.03), 0.98 / 1.03
    old_age = kept**30 * (sum(kept**t for t in range(36)) - 11 / 24)

    loaded, bare = derivation.points_bases().at(35), derivation.points_bases(0, 0).at(35)
    annuity, benefits = derivation.average_factors(0.6).at(35)

    assert bare[0] == pytest.approx(old_age)
    assert loaded[0] == pytest.approx(1.15 * old_age)  # the paper's example of the loading
    assert loaded[1] == pytest.approx(1.05 * bare[1])
    assert loaded[2] == pytest.approx(sum(kept**t for t in range(30)))
    assert annuity == pytest.approx(loaded[2] - 11 / 24 * (1 - kept**30))
    assert benefits == pytest.approx(old_age + 0.6 * bare[1])
    widow = sum(kept**t for t in range(51)) - 0.5
    deaths = sum(kept**t * (0.02 if t < 65 else 1) for t in range(66)) / 1.03**0.5
    assert bare[1] == pytest.approx(0.8 * deaths * widow, rel=0.01)


def test_a_derived_tariff_names_the_sample_basis(cli):
    for command in ("points-tariff", "average-bases"):
        assert "SAMPLE BASIS" in cli.run("actuary", command, "--rate", 2, "--women", 40, "--toml")
