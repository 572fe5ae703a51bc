"""The true fronts of the continuous test problems, sampled and thinned as in section 3.2.1 of the thesis."""

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hubopt.common.arrays import Floats, frozen
from hubopt.model.study.fronts import Scaling
from hubopt.solvers.fwea.benchmarks.continuous_problems import CONTINUOUS
from hubopt.studies.indicators import non_dominated

_SAMPLES = 10_000
_KEPT = {2: 500, 3: 1_000, 5: 2_500}


class TrueFront(NamedTuple):
    points: Floats
    scaling: Scaling


@cache
def true_front(name: str) -> TrueFront:
    free = CONTINUOUS[name].objective_count - 1
    # Only a quarter of ZDT3's curve is efficient.
    drawn = np.random.default_rng(0).random((_SAMPLES * (5 if name == "zdt3" else 1), free))
    sample = non_dominated(_on_best_surface(name, drawn))[:_SAMPLES]
    corners = _on_best_surface(name, np.array(list(itertools.product((0.0, 1.0), repeat=free))))
    whole = non_dominated(np.vstack([sample, corners]))
    scaling = Scaling.between(whole.min(axis=0), whole.max(axis=0))
    return TrueFront(frozen(thinned(sample, _KEPT[free + 1])), scaling)


def _on_best_surface(name: str, positions: Floats) -> Floats:
    """The first variables place a point along the front, and the others are at their optimum."""
    problem = CONTINUOUS[name]
    x = np.full((len(positions), len(problem.lower)), 0.5 if name.startswith("dtlz") else 0.0)
    x[:, : positions.shape[1]] = positions
    return problem.evaluate(x)


def thinned(points: Floats, count: int) -> Floats:
    """Steuer's method of the first point outside the neighbourhoods, with the radius found by bisection."""
    tree = KDTree(points)
    best = list(range(len(points)))
    small, large = 0.0, float(np.linalg.norm(np.ptp(points, axis=0)))
    while len(best) > count and large - small > 1e-4 * large > 1e-15:
        radius = (small + large) / 2
        kept = _outside_neighbourhoods(tree, radius)
        if len(kept) >= count:
            best, small = kept, radius
        else:
            large = radius
    return points[best[:count]]


def _outside_neighbourhoods(tree: KDTree, radius: float) -> list[int]:
    covered = np.zeros(tree.n, bool)
    kept = []
    for row in range(tree.n):
        if not covered[row]:
            kept.append(row)
            covered[tree.query_ball_point(tree.data[row], radius)] = True
    return kept
