"""The lines between pairs on a map figure, which look like those of `assets/maps/layers.js`."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from hubopt.model.figures import Figures
from hubopt.model.network import Pairs
from hubopt.model.trip_spread import spread_of
from hubopt.reports.blocks.palette import ALERT, DIRECT_COLOUR, SLOWEST_COLOUR
from hubopt.reports.maps.pair_lines import MOST_DIRECT_LANES, MOST_LATE_PAIRS, largest_pairs

_MOST_DASHED = 200


class Layer(NamedTuple):
    """`flows` has both directions together. Without a `width` in points, a line is as wide as its flow."""

    label: str
    flows: dict[tuple[int, int], float]
    width: float | None
    look: dict[str, Any]

    @property
    def opacity(self) -> float:
        return min(0.9, (10 if self.width is None else 5) / math.sqrt(len(self.flows)))


def _layer(name: str, pairs: Pairs, most: int, width: float | None, **look: Any) -> Layer:
    flows: defaultdict[tuple[int, int], float] = defaultdict(float)
    for tail, head, flow in zip(*(column.tolist() for column in largest_pairs(pairs, most)), strict=True):
        flows[min(tail, head), max(tail, head)] += flow
    number = f"the {most:,} largest of " * (len(pairs.flow) > most) + f"{len(pairs.flow):,}"
    return Layer(
        f"{name} ({number})", flows, width, look | ({"linestyle": "-"} if len(flows) > _MOST_DASHED else {})
    )


def map_layers(figures: Figures, marked: str | None) -> list[Layer]:
    """The direct lanes, and the pairs that are `marked`: slowest-pairs or late-pairs. None is empty."""
    lanes, design = figures.direct_lanes, figures.design
    layers = [
        _layer(
            "Direct lanes", lanes, MOST_DIRECT_LANES, None, color=DIRECT_COLOUR, linestyle="--", zorder=1.8
        )
    ]
    if marked == "late-pairs":
        late = spread_of(design).late_pairs
        layers.append(_layer("Late pairs", late, MOST_LATE_PAIRS, 0.9, color=ALERT, zorder=2.5))
    elif marked:
        trips = [(trip.origin, trip.destination, trip.flow) for trip in spread_of(design).slowest()]
        slowest = Pairs._make(map(np.array, zip(*trips, strict=True)))
        layers.append(
            _layer("Slowest pairs", slowest, len(trips), 2.4, color=SLOWEST_COLOUR, linestyle=":", zorder=2.5)
        )
    return [layer for layer in layers if layer.flows]
