"""The fund's charts. Each is empty where there is nothing to draw."""

from collections.abc import Mapping, Sequence
from typing import Final

from django.utils.translation import gettext_lazy as _

from vorsorge.office.fund.ias19 import Ias19Summary
from vorsorge.office.fund.plans import PlanYear
from vorsorge.office.fund.tariffs import PointReset
from vorsorge.office.fund.valuations import Detail, Summary
from vorsorge.office.fund.years import YearTotal
from vorsorge.rules.money import Money
from vorsorge.web import charts, formats
from vorsorge.web.charts import Series

_YEAR: Final = _("Year")
_YEARS_AHEAD: Final = 40
_PAYMENTS: Final = {
    "old_age": _("Old age"),
    "disability": _("Disability"),
    "survivors": _("Spouses"),
    "future_survivors": _("Future spouses"),
    "children": _("Children and orphans"),
    "running": _("Pensions in payment"),
    "future": _("Benefits still to start"),
}


def percent(value: float, decimals: int = 2) -> str:
    return f"{formats.number(value, decimals)}%"


def balances(years: Sequence[YearTotal]) -> str:
    series = [
        Series(_("Retirement balances"), [each.closing for each in years], area=True),
        Series(_("BVG share"), [each.bvg_closing for each in years]),
    ]
    title, labels = _("Balances at the year's end, CHF"), [str(each.year) for each in years]
    return charts.lines(title, labels, series, heading=_YEAR) if years else ""


def coverage(valuations: Sequence[Summary]) -> str:
    series = [
        Series(_("Coverage ratio"), [each.coverage_pct for each in valuations]),
        Series(_("Full cover"), [100] * len(valuations), dashed=True, colour=5),
    ]
    title, labels = _("Coverage ratio over the years"), [str(each.year) for each in valuations]
    if not valuations:
        return ""
    return charts.lines(title, labels, series, write=percent, heading=_YEAR, from_zero=False)


def capital(valuations: Sequence[Summary]) -> str:
    series = [
        Series(_("Required capital"), [each.required_capital for each in valuations]),
        Series(_("Available assets"), [each.assets for each in valuations]),
    ]
    title, labels = _("Capital and assets, CHF"), [str(each.year) for each in valuations]
    return charts.bars(title, labels, series, heading=_YEAR) if valuations else ""


def capital_by_age(found: Detail) -> str:
    active, retired = (found.capital_by_age.get(key, []) for key in ("active", "pensioners"))
    held = [band for band, pair in enumerate(zip(active, retired, strict=True)) if any(pair)]
    if not held:
        return ""
    bands = slice(held[0], held[-1] + 1)
    labels = [f"{band * found.age_band}+" for band in range(len(active))][bands]
    series = [Series(_("Active members"), active[bands]), Series(_("Pensioners"), retired[bands])]
    return charts.bars(_("Capital by age, CHF"), labels, series, heading=_("Age"), stacked=True)


def payments(year: int, flows: Mapping[str, Sequence[Money]]) -> str:
    """`flows` begin with the year after `year`."""
    known = ((label, flows.get(key, ())[:_YEARS_AHEAD]) for key, label in _PAYMENTS.items())
    if not (series := [Series(label, amounts) for label, amounts in known if any(amounts)]):
        return ""
    labels = [str(year + 1 + ahead) for ahead in range(len(series[0].values))]
    return charts.bars(_("Expected payments, CHF"), labels, series, heading=_YEAR, stacked=True)


def obligation(valuations: Sequence[Ias19Summary]) -> str:
    """Of each year's latest valuation of the whole fund."""
    years = {each.year: each for each in valuations if not (each.trial or each.employer_name)}
    series = [
        Series(_("Obligation"), [each.dbo for each in years.values()]),
        Series(_("Plan assets"), [each.plan_assets for each in years.values()]),
    ]
    title = _("Obligation and assets of all employers, CHF")
    return charts.bars(title, list(map(str, years)), series, heading=_YEAR) if years else ""


def point_values(resets: Sequence[PointReset]) -> str:
    return charts.lines(
        _("Point value from 1 January, CHF"),
        [str(resets[0].year), *(str(each.year + 1) for each in resets)],
        [
            Series(
                _("Point value"),
                [float(resets[0].previous_point_value), *(float(e.point_value) for e in resets)],
            )
        ],
        write=lambda value: formats.number(value, 4),
        heading=_YEAR,
        from_zero=False,
    )


def interest(years: Sequence[PlanYear]) -> str:
    series = [
        Series(_("Interest rate"), [None if each.interim else each.interest for each in years]),
        Series(_("Minimum rate"), [each.minimum_interest for each in years], dashed=True),
    ]
    if not years:
        return ""
    return charts.lines(
        _("Interest over the years"),
        [str(each.year) for each in years],
        series,
        write=lambda value: formats.rate(round(value)),
        heading=_YEAR,
    )
