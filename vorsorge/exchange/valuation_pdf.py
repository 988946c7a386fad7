"""A statutory valuation as a report for the fund's board."""

from pathlib import Path

from django.utils import timezone
from reportlab.platypus import Flowable

from vorsorge.actuarial.basis import SAMPLE_WARNING
from vorsorge.exchange.pdf import blocks, charts, style
from vorsorge.exchange.saving import saving
from vorsorge.rules.language import say
from vorsorge.valuation import report
from vorsorge.valuation.change import SOURCES
from vorsorge.valuation.figures import Figures
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.pensioners import FLOWS
from vorsorge.valuation.sections import shown
from vorsorge.valuation.setup import Setup
from vorsorge.valuation.statutory import AGE_BAND

_CHART_YEARS, _TABLE_YEARS = 40, 10


def write(valuation: Valuation, path: Path) -> None:
    figures, title = (
        Figures.of(valuation),
        say("Valuation at 31 December {year}", year=valuation.year),
    )
    moment = f"{timezone.localtime(valuation.started_at):%d.%m.%Y %H:%M}"
    made = say("Valuation {number}, of {moment}", number=valuation.pk, moment=moment)
    headline = [
        (say("Coverage ratio"), shown(figures.coverage_pct, "percent") or say("none")),
        (say("Required capital"), shown(figures.capital.required, "money", whole_francs=True)),
        (say("Technical rate"), shown(figures.technical_rate_pct, "percent")),
        (say("Required return"), shown(figures.required_return_pct, "percent") or say("none")),
    ]
    content = [
        blocks.paragraph(title, style.TITLE),
        blocks.paragraph(
            say("{made}. Amounts are rounded to whole Swiss francs.", made=made), style.NOTE
        ),
        *(blocks.paragraph(text, style.ALERT) for text in report.warnings(figures)),
        blocks.key_figures(headline),
        *map(blocks.paragraph, report.verdict(figures)),
        blocks.section(report.balance_sheet(figures), _cover(figures)),
        blocks.section(report.sensitivities(figures)),
        blocks.section(report.membership(figures), *_ages(figures)),
        blocks.section(report.plans(figures)),
        blocks.section(report.required_return(figures)),
        blocks.section(report.change(figures), *_sources(figures)),
        blocks.section(report.technical_rate(figures)),
        blocks.section(report.cash_flows(figures, _TABLE_YEARS), *_flows(figures)),
        *(blocks.section(each.retold()) for each in figures.sections),
        blocks.section(report.assumptions(figures, Setup.of(valuation).assumptions)),
    ]
    mark = say(SAMPLE_WARNING) if figures.sample_basis else ""
    with saving(path) as file:
        file.write(blocks.document(content, title=title, footer=f"{title}. {made}", mark=mark))


def _cover(figures: Figures) -> Flowable:
    capital = figures.capital
    series = {
        say("Active members"): [capital.active, 0],
        say("Pensioners"): [capital.pensioners, 0],
        say("Provisions"): [capital.provisions, 0],
        say("Target of the fluctuation reserve"): [figures.fluctuation_target, 0],
        say("Assets"): [0, figures.assets.available],
    }
    return charts.bars([say("Needed"), say("Available")], series)


def _ages(figures: Figures) -> list[Flowable]:
    active, retired = (figures.by_age.get(name, []) for name in ("active", "pensioners"))
    if not active:
        return []
    labels = [f"{band * AGE_BAND}+" for band in range(len(active))]
    series = {
        say("Capital of active members, by age"): active,
        say("Capital of pensioners"): retired,
    }
    return [charts.columns(labels, series)]


def _sources(figures: Figures) -> list[Flowable]:
    if figures.change is None:
        return []
    amounts = [figures.change.sources[name].total for name in SOURCES]
    series = {
        say("Increase"): [max(a, 0) for a in amounts],
        say("Decrease"): [min(a, 0) for a in amounts],
    }
    return [charts.bars(list(map(say, SOURCES.values())), series)]


def _flows(figures: Figures) -> list[Flowable]:
    flows = {say(label): figures.cash_flows.get(name, []) for name, label in FLOWS.items()}
    series = {label: amounts[:_CHART_YEARS] for label, amounts in flows.items() if any(amounts)}
    if not series:
        return []
    years = [str(figures.year + 1 + n) for n in range(max(map(len, series.values())))]
    return [charts.columns(years, series)]
