"""How a design's trip times are spread, as PNG, SVG or PDF. It looks like the page's histogram."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.ticker import PercentFormatter

from hubopt.model.problem import Problem
from hubopt.model.trip_spread import TripSpread
from hubopt.model.trip_times import are_late
from hubopt.reports.blocks.design_words import design_title
from hubopt.reports.blocks.palette import ALERT, GREY, INK
from hubopt.reports.export.canvas import SOFT, add_heading, saved_figure
from hubopt.reports.result.trip_rows import time_axis, time_marks, trip_summary

_SIZE = 8.0, 4.8  # inches
_NOTE_LETTERS = 115


def write_trip_times(problem: Problem, spread: TripSpread, path: Path) -> None:
    title, note = f"Trip times: {design_title(spread.design)}", trip_summary(spread)
    width, shares = spread.bands()
    starts = width * np.arange(len(shares))
    with saved_figure(path, _SIZE, [title, note]) as page:
        add_heading(page, title, textwrap.fill(note, _NOTE_LETTERS))
        axes = page.add_axes((0.1, 0.12, 0.87, 0.66))
        colours = [ALERT if late else GREY for late in are_late(problem, starts + width / 2)]
        # The few slowest trips are what the reader looks for, so no bar is too low to see.
        heights = np.where(shares > 0, np.maximum(shares, shares.max() / 150), 0)
        axes.bar(starts + width / 2, heights, 0.95 * width, color=colours, zorder=2)
        for row, (label, time, is_promise) in enumerate(time_marks(problem, spread)):
            colour, place = ALERT if is_promise else INK, axes.get_xaxis_transform()
            axes.axvline(time, color=colour, linestyle="--", linewidth=1, zorder=3)
            side = "right" if time > spread.longest / 2 else "left"
            axes.text(time, 1 - 0.06 * row, f" {label} ", color=colour, ha=side, va="top", transform=place)
        axes.set(xlim=(0, None), ylim=(0, 1.18 * shares.max()))
        axes.set_xlabel(time_axis(problem), fontweight="bold", color=INK)
        axes.set_ylabel("Share of flow", fontweight="bold", color=INK)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.tick_params(length=0, pad=5, labelcolor=SOFT)
        axes.grid(axis="y", color="#ebe8e1")
        axes.spines[["top", "right", "left"]].set_visible(False)
