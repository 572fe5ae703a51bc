"""The path model: a variable for each route, and one for each site unless the hubs are given."""

import math
from collections.abc import Iterator

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.tolerances import ROUNDING
from hubopt.model.measures import CONGESTION, MEASURES
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing, route_hubs
from hubopt.model.rules import Hubs
from hubopt.solvers.epsilon.mip.program import Mip, Rows, covers
from hubopt.solvers.epsilon.questions import Question, congestion_floor
from hubopt.solvers.epsilon.route_table import RouteTable
from hubopt.solvers.epsilon.site_rows import site_rows


class PathModel:
    """Variables are the routes, then the sites, then the congestion where that is minimised.

    With `relative`, each route counts only what it adds to its pair's least cost and access. The rest
    is a constant, `offset` in the objective, so that a solver's tolerances act on smaller numbers.
    """

    def __init__(
        self, problem: Problem, table: RouteTable, question: Question, hubs: Hubs | None, *, relative: bool
    ) -> None:
        self._problem, self._question, self._hubs = problem, question, hubs
        self._flow = problem.network.pairs.flow
        self.sites = np.flatnonzero(problem.rules.allowed) if hubs is None else np.empty(0, np.int64)
        # With the hubs given, a pair that has one route left needs no variable.
        alone = (np.bincount(table.pair)[table.pair] == 1) & (hubs is not None)
        self._table, self._free = table, np.flatnonzero(~alone)
        self._settled, self.routes = table.take(alone), table.take(~alone)
        self._columns = np.arange(len(self.routes.pair))
        self._site_columns = len(self._columns) + np.arange(len(self.sites))
        self._least_cost, self._extra_cost = self._parted(table.cost, relative)
        self._least_access, self._extra_access = self._parted(table.access, relative)
        self._fixed = problem.site_costs[self.sites]
        self._least_cost += problem.site_costs[list(hubs or ())].sum()
        if relative and hubs is None and len(problem.rules.counts) == 1:
            self._least_cost += problem.rules.p * self._fixed.min()
            self._fixed = self._fixed - self._fixed.min()
        # Loads of whole flows come in steps, which a solver without cuts would learn only by branching.
        whole = relative and not problem.split and (self._flow % 1 == 0).all() and self._flow.sum() < 1e9
        self._load_step = float(np.gcd.reduce(self._flow.astype(np.int64))) if whole else 0.0
        self._by_congestion = problem.measure is CONGESTION
        lowest = 0.0 if self._by_congestion else self._least_access
        self.offset = self._least_cost if question.cheapest else lowest

    def _parted(self, values: Floats, relative: bool) -> tuple[float, Floats]:
        least = self._table.least(values) * relative
        return float(least.sum()), (values - least[self._table.pair])[self._free]

    def mip(self, *, limit_objective: bool = False, margin: float = 0.0) -> Mip:
        """`margin` is the share by which the rows stay within the question's limits."""
        question, slack = self._question, 1 + ROUNDING / 2 - margin
        pair = np.unique(self.routes.pair, return_inverse=True)[1]
        rows = [Rows.of("pair", np.ones(pair.max() + 1), (pair, self._columns, 1), exact=True)]
        if self._hubs is None:
            rows += self._site_rows()
        costs = np.concatenate([self._extra_cost, self._fixed])
        if math.isfinite(question.cost) and (limit_objective or not question.cheapest):
            room = question.cost * slack - self._least_cost
            rows.append(Rows.of("cost", room, (0, np.arange(len(costs)), costs)))
        if math.isfinite(question.level) and (question.cheapest or self._by_congestion):
            rows.append(self._level_rows(question.level * slack))
        binary = np.concatenate([np.full(len(pair), not self._problem.split), np.ones(len(self.sites), bool)])
        if question.cheapest:
            return Mip(costs, binary, tuple(rows))
        if not self._by_congestion:
            return Mip(np.concatenate([self._extra_access, np.zeros(len(self.sites))]), binary, tuple(rows))
        # The last variable is the congestion, in units of its floor.
        floor = congestion_floor(self._problem)
        lowest = self._stepped_floor(floor) / floor
        rows += [self._load_rows("peak", floor, len(costs)), Rows.of("floor", -lowest, (0, len(costs), -1))]
        return Mip(np.append(np.zeros(len(costs)), floor), np.append(binary, False), tuple(rows))

    def _stepped_floor(self, floor: float) -> float:
        """The lowest congestion at which the largest hubs have room for the flow in whole steps."""
        problem, step = self._problem, self._load_step
        if not step:
            return floor
        assert problem.capacities is not None
        capacity = problem.capacities[list(self._hubs or problem.largest_hubs)]
        capacity, total = capacity[capacity > 0], self._flow.sum()
        loads = total / capacity.sum() * capacity // step * step
        while loads.sum() < total:
            loads[np.argmin((loads + step) / capacity)] += step
        return float((loads / capacity).max())

    def _site_rows(self) -> Iterator[Rows]:
        """Constraints 4.3 and 4.4 are one row here: a pair's routes through a site add up to its variable."""
        sites, routes = self.sites, self.routes
        yield from site_rows(self._problem.rules, sites, self._site_columns)
        first, last = (routes.pair * len(sites) + sites.searchsorted(hub) for hub in routes[1:3])
        cells, row = np.unique(np.concatenate([first, last]), return_inverse=True)
        yield Rows.of(
            "open",
            np.zeros(len(cells)),
            (row[: len(first)], self._columns, 1),
            (row[len(first) :], self._columns, 1.0 * (first != last)),
            (np.arange(len(cells)), self._site_columns[cells % len(sites)], -1),
        )

    def _level_rows(self, level: float) -> Rows:
        if self._by_congestion:
            return self._load_rows("congestion", level, None if self._hubs else self._site_columns)
        return Rows.of("access", level - self._least_access, (0, self._columns, self._extra_access))

    def _load_rows(self, name: str, level: float, times: Ints | int | None) -> Rows:
        """Each hub collects at most `level` times its capacity, and times a variable if one is given."""
        assert self._problem.capacities is not None
        hubs = np.array(self._hubs) if self._hubs else self.sites
        room, settled = level * self._problem.capacities[hubs], self._settled
        if self._load_step and not isinstance(times, int):
            room = room // self._load_step * self._load_step
        taken = np.bincount(hubs.searchsorted(settled.first), self._flow[settled.pair], len(hubs))
        loads = hubs.searchsorted(self.routes.first), self._columns, self._flow[self.routes.pair]
        if times is None:
            return Rows.of(name, room - taken, loads)
        return Rows.of(name, -taken, loads, (np.arange(len(hubs)), times, -room))

    def values(self, routing: Routing) -> Floats | None:
        """An unsplit routing as the variables of routes and sites; None if the model doesn't have it."""
        if self._problem.split or self._hubs not in (None, routing.hubs):
            return None
        hubs, table = np.array(routing.hubs), self._table
        first, last = route_hubs(routing.routes[table.pair], len(hubs))
        used = (table.first == hubs[first]) & (table.last == hubs[last])
        if used.sum() < len(self._flow):
            return None
        return np.concatenate([used[self._free], np.isin(self.sites, hubs)]).astype(float)

    def routing(self, values: Floats) -> Routing | None:
        """The routing that a solution stands for; None if it is no solution."""
        opened = values[self._site_columns] > 0.5
        hubs = self._hubs or tuple(self.sites[opened].tolist())
        shares = np.ones(len(self._table.pair))
        shares[self._free] = values[self._columns]
        used = shares > (0 if self._problem.split else 0.5)
        used &= np.isin(self._table.first, hubs) & np.isin(self._table.last, hubs)
        table = self._table.take(used)
        sent = np.bincount(table.pair, shares[used], len(self._flow))
        if not self._problem.rules.admits(hubs) or not np.allclose(sent, 1, atol=1e-5):
            return None
        return table.routing(hubs, shares[used] / sent[table.pair] if self._problem.split else None)

    def cuts(self, mip: Mip, values: Floats, number: int) -> Iterator[Rows]:
        return covers(mip, values, number, MEASURES)
