"""The state that every search over hub sets shares: the envelope so far, and the way to improve it."""

from collections.abc import Iterable

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs
from hubopt.solvers.control import Control
from hubopt.solvers.plan import plan
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.routers.tables import Tables, build_tables, coarsen
from hubopt.solvers.search.envelope import Envelope, Outline

# Screening this many pairs times hubs takes some hundredths of a second.
_BATCH_WORK = 30_000_000
_RESCREEN = 8


class Search:
    """Offer it hub sets, and it keeps the envelope of their exact curves within the problem's limits.

    What it holds depends on what was offered and in which order, never on the number of threads.
    """

    def __init__(self, problem: Problem, control: Control, tables: Tables | None = None) -> None:
        self.problem, self.rules, self.control = problem, problem.rules, control
        self.tables = tables or build_tables(problem)
        self.plan = plan(problem)
        self.router = self.plan.router(self.tables)
        self.envelope = Envelope(*problem.ceilings)
        self.settled: set[Hubs] = set()  # traced as far as they can matter
        self.explored: set[Hubs] = set()  # their swaps were offered
        self.evaluations = 0
        self.batch = max(1, _BATCH_WORK // (len(self.tables.collect) ** 2 * problem.rules.p))

    def stopped(self) -> bool:
        return self.control.stopped

    def coarse(self, places: int) -> "Search":
        """A search on the same sites with merged places, whose hub sets are worth offering to this one."""
        return Search(self.problem, self.control, coarsen(self.tables, places))

    def add(self, hubs: Hubs) -> bool:
        """Trace one allowed, sorted hub set's family. Returns whether the envelope improved."""
        if hubs in self.settled:
            return False
        curves = self.router.curves(hubs, above=self.envelope.outline(), stop=self.stopped)
        if not self.stopped():
            self.settled.add(hubs)
        return sum(map(self.envelope.add, curves)) > 0

    def convex_curve(self, hubs: Hubs, *, above: Outline | None = None) -> Curve | None:
        """A family's one curve, for the methods whose scope has no other kind. It ends early on a stop."""
        curves = self.router.curves(hubs, above=above, stop=self.stopped)
        assert len(curves) <= 1, "plan admits no family in several pieces here"
        return curves[0] if curves else None

    def offer(self, hub_sets: Ints | Iterable[Hubs]) -> list[Hubs]:
        """Screen allowed hub sets, trace those that pass, and return those that improved the envelope."""
        rows = np.array(hub_sets if isinstance(hub_sets, np.ndarray) else list(hub_sets), np.int64)
        rows = np.sort(rows.reshape(-1, self.rules.p), axis=1)
        self.evaluations += len(rows)
        improving: list[Hubs] = []
        for start in range(0, len(rows), self.batch):
            waiting = rows[start : start + self.batch]
            while len(waiting) and not self.stopped():
                waiting = self._screen(waiting)
                # A better envelope may spare the rest their tracing.
                now, waiting = waiting[:_RESCREEN], waiting[_RESCREEN:]
                improving += [
                    hubs for hubs in map(tuple, now.tolist()) if not self.stopped() and self.add(hubs)
                ]
        return improving

    def _screen(self, rows: Ints) -> Ints:
        outline = self.envelope.outline()
        shares = self.control.threads if len(rows) * 50 > self.batch else 1
        passed = self.control.map(
            lambda share: self.router.screen(share, outline), np.array_split(rows, shares)
        )
        return rows[np.concatenate(passed)]
