"""The limits that FRP 4 sets to the technical interest rate."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators.model import Calculator, Field, Result, grid, in_pct
from vorsorge.exchange.tables import DATE
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

if TYPE_CHECKING:
    from vorsorge.actuarial.frp4 import Fixing, IndexHistory

_HISTORY: Final = f.file(
    "history",
    phrase("History of the index and the yields"),
    phrase("With date or year, and any of index, performance_pct and bond_yield_pct."),
)
_YIELD: Final = f.percent("bond_yield", phrase("Yield of 10-year federal bonds"), required=True)
_COMING: Final = f.percent("performance", phrase("Performance in each coming year"), required=True)
_YEAR: Final = f.year("year", phrase("Year of the fixing"))
_SCENARIO: Final = (
    f.whole("years", phrase("Years ahead"), 1, 100, required=True),
    f.percent(
        "past_performance",
        phrase("Past performance"),
        help=phrase("A constant, instead of a history."),
    ),
    _HISTORY,
    _YEAR.but(help=phrase("The latest one; by default the history's last.")),
)
_TABLES: Final = {"period": phrase("Period tables"), "generational": phrase("Generational tables")}


def _reference_rate(performance: float, bond_yield: float) -> Result:
    from vorsorge.actuarial import frp4

    return Result(
        {
            "rate_pct": in_pct(frp4.reference_rate(performance, bond_yield)),
            "unrounded_pct": in_pct(frp4.unrounded_rate(performance, bond_yield)),
        }
    )


def _fixings(history: Path | None) -> Result:
    from vorsorge.actuarial.frp4_review import published, published_limit

    if market := _read(history):
        if not (found := market.fixings()):
            raise Refusal(
                say("no September in the history has a yield and 20 years of performance")
            )
        return _result({"rows": list(map(_row, found))}, market)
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
    return Result({"rows": rows})


def _scenarios(
    years: int,
    bond_yield: tuple[float, ...],
    performance: tuple[float, ...],
    history: Path | None,
    **past: Any,
) -> Result:
    from vorsorge.actuarial.frp4 import scenario_grid

    _, performances = _past(years, market := _read(history), **past)
    cells = scenario_grid(performances, years, bond_yield, performance)
    rows = grid(("bond_yield_pct", "performance_pct", "rate_pct"), bond_yield, performance, cells)
    return _result({"rows": rows}, market, grid=True)


def _path(
    years: int,
    performance: float,
    bond_yield: float,
    final_yield: float,
    history: Path | None,
    **past: Any,
) -> Result:
    from vorsorge.actuarial.frp4 import yearly_path

    year, performances = _past(1, market := _read(history), **past)
    found = yearly_path(performances, year, years, performance, bond_yield, final_yield)
    return _result({"rows": list(map(_row, found))}, market)


def _bound(spot_rate: float | None, history: Path | None, year: int | None) -> Result:
    from vorsorge.actuarial.frp4 import upper_bound

    market = _read(history)
    if market and year and spot_rate is None:
        spot_rate = market.mean_spot_rate(year)
    elif market or spot_rate is None:
        raise Refusal(say("give either the spot rate, or a history and a year"))
    found = {
        "spot_rate_pct": in_pct(spot_rate),
        "generational_pct": in_pct(upper_bound(spot_rate, generational=True)),
        "period_pct": in_pct(upper_bound(spot_rate, generational=False)),
    }
    return _result(found, market)


def _check(on: date, rate: float, tables: str, history: Path | None, **known: Any) -> Result:
    from vorsorge.actuarial.frp4_review import review

    market = _read(history)
    found = review(on, rate, generational=tables == "generational", history=market, **known)
    figures = {
        "rule": found.rule,
        "fixing_year": found.fixing_year,
        "limit_pct": None if found.limit is None else in_pct(found.limit),
        "finding": found.finding,
        "message": found.message,
        "plan": [{"year": year, "rate_pct": in_pct(step)} for year, step in found.plan],
    }
    return _result(figures, market)


def _read(history: Path | None) -> "IndexHistory | None":
    from vorsorge.exchange.index_file import read_index_history

    return read_index_history(history) if history else None


def _result(found: dict[str, Any], market: "IndexHistory | None", *, grid: bool = False) -> Result:
    return Result(found, remarks=market.notes if market else (), grid=grid)


def _past(
    ahead: int, market: "IndexHistory | None", past_performance: float | None, year: int | None
) -> tuple[int, list[float]]:
    """The last fixing, and the performances that still count so many years `ahead` of it."""
    from vorsorge.actuarial.frp4 import AVERAGED_YEARS

    if past_performance is not None and not market:
        return year or 0, [past_performance] * AVERAGED_YEARS
    if past_performance is not None or not market:
        raise Refusal(say("give either a history or the past performance"))
    if not (year := year or max(market.performances, default=None)):
        raise Refusal(say("the history has no index and no performance"))
    return year, market.past(year, max(AVERAGED_YEARS - ahead, 0))


def _row(fixing: "Fixing") -> dict[str, float]:
    return {
        "year": fixing.year,
        "mean_performance_pct": in_pct(fixing.performance),
        "bond_yield_pct": in_pct(fixing.bond_yield),
        "rate_pct": in_pct(fixing.rate),
    }


CALCULATORS: Final = (
    Calculator(
        "frp4-check",
        phrase("Check a technical rate"),
        phrase("Which version of FRP 4 applies on a date, and what follows for a fund's rate."),
        _check,
        (
            Field("on", phrase("Valuation date"), "date", DATE, required=True),
            f.RATE,
            f.percent("previous_rate", phrase("Technical rate a year before")),
            f.choice("tables", phrase("Kind of tables"), _TABLES, default="period"),
            f.percent("limit", phrase("The year's limit"), help=phrase("If it is not known here.")),
            _HISTORY,
        ),
    ),
    Calculator(
        "frp4-bound",
        phrase("Upper bound"),
        phrase("The upper bound of FRP 4 in its version of 2019."),
        _bound,
        (
            f.percent(
                "spot_rate",
                phrase("Mean 10-year spot rate"),
                help=phrase("Of the 12 month-ends to September."),
            ),
            _HISTORY,
            _YEAR.but(help=phrase("To take from the history.")),
        ),
    ),
    Calculator(
        "frp4",
        phrase("Reference rate"),
        phrase("The reference rate of FRP 4 in its version of 2010."),
        _reference_rate,
        (_COMING.but(label=phrase("Mean performance over 20 years")), _YIELD),
    ),
    Calculator(
        "frp4-history",
        phrase("Past limits"),
        phrase("The published limits, or the reference rates that follow from a history."),
        _fixings,
        (_HISTORY,),
    ),
    Calculator(
        "frp4-scenarios",
        phrase("Scenarios for the reference rate"),
        phrase("The rate some years ahead, by the yield then and the performance until then."),
        _scenarios,
        (
            *_SCENARIO,
            _YIELD.but(required=False, default="1 1.5 2 2.5 3 4", most=20),
            _COMING.but(required=False, default="2 3 4 5", most=20),
        ),
    ),
    Calculator(
        "frp4-path",
        phrase("Path of the reference rate"),
        phrase("The reference rate, year by year, in one scenario."),
        _path,
        (
            *_SCENARIO,
            _COMING,
            _YIELD.but(help=phrase("At the latest fixing.")),
            _YIELD.but(
                name="final_yield",
                label=phrase("Yield at the end"),
                help=phrase("It is reached in equal steps."),
            ),
        ),
    ),
)
