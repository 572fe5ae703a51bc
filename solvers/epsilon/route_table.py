"""The routes that a model chooses from: all that no other route makes needless."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.tolerances import ROUNDING
from hubopt.model.measures import ACCESS, CONGESTION
from hubopt.model.problem import Problem
from hubopt.model.routing import NO_SPLITS, Routing, Splits, route_code

_CELLS_AT_ONCE = 500_000
# A smaller share of a pair's flow is a solver's rounding.
_SPECK = 10 * ROUNDING


class RouteTable(NamedTuple):
    """A row a route, by rising pair. Hubs are node positions; cost and access are for the whole flow."""

    pair: Ints
    first: Ints
    last: Ints
    cost: Floats
    access: Floats

    def take(self, rows: Bools | Ints) -> "RouteTable":
        return RouteTable._make(column[rows] for column in self)

    def least(self, values: Floats) -> Floats:
        """Each pair's least value. Every pair must have a route."""
        return np.minimum.reduceat(values, np.flatnonzero(np.diff(self.pair, prepend=-1)))

    def best_rows(self, *keys: Floats) -> Ints:
        """Each pair's row with the least first key, then the least second."""
        order = np.lexsort((*keys[::-1], self.pair))
        return order[np.flatnonzero(np.diff(self.pair, prepend=-1))]

    def routing(self, hubs: Sequence[int], shares: Floats | None = None) -> Routing:
        """These routes as a routing: one a pair, or else the given share of its flow on each."""
        routes = route_code(np.searchsorted(hubs, self.first), np.searchsorted(hubs, self.last), len(hubs))
        routes = routes.astype(np.int32)
        if shares is None:
            return Routing(tuple(hubs), routes, NO_SPLITS)
        main = self.best_rows(-shares)
        side = np.setdiff1d(np.flatnonzero(shares > _SPECK), main)
        return Routing(tuple(hubs), routes[main], Splits(self.pair[side], routes[side], shares[side]))


Keep = Callable[[Problem, Floats, Floats], Bools]


def needed_with_any_hubs(problem: Problem, cost: Floats, access: Floats) -> Bools:
    """A route gives way only to one that needs no other hub, and for congestion has the same first hub."""
    sites = np.arange(cost.shape[1])
    direct = sites[:, None] == sites
    if ACCESS not in problem.shown_measures:
        access = cost
    alone_cost, alone_access = cost[:, sites, sites], access[:, sites, sites]
    if problem.heeds_capacities:
        return np.asarray(direct | (cost < alone_cost[:, :, None]))
    beaten = (alone_cost[:, :, None] <= cost) & (alone_access[:, :, None] <= access)
    beaten |= (alone_cost[:, None] <= cost) & (alone_access[:, None] <= access)
    back_cost, back_access = cost.swapaxes(1, 2), access.swapaxes(1, 2)
    loses_tie = (back_cost < cost) | (back_access < access) | (sites[:, None] > sites)
    beaten |= (back_cost <= cost) & (back_access <= access) & loses_tie
    return np.asarray(direct | ~beaten)


def needed_with_all_hubs(problem: Problem, cost: Floats, access: Floats) -> Bools:
    """Every site is a hub, so a route gives way to any that is as good."""
    if problem.measure is CONGESTION:
        return np.asarray(cost.argmin(axis=2)[:, :, None] == np.arange(cost.shape[2]))
    costs, accesses = cost.reshape(len(cost), -1), access.reshape(len(cost), -1)
    order = np.lexsort((accesses, costs))
    lowest = np.minimum.accumulate(np.take_along_axis(accesses, order, 1), axis=1)
    kept = np.empty(costs.shape, bool)
    np.put_along_axis(kept, order, np.diff(lowest, prepend=np.inf) < 0, 1)
    return kept.reshape(cost.shape)


def route_table(
    problem: Problem, sites: Sequence[int], keep: Keep, check: Callable[[], object] = bool, *, stride: int = 1
) -> RouteTable:
    """The routes over sorted sites, for every `stride`th pair. `check` is called often, and may raise."""
    origin, destination, flow = problem.network.pairs
    distances, rates, hubs = problem.network.distances, problem.rates, np.array(sites)
    collect, distribute = rates.collection * distances[:, hubs], rates.distribution * distances[hubs].T
    transfer = rates.transfer * distances[np.ix_(hubs, hubs)]
    collects = problem.collectors[hubs]
    pairs, step, parts = np.arange(0, len(flow), stride), _CELLS_AT_ONCE // len(hubs) ** 2 + 1, []
    for some in np.split(pairs, range(step, len(pairs), step)):
        check()
        access = collect[origin[some], :, None] + distribute[destination[some], None]
        cost = access + transfer
        cells = row, first, last = np.nonzero(keep(problem, cost, access) & collects[:, None])
        pair = some[row]
        parts.append((pair, hubs[first], hubs[last], flow[pair] * cost[cells], flow[pair] * access[cells]))
    return RouteTable(*map(np.concatenate, zip(*parts, strict=True)))
