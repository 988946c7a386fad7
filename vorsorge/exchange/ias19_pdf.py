"""The IAS 19 note for an employer's accounts."""

from pathlib import Path
from typing import Final

from django.utils import timezone

from vorsorge.exchange.pdf import blocks, charts, style
from vorsorge.exchange.saving import saving
from vorsorge.rules.language import say
from vorsorge.valuation.ias19.note import FLOWS, Note
from vorsorge.valuation.sections import shown

_CHART_YEARS: Final = 50


def render(note: Note) -> bytes:
    figures, valuation, applied = note.figures, note.valuation, note.figures.applied
    moment = f"{timezone.localtime(valuation.started_at):%d.%m.%Y %H:%M}"
    made = say("Valuation {number}, of {moment}", number=valuation.pk, moment=moment)
    net = applied.balance.net_liability
    amounts = {
        say("Obligation"): applied.balance.dbo,
        say("Plan assets"): applied.balance.assets,
        say("Net asset") if net < 0 else say("Net liability"): abs(net),
        say("Next year's service cost"): applied.obligation.service_cost,
    }
    flows = {say(label): figures.cash_flows[name][:_CHART_YEARS] for name, label in FLOWS.items()}
    years = [str(figures.year + 1 + n) for n in range(max(map(len, flows.values())))]
    maturity = note.maturity()
    content = [
        blocks.paragraph(say("Employee benefits under IAS 19"), style.TITLE),
        blocks.paragraph(
            say("{name}, at 31 December {year}", name=note.entity, year=figures.year), style.HEADING
        ),
        blocks.paragraph(
            say("{made}. Amounts are rounded to whole Swiss francs.", made=made), style.NOTE
        ),
        *(blocks.paragraph(text, style.ALERT) for text in note.warnings),
        blocks.key_figures([(k, shown(v, "money", whole_francs=True)) for k, v in amounts.items()]),
        *(
            blocks.section(
                each, *[charts.columns(years, flows)] if each == maturity and years else ()
            )
            for each in note.sections()
        ),
    ]
    return blocks.document(
        content, title=note.title, footer=f"{note.title}. {made}", mark=note.mark
    )


def write(note: Note, path: Path) -> None:
    with saving(path) as file:
        file.write(render(note))
