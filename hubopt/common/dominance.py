"""Which points no other beats, and the volume that they dominate. A row is a point; low is good."""

from collections.abc import Sequence

import numpy as np

from hubopt.common.arrays import Bools, Floats
from hubopt.common.tolerances import ROUNDING


def efficient_rows(points: Sequence[tuple[float, float]]) -> list[int]:
    """For two objectives, by the first. Of points that differ only by rounding, one stays."""
    kept: list[int] = []
    for row in sorted(range(len(points)), key=points.__getitem__):
        first, second = points[row]
        if kept and second >= points[kept[-1]][1] * (1 - ROUNDING):
            continue
        while kept and points[kept[-1]][0] >= first * (1 - ROUNDING):
            kept.pop()
        kept.append(row)
    return kept


def is_efficient(points: Floats, *, keep_equals: bool = False) -> Bools:
    """For any number of objectives, compared exactly."""
    import moocore

    return np.asarray(moocore.is_nondominated(_finite(points), keep_weakly=keep_equals))


def hypervolume(scaled: Floats) -> float:
    """The volume that the points dominate, up to the nadir, which is 1 in every objective."""
    import moocore

    inside = scaled[(_finite(scaled) < 1).all(axis=1)]
    return float(moocore.hypervolume(inside, ref=np.ones(scaled.shape[1]))) if len(inside) else 0.0


def _finite(points: Floats) -> Floats:
    if not np.isfinite(points).all():  # moocore would answer wrongly, without a word
        raise ValueError("Objective values must be finite.")
    return points
