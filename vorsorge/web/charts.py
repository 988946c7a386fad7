"""Charts as SVG, each with its figures as a table. Print one with `{{ chart }}`.

Positions are percentages of the plot, so a chart fits any width while its text keeps its size.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, floor, log10
from typing import Any, Final, TypeAlias

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from vorsorge.web import formats

Writer: TypeAlias = Callable[[Any], str]

_COLOURS: Final = 6
_MOST_LABELS: Final = 10
_BAR_SHARE: Final = 0.7


@dataclass(frozen=True)
class Series:
    name: object
    values: Sequence[float | None]
    """One for each label. None leaves a gap."""
    area: bool = False
    dashed: bool = False
    colour: int | None = None
    """1 to 6; by default its place among the series."""


@dataclass(frozen=True)
class Scale:
    ticks: Sequence[float]

    @classmethod
    def around(cls, values: Iterable[float]) -> "Scale":
        """About four steps of 1, 2 or 5 times a power of ten."""
        known = list(values) or [0]
        low, high = min(known), max(known)
        rough = (high - low or abs(high) or 400) / 5
        power = 10 ** floor(log10(rough))
        step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
        first = floor(low / step)
        return cls([each * step for each in range(first, max(ceil(high / step), first + 1) + 1)])

    def y(self, value: float) -> float:
        return 100 * (self.ticks[-1] - value) / (self.ticks[-1] - self.ticks[0])


def lines(
    title: object,
    labels: Sequence[object],
    series: Sequence[Series],
    *,
    write: Writer = formats.francs,
    heading: object = "",
    from_zero: bool = True,
) -> SafeString:
    """Lines over evenly spaced labels, which `heading` names. By default, values are centimes."""
    known = [value for each in series for value in each.values if value is not None]
    scale = Scale.around([*known, 0] if from_zero else known)
    xs = [100 * i / (len(labels) - 1) if len(labels) > 1 else 50 for i in range(len(labels))]
    ground = _at(min(scale.y(0), 100))
    paths, dots = [], []
    for colour, each in _coloured(series):
        for run in _runs(xs, each.values):
            points = [(_at(x), _at(scale.y(value))) for x, value in run]
            line = "M" + "L".join(f"{x} {y}" for x, y in points)
            area = f"{line}V{ground}H{points[0][0]}Z" if each.area else ""
            paths.append({"line": line, "area": area, "dashed": each.dashed, "colour": colour})
            dots.append({"x": points[-1][0], "y": points[-1][1], "colour": colour})
    return _render(title, heading, labels, xs, series, scale, write, paths=paths, dots=dots)


def bars(
    title: object,
    labels: Sequence[object],
    series: Sequence[Series],
    *,
    write: Writer = formats.francs,
    heading: object = "",
    stacked: bool = False,
) -> SafeString:
    """Upright bars for each label, side by side or stacked. Labels should be short."""
    slot = 100 / max(len(labels), 1)
    xs = [slot * (i + 0.5) for i in range(len(labels))]
    abreast = 1 if stacked else max(len(series), 1)
    width = min(slot * _BAR_SHARE / abreast, 12)
    spans, reached = [], dict[tuple[int, bool], float]()
    for place, (colour, each) in enumerate(_coloured(series)):
        for i, value in enumerate(each.values):
            if value:
                start = reached.get((i, value > 0), 0) if stacked else 0
                reached[i, value > 0] = start + value
                left = xs[i] + width * (place % abreast - abreast / 2)
                tip = f"{labels[i]}, {each.name}: {write(value)}"
                spans.append((left, start, start + value, colour, tip))
    scale = Scale.around([0, *(end for _, _, end, _, _ in spans)])
    boxes = [
        {
            "x": _at(left),
            "y": _at(scale.y(max(start, end))),
            "width": _at(width),
            "height": _at(abs(scale.y(start) - scale.y(end))),
            "colour": colour,
            "tip": tip,
        }
        for left, start, end, colour, tip in spans
    ]
    return _render(title, heading, labels, xs, series, scale, write, boxes=boxes)


def _render(
    title: object,
    heading: object,
    labels: Sequence[object],
    xs: Sequence[float],
    series: Sequence[Series],
    scale: Scale,
    write: Writer,
    **marks: object,
) -> SafeString:
    shown = list(zip(map(_at, xs), labels, strict=True))[:: ceil(len(labels) / _MOST_LABELS) or 1]
    columns = [["" if v is None else write(v) for v in each.values] for each in series]
    ticks = [(_at(scale.y(tick)), write(tick), tick == 0) for tick in scale.ticks]
    if len({text for _, text, _ in ticks}) < len(ticks):  # steps finer than `write` shows
        ticks = [ticks[-1]]
    context = {
        "title": title,
        "heading": heading,
        "legend": _coloured(series),
        "ticks": ticks,
        "long_ticks": max(len(text) for _, text, _ in ticks) > len("1'000'000"),
        "labels": shown,
        "crowded": len(shown) > _MOST_LABELS // 2,
        "rows": list(zip(labels, *columns, strict=True)),
    }
    return render_to_string("web/chart.html", context | marks)


def _coloured(series: Sequence[Series]) -> list[tuple[int, Series]]:
    return [(each.colour or i % _COLOURS + 1, each) for i, each in enumerate(series)]


def _runs(xs: Sequence[float], values: Sequence[float | None]) -> list[list[tuple[float, Any]]]:
    stretches = groupby(zip(xs, values, strict=True), lambda point: point[1] is not None)
    return [list(points) for known, points in stretches if known]


def _at(position: float) -> str:
    """As text, since a template would write a German decimal comma."""
    return f"{round(position, 2):g}"
