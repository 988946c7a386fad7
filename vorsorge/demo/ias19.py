"""The sample fund's IAS 19 assumptions and valuations."""

from pathlib import Path
from typing import Final

from vorsorge.rules.documents import read_toml
from vorsorge.rules.errors import Refusal
from vorsorge.tasks.dispatch import Watcher
from vorsorge.tasks.kinds.ias19 import value
from vorsorge.valuation import setup as statutory
from vorsorge.valuation import storage
from vorsorge.valuation.ias19 import setup

_ASSUMPTIONS: Final = """\
decided_through = {next_year}

[financial]
discount_pct = "{discount}"
salary_growth_pct = "1.5"
limit_growth_pct = "1"
credit_rate_pct = "2"
minimum_interest_pct = "1.25"
pension_increase_pct = "0"

[demographic]
basis = "sample"
turnover_pct = "basis"
disability_pct = "100"
early_retirement_pct = {{ 63 = "10", 64 = "15" }}
lump_sum_pct = "{lump_sum}"
child_end_age = 25

[method]
attribution = "straight_line"
risk_sharing_1 = true
vested_floor = "individual"

[accounts]
administration_cost = "12000"
employer_instruments = "0"
used_by_employer = "0"
matching_strategy = "The fund matches no assets to its liabilities."
quoted_assets_pct = {{ Cash = "4", Bonds = "36", Equities = "32" }}
unquoted_assets_pct = {{ Property = "24", Mortgages = "4" }}

[expected_changes]
plans = ["comfort"]
conversion_pct = {{ 2029 = "5.2", 2031 = "5" }}

[expected_changes.document]
author = "Muster Aktuare AG"
role = "expert"
title = "Actuarial report (fictitious)"
date = 2023-06-30
statement = "The conversion rate of 5.4% cannot be financed, and must fall to 5%."
"""

_YEARS: Final = (("1", "25"), ("1.2", "30"))
"""The discount rate, and the share taken as a lump sum."""


def value_years(years: range, folder: Path, actor: str, watch: Watcher | None) -> None:
    """A year is valued anew only if its assumptions or its statutory valuation are newer."""
    for year, (discount, lump_sum) in zip(years, _YEARS, strict=True):
        text = _ASSUMPTIONS.format(next_year=year + 1, discount=discount, lump_sum=lump_sum)
        (folder / f"ias19-{year}.toml").write_text(text, encoding="utf-8")
        changed = setup.record_assumptions(read_toml(text), year, actor)
        funded = storage.concluded(statutory.KIND).filter(year=year).last()
        newer = setup.valuations(setup.ALL).filter(year=year, pk__gt=funded.pk if funded else 0)
        if changed or not newer.exists():
            (run,) = value(year, actor, watch=watch)
            if run.failures:
                raise Refusal(f"IAS 19 failed for {year}: {min(run.failures.values())}")
