"""One hub set's efficient assignments, from the cheapest down: each is the cheapest below the one before."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.tolerances import TIE
from hubopt.model.measures import ACCESS, CONGESTION, COST
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing
from hubopt.model.rules import Hubs
from hubopt.solvers.routers.curve import Point
from hubopt.solvers.routers.router import Care
from hubopt.solvers.routers.single.branching import Cheapest, cheapest_assignment
from hubopt.solvers.routers.single.core import Ceilings, Core, Depots, family_core, shrink, tangent
from hubopt.solvers.routers.single.linear import solve_linear
from hubopt.solvers.routers.single.potentials import first_open, underestimate
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.routers.wanted import Wanted

# A sketch decides all but this many nodes by the linear program, and gives those this many visits.
_SKETCHED_NODES, _SKETCH_VISITS = 40, 400
# Nodes that move together cost less than the tangent says, by up to about this share of the rise.
_TANGENT_ERROR = 0.25


@dataclass(frozen=True, eq=False)
class Assignment(Point):
    slots: Ints

    def routing(self, problem: Problem) -> Routing:
        return Routing.assigned(self.hubs, self.slots, problem.network.pairs)


def _ceilings(row: Floats) -> Ceilings:
    return Ceilings(*row[: len(Ceilings._fields)].tolist())


class AssignmentFamily:
    def __init__(self, depots: Depots, hubs: Hubs, wanted: Wanted, stop: Callable[[], bool] = bool) -> None:
        self._hubs, self._wanted, self._stop = hubs, wanted, stop
        self._core = family_core(depots, np.array(hubs), wanted.by_access, wanted.by_load)
        self._prices = np.zeros(len(hubs) + 1)

    def exact(self, rows: Floats, care: Care) -> Iterator[Assignment]:
        """Each wanted design is matched by one of these, within the slack."""
        core, under = self._core, underestimate(self._core, self._prices)
        top = rows[0, column := self._wanted.column]
        while len(rows) and not self._stop():
            row, bound = first_open(core, under, rows)
            if row == len(rows):
                return
            ceilings = _ceilings(rows[row])
            # Of a frontier, the cheapest design is always found.
            slack = 0.0 if column and rows[row, column] == top else care.cost
            found = cheapest_assignment(core, under, ceilings, bound, slack=slack, stop=self._stop)
            if found.slots is None:
                rows = rows[row + 1 :]
                continue
            yield (point := self._priced(found.slots))
            if not (level := float(point.levels[0])) > care.level:
                return
            rows = self._wanted.below(rows[row:], level * (1 - TIE) - care.level)

    def cheapest(self, visits: float) -> tuple[Assignment | None, float]:
        """The cheapest design found within the limits, and a bound: infinite where there is none."""
        rows = self._wanted.under(None)
        best = next(self.sketch(rows, 1), None)
        rows[0, 0] = best.costs[0] * (1 - TIE) if best else rows[0, 0]
        found = self._solve(self._core, _ceilings(rows[0]), visits)
        best = best if found.slots is None else self._priced(found.slots)
        return best, found.bound if best or found.bound < rows[0, 0] else math.inf

    def sketch(self, rows: Floats, steps: int) -> Iterator[Assignment]:
        """Good designs at about this many even levels, without a guarantee."""
        core, wanted, column = self._core, self._wanted, self._wanted.column
        slots = np.argmin(core.cost, axis=1)
        for _ in range(2):
            slots = np.argmin(tangent(core, slots), axis=1)
        cost, level, step = tangent(core, slots), float(rows[0, column]), 0.0
        for _ in range(steps + 1 if column else 1):
            ceilings = _ceilings(wanted.below(rows, level)[0]) if column else _ceilings(rows[0])
            estimate, choice = solve_linear(core, cost, ceilings, self._prices)
            if math.isinf(estimate):
                return
            reached = self._level(choice)
            step = step or (min(reached, level) - self._lowest_level()) / steps
            # A design a little further down may cost more and still be wanted.
            ceiling = float(wanted.below(rows, min(reached, level) - step)[0, 0] if column else rows[0, 0])
            rise = estimate - core.base_cost - cost[np.arange(len(slots)), slots].sum()
            if estimate - _TANGENT_ERROR * abs(rise) < ceiling * (1 + 1e-4):
                found = self._solve(
                    self._most_torn(cost, choice), ceilings._replace(cost=ceiling), _SKETCH_VISITS
                )
                if found.slots is not None:
                    yield (point := self._priced(found.slots))
                    slots, reached = found.slots[core.nodes], float(point.levels[0])
                    cost = tangent(core, slots)
            lowest, level = self._lowest_level() * (1 + TIE), min(reached, level)
            if self._stop() or level <= lowest:
                return
            # The lowest congestion of split nodes is out of reach, so the last steps only approach it.
            level = max(level - step, lowest if wanted.measure is ACCESS else (level + 3 * lowest) / 4)

    def _solve(self, core: Core, ceilings: Ceilings, visits: float) -> Cheapest:
        under = underestimate(core, self._prices)
        missing, bound = first_open(core, under, np.array([ceilings]))
        if missing:
            return Cheapest(None, ceilings.cost)
        return cheapest_assignment(core, under, ceilings, bound, visits=visits, stop=self._stop)

    def _most_torn(self, cost: Floats, choice: Ints) -> Core:
        """The core of the nodes that lose the least, for their flow, at another slot than their choice."""
        core, nodes = self._core, np.arange(len(choice))
        if len(nodes) <= _SKETCHED_NODES:
            return core
        priced = cost + self._prices[-1] * core.access + self._prices[:-1] * core.sent[:, None]
        chosen, priced[nodes, choice] = priced[nodes, choice], np.inf
        loss = (priced.min(axis=1) - chosen) / np.sqrt(core.sent + 1 / HUGE)
        settled, open_to = np.argsort(loss, kind="stable")[_SKETCHED_NODES:], core.cost.copy()
        open_to[settled] = np.inf
        open_to[settled, choice[settled]] = 0
        return shrink(core, open_to)

    def _lowest_level(self) -> float:
        core = self._core
        if self._wanted.measure is CONGESTION:
            return float((core.load.sum() + core.sent.sum()) / core.capacity.sum())
        least = np.where(core.cost < np.inf, core.access, np.inf).min(axis=1)
        return core.base_access + float(least.sum()) if self._wanted.measure is ACCESS else 0.0

    def _level(self, slots: Ints) -> float:
        core = self._core
        if self._wanted.measure is COST:
            return 0.0
        if self._wanted.measure is ACCESS:
            return core.base_access + float(core.access[np.arange(len(slots)), slots].sum())
        load = core.load + np.bincount(slots, core.sent, len(core.load))
        return float((load / np.maximum(core.capacity, 1 / HUGE)).max())

    def _priced(self, all_slots: Ints) -> Assignment:
        core, slots = self._core, all_slots[self._core.nodes]
        cost = core.base_cost + tangent(core, slots)[np.arange(len(slots)), slots].sum()
        return Assignment(self._hubs, np.array([self._level(slots)]), np.array([cost]), all_slots)
