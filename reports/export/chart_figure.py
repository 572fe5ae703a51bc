"""A chart as PNG, SVG or PDF, with no browser."""

import textwrap
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from hubopt.common.words import change, figure
from hubopt.reports.blocks.charts import Axis, Chart
from hubopt.reports.blocks.palette import ALERT, INK
from hubopt.reports.export.canvas import SOFT, Labeller, add_heading, saved_figure

_MAGNITUDES = ((1e12, ", trillions"), (1e9, ", billions"), (1e6, ", millions"))
_STYLES: dict[str, dict[str, Any]] = {
    "dots": {"marker": "o", "linestyle": "none", "markeredgewidth": 0},
    "rings": {"marker": "o", "linestyle": "none", "markerfacecolor": "none"},
    "line": {"linewidth": 1.4},
    "dashed": {"linestyle": "--", "linewidth": 0.9},
    "joined": {"marker": "o", "linewidth": 1.4, "markeredgewidth": 0},
}
_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "wedge": "v"}
_WIDTH, _PLOT_HEIGHT, _KEY_LINE = 8.0, 4.2, 0.2  # inches
_MOST_KEYS, _KEY_LETTERS = 30, 110
_NOTE_LINE, _NOTE_LETTERS = 0.15, 115


def write_chart(chart: Chart, path: Path) -> None:
    labels = [label for label in dict.fromkeys(series.label for series in chart.series) if label]
    columns = 2 if all(len(label) < _KEY_LETTERS / 2 for label in labels) else 1
    below = 0.85 + _KEY_LINE * -(-min(len(labels), _MOST_KEYS) // columns)
    note = textwrap.fill(chart.note, _NOTE_LETTERS)
    height = below + _PLOT_HEIGHT + 0.8 + _NOTE_LINE * note.count("\n")
    with saved_figure(path, (_WIDTH, height), [chart.title, chart.x.label, chart.y.label, *labels]) as page:
        add_heading(page, chart.title, note)
        axes = page.add_axes((0.11, below / height, 0.86, _PLOT_HEIGHT / height))
        axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
        keys = _draw_series(axes, chart)
        for rule in chart.rules:
            axes.axhline(rule.y, color=ALERT, linestyle="--", linewidth=0.9)
        _format_axis(axes.xaxis, chart.x, axes.get_xlim())
        _format_axis(axes.yaxis, chart.y, axes.get_ylim())
        axes.spines[["top", "right", "left"]].set_visible(False)
        _add_labels(axes, chart)
        shown = labels[:_MOST_KEYS]
        names = [label if len(label) <= _KEY_LETTERS else f"{label[:_KEY_LETTERS]}…" for label in shown]
        handles = [keys[label] for label in shown]
        title = f"The first {len(shown)} of {len(labels)}" if len(shown) < len(labels) else None
        page.legend(handles, names, title=title, loc="lower left", ncols=columns, frameon=False, fontsize=8.5)


def _draw_series(axes: Axes, chart: Chart) -> dict[str, Any]:
    keys = {}
    for series, colour, (dashes, shape) in zip(chart.series, chart.colours(), chart.looks(), strict=True):
        points = chart.drawn_points(series)
        style = _STYLES["dots" if len(points) == 1 and series.style == "line" else series.style]
        style = style | ({"marker": _MARKERS[shape]} if "marker" in style else {})
        style |= {"dashes": dashes} if dashes and "linestyle" not in style else {}
        size = 6 if len(points) < 4 else 4.5
        keys[series.label] = axes.plot(*points.T, color=colour, markersize=size, **style)[0]
    for mark in chart.marks:
        axes.plot(mark.x, mark.y, "o", markersize=12, markerfacecolor="none", color=INK)
    return keys


def _format_axis(drawn: DrawnAxis, axis: Axis, limits: tuple[float, float]) -> None:
    size, words = next((step for step in _MAGNITUDES if limits[1] >= step[0] and not axis.log), (1, ""))

    def tick(value: float, _: object) -> str:
        if axis.percent:
            return f"{figure(round(100 * value, 10), digits=10)}%" if value >= 0 else ""
        text, ratio = figure(round(value / size, 12), digits=10), value / axis.best if axis.best else 0
        over = change(ratio - 1, digits=2) if ratio < 5 else f"{figure(ratio, digits=2)}×"
        return f"{text}\n{over}" if ratio >= 1 else text

    steps = (1, 2, 5) if limits[1] > 10 * limits[0] else (1, 1.5, 2, 3, 5, 7)
    linear = MaxNLocator(7, steps=[1, 2, 5, 10], integer=axis.whole)
    drawn.set_major_locator(
        LogLocator(subs=steps if limits[1] < 1e3 * limits[0] else (1,)) if axis.log else linear
    )
    drawn.set_major_formatter(FuncFormatter(tick))
    drawn.set_minor_formatter(NullFormatter())
    drawn.set_tick_params(which="both", length=0, pad=5, labelcolor=SOFT)
    drawn.set_label_text(axis.label + words, fontweight="bold", color=INK)
    drawn.grid(color="#ebe8e1")


def _add_labels(axes: Axes, chart: Chart) -> None:
    labeller, drawn = Labeller(axes), [chart.drawn_points(series) for series in chart.series]
    for points in drawn:
        labeller.avoid(points, 3)
    for mark in chart.marks:
        labeller.add(mark.label, mark[1:], 9, fontweight="bold")
    for rule in chart.rules:
        place = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "bottom"}
        axes.text(1, rule.y, rule.label, place, color=ALERT, fontweight="bold")
    by_length = sorted(zip(chart.series, drawn, chart.colours(), strict=True), key=lambda one: len(one[1]))
    longest = {series.tag: (points, colour) for series, points, colour in by_length if series.tag}
    for tag, (points, colour) in longest.items():
        labeller.add(tag, points[len(points) // 2], 6, needed=False, color=colour, fontweight="bold")
