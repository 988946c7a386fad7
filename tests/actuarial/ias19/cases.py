"""Members, plans and scenarios for the pure valuation at the end of 2025."""

import numpy as np

from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.actuarial.curves import Curve
from vorsorge.actuarial.ias19.model import MEMBERS, Demography, Economy, Measures, Method
from vorsorge.actuarial.ias19.obligation import Case, Scenario, value
from vorsorge.actuarial.ias19.outlook import Enacted
from vorsorge.rules.documents import read_toml
from vorsorge.rules.rulebook import Rulebook

YEAR = 2025

FLAT = """
supplementary = true
[salary]
threshold = "0"
deduction = "0"
minimum = "0"
ceiling = "500000"
[savings]
credits_pct = { 25 = "10" }
interest_pct = {}
[retirement]
conversion_pct = { 65 = "5" }
capital_max_pct = "100"
[exit]
[recovery]
permitted = true
"""
"""The whole salary is insured, and the law's minimum plays no part."""


def rules(*versions):
    """Of the plan "p". Each version is its text, or its first day and its text."""
    book = Rulebook()
    for version in versions:
        since, text = ("1985-01-01", version) if isinstance(version, str) else version
        book = book.with_plan(read_toml(f'code = "p"\nname = "p"\nvalid_from = {since}\n{text}'))
    return book


def certain(**yearly):
    """Everybody dies at 84 and leaves nobody: without interest, 1 a year from 65 is 20 - 11/24."""
    ages, curves = np.arange(85), {}
    for quantity in set(Quantity) - {Quantity.CHILDREN, Quantity.CHILD_AGE}:
        values = np.where(ages <= 65, yearly.get(quantity, 0.0), 0.0)
        if quantity.is_mortality:
            values[84] = 1
        if quantity is Quantity.SPOUSE_AGE:
            values = ages
        curves |= {(quantity, sex): Curve(0, values) for sex in "mf"}
    return Basis("Certain", curves)


def member(age, months=0, **columns):
    row = np.zeros(1, MEMBERS)
    defaults = {"months": 12 * age + months, "saving": True, "level": 1, "salary": 100_000_00}
    for name, each in (defaults | columns).items():
        row[name] = each
    return row


def scenario(basis=None, discount=0.0, salary=0.0, credit=0.0, **others):
    people = {key: others.pop(key) for key in ("early_retirement", "lump_sum") if key in others}
    return Scenario(
        discount if isinstance(discount, tuple) else (discount,),
        others.pop("increase", 0.0),
        Economy((salary,), others.pop("limits", 0.0), credit, others.pop("minimum", 0.0125)),
        Demography(basis or certain(), **people),
        others.pop("measures", Measures()),
        Method(**others),
    )


def valued(members, book, given, year=YEAR):
    return value(members, {"": Case(Enacted.of(book, "p", year), given)}, ("",))[""]


def result(members, book, given, name="dbo"):
    """In francs."""
    return valued(members, book, given).members[name].sum() / 100
