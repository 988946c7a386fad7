"""The sample fund's assumptions, assets and valuations."""

from pathlib import Path
from typing import Final

from vorsorge.accounts.models import ClosedYear
from vorsorge.accounts.reports import Report
from vorsorge.rules.documents import read_toml
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import FRANC, divide, pct, portion
from vorsorge.tasks.dispatch import Watcher
from vorsorge.tasks.kinds.value import value
from vorsorge.valuation import inputs, setup, storage

_ASSUMPTIONS: Final = """\
valid_from = {year}
technical_rate_pct = "{rate}"

[provisions]
lump_sum_pct = "30"
unreported_months = 12
target_rate_pct = "1.5"
rate_cut_funded_pct = "50"

[financing]
expected_return_pct = "2.6"

[frp4]  # fictitious market figures
bond_yield_pct = "0.4"
mean_spot_pct = "0.6"
"""

_YEARS: Final = (("2", "116"), ("1.75", "120"))
"""The technical rate, and the assets in percent of the balances and 17 times the pensions."""


def value_years(years: range, folder: Path, actor: str, watch: Watcher | None) -> None:
    """A year is valued anew only if its inputs have changed, as they do with more members."""
    for year, (rate, funded) in zip(years, _YEARS, strict=True):
        text = _ASSUMPTIONS.format(year=year, rate=rate)
        (folder / f"assumptions-{year}.toml").write_text(text, encoding="utf-8")
        changed = setup.record_assumptions(read_toml(text), actor)

        closed = Report.of_closed(ClosedYear.objects.filter(year=year)).total
        available = portion(closed.closing + 17 * closed.pensions, pct(funded), 1_000 * FRANC)
        reserves = (divide(available, share, 1_000 * FRANC) for share in (100, 200))
        changed |= inputs.record_assets(year, inputs.Assets(available, *reserves), actor)
        if changed or not storage.concluded(setup.KIND).filter(year=year).exists():
            run = value(year, None, actor, watch)
            if run.failures:
                raise Refusal(f"the valuation of {year} failed: {min(run.failures.values())}")
