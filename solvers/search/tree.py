"""Every allowed hub set that may get under an outline, by branch and bound on several threads."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.solvers.bounds.bound import Subtree
from hubopt.solvers.routers.router import Target
from hubopt.solvers.search.envelope import Outline
from hubopt.solvers.search.state import Search

# A round gives each of this many tasks a fixed amount of work, so it ends alike on any number of threads.
TASKS_A_ROUND = 8


class HubSetTree:
    """Hands `accept` every allowed hub set whose family may get under `outline()`, as sorted rows.

    Some rows will not get under it, and some come twice. The outline may fall as the search goes on.
    """

    def __init__(
        self, search: Search, outline: Callable[[], Outline], accept: Callable[[Ints], object]
    ) -> None:
        self._search, self._outline, self._accept = search, outline, accept
        rules, grid = search.rules, search.router.grid
        good = search.envelope.hub_sets() or sorted(search.settled) or [rules.best_hubs(grid.capacity)]
        targets = search.router.targets(outline(), [good[0], good[-1]])
        self._tasks = deque(map(search.plan.bound(search.tables, grid, rules, good[0]).root, targets))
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
            bounds[target] = min(bounds.get(target, math.inf), bound)
        return bounds

    def _advance(self, outline: Outline, task: Subtree) -> Ints:
        search, target = self._search, task.target
        passed = [np.empty((0, search.rules.p), np.int64)]
        rows = (
            passed[0]
            if search.stopped()
            else task.advance(target.ceiling(outline), min(4 * search.batch, 10_000))
        )
        part = outline.between(target.low, target.high)
        for start in range(0, len(rows), search.batch):
            if not search.stopped():
                batch = rows[start : start + search.batch]
                passed.append(batch[search.router.screen(batch, part)])
        return np.concatenate(passed)

    def _share_work(self, outline: Outline) -> None:
        """Fill a round by giving new tasks the subproblems whose bounds are furthest from their ceilings."""
        while len(self._tasks) < TASKS_A_ROUND and (
            donors := [task for task in self._tasks if task.depth > 1]
        ):
            donor = max(donors, key=lambda task: task.target.ceiling(outline) - task.bound)
            self._tasks.append(donor.split_off())

    def _share_done(self, outline: Outline) -> float:
        """How much of the way from their first bounds to their ceilings the targets have come."""
        left = 0.0
        for target, bound in self.open_bounds().items():
            gap = max(target.ceiling(outline) - bound, 0.0)
            if math.isfinite(gap):
                self._widest_gaps[target] = max(self._widest_gaps[target], gap)
            left += min(gap / self._widest_gaps[target], 1.0) if self._widest_gaps[target] else 1.0
        return 1 - left / len(self._widest_gaps)
