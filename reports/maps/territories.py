"""The ground that belongs to each place: what is nearer to it than to any other, and not far from it.

A hub's territory is the cells of its places. So no territory covers another hub's place, however they
interleave, and the cells are the same for every design.
"""

import math
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.reports.maps.basemap import Basemap

OUTSIDE = -1
_CORNERS = 24  # of the circle that bounds a cell
_Corner = tuple[float, float, int]


class Area(NamedTuple):
    """One place's cell on the basemap. `beyond` has the node across the side after each corner."""

    corners: Floats
    beyond: Ints


def areas_of(basemap: Basemap, served: Bools) -> dict[int, Area]:
    """The cell of each of the `served` nodes. Nodes on one spot each get its whole cell."""
    nodes = np.flatnonzero(served)
    spots = basemap.projected(basemap.places)[nodes]
    x, y = spots.T
    apart = np.hypot(x[:, None] - x, y[:, None] - y)
    apart[apart == 0] = np.inf
    reach = _reach(apart.min(axis=1), float(np.ptp(spots, axis=0).max()))
    angles = np.linspace(0, 2 * math.pi, _CORNERS, endpoint=False)
    circle = [(reach * math.cos(angle), reach * math.sin(angle), OUTSIDE) for angle in angles]
    areas = {}
    for at, node in enumerate(nodes.tolist()):
        cell, farthest = circle, reach
        for other in np.argsort(apart[at]):
            if apart[at, other] >= 2 * farthest:
                break
            across, up = (spots[other] - spots[at]).tolist()
            cell = _nearer_half(cell, across, up, int(nodes[other]))
            farthest = max(math.hypot(corner[0], corner[1]) for corner in cell)
        table = np.array(cell)
        areas[node] = Area(basemap.unprojected(table[:, :2] + spots[at]), table[:, 2].astype(np.int64))
    return areas


def _reach(nearest: Floats, span: float) -> float:
    """Far enough that most neighbours' cells meet, and not so far that a lone place claims a region."""
    if not span:
        return 0.25
    return float(np.clip(0.85 * np.quantile(nearest, 0.9), span / 25, span / 9))


def _nearer_half(cell: list[_Corner], across: float, up: float, other: int) -> list[_Corner]:
    """The part of a cell round the origin that is nearer to it than to the node at (across, up)."""
    over = [x * across + y * up - (across**2 + up**2) / 2 for x, y, _ in cell]
    kept = []
    for (x, y, beyond), (x2, y2, _), here, there in zip(
        cell, cell[1:] + cell[:1], over, over[1:] + over[:1], strict=True
    ):
        if here <= 0:
            kept.append((x, y, beyond))
        if (here <= 0) != (there <= 0):
            share = here / (here - there)
            kept.append((x + share * (x2 - x), y + share * (y2 - y), other if here <= 0 else beyond))
    return kept


def territory_borders(areas: dict[int, Area], sites: Ints) -> list[Floats]:
    """The sides between two hubs' cells, once each, as `assets/maps/territories.js` finds them."""
    return [
        corners[[side, (side + 1) % len(corners)]]
        for node, (corners, beyond) in areas.items()
        for side in np.flatnonzero((beyond > node) & (sites[beyond] != sites[node]))
    ]
