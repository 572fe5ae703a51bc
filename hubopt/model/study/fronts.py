"""Sets of objective vectors, a row a point, and the scale on which they are compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.dominance import is_efficient
from hubopt.model.solutions import scale

HubIds = tuple[str, ...]
# The most points of a family, and the points of a curve, in a `FamilyFit`.
FAMILY_POINTS, CURVE_POINTS = 500, 101


@dataclass(frozen=True, eq=False)
class Front:
    """What one run found. `hubs` has each row's hub set, where those are known.

    `stages` has the seconds of each stage, and `snapshots` the front after so many evaluations.
    `gap` is given only where a search stopped at one, and claims no more.
    """

    points: Floats
    hubs: tuple[HubIds, ...] = ()
    status: str = "approximate"
    seconds: float | None = None
    evaluations: int | None = None
    stages: Mapping[str, float] = field(default_factory=dict)
    snapshots: tuple[tuple[int, Floats], ...] = ()
    gap: float | None = None

    def efficient(self) -> "Front":
        """Without its dominated rows. Equal rows all stay, as their hub sets may differ."""
        points = self.points
        kept = is_efficient(points, keep_equals=True) if points.shape[1] > 1 else points[:, 0] == points.min()
        return replace(self, points=self.points[kept], hubs=tuple(compress(self.hubs, kept)))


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


class FamilyFit(NamedTuple):
    """A family and its Lq curve. `distances` go to the curve and back, then to a straight line and back."""

    hubs: HubIds
    q: float
    family: Floats
    curve: Floats
    distances: Sequence[float]
    thesis_distances: Sequence[float] = ()
