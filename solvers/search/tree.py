"""Every allowed hub set that may get under an outline, by branch and bound on several threads."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.solvers.bounds.choices import CHOSEN, CLOSED, FREE
from hubopt.solvers.bounds.lagrange import Workspace, make_workspace
from hubopt.solvers.bounds.relaxation import build_sites, relax
from hubopt.solvers.bounds.subproblems import Goal, Stack, advance
from hubopt.solvers.routers.router import Target
from hubopt.solvers.search.envelope import Outline
from hubopt.solvers.search.state import Search
from hubopt.solvers.simd import LANES, aligned_zeros

# A round gives each of this many tasks a fixed amount of work, so it ends alike on any number of threads.
TASKS_A_ROUND = 8
CUSTOMER_PRICINGS_A_TASK = 150_000_000
FEW_HUB_SETS = 250
_ROOT_VISITS = 8


@dataclass
class _Task:
    target: Target
    stack: Stack
    depth: int = 1

    @property
    def bound(self) -> float:
        return float(self.stack.bound[: self.depth].min())


def _new_stack(bottom: Sequence[Any], height: int) -> Stack:
    """A stack that holds one subproblem."""
    columns = []
    for values in map(np.asarray, bottom):
        shape = (height, *values.shape)
        columns.append(aligned_zeros(*shape) if values.dtype == np.float32 else np.zeros(shape, values.dtype))
        columns[-1][0] = values
    return Stack._make(columns)


class HubSetTree:
    """Hands `accept` every allowed hub set whose family may get under `outline()`, as sorted rows.

    Some rows will not get under it, and some come twice. The outline may fall as the search goes on.
    Memory does not grow with the number of hub sets: a task holds at most p + 1 subproblems.
    """

    def __init__(
        self, search: Search, outline: Callable[[], Outline], accept: Callable[[Ints], object]
    ) -> None:
        self._search, self._outline, self._accept = search, outline, accept
        rules, self._grid = search.problem.rules, search.router.grid
        good = search.envelope.hub_sets() or sorted(search.settled) or [rules.best_hubs(self._grid.capacity)]
        cells = LANES * min(math.ceil(3 * rules.p / LANES), 4)
        self._relaxation, heading, worth = relax(search.tables, self._grid, good[0], cells)
        self._sites = build_sites(self._grid, rules)
        self._workspaces: SimpleQueue[Workspace] = SimpleQueue()
        status = np.where(rules.required, CHOSEN, np.where(rules.allowed, FREE, CLOSED))
        root = status, worth, heading, np.zeros(len(status)), -np.inf, 1.0, _ROOT_VISITS
        targets = search.router.targets(outline(), [good[0], good[-1]])
        self._tasks = deque(_Task(target, _new_stack(root, rules.p + 1)) for target in targets)
        self._cut_off: list[tuple[Target, float]] = []
        self._widest_gaps: dict[Target, float] = dict.fromkeys(targets, 0.0)

    def run(self, rounds: float = math.inf) -> bool:
        """Search until done, out of time, or after some rounds of work. Returns whether it is done."""
        while self._tasks and rounds > 0 and not self._search.stopped():
            outline = self._outline()
            self._share_work(outline)
            tasks = [self._tasks.popleft() for _ in range(min(len(self._tasks), TASKS_A_ROUND))]
            before = [(task.target, task.bound) for task in tasks]
            found = np.concatenate(self._search.control.map(partial(self._advance, outline), tasks))
            if len(found):
                self._accept(np.unique(np.sort(found, axis=1), axis=0))
            if self._search.stopped():
                self._cut_off += before  # some of this round's hub sets may not have been priced
            self._tasks.extend(task for task in tasks if task.depth)
            self._search.control.progress.update("Proving the frontier", self._share_done(outline))
            rounds -= 1
        return not self._tasks and not self._cut_off

    def open_bounds(self) -> dict[Target, float]:
        """For each target that is not settled, a weighted value that no hub set left in it gets under."""
        bounds: dict[Target, float] = {}
        for target, bound in (*self._cut_off, *((task.target, task.bound) for task in self._tasks)):
            bounds[target] = min(bounds.get(target, math.inf), bound * self._grid.unit)
        return bounds

    def _advance(self, outline: Outline, task: _Task) -> Ints:
        search, target = self._search, task.target
        goal = Goal(target.weight, target.room, target.ceiling(outline) / self._grid.unit, FEW_HUB_SETS)
        effort = CUSTOMER_PRICINGS_A_TASK // self._relaxation.demand.size + 1
        rows = np.empty((FEW_HUB_SETS + min(4 * search.batch, 10_000), self._sites.p), np.int64)
        count = 0
        if not search.stopped():
            try:
                work = self._workspaces.get_nowait()
            except Empty:
                work = make_workspace(self._relaxation)
            task.depth, count = advance(
                self._relaxation, self._sites, work, goal, task.stack, task.depth, effort, rows
            )
            self._workspaces.put(work)
        part, passed = outline.between(target.low, target.high), [rows[:0]]
        for start in range(0, count, search.batch):
            if not search.stopped():
                batch = rows[start : min(start + search.batch, count)]
                passed.append(batch[search.router.screen(batch, part)])
        return np.concatenate(passed)

    def _share_work(self, outline: Outline) -> None:
        """Fill a round by giving new tasks the subproblems whose bounds are furthest from their ceilings."""
        while len(self._tasks) < TASKS_A_ROUND and (
            donors := [task for task in self._tasks if task.depth > 1]
        ):
            donor = max(donors, key=lambda task: task.target.ceiling(outline) - task.bound * self._grid.unit)
            bottom = [column[0] for column in donor.stack]
            self._tasks.append(_Task(donor.target, _new_stack(bottom, len(donor.stack.bound))))
            for column in donor.stack:
                column[:-1] = column[1:].copy()
            donor.depth -= 1

    def _share_done(self, outline: Outline) -> float:
        """How much of the way from their first bounds to their ceilings the targets have come."""
        left = 0.0
        for target, bound in self.open_bounds().items():
            gap = max(target.ceiling(outline) - bound, 0.0)
            if math.isfinite(gap):
                self._widest_gaps[target] = max(self._widest_gaps[target], gap)
            left += min(gap / self._widest_gaps[target], 1.0) if self._widest_gaps[target] else 1.0
        return 1 - left / len(self._widest_gaps)
