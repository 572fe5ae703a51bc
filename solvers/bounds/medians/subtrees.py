"""The bound as the tree sees it."""

from functools import partial
from typing import ClassVar, cast

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.rules import Hubs, Rules
from hubopt.solvers.bounds.choices import CHOSEN, CLOSED, Goal, build_sites
from hubopt.solvers.bounds.medians.relaxation import FAR, relax_to_medians
from hubopt.solvers.bounds.medians.subproblems import MedianStack, advance
from hubopt.solvers.bounds.medians.workspace import make_desk
from hubopt.solvers.bounds.stacks import StackedSubtree, Workspaces, first_status, stack_columns
from hubopt.solvers.routers.router import Router, Target
from hubopt.solvers.routers.single.router import SingleRouter
from hubopt.solvers.routers.tables import padded
from hubopt.solvers.scope import SINGLE_ALLOCATION

NUMBERS_A_TASK = 2_000_000
FEW_HUB_SETS = 100
FEW_CROWDED = 10
_ROOT_VISITS = 8
# A stack holds about this many numbers of potentials at most.
_MOST_NUMBERS = 8_000_000


class MedianBound:
    scope: ClassVar = SINGLE_ALLOCATION

    def __init__(self, router: Router, rules: Rules, good: Hubs) -> None:
        router = cast(SingleRouter, router)
        self._medians, self._potential = relax_to_medians(router.depots, router.tables, router.grid, good)
        self._sites, self._unit, self._rules = build_sites(router.grid, rules), router.grid.unit, rules
        self._desks = Workspaces(partial(make_desk, self._medians))
        self._sent = router.depots.sent / router.depots.sent.sum()
        access = self._medians.access
        nearest = np.where(access < FAR / 2, access, np.inf)[list(good)].min(axis=0)
        self._worth = padded(np.nan_to_num(nearest, posinf=0) + 0.1 * self._medians.typical)

    def root(self, target: Target) -> StackedSubtree:
        status, height, capacity = first_status(self._rules), self._sites.p + 1, self._sites.capacity
        too_small = self._sent / target.room > capacity * (1 + NEGLIGIBLE)
        bound = np.inf if (status[too_small] == CHOSEN).any() else -np.inf
        status[too_small] = CLOSED
        status, worth, *rest = stack_columns((status, self._worth, bound, 1.0, _ROOT_VISITS), height)
        (potential,) = stack_columns(
            [self._potential], min(height, _MOST_NUMBERS // self._potential.size + 1)
        )
        return StackedSubtree(target, MedianStack(status, worth, potential, *rest), self._advance, self._unit)

    def _advance(
        self, target: Target, ceiling: float, stack: MedianStack, depth: int, most: int
    ) -> tuple[int, Ints]:
        goal = Goal(
            target.weight, target.room, ceiling, FEW_HUB_SETS if target.room == np.inf else FEW_CROWDED
        )
        visits = NUMBERS_A_TASK // (self._potential.size + 5000) + 1
        rows = np.empty((goal.few + most, self._sites.p), np.int64)
        with self._desks.borrowed() as desk:
            depth, count = advance(self._medians, self._sites, desk, goal, stack, depth, visits, rows)
        return depth, rows[:count]
