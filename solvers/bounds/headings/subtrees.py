"""The bound as the tree sees it. A subtree is a stack of at most p + 1 subproblems."""

import math
from collections.abc import Sequence
from queue import Empty, SimpleQueue
from typing import Any, ClassVar

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.model.rules import Hubs, Rules
from hubopt.solvers.bounds.choices import CHOSEN, CLOSED, FREE, build_sites
from hubopt.solvers.bounds.headings.lagrange import Workspace, make_workspace
from hubopt.solvers.bounds.headings.relaxation import relax
from hubopt.solvers.bounds.headings.subproblems import Goal, Stack, advance
from hubopt.solvers.routers.router import Target
from hubopt.solvers.routers.tables import Grid, Tables
from hubopt.solvers.scope import THESIS_MODELS
from hubopt.solvers.simd import LANES, aligned_zeros

CUSTOMER_PRICINGS_A_TASK = 150_000_000
FEW_HUB_SETS = 250
_ROOT_VISITS = 8


class HeadingBound:
    scope: ClassVar = THESIS_MODELS

    def __init__(self, tables: Tables, grid: Grid, rules: Rules, good: Hubs) -> None:
        cells = LANES * min(math.ceil(3 * rules.p / LANES), 4)
        self.relaxation, heading, worth = relax(tables, grid, good, cells)
        self.sites, self.unit = build_sites(grid, rules), grid.unit
        self.workspaces: SimpleQueue[Workspace] = SimpleQueue()
        status = np.where(rules.required, CHOSEN, np.where(rules.allowed, FREE, CLOSED))
        self._root = status, worth, heading, np.zeros(len(status)), -np.inf, 1.0, _ROOT_VISITS

    def root(self, target: Target) -> "_Subtree":
        return _Subtree(self, target, self._root)


class _Subtree:
    def __init__(self, owner: HeadingBound, target: Target, bottom: Sequence[Any]) -> None:
        self._owner, self._stack = owner, _new_stack(bottom, owner.sites.p + 1)
        self.target, self.depth = target, 1

    @property
    def bound(self) -> float:
        return float(self._stack.bound[: self.depth].min()) * self._owner.unit

    def advance(self, ceiling: float, most: int) -> Ints:
        owner, relaxation = self._owner, self._owner.relaxation
        goal = Goal(self.target.weight, self.target.room, ceiling / owner.unit, FEW_HUB_SETS)
        effort = CUSTOMER_PRICINGS_A_TASK // relaxation.demand.size + 1
        rows = np.empty((FEW_HUB_SETS + most, owner.sites.p), np.int64)
        try:
            work = owner.workspaces.get_nowait()
        except Empty:
            work = make_workspace(relaxation)
        self.depth, count = advance(
            relaxation, owner.sites, work, goal, self._stack, self.depth, effort, rows
        )
        owner.workspaces.put(work)
        return rows[:count]

    def split_off(self) -> "_Subtree":
        other = _Subtree(self._owner, self.target, [column[0] for column in self._stack])
        for column in self._stack:
            column[:-1] = column[1:].copy()
        self.depth -= 1
        return other


def _new_stack(bottom: Sequence[Any], height: int) -> Stack:
    """A stack that holds one subproblem."""
    columns = []
    for values in map(np.asarray, bottom):
        shape = (height, *values.shape)
        columns.append(aligned_zeros(*shape) if values.dtype == np.float32 else np.zeros(shape, values.dtype))
        columns[-1][0] = values
    return Stack._make(columns)
