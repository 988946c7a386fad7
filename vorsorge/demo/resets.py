"""The sample's resets of the point value."""

from typing import Final

from vorsorge.accounts import fund
from vorsorge.accounts.models import ClosedYear
from vorsorge.rules.money import FRANC, pct, portion
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import Watcher
from vorsorge.tasks.kinds.reset import reset_point_value
from vorsorge.valuation import inputs, points_reset

_PLAN: Final = "variable"
_FUNDED: Final = {2022: "93", 2023: "99", 2024: "108", 2025: "112"}
"""The plan's fictitious assets, in francs for a hundred points of its reserves."""


def reset_point_values(actor: str, watch: Watcher | None) -> None:
    """A year that has its point value keeps it, also when members are added."""
    for year, funded in _FUNDED.items():
        current, lines = fund.current(), ClosedYear.objects.filter(plan=_PLAN, year=year)
        if (_PLAN, year) in current.rules.resets or not lines.exists():
            continue
        trial = points_reset.request(current, _PLAN, year, 1_000_000 * FRANC)
        held = runs.result_of(reset_point_value(trial, actor, dry_run=True)).report
        points = held.active + held.pensions + trial.fluctuation
        assets = inputs.Assets(portion(points, pct(funded), 100 * FRANC))
        inputs.record_assets(year, assets, actor, _PLAN)
        reset_point_value(points_reset.request(current, _PLAN, year), actor, watch=watch)
