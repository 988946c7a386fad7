"""`vorsorge actuary`: the limits that FRP 4 sets to the technical interest rate."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from vorsorge.cli import output
from vorsorge.cli.actuary import FILE, RATE, actuary, in_pct, present, present_grid
from vorsorge.cli.common import DAY, YEAR, as_json
from vorsorge.rules.errors import Refusal

if TYPE_CHECKING:
    from vorsorge.actuarial.frp4 import Fixing, IndexHistory

_history = click.option("--history", type=FILE, help="The index and the bond yields.")
_YIELDS = ("1", "1.5", "2", "2.5", "3", "4")


def _scenario(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--years", type=click.IntRange(1, 100), required=True, help="How far ahead."),
        click.option("--year", type=YEAR, help="The last fixing; by default the history's last."),
        click.option("--past-performance", type=RATE, help="A constant, instead of a history."),
        _history,
    ):
        command = option(command)
    return command


@actuary.command("frp4")
@click.option("--performance", type=RATE, required=True, help="The index's 20-year mean.")
@click.option("--bond-yield", type=RATE, required=True, help="Of 10-year federal bonds.")
@as_json
def reference_rate(performance: float, bond_yield: float, as_json: bool) -> None:
    """The reference rate of FRP 4 in its version of 2010."""
    from vorsorge.actuarial import frp4

    result = {
        "rate_pct": in_pct(frp4.reference_rate(performance, bond_yield)),
        "unrounded_pct": in_pct(frp4.unrounded_rate(performance, bond_yield)),
    }
    present(result, as_json)


@actuary.command("frp4-history")
@_history
@as_json
def fixings(history: Path | None, as_json: bool) -> None:
    """The reference rates that follow from a history, or else the published limits."""
    from vorsorge.actuarial.frp4_review import published, published_limit

    if history:
        if not (found := _read(history).fixings()):
            raise Refusal("no September in the history has a yield and 20 years of performance")
        present({"rows": list(map(_row, found))}, as_json)
        return
    rows = [
        {
            "year": year,
            "rule": rule,
            "generational_pct": in_pct(figure.rate),
            "period_pct": in_pct(published_limit(rule, year, generational=False)),
            "confirmed": figure.confirmed,
        }
        for (rule, year), figure in published().items()
    ]
    present({"rows": rows}, as_json)


@actuary.command("frp4-scenarios")
@_scenario
@click.option("--bond-yield", type=RATE, multiple=True, default=_YIELDS, show_default=True)
@click.option("--performance", type=RATE, multiple=True, default=list("2345"), show_default=True)
@as_json
def scenarios(
    years: int,
    bond_yield: tuple[float, ...],
    performance: tuple[float, ...],
    as_json: bool,
    **past: Any,
) -> None:
    """The reference rate some years ahead, by the yield then and the performance until then."""
    from vorsorge.actuarial.frp4 import scenario_grid

    _, performances = _past(years, **past)
    cells = scenario_grid(performances, years, bond_yield, performance).tolist()
    names = ("bond_yield_pct", "performance_pct", "rate_pct")
    present_grid(names, bond_yield, performance, cells, as_json)


@actuary.command("frp4-path")
@_scenario
@click.option("--performance", type=RATE, required=True, help="In each coming year.")
@click.option("--bond-yield", type=RATE, required=True, help="At the last fixing.")
@click.option("--final-yield", type=RATE, required=True, help="Reached in equal steps.")
@as_json
def path(
    years: int,
    performance: float,
    bond_yield: float,
    final_yield: float,
    as_json: bool,
    **past: Any,
) -> None:
    """The reference rate, year by year, in one scenario."""
    from vorsorge.actuarial.frp4 import yearly_path

    year, performances = _past(1, **past)
    found = yearly_path(performances, year, years, performance, bond_yield, final_yield)
    present({"rows": list(map(_row, found))}, as_json)


@actuary.command("frp4-bound")
@click.option("--spot-rate", type=RATE, help="The mean of the 12 month-end 10-year spot rates.")
@_history
@click.option("--year", type=YEAR, help="The fixing to take from the history.")
@as_json
def bound(spot_rate: float | None, history: Path | None, year: int | None, as_json: bool) -> None:
    """The upper bound of FRP 4 in its version of 2019."""
    from vorsorge.actuarial.frp4 import upper_bound

    if history and year and spot_rate is None:
        spot_rate = _read(history).mean_spot_rate(year)
    elif history or spot_rate is None:
        raise Refusal("give either --spot-rate, or --history and --year")
    result = {
        "spot_rate_pct": in_pct(spot_rate),
        "generational_pct": in_pct(upper_bound(spot_rate, generational=True)),
        "period_pct": in_pct(upper_bound(spot_rate, generational=False)),
    }
    present(result, as_json)


@actuary.command("frp4-check")
@click.option("--on", type=DAY, required=True, help="The valuation date.")
@click.option("--rate", type=RATE, required=True, help="The fund's technical rate.")
@click.option("--previous-rate", type=RATE, help="The fund's rate a year before.")
@click.option(
    "--tables", type=click.Choice(["period", "generational"]), default="period", show_default=True
)
@click.option("--limit", type=RATE, help="The year's limit, if it is not known here.")
@_history
@as_json
def check(
    on: date, rate: float, tables: str, history: Path | None, as_json: bool, **known: Any
) -> None:
    """Which version of FRP 4 applies on a date, and what follows for a fund's rate."""
    from vorsorge.actuarial.frp4_review import review

    market = _read(history) if history else None
    found = review(on, rate, generational=tables == "generational", history=market, **known)
    result = {
        "rule": found.rule,
        "fixing_year": found.fixing_year,
        "limit_pct": None if found.limit is None else in_pct(found.limit),
        "finding": found.finding,
        "message": found.message,
        "plan": [{"year": year, "rate_pct": in_pct(step)} for year, step in found.plan],
    }
    present(result, as_json)


def _read(history: Path) -> "IndexHistory":
    from vorsorge.exchange.index_file import read_index_history

    found = read_index_history(history)
    for note in found.notes:
        output.remark(note)
    return found


def _past(
    ahead: int, history: Path | None, past_performance: float | None, year: int | None
) -> tuple[int, list[float]]:
    """The last fixing, and the performances that still count so many years `ahead` of it."""
    from vorsorge.actuarial.frp4 import AVERAGED_YEARS

    if past_performance is not None and not history:
        return year or 0, [past_performance] * AVERAGED_YEARS
    if past_performance is not None or not history:
        raise Refusal("give either --history or --past-performance")
    found = _read(history)
    if not (year := year or max(found.performances, default=None)):
        raise Refusal("the history has no index and no performance")
    return year, found.past(year, max(AVERAGED_YEARS - ahead, 0))


def _row(fixing: "Fixing") -> dict[str, float]:
    return {
        "year": fixing.year,
        "mean_performance_pct": in_pct(fixing.performance),
        "bond_yield_pct": in_pct(fixing.bond_yield),
        "rate_pct": in_pct(fixing.rate),
    }
