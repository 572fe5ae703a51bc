"""How good a set of objective vectors is. A row is a point, and every objective is minimised."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hubopt.common.arrays import Floats
from hubopt.common.dominance import is_efficient
from hubopt.model.solutions import scale


class Scaling(NamedTuple):
    """Takes the ideal to 0 and the nadir to 1, so that a maximised objective becomes a minimised one."""

    ideal: Floats
    span: Floats

    @classmethod
    def between(cls, ideal: Floats, nadir: Floats) -> "Scaling":
        spans = [scale(min(ends), max(ends)) for ends in zip(ideal, nadir, strict=True)]
        return cls(ideal, np.where(nadir < ideal, -1.0, 1.0) * spans)

    @property
    def nadir(self) -> Floats:
        return self.ideal + self.span

    def __call__(self, points: Floats) -> Floats:
        return (points - self.ideal) / self.span


def non_dominated(points: Floats) -> Floats:
    """The points that no other dominates, once each, in their order."""
    kept: Floats = points[is_efficient(points)]
    return kept


def proximity(reference: Floats, found: Floats) -> float:
    """The mean distance from a reference point to the nearest found one: IGD, equation 3.9 of the thesis.

    With the arguments exchanged it is GD, which measures closeness alone.
    """
    return float(np.mean(KDTree(found).query(reference)[0]))


def coverage(first: Floats, second: Floats) -> float:
    """The C measure of Zitzler and Thiele: the share of `second` that `first` weakly dominates."""
    if first.shape[1] > 2:
        return float(np.mean([(first <= point).all(axis=1).any() for point in second]))
    # Hub frontiers are too long to compare every pair of points.
    ordered = first[np.argsort(first[:, 0])]
    lowest = np.minimum.accumulate([np.inf, *ordered[:, 1]])
    return float(np.mean(lowest[np.searchsorted(ordered[:, 0], second[:, 0], "right")] <= second[:, 1]))


def union_shares(fronts: Sequence[Floats]) -> list[float]:
    """Each front's share of their non-dominated union. A point that several hold counts for each."""
    union = set(map(tuple, non_dominated(np.vstack(fronts))))
    return [len(union.intersection(map(tuple, front))) / len(union) for front in fronts]


def mann_whitney(first: Sequence[float], second: Sequence[float]) -> float:
    """The two-sided p-value of the rank-sum test; 1 where all values are the same."""
    from scipy.stats import mannwhitneyu

    return 1.0 if len({*first, *second}) == 1 else float(mannwhitneyu(first, second).pvalue)
