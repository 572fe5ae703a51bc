"""Charts as plain values. A page draws them with `assets/blocks/chart.js`, a figure with `chart_figure`."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hubopt.common.arrays import Floats
from hubopt.reports.blocks.embedding import rounded
from hubopt.reports.blocks.palette import series_colour, series_look

MOST_POINTS = 1500
# Their numbers have no common factor, so twenty looks differ in one or the other.
DASHES: tuple[tuple[float, ...], ...] = ((), (7, 3), (1.5, 2.5), (8, 2.5, 1.5, 2.5))
SHAPES = ("circle", "square", "triangle", "diamond", "wedge")


@dataclass(frozen=True)
class Axis:
    """With `best`, each tick also says how far it is over that value. `whole` keeps ticks to integers.

    With `percent`, the values are shares.
    """

    label: str
    _: KW_ONLY
    log: bool = False
    best: float | None = None
    whole: bool = False
    percent: bool = False


@dataclass(frozen=True)
class Series:
    """Rows of (x, y). Series with one label share a colour and a key; an empty label has no key.

    `joined` is a line with dots. `tag` is a letter or two, written beside the points.
    `look` tells apart series that have one `colour`. Without a colour, a series gets both in turn.
    """

    label: str
    points: ArrayLike
    style: Literal["dots", "rings", "line", "dashed", "joined"] = "dots"
    _: KW_ONLY
    colour: str | None = None
    look: int = 0
    tag: str = ""


class Mark(NamedTuple):
    """A point that is ringed and named."""

    label: str
    x: float
    y: float


class Rule(NamedTuple):
    """A named line across the chart."""

    label: str
    y: float


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    _: KW_ONLY
    note: str = ""
    marks: Sequence[Mark] = ()
    rules: Sequence[Rule] = ()

    def colours(self) -> list[str]:
        """The colour of each series."""
        turns = self._turns()
        return [series.colour or series_colour(turns[series.label]) for series in self.series]

    def looks(self) -> list[tuple[tuple[float, ...], str]]:
        """The dashes and the shape of each series."""
        turns = self._turns()
        looks = (one.look if one.colour else series_look(turns[one.label]) for one in self.series)
        return [(DASHES[look % len(DASHES)], SHAPES[look % len(SHAPES)]) for look in looks]

    def _turns(self) -> dict[str, int]:
        labels = dict.fromkeys(series.label for series in self.series if series.colour is None)
        return {label: turn for turn, label in enumerate(labels)}

    def drawn_points(self, series: Series) -> Floats:
        """The points that the axes can show, evenly thinned to `MOST_POINTS`."""
        points = np.asarray(series.points, dtype=np.float64).reshape(-1, 2)
        points = points[_on_axis(points[:, 0], self.x) & _on_axis(points[:, 1], self.y)]
        kept = np.linspace(0, len(points) - 1, min(len(points), MOST_POINTS))
        return np.asarray(points[kept.round().astype(np.int64)])

    def spec(self) -> dict[str, Any]:
        series = [
            {"label": one.label, "style": one.style, "tag": one.tag, "colour": colour}
            | {"dashes": dashes, "shape": shape, "points": rounded(self.drawn_points(one), digits=10)}
            for one, colour, (dashes, shape) in zip(self.series, self.colours(), self.looks(), strict=True)
        ]
        notes = {"marks": [m._asdict() for m in self.marks], "rules": [r._asdict() for r in self.rules]}
        return {"title": self.title, "x": asdict(self.x), "y": asdict(self.y), "series": series, **notes}


@dataclass(frozen=True)
class BoxPlot:
    """A row for each group: its values as dots, over a box of their quartiles."""

    title: str
    axis: Axis
    groups: Mapping[str, ArrayLike]
    _: KW_ONLY
    note: str = ""

    def spec(self) -> dict[str, Any]:
        boxes = []
        for number, (label, given) in enumerate(self.groups.items()):
            values = np.asarray(given, dtype=np.float64).ravel()
            values = values[_on_axis(values, self.axis)]
            quartiles = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist() if len(values) else None
            shape = {"values": rounded(values), "quartiles": quartiles}
            boxes.append({"label": label, "colour": series_colour(number), **shape})
        return {"title": self.title, "x": asdict(self.axis), "boxes": boxes}


def _on_axis(values: Floats, axis: Axis) -> Any:
    return np.isfinite(values) & (values > 0 if axis.log else True)
