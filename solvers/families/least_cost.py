"""The least cost of given hub sets, within a problem's limits."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubopt.model.assembly import ROUNDING, assemble_designs
from hubopt.model.errors import InfeasibleError
from hubopt.model.frontier import Frontier
from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.families.curve import Brief, Curve, Hubs
from hubopt.solvers.families.envelope import Outline
from hubopt.solvers.families.search import Search
from hubopt.solvers.families.tables import HUGE

# Where flows may not split, a level a little under the limit sometimes rounds better than the limit itself.
_RETREATS = np.array([0, 0.002, 0.01, 0.05])


class LeastCost(NamedTuple):
    """`cost` is that of the cheapest routing found, and none costs under `bound`. Infinity stands for none.

    They differ only where a limit on the second objective binds and flows may not split.
    """

    cost: float
    bound: float

    @property
    def exact(self) -> bool:
        return self.cost <= self.bound * (1 + 1e-9)


_NONE = LeastCost(math.inf, math.inf)


class LeastCosts:
    """Prices hub sets of any size in a frontier's problem, whatever the site rules say."""

    def __init__(self, frontier: Frontier, control: Control | None = None) -> None:
        self.problem = frontier.problem
        self._control = control or Control()
        self._listed = {design.sites: design.cost for design in reversed(frontier.designs)}

    @cached_property
    def search(self) -> Search:
        return Search(self.problem, self._control)

    def of(self, hubs: Hubs) -> LeastCost:
        """Within the problem's limits, and never above what the frontier lists for the hub set."""
        found, listed = self.within(hubs, self.problem.limit), self._listed.get(hubs, math.inf)
        if listed <= found.cost * (1 + ROUNDING):
            return LeastCost(listed, min(found.bound, listed))
        return found

    def within(self, hubs: Hubs, limit: Mapping[str, float]) -> LeastCost:
        if self.problem.objective in limit:
            found = self._at_level(hubs, limit[self.problem.objective])
        else:
            cost = cheapest_routing_cost(self.problem, hubs)
            found = LeastCost(cost, cost)
        most = limit.get("cost", math.inf) * (1 + ROUNDING)
        return LeastCost(*(value if value <= most else math.inf for value in found))

    def _at_level(self, hubs: Hubs, level: float) -> LeastCost:
        lowest = level * (1 - _RETREATS[-1])
        needed = Outline(*(np.array([value]) for value in (lowest, HUGE, HUGE, HUGE)))
        curve = self.search.objective.curve(hubs, above=needed) if hubs else None
        if curve is None or curve.levels[0] > level * (1 + ROUNDING):
            return _NONE
        bound = float(curve.cost_at(level))
        if self.problem.split or (self.problem.objective == "access" and curve.levels[-1] <= level):
            return LeastCost(bound, bound)
        return LeastCost(self._unsplit_cost(curve, level), bound)

    def _unsplit_cost(self, curve: Curve, level: float) -> float:
        problem = self.problem.with_hubs([self.problem.network.ids[hub] for hub in curve.hubs])
        try:
            problem = problem.replace(limit={problem.objective: level})
        except InfeasibleError:
            return math.inf
        levels = np.unique(np.clip(level * (1 - _RETREATS), curve.levels[0], curve.levels[-1]))[::-1]
        steepness = float(np.ptp(curve.costs) or curve.costs[0]) / float(np.ptp(curve.levels) or level or 1)
        designs = assemble_designs(problem, curve.drafts(levels.tolist(), Brief(problem, steepness or 1.0)))
        return designs[0].cost if designs else math.inf


def cheapest_routing_cost(problem: Problem, hubs: Hubs) -> float:
    """With every pair on its cheapest route, fixed costs included; O(n² p). Infinite if no hub can collect."""
    distances, rates, sites = problem.network.distances, problem.rates, list(hubs)
    firsts = sites
    if problem.objective == "congestion" and problem.capacities is not None:
        firsts = [site for site in sites if problem.capacities[site] > 0]
    if not firsts:
        return math.inf
    collection, unit_cost = rates.collection * distances[:, firsts], np.full(distances.shape, np.inf)
    for last in sites:
        inward = (collection + rates.transfer * distances[firsts, last]).min(axis=1)
        np.minimum(unit_cost, inward[:, None] + rates.distribution * distances[last], out=unit_cost)
    return float((unit_cost * problem.network.flows).sum() + problem.fixed_costs[sites].sum())
