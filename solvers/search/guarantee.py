"""How far listed designs can be from the truth, given a bound that no design gets under.

A bound is some polylines, each with rows of (cost, level) from the cheapest up.
"""

import math
from collections.abc import Sequence

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import NEGLIGIBLE, at_most
from hubopt.model.design import Design
from hubopt.model.solutions import scale
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.search.envelope import Stretch, arc_lengths

_DRAWN_POINTS = 600


def stretch_scales(stretches: Sequence[Stretch]) -> Floats:
    """The range of some stretches in cost and in the second objective."""
    cheapest, dearest = stretches[0], stretches[-1]
    costs = float(cheapest.curve.cost_at(cheapest.high)), float(dearest.curve.cost_at(dearest.low))
    return np.array([scale(*costs), scale(dearest.low, cheapest.high)])


def gap(designs: Sequence[Design], bound: Sequence[Floats], scales: Floats) -> float:
    """The least g such that every point of the bound, made worse by g × scales, is dominated by a design."""
    worst = depths([design.point for design in designs], bound, scales).max()
    # The ends of stretches were moved inward, and ties were settled, by less than this.
    rounding = 2 * NEGLIGIBLE * (np.concatenate(bound) / scales).max()
    return 0.0 if len(designs) == 1 and worst <= rounding else float(max(worst, 0.0) + rounding)


def depths(points: Sequence[tuple[float, float]], bound: Sequence[Floats], scales: Floats) -> Floats:
    """How far the bound lies under a staircase: at its cheap end, each inner corner and its low end."""
    chain = [bound[0]]
    for part in bound[1:]:
        chain += [np.array([[part[0, 0], chain[-1][-1, 1]]]), part]
    cost, level = (np.concatenate(chain) / scales).T
    listed_cost, listed_level = (np.array(points) / scales).T
    diagonals = np.maximum.accumulate(cost - level)
    corners = listed_cost[1:] - listed_level[:-1]
    inner = np.minimum(
        listed_cost[1:] - np.interp(corners, diagonals, cost),
        listed_level[:-1] - np.interp(corners, diagonals, level),
    )
    return np.array([listed_cost[0] - cost.min(), *inner, listed_level[-1] - level.min()])


def drawn_bound(bound: Sequence[Floats]) -> tuple[Floats, ...]:
    """The bound as polylines of (cost, second objective), thinned for a chart."""
    most = max(_DRAWN_POINTS // max(len(bound), 1), 24)
    lines = []
    for points in bound:
        along = arc_lengths(points, np.ptp(points, axis=0) + 1 / HUGE)
        kept = np.unique(np.searchsorted(along, np.linspace(0, along[-1], most)))
        lines.append(points[kept] if len(points) > most else points)
    return tuple(lines)


def cost_bound(designs: Sequence[Design], least: float | None) -> float | None:
    """A bound that only rounding parts from the cheapest design is that design's cost."""
    if least is None or not math.isfinite(least):
        return None
    return designs[0].cost if at_most(designs[0].cost, least) else float(least)
