"""A family in brief: the Lq curve through three of its points (section 4.4.1)."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.errors import InfeasibleError
from hubopt.model.measures import Kind
from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.search.state import Search

_MOST_Q = 200.0


class LqFit(NamedTuple):
    """`points` are rows of (cost, second objective): the cheapest end, a middle point and the other end."""

    points: Floats
    q: float

    def curve(self, count: int) -> Floats:
        """Points of the fitted curve at equal angles, seen from the family's nadir, from the cheapest up."""
        angles = np.linspace(0, math.pi / 2, count)
        rays = np.column_stack([np.cos(angles), np.sin(angles)])
        rays[-1, 0] = 0
        ideal, nadir = self.points.min(axis=0), self.points.max(axis=0)
        reach = rays / ((rays**self.q).sum(axis=1, keepdims=True) ** (1 / self.q))
        return np.asarray(ideal + (1 - reach) * (nadir - ideal))


def fit_family(problem: Problem, hubs: Iterable[int]) -> LqFit:
    """The fit to the whole family of a hub set, given as node positions."""
    curve = Search(problem, Control()).convex_curve(tuple(sorted(hubs)))
    if curve is None:
        raise InfeasibleError("No design exists: none of these hubs has any capacity.")
    return fit_curve(curve, curve.levels[0], curve.levels[-1], by_sum=problem.measure.kind is Kind.SUM)


def fit_curve(curve: Curve, low: float, high: float, *, by_sum: bool) -> LqFit:
    """The fit between two levels. The middle point has the least sum of the scaled objectives, if that
    is wanted and is no end; else the least maximum."""
    levels = curve.corners(low, high)[::-1]
    line = np.column_stack([curve.cost_at(levels), levels])
    ideal, span = line.min(axis=0), np.ptp(line, axis=0)
    if not span.all():
        return LqFit(line[[-1, -1, -1]], 1.0)
    scaled = (line - ideal) / span
    middle = scaled[np.argmin(scaled.sum(axis=1))]
    if not by_sum or middle.min() == 0:
        middle = np.full(2, np.interp(0, scaled[:, 0] - scaled[:, 1], scaled[:, 0]))
    return LqFit(np.array([line[0], ideal + middle * span, line[-1]]), _exponent(*middle.tolist()))


def _exponent(cost: float, level: float) -> float:
    """The q of equation 4.10, by bisection. A family is convex, so q is at least 1."""
    low, high = 1.0, _MOST_Q
    for _ in range(30):
        q = math.sqrt(low * high)
        low, high = (q, high) if (1 - cost) ** q + (1 - level) ** q > 1 else (low, q)
    return low
