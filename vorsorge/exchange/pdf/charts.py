"""Bar charts of amounts in centimes, as wide as the page."""

from collections.abc import Mapping, Sequence
from typing import Any

from reportlab.graphics.charts.barcharts import HorizontalBarChart, VerticalBarChart
from reportlab.graphics.shapes import Drawing, Rect, String
from reportlab.pdfbase.pdfmetrics import stringWidth

from vorsorge.exchange.pdf import style
from vorsorge.exchange.pdf.style import REGULAR, WIDTH, printable
from vorsorge.rules.language import say
from vorsorge.rules.money import FRANC, Money

_SIZE = 8


def columns(
    labels: Sequence[str], series: Mapping[str, Sequence[Money]], height: float = 170
) -> Drawing:
    """Upright and stacked. Of many labels, only every fifth is shown."""
    chart: Any = VerticalBarChart()
    drawing = _drawing(chart, series, height, left=34)
    step = 1 if len(labels) <= 24 else 5
    chart.categoryAxis.categoryNames = [
        "" if index % step else printable(label) for index, label in enumerate(labels)
    ]
    return drawing


def bars(labels: Sequence[str], series: Mapping[str, Sequence[Money]]) -> Drawing:
    """Lying and stacked, the first on top. Amounts may be negative."""
    chart: Any = HorizontalBarChart()
    left = 10 + max(stringWidth(label, REGULAR, _SIZE) for label in labels)
    drawing = _drawing(chart, series, 52 + len(labels) * (14 if len(labels) > 3 else 26), left)
    chart.categoryAxis.categoryNames = list(map(printable, labels))
    chart.categoryAxis.reverseDirection = True
    return drawing


def _drawing(
    chart: Any, series: Mapping[str, Sequence[Money]], height: float, left: float
) -> Drawing:
    largest = max((abs(each) for amounts in series.values() for each in amounts), default=0)
    divisor, unit = (
        (10**6, say("CHF million")) if largest >= 2 * 10**6 * FRANC else (1000, say("CHF thousand"))
    )
    drawing = Drawing(WIDTH, height)
    chart.x, chart.y, chart.width, chart.height = left, 22, WIDTH - left - 12, height - 46
    chart.data = [[each / FRANC / divisor for each in amounts] for amounts in series.values()]
    chart.categoryAxis.style, chart.groupSpacing = "stacked", 4
    chart.categoryAxis.labelAxisMode, chart.categoryAxis.visibleTicks = "low", False
    chart.categoryAxis.strokeColor, chart.categoryAxis.strokeWidth = style.MUTED, 0.5
    values = chart.valueAxis
    values.forceZero, values.visibleAxis, values.visibleTicks = True, False, False
    values.visibleGrid, values.gridStrokeColor, values.gridStrokeWidth = True, style.RULE, 0.25
    values.labelTextFormat = lambda value: f"{value:,g}".replace(",", "'")
    for labels in (values.labels, chart.categoryAxis.labels):
        labels.fontName, labels.fontSize, labels.fillColor = REGULAR, _SIZE, style.MUTED
    chart.bars.strokeColor = None

    def write(x: float, text: str) -> float:
        look: dict[str, Any] = {"fontName": REGULAR, "fontSize": _SIZE, "fillColor": style.MUTED}
        drawing.add(String(x, height - 12, printable(text), **look))
        return x + stringWidth(text, REGULAR, _SIZE) + 9

    x = write(0, unit)
    for index, name in enumerate(series):
        colour = chart.bars[index].fillColor = style.SERIES[index % len(style.SERIES)]
        if len(series) > 1:
            swatch: dict[str, Any] = {"fillColor": colour, "strokeColor": None}
            drawing.add(Rect(x, height - 12, 6, 6, **swatch))
            x = write(x + 8, name)
    drawing.add(chart)
    return drawing
