"""Present values for one person of a whole age, by plain summation from the tables."""

from functools import cache
from math import exp, floor

from vorsorge.actuarial.sample import sample_basis

BASIS = sample_basis()
OTHER = {"m": "f", "f": "m"}


@cache
def table(name, sex, age, year):
    curve = BASIS.curves[name, sex]
    if age >= 120:
        return float(curve.values[120])
    trend = 0 if curve.improvement is None else curve.improvement[age]
    return float(curve.values[age]) * exp(-trend * (year - 2025))


@cache
def staying(names, sex, age, year, years):
    """The chance of escaping all these decrements for so many years."""
    if not years:
        return 1.0
    chance = staying(names, sex, age, year, years - 1)
    for name in names:
        chance *= 1 - table(name, sex, age + years - 1, year + years - 1)
    return chance


def annuity(names, sex, age, year, rate, deferred=0, term=125, per_year=12):
    def endowment(t):
        return staying(names, sex, age, year, t) / (1 + rate) ** t

    due = sum(map(endowment, range(deferred, deferred + term)))
    return due - (per_year - 1) / (2 * per_year) * (
        endowment(deferred) - endowment(deferred + term)
    )


def from_mid_year(names, sex, age, year, rate, term=125):
    """At a year's start: 1 at each year's end to one who enters in the middle of that year."""
    first = staying(names, sex, age, year, 1)
    later = annuity(names, sex, age + 1, year + 1, rate, term=term, per_year=1)
    return first / ((1 + first) / 2) * later / (1 + rate)


def dying(sex, age, year, t):
    name = "pensioner_mortality"
    return staying((name,), sex, age, year, t) * table(name, sex, age + t, year + t)


def spouse_collective(sex, age, year, rate, deferred):
    total = 0
    for t in range(deferred, 121 - age):
        spouse = int(table("spouse_age", sex, age + t, year))
        pension = from_mid_year(("widowed_mortality",), OTHER[sex], spouse, year + t, rate)
        married = table("spouse_probability", sex, age + t, year)
        total += dying(sex, age, year, t) * married * pension / (1 + rate) ** t
    return total


def spouse_individual(sex, age, spouse_sex, spouse_age, year, rate):
    """The spouse's annuity less the joint one."""
    return sum(
        staying(("widowed_mortality",), spouse_sex, spouse_age, year, t)
        * (1 - staying(("pensioner_mortality",), sex, age, year, t))
        / (1 + rate) ** t
        for t in range(125)
    )


def orphans(sex, age, year, rate, end_age):
    total = 0
    for t in range(121 - age):
        left = end_age - table("child_age", sex, age + t, year)
        whole = sum((1 + rate) ** -n for n in range(1, floor(left) + 1))
        pension = whole + left % 1 * (1 + rate) ** -(floor(left) + 1)
        children = table("children", sex, age + t, year)
        total += dying(sex, age, year, t) * children * pension / (1 + rate) ** t
    return total


def prospective_disability(sex, age, year, rate, cover):
    """Paid yearly, until the cover ends."""
    total = 0
    for t in range(cover):
        then = (sex, age + t, year + t)
        active = staying(("active_mortality", "disability"), sex, age, year, t)
        onset = table("disability", *then) * (1 - table("active_mortality", *then) / 2)
        pension = from_mid_year(("disabled_mortality", "recovery"), *then, rate, cover - t - 1)
        total += active * onset * pension / (1 + rate) ** t
    return total


def between(value, exact):
    """Linear between the whole numbers around `exact`."""
    whole = floor(exact)
    return value(whole) + (exact - whole) * (value(whole + 1) - value(whole))
