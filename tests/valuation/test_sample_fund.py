"""The sample fund has every kind of case, so it holds the arrays to the ledger's own figures."""

import json

import numpy as np
import pytest
from django.db.models import Q

from tests.fund import chf
from vorsorge.accounts import fund as rules_of
from vorsorge.members.models import Person
from vorsorge.valuation import ledger
from vorsorge.valuation.benefits import benefits
from vorsorge.valuation.extract import extract


def test_the_arrays_agree_with_show_and_the_change_is_explained(fund):
    fund.run("demo", "--no-serve", "--members", 70)
    found = extract(ledger.read(Q(), 2025), rules_of.current().rules)
    parts, owed = found.parts, benefits(found)
    streams = dict(Person.objects.values_list("ahv_number", "pk"))
    lines = fund.run("show", "--all", "--on", "2025-12-31", "--json").splitlines()

    compared = 0
    for shown in map(json.loads, lines):
        own = parts["stream"] == streams[shown["ahv_number"]]
        if (
            not own.any()
            or chf(shown["due"])
            or any(e["ended"] == "2025-12-31" for e in shown["employments"])
        ):
            continue
        assert parts["vested"][own].sum() == chf(shown["vested_benefit"]["amount"]) * 100
        assert parts["insured_salary"][own].sum() == chf(shown["insured_salary"]) * 100
        if np.all(parts["to_reference"][own] > 0):
            pension = owed.disability_pension[own].sum() / 100
            assert pension == pytest.approx(float(shown["disability_pension"]), abs=1.5)
        compared += 1
    assert compared > 40

    result = fund.json("valuation", "--repeat")
    rest = result["change"]["sources"]["unexplained"]
    owed = sum(chf(json.loads(line)["vested_benefit"]["amount"]) for line in lines)
    assert chf(result["active_capital"]) + chf(result["benefits_due"]) == owed
    assert (result["year"], rest["active"]) == (2025, "0.00")
    assert abs(chf(rest["pensioners"])) < 1
