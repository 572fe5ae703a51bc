"""All that a search knows about a second objective and about how flow may be routed.

Rows of hub sets have one number of hubs, and so have the rules, except in `lowest_level`.
"""

import math
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs, Rules
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.routers.tables import Grid, Tables
from hubopt.solvers.scope import Scope
from hubopt.solvers.search.envelope import Outline


class Target(NamedTuple):
    """A range of levels, and the single-objective problem that bounds every design within it.

    That problem minimises `weight` × cost + (1 − `weight`) × access, while no hub collects more
    than `room` times its capacity. Where the level is not access, `access` is the limit on that.
    """

    low: float
    high: float
    weight: float = 1.0
    room: float = math.inf
    access: float | None = None

    def ceiling(self, outline: Outline) -> float:
        """The value that a hub set must get under to improve on the outline in this range."""
        part, weight = outline.between(self.low, self.high), self.weight
        ends = (part.cost_low, part.low), (part.cost_high, part.high)
        values = (weight * cost + (1 - weight) * self.access_at(levels) for cost, levels in ends)
        return max(float(value.max(initial=0)) for value in values)

    def access_at(self, levels: Floats) -> Floats:
        return levels if self.access is None else np.full(len(levels), self.access)


class Care(NamedTuple):
    """What a router may miss, where an exact family takes a search of its own.

    A design need not be found if one that is found is at most `cost` and `level` worse. With `steps`,
    good designs at so many levels are enough.
    """

    cost: float = 0.0
    level: float = 0.0
    steps: int = 0


EXACT = Care()


class Router(Protocol):
    scope: ClassVar[Scope]
    convex: ClassVar[bool]  # each family is one convex curve, exact whatever the care; else it is points
    first_gaps: Sequence[float]  # proofs to these falling gaps come before the exact one
    tables: Tables
    grid: Grid

    def __init__(self, problem: Problem, tables: Tables) -> None: ...

    def curves(
        self, hubs: Hubs, *, above: Outline | None = None, stop: Callable[[], bool] = bool, care: Care = EXACT
    ) -> Sequence[Curve]:
        """A hub set's exact family in convex pieces; none if it has no design. A lone point is a piece too.

        They may end early: where the rest lies `above` an outline, or once `stop` says so.
        """

    def screen(self, hub_sets: Ints, outline: Outline) -> Bools:
        """For each row, False if its family provably stays on or above the outline. Quicker than `curves`."""

    def targets(self, outline: Outline, good: Sequence[Hubs], rules: Rules) -> list[Target]:
        """Ranges that together cover the outline. A few `good` hub sets show what is within reach."""

    def lowest_level(self, rules: Rules) -> float:
        """A level that no design gets under."""

    def starts(self, rules: Rules, stop: Callable[[], bool]) -> list[Hubs]:
        """A few good hub sets to start from, the cheapest end and the other end among them."""

    def climb(
        self, rules: Rules, hubs: Hubs, weights: Floats, level: float, stop: Callable[[], bool]
    ) -> Hubs:
        """Swap hubs while that lowers a sum of both objectives with these weights, near a level."""
