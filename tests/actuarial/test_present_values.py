import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from tests.actuarial import one_person as one
from tests.actuarial.one_person import BASIS, between
from vorsorge.actuarial import annuities, survivors
from vorsorge.actuarial.annuities import Lives
from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.actuarial.curves import Curve
from vorsorge.actuarial.payments import CashFlows
from vorsorge.rules.errors import Refusal

quick = settings(max_examples=15)
sexes, years = st.sampled_from("mf"), st.integers(2020, 2050)
rates = st.floats(-0.01, 0.06)


def months(low, high):
    return st.integers(low * 12, high * 12).map(lambda count: count / 12)


def people(*more, ages=(20, 110)):
    return st.lists(st.tuples(sexes, months(*ages), years, *more), min_size=1, max_size=4)


def split(rows):
    sex, age, year, *more = zip(*rows, strict=True)
    return Lives.of(sex, age, year), *more


@quick
@given(people(months(0, 30), months(0, 40)), rates, st.sampled_from([1, 4, 12]), st.booleans())
def test_pensions_on_one_life(rows, rate, per_year, disabled):
    lives, deferred, term = split(rows)
    function = annuities.disability_annuity if disabled else annuities.life_annuity
    names = ("disabled_mortality", "recovery") if disabled else ("pensioner_mortality",)

    def plain(sex, age, year, deferred, term):
        def whole(x, n, m):
            return one.annuity(names, sex, x, year, rate, n, m, per_year)

        return between(
            lambda x: between(lambda n: between(lambda m: whole(x, n, m), term), deferred), age
        )

    values = function(BASIS, lives, deferred=deferred, term=term, per_year=per_year).value(rate)
    assert values == approx([plain(*row) for row in rows], abs=1e-7)


@quick
@given(people(st.integers(0, 9)), rates)
def test_the_collective_spouses_pension(rows, rate):
    def plain(sex, age, year, deferred):
        return between(lambda x: one.spouse_collective(sex, x, year, rate, deferred), age)

    lives, deferred = split(rows)
    values = survivors.spouse_collective(BASIS, lives, deferred=deferred).value(rate)
    assert values == approx([plain(*row) for row in rows], abs=1e-7)


@quick
@given(people(sexes, months(20, 100)), rates)
def test_the_individual_spouses_pension(rows, rate):
    def plain(sex, age, year, spouse_sex, spouse_age):
        def whole(x, y):
            return one.spouse_individual(sex, x, spouse_sex, y, year, rate)

        return between(lambda x: between(lambda y: whole(x, y), spouse_age), age)

    values = survivors.spouse_individual(BASIS, *split(rows)).value(rate)
    assert values == approx([plain(*row) for row in rows], abs=1e-7)


@quick
@given(people(), rates)
def test_the_orphans_pensions(rows, rate):
    def plain(sex, age, year):
        return between(lambda x: one.orphans(sex, x, year, rate, 25), age)

    values = survivors.orphans_collective(BASIS, *split(rows), end_age=25).value(rate)
    assert values == approx([plain(*row) for row in rows], abs=1e-7)


@quick
@given(people(st.integers(0, 30), ages=(20, 64)), rates)
def test_disability_that_may_yet_arise(rows, rate):
    def plain(sex, age, year, cover):
        return between(lambda x: one.prospective_disability(sex, x, year, rate, cover), age)

    lives, cover = split(rows)
    values = annuities.prospective_disability(BASIS, lives, cover=cover, per_year=1).value(rate)
    assert values == approx([plain(*row) for row in rows], abs=1e-7)


@quick
@given(people(st.integers(0, 99_000)), st.lists(rates, min_size=1, max_size=30))
def test_cash_flows_discount_to_the_present_values_on_any_curve(rows, curve):
    lives, amounts = split(rows)
    parts = annuities.life_annuity(BASIS, lives), survivors.spouse_collective(BASIS, lives)
    flows = sum((part.cash_flows(amounts) for part in parts), CashFlows())
    plain = sum(
        due / (1 + curve[min(max(t, 1), len(curve)) - 1]) ** t
        for t, due in enumerate(flows.by_time)
    )

    assert sum(part.value(curve) @ amounts for part in parts) == approx(plain)
    assert flows.value(curve) == approx(plain)
    assert flows.by_year.sum() == approx(flows.value(0))


def small_basis(**tables):
    curves = {(Quantity(name), sex): Curve(60, v) for name, v in tables.items() for sex in "mf"}
    return Basis("small", curves)


def test_a_deferred_pension_rises_from_its_start_after_the_mortality_of_actives():
    basis = small_basis(active_mortality=[0.2], pensioner_mortality=[0.9, 0.5, 1])
    pension = annuities.life_annuity(
        basis, Lives.of("f", 60, 2025), deferred=1, before="active", increase=0.1, per_year=1
    )
    assert pension.cash_flows(1000).by_year[:4] == approx([0, 800, 440, 0])


def test_a_spouses_age_between_whole_years_is_interpolated():
    def value(spouse_age):
        basis = small_basis(
            pensioner_mortality=[1],
            widowed_mortality=[0, 0, 0, 1],
            spouse_probability=[0.5],
            spouse_age=[spouse_age],
        )
        return survivors.spouse_collective(basis, Lives.of("m", 60, 2025)).value(0)

    assert [value(60), value(60.25), value(61)] == approx([1.5, 1.375, 1])


def test_childrens_pensions():
    basis = small_basis(pensioner_mortality=[0.5, 0.5, 1], children=[0.4], child_age=[16])
    parent = Lives.of("m", 60, 2025)

    def value(**child):
        return annuities.child_annuity(basis, parent, end_age=18, per_year=1, **child).value(0)

    assert [value(child_age=16), value(child_age=19), value()] == approx([1.5, 0, 0.6])
    orphans = annuities.orphan_annuity([15, 17.5, 30], 18, per_year=1)
    assert orphans.value(0.25) == approx([1 + 0.8 + 0.64, 0.5, 0])


def test_a_lifelong_disability_pension_outlasts_the_cover():
    basis = small_basis(
        active_mortality=[0], disability=[0.1], disabled_mortality=[0, 0, 1], recovery=[0, 0]
    )
    pension = annuities.prospective_disability(
        basis, Lives.of("m", 60, 2025), cover=1, lifelong=True, per_year=1, increase=0.5
    )
    assert pension.cash_flows().by_year[:4] == approx([0, 0.1, 0.15, 0])


def test_memory_follows_the_cohorts_and_not_the_people():
    ages = np.linspace(60, 100, 20_000)
    assert len(annuities.life_annuity(BASIS, Lives.of("m", ages, 2025)).rows) == 41


def test_nobody_costs_nothing():
    nobody = survivors.spouse_collective(BASIS, Lives.of([], [], 2025))
    assert (nobody.value(0.02).shape, nobody.cash_flows([]).value(0.02)) == ((0,), 0)


@pytest.mark.parametrize(
    ("sex", "age", "options", "rate", "cause"),
    [
        ("x", 65, {}, 0, "the sex is"),
        ("m", np.nan, {}, 0, "an age lies between"),
        ("m", 65, {"deferred": -1}, 0, "not negative"),
        ("m", 65, {"per_year": 0}, 0, "times a year"),
        ("m", 65, {}, -1, "above -100%"),
    ],
)
def test_nonsense_is_refused(sex, age, options, rate, cause):
    with pytest.raises(Refusal, match=cause):
        annuities.life_annuity(BASIS, Lives.of(sex, age, 2025), **options).value(rate)
